"""Finds a table's header, which may take several rows, under any titles."""

import re
from itertools import pairwise

from loadplan_assets.inputs.cells.dates import period
from loadplan_assets.inputs.cells.names import squashed, unit_in
from loadplan_assets.inputs.cells.numbers import NUMERIC
from loadplan_assets.inputs.files.grid import Grid
from loadplan_assets.inputs.layout.across import spread_headers
from loadplan_assets.inputs.layout.blocks import YEAR
from loadplan_assets.inputs.layout.descriptions import with_unit
from loadplan_assets.inputs.layout.vocabulary import TIME_HEADER, names_for, spelling
from loadplan_assets.inputs.reading import Reading

COUNTS = ("count", "number", "person", "index", "customer", "value")
FACT = r"(?i)(native )?frequency|periodicity|last updated?( date)?|release date"


def header_score(grid: Grid, reading: Reading) -> tuple[int, int]:
    """How many of the input's column names the likeliest header row holds, and that row's position."""
    known = known_names(reading)
    best, position, data_rows = (0, 0), 0, 0
    for at, row in enumerate(grid.top):
        filled = [cell for cell in row[:400] if cell]
        words = [cell for cell in filled if len(cell) < 80 and cell[-1] != ":" and not re.fullmatch(NUMERIC, cell)]
        names = {spelling(cell) for cell in words if spelling(cell) in known or TIME_HEADER.fullmatch(squashed(cell))}
        if re.fullmatch(FACT, row[0]):  # "Frequency: Month" describes a column
            names = set()
        names -= {spelling(row[0])} & {"description", "seriesid"} if best[0] else set()
        figures = {cell for cell in filled if re.fullmatch(NUMERIC, cell)}
        spread = spread_headers(filled) if len(filled) > 2 and not data_rows else None
        is_spread = spread is not None and figures <= {*spread[1], *re.findall(YEAR, filled[0])}
        score = (len(names - {""}) + 2 * is_spread, len(filled) + (not row[0] and len(filled) == len(row) - 1))
        is_lower_half = score == best and score[0] and at == position + 1
        # A row of data may hold a column's name, as "TEMP" or "Sales", but it has no more cells than its header.
        is_data = score[0] > best[0] and not is_spread and 1 < len(filled) <= best[1]
        is_data = is_data and (len(figures) > len(names) or any(map(_is_day, filled[:3])))
        if (score[0] > best[0] and not is_data) or (not figures and (score > best or is_lower_half)):
            best, position, data_rows = score, at, 0
        elif best[0] and figures and len(filled) >= min(3, best[1]) > 1 and (data_rows := data_rows + 1) > 3:
            break
    return best[0], position


def _is_day(cell: str) -> bool:
    found = period(cell) or period(cell, day_first=True)
    return found is not None and found.months == 0 and not cell.isdigit()


def known_names(reading: Reading) -> set[str]:
    columns = [*reading.schema.columns, "year", "month", "date", "quarter", "value"]
    known = {name for column in columns for name in names_for(reading.schema, column)}
    return known | {spelling(header) for header in reading.options.columns.values()}


def header_at(grid: Grid, at: int, known: set[str]) -> tuple[list[str], int, int]:
    """The headers around this row, with the positions of their first row and their last."""
    first, last = _header_rows(grid.top, at)
    headers = _joined(_plain_units(grid.top[first : last + 1], known))
    headers[0] = "" if headers[0] == "Row Labels" else headers[0]  # a pivot table's corner
    return headers, first, last


def _header_rows(top: list[list[str]], at: int) -> tuple[int, int]:
    """A header may have a row of units under it, and rows that group its columns over it."""
    first = last = at
    spread = spread_headers([cell for cell in top[at] if cell])
    if spread and len(set(spread[1])) == len(spread[1]):  # periods need no more, but months may have years over them
        years = [cell for cell in top[at - 1] if re.fullmatch(YEAR, cell)] if at and spread[0] == "month" else []
        return at - (len(years) > 1), at
    below = [cell for cell in top[at + 1] if cell] if at + 1 < len(top) else []
    in_words = not any(re.match(r"[-($]*\d", cell) and unit_in(cell).scale == 1 for cell in below)
    has_units = any(unit_in(cell).unit or spelling(cell) in COUNTS for cell in below if len(cell) < 24)
    if in_words and has_units and top[at + 1] != top[at] and not any(map(period, below)):
        last += 1
    while first > max(0, at - 2) and sum(map(bool, top[first - 1])) > 1:
        names = _joined(top[first : last + 1])
        if len(set(filter(None, names))) == sum(map(bool, names)) and (names[0] or not top[first - 1][0]):
            break
        first -= 1
    return first, last


def _plain_units(rows: list[list[str]], known: set[str]) -> list[list[str]]:
    """Under headers that are whole in themselves, a second row gives units, and its other words are no names."""
    pairs = [pair for pair in zip(*rows, strict=True) if any(pair)] if len(rows) == 2 else []
    if not pairs or len({upper for upper, *_ in pairs} - {""}) < len(pairs):
        return rows
    whole = [
        spelling(upper) in known or TIME_HEADER.fullmatch(squashed(upper)) or len(lower.split()) > 3
        for upper, lower in zip(*rows, strict=True)
    ]
    cells = [
        (with_unit(upper, [lower]), "") if is_whole else (upper, lower)
        for upper, lower, is_whole in zip(*rows, whole, strict=True)
    ]
    return [list(row) for row in zip(*cells, strict=True)]


def _joined(rows: list[list[str]]) -> list[str]:
    """One header from several rows. A group's name covers the columns to its right, as a merged cell does."""
    headers, above = [], [""] * (len(rows) - 1)
    for *groups, name in zip(*rows, strict=True):
        above = [group or (earlier if name else "") for group, earlier in zip(groups, above, strict=True)]
        unit = f"({name})" if any(groups) and _is_unit(name) else name
        headers.append(" ".join(" ".join(dict.fromkeys([*above, unit])).split()))
    return headers


def _is_unit(cell: str) -> bool:
    """Whether it only says how the header above it is measured, and so is no part of its name."""
    return bool(re.fullmatch(r"count|number|persons|people|index.*|jobs|thousands?|millions?|units", cell.lower()))


def title_lines(rows: list[list[str]]) -> list[str]:
    """The lines above a table. A row of labels over a row of their values gives "label: value;" for each."""
    lines = [" ".join(filter(None, row)) for row in rows]
    for at, (labels, values) in enumerate(pairwise(rows)):
        are_labels = sum(map(bool, labels)) > 2 and not any(re.fullmatch(NUMERIC, cell) for cell in labels)
        if are_labels and any(re.fullmatch(NUMERIC, cell) for cell in values):
            lines[at : at + 2] = (
                " ".join(f"{label}: {value};" for label, value in zip(labels, values, strict=True) if label),
                "",
            )
    return list(filter(None, lines))
