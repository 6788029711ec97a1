"""Finds the table in a grid: its rows among blank lines, descriptions, headings and footnotes."""

import re
from collections import Counter
from collections.abc import Callable

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.numbers import NUMERIC
from loadplan_assets.inputs.files.grid import Grid
from loadplan_assets.inputs.layout.across import spread_headers
from loadplan_assets.inputs.layout.blocks import YEAR, headings_of
from loadplan_assets.inputs.layout.descriptions import describing, unit_text, with_unit
from loadplan_assets.inputs.layout.header import header_at, header_score, known_names, title_lines
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.layout.summaries import sums_up
from loadplan_assets.inputs.layout.vocabulary import FIRST_COLUMN
from loadplan_assets.inputs.reading import Reading, quoted, row_finding
from loadplan_schemas.findings import StudyError, refusal, some

NOTES_FOLLOW = r"(?i)(foot)?notes?:?|symbol legend:?"
NOTE = r"^(?:#[^nN]|//|(?:[Nn]otes?|NOTES?|[Ss]ources?|SOURCES?) *:)"


def table_in(grid: Grid, reading: Reading, at: int | None = None, published: bool = False) -> Sheet:
    """The table whose header is at this position, or wherever it seems to be."""
    if not any(map(any, grid.top)):
        raise refusal("empty_file", f"{grid.place} is empty. Fill it in, or remove it.", grid.file)
    known = known_names(reading)
    headers, first, last = header_at(grid, header_score(grid, reading)[1] if at is None else at, known)
    above, body = title_lines(grid.top[:first]), grid.cells.iloc[last + 1 :]
    body = _without(body, _all_cells(body, lambda column, cells: cells.isin(["", "-", "--"])))
    blocks = body[[]]
    if not published and first == last:
        blocks, headings = headings_of(body, headers, [*above[::-1], grid.tab, grid.file.rpartition("/")[2]], known)
        body = _without(body, headings)
        headers[0] = "" if "year" in blocks and re.search(YEAR, headers[0]) else headers[0]
    body = _without(body, _all_cells(body, lambda column, cells: cells == grid.top[last][column]))
    notes = _notes(body)
    leading = np.flatnonzero(~notes[:60])
    leading = leading[: 0 if published else describing(body.iloc[leading].to_numpy().tolist())]
    described, notes[leading] = body.iloc[leading], True
    if not published:
        _report_skipped(grid, body[notes], blocks, reading)
    body = _without(body, notes)
    _refuse_overflow(grid, body, headers)
    headers, unit = _with_units(headers, described)
    title = " ".join([*above, grid.tab]).strip()
    sheet = Sheet(grid.file, grid.place, _named(body, headers, blocks), title, grid.delimiter, published, grid.tab)
    return _with_unit_columns(sheet.saying(unit=unit))


def _with_units(headers: list[str], described: pd.DataFrame) -> tuple[list[str], str]:
    """The headers with the units that are written under them. Periods across the page share one, given apart."""
    if described.empty:
        return headers, ""
    if spread_headers([header for header in headers if header]):
        return headers, next(filter(None, map(unit_text, described.iloc[:, 1:].to_numpy().ravel())), "")
    return [with_unit(header, described[column].tolist()) for column, header in enumerate(headers)], ""


def _named(body: pd.DataFrame, headers: list[str], blocks: pd.DataFrame) -> pd.DataFrame:
    """The columns that have a header or hold labels, after any that the blocks' headings give."""
    named = [column for column, header in enumerate(headers) if header or (column == 0 and _has_labels(body))]
    cells = body[named].set_axis(_distinct([headers[column] or FIRST_COLUMN for column in named]), axis=1)
    if blocks.columns.empty:
        return cells
    return pd.concat([blocks.loc[cells.index], cells.drop(columns=list(blocks), errors="ignore")], axis=1)


def _report_skipped(grid: Grid, notes: pd.DataFrame, blocks: pd.DataFrame, reading: Reading) -> None:
    if len(notes):
        message = f"{quoted(' '.join(notes.iloc[0]).strip())} is taken for a note, and skipped."
        reading.findings.append(row_finding("info", "note_skipped", grid.file, grid.place, notes.index, message))
    if "year" in blocks:
        years = some(sorted(set(blocks["year"]) - {""}))
        message = f"{grid.place}: the months have no year, and take theirs from the headings or the name: {years}."
        reading.findings.info("filled_down", message, grid.file)


def _with_unit_columns(sheet: Sheet) -> Sheet:
    """A column such as `sales-units`, which names the one unit of another, goes into that one's header."""
    for units in sheet.headers:
        header = re.sub(r"(?i)[-_ ]units?$", "", units)
        if header != units and header in sheet.headers and not sheet.published and sheet.cells[units].nunique() == 1:
            stated = with_unit(header, [sheet.cells[units].iloc[0]])
            sheet = sheet.with_cells(sheet.cells.drop(columns=units).rename(columns={header: stated}))
    return sheet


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
    if alone.any():
        alone[alone] = body[0][alone].str.contains(r"[A-Za-z]{2}.* .*[A-Za-z]|^[^\d]*$").to_numpy()
    notes = alone | body[0].str.contains(NOTE).to_numpy()
    usual = (body.head(20) != "").sum(axis=1).median()
    last = body.tail(200)
    for at in np.flatnonzero(last[0].str.fullmatch(NOTES_FOLLOW))[:1]:  # numbered footnotes start with a figure
        below = last.iloc[at:]
        notes[at - len(last) :] |= (
            below[1].str.contains(r"^$|[A-Za-z]{2}").to_numpy() & (below.iloc[:, 2:] == "").all(axis=1).to_numpy()
        )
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
