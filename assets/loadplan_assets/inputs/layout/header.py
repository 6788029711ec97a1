"""Finds the table in a grid: its header under any titles, and its rows among blank lines and footnotes."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import pairwise

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.dates import period
from loadplan_assets.inputs.cells.names import squashed, unit_in
from loadplan_assets.inputs.cells.numbers import NUMERIC
from loadplan_assets.inputs.files.grid import Grid
from loadplan_assets.inputs.layout.across import spread_headers
from loadplan_assets.inputs.layout.blocks import YEAR, headings_of
from loadplan_assets.inputs.layout.descriptions import describing, unit_text, with_unit
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.layout.summaries import sums_up
from loadplan_assets.inputs.layout.vocabulary import FIRST_COLUMN, TIME_HEADER, names_for, spelling
from loadplan_assets.inputs.reading import Reading, quoted, row_finding, some
from loadplan_schemas.findings import StudyError, refusal

COUNTS = ("count", "number", "person", "index", "customer", "value")
NOTE = r"^(?:#[^nN]|//|(?:[Nn]otes?|NOTES?|[Ss]ources?|SOURCES?) *:)"


def header_score(grid: Grid, reading: Reading) -> tuple[int, int]:
    """How many of the input's column names the likeliest header row holds, and that row's position."""
    known = _known_names(reading)
    best, position, data_rows = (0, 0), 0, 0
    for at, row in enumerate(grid.top):
        filled = [cell for cell in row[:400] if cell]
        words = [cell for cell in filled if len(cell) < 80 and cell[-1] != ":" and not re.fullmatch(NUMERIC, cell)]
        names = {spelling(cell) for cell in words if spelling(cell) in known or TIME_HEADER.fullmatch(squashed(cell))}
        figures = {cell for cell in filled if re.fullmatch(NUMERIC, cell)}
        spread = spread_headers(filled) if len(filled) > 2 and not data_rows else None
        is_spread = spread is not None and figures <= {*spread[1], *re.findall(YEAR, filled[0])}
        score = (len(names - {""}) + 2 * is_spread, len(filled))
        is_lower_half = score == best and score[0] and at == position + 1
        # A row of data may hold a column's name, as "TEMP" or "Sales", but it has no more cells than its header.
        is_data = not is_spread and len(figures) > len(names) and 1 < len(filled) <= best[1]
        if (score[0] > best[0] and not is_data) or (not figures and (score > best or is_lower_half)):
            best, position, data_rows = score, at, 0
        elif best[0] and figures and len(filled) >= min(3, best[1]) > 1 and (data_rows := data_rows + 1) > 3:
            break
    return best[0], position


def _known_names(reading: Reading) -> set[str]:
    columns = [*reading.schema.columns, "year", "month", "date", "quarter", "value"]
    known = {name for column in columns for name in names_for(reading.schema, column)}
    return known | {spelling(header) for header in reading.options.columns.values()}


def table_in(grid: Grid, reading: Reading, at: int | None = None, published: bool = False) -> Sheet:
    """The table whose header is at this position, or wherever it seems to be."""
    if not any(map(any, grid.top)):
        raise refusal("empty_file", f"{grid.place} is empty. Fill it in, or remove it.", grid.file)
    known = _known_names(reading)
    first, last = _header_rows(grid.top, header_score(grid, reading)[1] if at is None else at)
    headers = _joined(_plain_units(grid.top[first : last + 1], known))
    headers[0] = "" if headers[0] == "Row Labels" else headers[0]  # a pivot table's corner
    body = grid.cells.iloc[last + 1 :]
    body = _without(body, _all_cells(body, lambda column, cells: cells.isin(["", "-", "--"])))
    above, blocks = [" ".join(filter(None, row)) for row in grid.top[:first] if any(row)], body[[]]
    if not published and first == last:
        blocks, headings = headings_of(body, headers, [*above[::-1], grid.tab, grid.file.rpartition("/")[2]], known)
        body = _without(body, headings)
        headers[0] = "" if "year" in blocks and re.search(YEAR, headers[0]) else headers[0]
    body = _without(body, _all_cells(body, lambda column, cells: cells == grid.top[last][column]))
    described = body.iloc[: 0 if published else describing(body.head(60).to_numpy().tolist())]
    notes = _notes(body) | body.index.isin(described.index)
    if not published:
        _report_skipped(grid, body[notes], blocks, reading)
    body = _without(body, notes)
    _refuse_overflow(grid, body, headers)
    unit = ""
    if len(described) and spread_headers([header for header in headers if header]):
        unit = next(filter(None, map(unit_text, described.iloc[:, 1:].to_numpy().ravel())), "")
    elif len(described):
        headers = [with_unit(header, described[column].tolist()) for column, header in enumerate(headers)]
    named = [column for column, header in enumerate(headers) if header or (column == 0 and _has_labels(body))]
    cells = body[named].set_axis(_distinct([headers[column] or FIRST_COLUMN for column in named]), axis=1)
    cells = (
        pd.concat([blocks.loc[cells.index], cells.drop(columns=list(blocks), errors="ignore")], axis=1)
        if blocks.shape[1]
        else cells
    )
    title = " ".join([*_facts(grid.top[:first]), grid.tab]).strip()
    sheet = Sheet(grid.file, grid.place, cells, title, grid.delimiter, published, grid.tab).saying(unit=unit)
    return _with_unit_columns(sheet)


def _report_skipped(grid: Grid, notes: pd.DataFrame, blocks: pd.DataFrame, reading: Reading) -> None:
    if len(notes):
        message = f"{quoted(' '.join(notes.iloc[0]).strip())} is taken for a note, and skipped."
        reading.findings.append(row_finding("info", "note_skipped", grid.file, grid.place, notes.index, message))
    if "year" in blocks:
        years = some(sorted(set(blocks["year"]) - {""}))
        message = f"{grid.place}: the months have no year, and take theirs from the headings or the name: {years}."
        reading.findings.info("filled_down", message, grid.file)


def _facts(rows: list[list[str]]) -> list[str]:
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


def _with_unit_columns(sheet: Sheet) -> Sheet:
    """A column such as `sales-units`, which names the one unit of another, goes into that one's header."""
    for units in sheet.headers:
        header = re.sub(r"(?i)[-_ ]units?$", "", units)
        if header != units and header in sheet.headers and not sheet.published and sheet.cells[units].nunique() == 1:
            stated = with_unit(header, [sheet.cells[units].iloc[0]])
            sheet = sheet.with_cells(sheet.cells.drop(columns=units).rename(columns={header: stated}))
    return sheet


