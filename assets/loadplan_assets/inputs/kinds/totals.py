"""Totals among classes, companies or areas, which would count twice. They show in their names or their sums."""

import re

import numpy as np
import pandas as pd

from loadplan_assets.inputs.layout.vocabulary import TOTAL
from loadplan_assets.inputs.reading import Reading, quoted
from loadplan_assets.libraries.classes.names import UNDENIED
from loadplan_schemas.findings import some

SECTOR = re.compile(r"(?<![^_])(res|com(?!pan|bin)|ind|light|street|transp|irrig|agri|other|public)")
CLAIMED_SECTOR = re.compile(UNDENIED + SECTOR.pattern)
NATION = re.compile(r"united_(states|kingdom)|u_?s|usa|canada|australia|great_britain|world|e[ua]\d\d(_\d{4})?")
"""Beside other places, these are the whole of which the others are some parts."""

ROUNDING = 0.002
LEAST_MONTHS = 12
MOST_PARTS, MOST_PERIODS = 50, 1000


def without_totals(rows: pd.DataFrame, reading: Reading, column: str, time: str, value: str) -> pd.DataFrame:
    """Less the names in `column` that total the others. A total stays where there is nothing else."""
    names = rows[column].unique().tolist()
    totals = [name for name in names if _is_named_total(name, names) or (NATION.fullmatch(name) and column != "class")]
    if totals and len(totals) < len(names):
        found = rows[rows[column].isin(totals)]
        message = f"{some([quoted(name) for name in totals])} is a total and not a {column}, so it is skipped."
        reading.summarise("info", "total_skipped", found, message)
        rows = rows.drop(found.index)
    for name, parts in sums_among(rows, column, time, value).items():
        found = rows[rows[column] == name]
        subject = quoted(name) if name else "the row with no name"
        message = f"{subject} is the sum of {some([quoted(part) for part in parts])} throughout. "
        reading.summarise("warning", "total_skipped", found, message + reading.fate("It is skipped."))
        rows = rows.drop(found.index) if reading.options.clean else rows
    return rows


def _is_named_total(name: str, names: list[str]) -> bool:
    """`Total residential` is a class of its own, unless other classes are residential too.

    So is `Total non-residential`, unless other classes are of a sector that it does not deny.
    """
    if not TOTAL.fullmatch(name) or name.startswith("total_electric"):
        return False
    named, claimed = set(SECTOR.findall(name)), set(CLAIMED_SECTOR.findall(name))
    others = {sector for other in names if other != name for sector in CLAIMED_SECTOR.findall(other)}
    return not named or bool(others & claimed if claimed else others - named)


def sums_among(
    rows: pd.DataFrame, column: str, time: str, value: str, least: int = LEAST_MONTHS
) -> dict[str, list[str]]:
    """The names whose values are those of two or more smaller ones added up, each with its parts."""
    if rows[column].nunique() < 3:
        return {}
    sales = rows.groupby([column, time])[value].sum().unstack(column, fill_value=0)
    sales = sales.iloc[:: 1 + len(sales) // MOST_PERIODS]
    parts: list[str] = []
    sums = {}
    for name in sales.sum().sort_values().index:
        own = sales[name].to_numpy()
        if len(parts) > 1 and len(np.unique(own)) >= least and (found := _parts_of(own, sales[parts])):
            sums[name] = found
        parts += [name] * (name not in sums)
    return sums


def _parts_of(own: np.ndarray, smaller: pd.DataFrame) -> list[str]:
    """All the smaller names are tried, then those that least squares picks out, as for a subtotal."""
    values = smaller.to_numpy()
    trials = [np.ones(values.shape[1], bool)]
    trials += [np.linalg.lstsq(values, own)[0] > 0.5] if values.shape[1] < min(len(own), MOST_PARTS) else []
    for taken in trials:
        if taken.sum() > 1 and np.allclose(values[:, taken].sum(axis=1), own, rtol=ROUNDING):
            # Classes that were allocated fixed shares of one series can add up by chance.
            shares = values[own != 0][:, taken] / own[own != 0, None]
            return list(smaller.columns[taken]) if np.ptp(shares, axis=0).max() > 2 * ROUNDING else []
    return []
