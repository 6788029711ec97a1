"""A workbook, and plain tables in it. Text is always written as text, so it can never become a formula or a link."""

import datetime
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from loadplan.exports.headings import heading, unit_suffix
from loadplan_schemas.findings import refusal

MOST_ROWS = 1_048_576
LONGEST_SHEET_NAME = 31
NAMES_ROW = 2
"""Programs read a table from this row, which has its columns' names. The headings for people are above it."""
WIDEST_COLUMN, TALLEST_ROW = 110, 409
NAVY, INPUT_BLUE, FORECAST_FILL = "#1f3a5f", "#0000ff", "#eef6fb"
HEADING = {"bold": True, "font_color": "white", "bg_color": NAVY, "text_wrap": True, "left": 1, "left_color": "white"}


class Book:
    def __init__(self, file: Any) -> None:
        self.file = file
        self._looks: dict[tuple[Any, ...], Any] = {}

    def look(self, **style: Any) -> Any:
        key = tuple(style.items())
        if key not in self._looks:
            self._looks[key] = self.file.add_format(style)
        return self._looks[key]

    def sheet(self, name: str) -> Any:
        sheet = self.file.add_worksheet(name[:LONGEST_SHEET_NAME])
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&RPage &P of &N")
        return sheet

    def write(self, sheet: Any, row: int, place: int, value: Any, look: Any) -> None:
        if isinstance(value, str):
            sheet.write_string(row, place, value, look)
        elif isinstance(value, bool):
            sheet.write_boolean(row, place, value)
        elif pd.isna(value):
            return
        elif isinstance(value, datetime.date):
            sheet.write_datetime(row, place, value, look)
        elif math.isfinite(value):
            sheet.write_number(row, place, value, look)


@contextmanager
def writing(path: Path, *, row_by_row: bool = False) -> Iterator[Book]:
    """Writing row by row keeps memory bounded, however long the table."""
    try:
        with xlsxwriter.Workbook(str(path), {"constant_memory": row_by_row}) as file:
            yield Book(file)
    except FileCreateError as error:
        raise error.args[0] from None


def free_name(wanted: str, taken: set[str]) -> str:
    """A name that Excel allows, and that differs from those taken, whatever the case. It is then taken too."""
    plain = " ".join(re.sub(r"[^\w.&-]", " ", wanted).split()) or "Sheet"
    endings = ("", *(f" {number}" for number in range(2, len(taken) + 3)))
    names = (plain[: LONGEST_SHEET_NAME - len(ending)].rstrip() + ending for ending in endings)
    name = next(name for name in names if name.casefold() not in {"history", *map(str.casefold, taken)})
    taken.add(name)
    return name


class Listing(NamedTuple):
    """A sheet that is one table of values."""

    name: str
    about: str
    table: pd.DataFrame

    def write(self, book: Book) -> None:
        table = self.table
        if len(table) + NAMES_ROW >= MOST_ROWS:
            message = f"{self.name} has {len(table):,} rows, more than a sheet holds. Use --scenario, or --format csv."
            raise refusal("limit", message)
        sheet = book.sheet(self.name)
        sheet.write_string(0, 0, self.about, book.look(italic=True))
        looks, lines, prose = [], 1, []
        for place, (column, values) in enumerate(table.items()):
            title, (code, width) = heading(str(column), "company" in table), _look(str(column), values, table)
            prose += [place] * (width > WIDEST_COLUMN)
            side = {"align": "right" if values.dtype.kind in "fi" else "left"}
            looks.append(book.look(num_format=code, valign="top", text_wrap=width > WIDEST_COLUMN, **side))
            width = min(max(width, min(len(str(column)), 20), len(title) // 3) + 3, WIDEST_COLUMN)
            lines = max(lines, len(title) // (width - 3) + 1)
            sheet.set_column(place, place, width)
            sheet.write_string(NAMES_ROW - 1, place, title, book.look(**HEADING, **side))
        sheet.set_row(NAMES_ROW - 1, 15 * lines)
        for place, column in enumerate(table):
            sheet.write_string(NAMES_ROW, place, str(column), book.look(font_size=9, bg_color="#dce6f1"))
        for row, cells in enumerate(table.itertuples(index=False), NAMES_ROW + 1):
            if prose:
                sheet.set_row(row, min(15 * max(_lines(str(cells[place])) for place in prose), TALLEST_ROW))
            for place, value in enumerate(cells):
                book.write(sheet, row, place, value, looks[place])
        sheet.freeze_panes(NAMES_ROW + 1, 0)
        sheet.autofilter(NAMES_ROW, 0, NAMES_ROW + len(table), max(table.shape[1] - 1, 0))
        sheet.repeat_rows(NAMES_ROW - 1, NAMES_ROW)


def number_code(values: np.ndarray) -> str:
    """A format that gives the column's usual figure about four digits."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    typical = np.median(sizes) if len(sizes) else 0
    if typical >= 10_000 or (sizes % 1 == 0).all():
        return "#,##0"
    return "#,##0.0" if typical >= 100 else "0.000" if typical >= 0.1 else "0.00000" if typical >= 0.001 else "0.00E+00"


def _lines(text: str) -> int:
    return sum(len(line) // (WIDEST_COLUMN - 5) + 1 for line in text.splitlines()) or 1


def _look(column: str, values: pd.Series, table: pd.DataFrame) -> tuple[str, int]:
    """A column's number format and width. Columns in one unit share a format."""
    present = values.dropna()
    if len(present) and isinstance(present.iloc[0], datetime.date):
        if column.endswith("_utc"):
            return "yyyy-mm-dd hh:mm", 16
        return ("yyyy-mm", 8) if column.endswith("month") else ("yyyy-mm-dd", 10)
    if values.dtype.kind != "f":
        return "General", max(map(len, map(str, present.head(1000))), default=0)
    if column.endswith("growth"):
        return "0.0%", 7
    sizes = present.abs()[present != 0]
    if unit := unit_suffix(column):
        largest = table.select_dtypes("float").filter(regex=f"{unit}$").abs().median().max()
        return "#,##0" if largest >= 10_000 else "#,##0.0" if largest >= 100 else "0.000", len(
            f"{max(sizes, default=0):,.2f}"
        )
    if len(sizes) and sizes.min() < 0.01 and sizes.median() < 100:
        return "General", 12
    return number_code(present.to_numpy()), len(f"{max(sizes, default=0):,.2f}")
