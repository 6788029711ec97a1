"""Rows that share a date and a name because a further column divides them, as by ZIP code or by load area."""

import re

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.names import names_in, slug, words_of
from loadplan_assets.inputs.cells.numbers import looks_numeric
from loadplan_assets.inputs.layout.columns import Columns
from loadplan_assets.inputs.layout.vocabulary import TOTAL
from loadplan_assets.inputs.reading import quoted, some

PART = re.compile(
    r"(.*_)?(zip|zipcode|postal|postcode|county|city|town|township|borough|municipality|community|district|division|"
    r"region|area|zone|territory|cycle|route|tariff|schedule|rate|subclass|naics|sic|account|premise|meter|feeder|"
    r"circuit|substation|gate|point|voltage)(_(code|name|id|number|no|group|level|station))?"
)
"""Headers that name a piece of the whole. Any other may name a version of it, as Actual and Budget do."""


def is_part(header: str) -> bool:
    return bool(PART.fullmatch(words_of(header)))


def dividing(columns: Columns, keys: pd.DataFrame) -> list[str]:
    """The unread columns that tell apart the rows with the same `keys`; none if the rows are merely repeated."""
    repeats, cells = keys.duplicated().sum(), columns.sheet.cells
    if not repeats:
        return []
    labels = [header for header in columns.rest if 1 < cells[header].nunique() <= max(len(cells) / 2, 2)]
    parts = [header for header in labels if is_part(header)]
    others = [each for each in labels if each not in parts and repeats > len(cells) / 10]
    others = [header for header in others if not looks_numeric(cells[header])]
    for trial in (*([header] for header in parts), parts, *([*parts, header] for header in others)):
        divided = keys.assign(**{f"_{at}": cells[header].array for at, header in enumerate(trial)})
        if trial and divided.duplicated().sum() <= repeats / 10:
            return trial
    return []


def parts_of(columns: Columns, keys: pd.DataFrame, can_sum: bool = True) -> pd.Series:
    """The part of its sum that each row is: blank for the whole, and NaN for a total or a row that is excluded."""
    sheet, reading = columns.sheet, columns.reading
    chosen = columns.find("part") if "part" in reading.options.columns else None
    headers = [chosen] if chosen else dividing(columns, keys)
    parts, excluded = pd.Series("", keys.index, dtype="str"), {slug(name) for name in reading.options.exclude}
    for header in headers:
        names = pd.Series(names_in(sheet.cells[columns.take(header, "part")]), keys.index)
        reading.names |= set(names.unique())
        totals = [name for name in names.unique() if TOTAL.fullmatch(name)]
        names = names.mask(names.isin([*excluded, *totals]))
        if names.nunique() > 1 and not (can_sum and (chosen or is_part(header))):
            raise sheet.refusal("duplicate", _undecided(columns, header, names.notna().to_numpy(), can_sum))
        if names.nunique() > 1:
            message = (
                f"{sheet.place}: the rows for the {names.nunique():,} values of {quoted(header)} are added up"
                f"{', without their total' * bool(totals)}. To leave one out, list it in {reading.setting('exclude')}."
            )
            reading.findings.info("rows_summed", message, sheet.file)
        parts += names + " "
    return parts


def _undecided(columns: Columns, header: str, kept: np.ndarray, can_sum: bool) -> str:
    reading, values = columns.reading, columns.sheet.cells[header][kept].unique().tolist()
    others = ", ".join(quoted(value) for value in [*reading.options.exclude, *values[1:20]])
    adding = f" To add them up, set {reading.setting('columns')} = {{ part = {quoted(header)} }}." * can_sum
    return (
        f"rows for the same date differ in column {quoted(header)}, which has {some([*map(quoted, values)])}. "
        f"To keep only the first, set {reading.setting('exclude')} = [{others}].{adding}"
    )
