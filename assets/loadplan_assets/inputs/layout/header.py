"""Finds the table in a grid: its header under any titles, and its rows among blank lines and footnotes."""

import re
from collections import Counter
from collections.abc import Callable

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.names import squashed, unit_in
from loadplan_assets.inputs.files.grid import Grid
from loadplan_assets.inputs.layout.across import spread_headers
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.layout.vocabulary import TIME_HEADER, names_for, spelling
from loadplan_assets.inputs.reading import Reading, quoted, row_finding
from loadplan_schemas.findings import StudyError, refusal

SPACES = " \u00a0\u202f\u2009"
NUMERIC = rf"[-+−($€£{SPACES}]*[.,]?\d[\d.,'’{SPACES}]*([eE][-+]?\d+)?[-%)$€£{SPACES}]*"
COUNTS = ("count", "number", "person", "index", "customer", "value")
NOTE = r"^(?:#[^nN]|//|(?:[Nn]otes?|NOTES?|[Ss]ources?|SOURCES?) *:)"


def header_score(grid: Grid, reading: Reading) -> tuple[int, int]:
    """How many of the input's column names the likeliest header row holds, and that row's position."""
    columns = [*reading.schema.columns, "year", "month", "date", "quarter", "value"]
    known = {name for column in columns for name in names_for(reading.schema, column)}
    known |= {spelling(header) for header in reading.options.columns.values()}
    best, position, data_rows = (0, 0), 0, 0
    for at, row in enumerate(grid.top):
        filled = [cell for cell in row[:400] if cell]
        words = [cell for cell in filled if len(cell) < 80 and cell[-1] != ":" and not re.fullmatch(NUMERIC, cell)]
        names = {spelling(cell) for cell in words if spelling(cell) in known or TIME_HEADER.fullmatch(squashed(cell))}
        figures = {cell for cell in filled if re.fullmatch(NUMERIC, cell)}
        spread = spread_headers(filled) if len(filled) > 2 and not data_rows else None
        is_spread = spread is not None and figures <= set(spread[1])
        score = (len(names - {""}) + 2 * is_spread, len(filled))
        is_lower_half = score == best and score[0] and at == position + 1
        if score[0] > best[0] or (not figures and (score > best or is_lower_half)):
            best, position, data_rows = score, at, 0
        elif best[0] and figures and len(filled) >= min(3, best[1]) > 1 and (data_rows := data_rows + 1) > 3:
            break
    return best[0], position


def table_in(grid: Grid, reading: Reading, at: int | None = None, published: bool = False) -> Sheet:
    """The table whose header is at this position, or wherever it seems to be."""
    if not any(map(any, grid.top)):
        raise refusal("empty_file", f"{grid.place} is empty. Fill it in, or remove it.", grid.file)
    first, last = _header_rows(grid.top, header_score(grid, reading)[1] if at is None else at)
    headers = _joined(grid.top[first : last + 1])
    headers[0] = "" if headers[0] == "Row Labels" else headers[0]  # a pivot table's corner
    title = " ".join([*(cell for row in grid.top[:first] for cell in row if cell), grid.tab]).strip()
    body = grid.cells.iloc[last + 1 :]
    body = _without(body, _all_cells(body, lambda column, cells: cells.isin(["", "-", "--"])))
    body = _without(body, _all_cells(body, lambda column, cells: cells == grid.top[last][column]))
    notes = _notes(body)
    if notes.any() and not published:
        text = quoted(" ".join(body[notes].iloc[0]).strip())
        message = f"{text} is taken for a note, and skipped."
        reading.findings.append(row_finding("info", "note_skipped", grid.file, grid.place, body.index[notes], message))
    body = _without(body, notes)
    _refuse_overflow(grid, body, headers)
    named = [column for column, header in enumerate(headers) if header or (column == 0 and _has_labels(body))]
    cells = body[named].set_axis(_distinct([headers[column] or "(first column)" for column in named]), axis=1)
    return Sheet(grid.file, grid.place, cells, title, grid.delimiter, published, grid.tab)


def _header_rows(top: list[list[str]], at: int) -> tuple[int, int]:
    """A header may have a row of units under it, and rows that group its columns over it."""
    first = last = at
    below = [cell for cell in top[at + 1] if cell] if at + 1 < len(top) else []
    in_words = not any(re.match(r"[-($]*\d", cell) and unit_in(cell).scale == 1 for cell in below)
    has_units = any(unit_in(cell).unit or spelling(cell) in COUNTS for cell in below if len(cell) < 24)
    if in_words and has_units and top[at + 1] != top[at]:
        last += 1
    while first > max(0, at - 2) and sum(map(bool, top[first - 1])) > 1:
        names = _joined(top[first : last + 1])
        if len(set(filter(None, names))) == sum(map(bool, names)) and (names[0] or not top[first - 1][0]):
            break
        first -= 1
    return first, last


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
        if beyond.any():
            message = (
                f'there are more cells than headers. Put quotes around a value that holds "{grid.delimiter}", '
                "or add the missing header."
            )
            raise StudyError([row_finding("error", "extra_cells", grid.file, grid.place, body.index[beyond], message)])
