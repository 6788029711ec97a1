"""Rows under a header that describe its columns, of which only the units are kept."""

import re
from itertools import takewhile

from loadplan_assets.inputs.cells.clocks import clock_named
from loadplan_assets.inputs.cells.dates import period
from loadplan_assets.inputs.cells.names import SCALES, heading, squashed, unit_in
from loadplan_assets.inputs.cells.numbers import MISSING, NUMERIC
from loadplan_assets.inputs.layout.vocabulary import TIME_HEADER

MOST_ROWS, MOST_COLUMNS, SAMPLE_ROWS = 15, 40, 8


def describing(rows: list[list[str]]) -> int:
    """How many of the first rows have words where the later ones have figures."""
    if not rows or is_figure(rows[0][0]):
        return 0
    rows = [row[:MOST_COLUMNS] for row in rows]
    later = rows[len(rows) // 2 :][:SAMPLE_ROWS]
    counted = [
        column
        for column, cells in enumerate(zip(*later, strict=True))
        if 0 < sum(map(is_figure, cells)) >= 0.7 * sum(cell.lower() not in MISSING for cell in cells)
    ]

    def is_wordy(row: list[str]) -> bool:
        cells = [row[column] for column in counted if row[column].lower() not in MISSING]
        recurs = any(cell and cell == other[at] for at, cell in enumerate(row) for other in later if other is not row)
        return bool(cells) and not recurs and not any(map(is_figure, cells))

    def is_labelled(row: list[str]) -> bool:
        return 0 in counted and bool(re.match(r"[^\W\d]", row[0])) and not is_figure(row[0])

    leading = list(takewhile(lambda row: is_wordy(row) or is_labelled(row), rows[: min(MOST_ROWS, len(rows) - 1)]))
    return len(leading) if any(map(is_wordy, leading)) else 0


def is_figure(cell: str) -> bool:
    """A number, a date or a time."""
    return bool(re.fullmatch(rf"{NUMERIC}|\d\d?:\d\d.*", cell) or period(cell) or period(cell, day_first=True))


def with_unit(header: str, descriptions: list[str]) -> str:
    """The header, with the unit or the clock that its descriptions give and it does not."""
    if TIME_HEADER.fullmatch(squashed(header)):
        joined = (
            f"{header} {text}" for text in descriptions if text and TIME_HEADER.fullmatch(squashed(header + text))
        )
        return next(joined, None) or next(
            (f"{header} ({text})" for text in descriptions if clock_named(text) is not None), header
        )
    own = heading(header)
    unit = next(filter(None, map(unit_text, descriptions)), "")
    return f"{header} ({unit})" if header and unit and not own.unit and own.scale == 1 else header


def unit_text(text: str) -> str:
    given = unit_in(text[-120:])
    scale = [word for word, size in SCALES.items() if size == given.scale]
    return " ".join([*scale, given.unit, *["per", given.per] * bool(given.per)]).strip()
