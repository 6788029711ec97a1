"""Formatted worksheets. Text is always written as text, so it can never become a formula or a link."""

import datetime
import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd
import xlsxwriter

from loadplan_schemas.findings import refusal

MOST_ROWS = 1_048_576
LONGEST_SHEET_NAME = 31
HEADER_ROW = 2
WIDEST_COLUMN = 60


def write_workbook(path: Path, sheets: Iterable[tuple[str, str, pd.DataFrame]]) -> None:
    """Each sheet is a name, a line that says what it holds, and a table."""
    with xlsxwriter.Workbook(str(path), {"constant_memory": True}) as book:
        for name, description, table in sheets:
            if len(table) + HEADER_ROW >= MOST_ROWS:
                message = f"{name} has {len(table):,} rows, more than a sheet holds. Use --scenario, or --format csv."
                raise refusal("limit", message)
            _write_sheet(book, name[:LONGEST_SHEET_NAME], description, table)


def _write_sheet(book: Any, name: str, description: str, table: pd.DataFrame) -> None:
    sheet = book.add_worksheet(name)
    sheet.write_string(0, 0, description, book.add_format({"italic": True}))
    heading = {"bold": True, "font_color": "white", "bg_color": "#1f3a5f", "text_wrap": True, "valign": "top"}
    formats = []
    for place, (column, values) in enumerate(table.items()):
        code, width = _look(str(column), values)
        formats.append(book.add_format({"num_format": code}))
        sheet.set_column(place, place, min(max(width, min(len(str(column)), 22)) + 3, WIDEST_COLUMN))
        sheet.write_string(HEADER_ROW, place, str(column), book.add_format(heading))
    for row, cells in enumerate(table.itertuples(index=False), HEADER_ROW + 1):
        for place, value in enumerate(cells):
            _write_cell(sheet, row, place, value, formats[place])
    sheet.freeze_panes(HEADER_ROW + 1, 0)
    sheet.autofilter(HEADER_ROW, 0, HEADER_ROW + len(table), max(table.shape[1] - 1, 0))
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(HEADER_ROW)


def _write_cell(sheet: Any, row: int, place: int, value: Any, look: Any) -> None:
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


def _look(column: str, values: pd.Series) -> tuple[str, int]:
    """A column's number format and width."""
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
    typical, width = sizes.median(), len(f"{max(sizes, default=0):,.2f}")
    if len(sizes) and sizes.min() < 0.01 and typical < 100:
        return "General", 12
    return ("#,##0" if typical >= 10_000 else "#,##0.0" if typical >= 100 else "0.000"), width