def _header_rows(top: list[list[str]], at: int) -> tuple[int, int]:
    """A header may have a row of units under it, and rows that group its columns over it."""
    first = last = at
    spread = spread_headers([cell for cell in top[at] if cell])
    if spread and len(set(spread[1])) == len(spread[1]):  # periods need no more, but months may have years over them
        return at - (
            at > 0 and spread[0] == "month" and sum(bool(re.fullmatch(YEAR, cell)) for cell in top[at - 1]) > 1
        ), at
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


def _distinct(headers: list[str]) -> list[str]:
    """Repeats get trailing spaces: distinct labels that still match as the same name."""
    seen: Counter[str] = Counter()
    labels = []
    for header in headers:
        labels.append(header + " " * seen[header])
        seen[header] += 1
    return labels


def _without(body: pd.DataFrame, rows: np.ndarray) -> pd.DataFrame:
    return body[~rows] if rows.any() else body


def _all_cells(body: pd.DataFrame, test: Callable[[int, pd.Series], pd.Series]) -> np.ndarray:
    """The rows in which every cell passes. Most fail at their first, so the others are hardly looked at."""
    passing = np.ones(len(body), bool)
    for column, cells in body.items():
        if not passing.any():
            break
        passing[passing] = test(column, cells if passing.all() else cells[passing]).to_numpy()
    return passing


def _notes(body: pd.DataFrame) -> np.ndarray:
    """A comment, words alone in the first cell, or a short row after the table's end with no number or date."""
    if body.shape[1] < 2 or body.empty:
        return np.zeros(len(body), bool)
    alone = _all_cells(body.iloc[:, 1:], lambda column, cells: cells == "")
    alone[alone] = body[0][alone].str.contains(r"[A-Za-z]{2}.* .*[A-Za-z]|^[^\d]*$").to_numpy()
    notes = alone | body[0].str.contains(NOTE).to_numpy()
    usual = (body.head(20) != "").sum(axis=1).median()
    for back, row in enumerate(body.tail(60).to_numpy().tolist()[::-1], 1):
        is_data = sum(map(bool, row)) >= usual or any(
            re.fullmatch(rf"{NUMERIC}|\w{{0,9}}[-/ ]?\d[-/.:\d TZ]*", cell) for cell in row
        )
        if not notes[-back] and (is_data or back == len(body) or not any(" " in cell for cell in row)):
            break
        notes[-back] = True
    return notes


def _has_labels(body: pd.DataFrame) -> bool:
    """Whether a first column with no header holds dates or names, and not just a count of the rows."""
    labels = body[0].iloc[:50]
    return bool(labels.str.contains(r"\D|^(?:19|20)\d\d$").mean() > 0.5)


def _refuse_overflow(grid: Grid, body: pd.DataFrame, headers: list[str]) -> None:
    """An unquoted 1,234 is two cells, and pushes the rest of its row into the wrong columns."""
    width = max((column + 1 for column, header in enumerate(headers) if header), default=0)
    if grid.delimiter and width < len(headers):
        beyond = ~_all_cells(body.iloc[:, width:], lambda column, cells: ~cells.str.fullmatch(NUMERIC))
        if beyond.any() and not (len(headers) == width + 1 and sums_up(body[width], body.iloc[:, :width])):
            message = (
                f'there are more cells than headers. Put quotes around a value that holds "{grid.delimiter}", '
                "or add the missing header."
            )
            raise StudyError([row_finding("error", "extra_cells", grid.file, grid.place, body.index[beyond], message)])
