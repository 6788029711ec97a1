"""Rows that share a date and a name because a further column divides them, as by ZIP code or by load area."""

import re

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.names import names_in, slug, squashed, words_of
from loadplan_assets.inputs.cells.numbers import looks_numeric
from loadplan_assets.inputs.layout.columns import Columns
from loadplan_assets.inputs.layout.vocabulary import TIME_HEADER, TOTAL
from loadplan_assets.inputs.reading import quoted
from loadplan_schemas.findings import some

PART = re.compile(
    r"(.*_)?(zip|zipcode|postal|postcode|county|city|town|township|borough|municipality|community|district|division|"
    r"region|area|zone|territory|cycle|route|tariff|schedule|rate|subclass|naics|sic|account|premise|meter|feeder|"
    r"circuit|substation|gate|point|voltage|geo|country|station)(_(code|name|id|number|no|group|level|station))?"
)
"""Headers that name a piece of the whole. Any other may name a version of it, as Actual and Budget do."""

MOST_LISTED = 20


def is_part(header: str) -> bool:
    return bool(PART.fullmatch(words_of(header)))


def dividing(columns: Columns, keys: pd.DataFrame) -> list[str]:
    """The unread columns that tell apart the rows with the same `keys`; none if the rows are merely repeated."""
    repeats, cells = keys.duplicated().sum() if columns.rest else 0, columns.sheet.cells
    if not repeats:
        return []
    labels = [header for header in columns.rest if 1 < cells[header].nunique() <= max(len(cells) / 2, 2)]
    parts = [header for header in labels if is_part(header)]
    others = [each for each in labels if each not in parts and repeats > len(cells) / 10]
    others = [each for each in others if not (looks_numeric(cells[each]) or TIME_HEADER.fullmatch(squashed(each)))]
    for trial in (*([header] for header in parts), parts, *([*parts, header] for header in others)):
        divided = keys.assign(**{f"_{at}": cells[header].array for at, header in enumerate(trial)})
        if trial and divided.duplicated().sum() <= repeats / 10:
            return trial
    return []


def parts_of(columns: Columns, keys: pd.DataFrame, role: str = "part") -> pd.Series:
    """The name that tells each row from others with its keys: blank if none is needed, NaN for a row to leave out.

    `role` is the column that such names can fill: `part`, whose rows are added up, another, or none.
    """
    sheet, reading = columns.sheet, columns.reading
    chosen = columns.find("part") if role == "part" and "part" in reading.options.columns else None
    parts, excluded = pd.Series("", keys.index, dtype="str"), {slug(name) for name in reading.options.exclude}
    for header in [chosen] if chosen else dividing(columns, keys):
        names = pd.Series(names_in(sheet.cells[columns.take(header, role or "rows to keep")]), keys.index)
        reading.names |= set(names.unique())
        totals = [name for name in names.unique() if TOTAL.fullmatch(name) and is_part(header)]
        names = names.mask(names.isin([*excluded, *totals]))
        if names.nunique() > 1 and not (role and (chosen or is_part(header))):
            raise sheet.refusal("duplicate", _undecided(columns, header, names.notna().to_numpy(), role))
        if names.nunique() > 1 and role == "part":
            message = (
                f"{sheet.place}: the rows for the {names.nunique():,} values of {quoted(header)} are added up"
                f"{', without their total' * bool(totals)}. To leave one out, list it in {reading.setting('exclude')}."
            )
            reading.findings.info("rows_summed", message, sheet.file)
        parts += names + "_" if names.nunique() > 1 else names.str.slice(0, 0)
    return parts.str.removesuffix("_")


def _undecided(columns: Columns, header: str, kept: np.ndarray, role: str) -> str:
    reading, values = columns.reading, [quoted(each) for each in columns.sheet.cells[header][kept].unique()]
    others = ", ".join([*map(quoted, reading.options.exclude), *values[1:]])
    fixes = [f"To keep only the first, set {reading.setting('exclude')} = [{others}]."] * (len(values) <= MOST_LISTED)
    if role:
        aim = "add them up" if role == "part" else f"read each as a separate {role}"
        fixes.append(f"To {aim}, set {reading.setting('columns')} = {{ {role} = {quoted(header)} }}.")
    fix = " ".join(fixes) or "Keep one row for each date."
    return f"rows for the same date differ in column {quoted(header)}, which has {some(values)}. {fix}"
