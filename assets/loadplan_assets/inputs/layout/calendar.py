"""Each row's day, month or period, whether it is in one column or split over several."""

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.dates import Need, first_of_month, periods
from loadplan_assets.inputs.cells.names import slug
from loadplan_assets.inputs.cells.numbers import is_missing
from loadplan_assets.inputs.layout.columns import Columns
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.layout.vocabulary import SUMMARY, TIME_HEADER, TOTAL, names_for, spelling
from loadplan_assets.inputs.reading import Reading, quoted, row_finding

FIRST_COLUMN = "(first column)"
PART_OF_YEAR = r"([qQ](tr ?|TR ?)?|[mM])?\d\d?(\.0)?|[^\d ]+"


def without_summaries(sheet: Sheet, reading: Reading) -> Sheet:
    """Less the rows that have "Total", "Average" or the like where their date would be."""
    names = {
        name
        for column in ("month", "date", "year", "quarter", "hour_of_year")
        for name in names_for(reading.schema, column)
    }
    summary = np.zeros(len(sheet.cells), bool)
    for header, cells in sheet.cells.items():
        if header == FIRST_COLUMN or spelling(header) in names or TIME_HEADER.fullmatch(spelling(header)):
            words = cells.drop_duplicates()
            words = words[words.str.contains("[A-Za-z]{3}|M13")].tolist()
            summary |= cells.isin([word for word in words if SUMMARY.fullmatch(slug(word))]).to_numpy()
    return skipping_totals(sheet, summary, reading)


def skipping_totals(sheet: Sheet, summary: np.ndarray, reading: Reading) -> Sheet:
    if not summary.any():
        return sheet
    message = f"{quoted(' '.join(sheet.cells[summary].iloc[0]))} sums up other rows, and is skipped."
    rows = sheet.cells.index[summary]
    reading.findings.append(row_finding("info", "total_skipped", sheet.file, sheet.place, rows, message))
    return sheet.with_cells(sheet.cells[~summary])


def dates_of(columns: Columns, need: Need) -> tuple[np.ndarray, np.ndarray] | None:
    """Each row's first day and length in months, or None if no column says. A row with none is reported."""
    cells = _day_cells(columns) if need == "day" else _period_cells(columns, need)
    if cells is None:
        return None
    header = str(cells.name)
    sheet = columns.sheet.with_cells(columns.sheet.cells.assign(**{header: cells.array}))
    starts, lengths = periods(sheet, header, columns.reading, need)
    blank = is_missing(cells).copy()
    if blank.any():
        totals = [any(TOTAL.fullmatch(slug(cell)) for cell in row) for row in sheet.cells[blank].to_numpy().tolist()]
        blank[blank] = ~np.array(totals)
        sheet.reject(columns.reading, "missing_value", header, blank, "leaves the row with no date. Fill it in.")
    return starts, lengths


def months_of(columns: Columns) -> np.ndarray | None:
    dates = dates_of(columns, "month")
    return None if dates is None else first_of_month(dates[0])


def _day_cells(columns: Columns) -> pd.Series | None:
    cells = columns.sheet.cells
    whole = columns.peek("date", FIRST_COLUMN)
    if whole and not _mostly(cells[whole], r"\d\d?"):
        for part in ("year", "month", "day"):
            if columns.peek(part) not in (None, whole):
                columns.find(part)
        return cells[columns.find("date", FIRST_COLUMN)]
    day, year, month = columns.find("day"), columns.find("year"), columns.find("month")
    if day and year and month:
        joined = cells[year].str.removesuffix(".0") + "-" + cells[month].str.removesuffix(".0")
        return (joined + "-" + cells[day].str.removesuffix(".0")).rename(f"{year}, {month}, {day}")
    return _month_cells(cells, year, month) if month else None


def _period_cells(columns: Columns, need: Need) -> pd.Series | None:
    cells = columns.sheet.cells
    year, month = columns.find("year"), columns.find("month")
    quarter = None if month else columns.find("quarter")
    if quarter:
        numbered = cells[quarter].str.replace(r"^(\d)$", r"Q\1", regex=True)
        return _month_cells(cells.assign(**{quarter: numbered}), year, quarter)
    if month:
        return _month_cells(cells, year, month)
    header = year or columns.find("month", FIRST_COLUMN)
    return cells[header] if header else None


def _month_cells(cells: pd.DataFrame, year: str | None, month: str) -> pd.Series:
    if year and _mostly(cells[month], PART_OF_YEAR):
        joined = cells[year].str.removesuffix(".0") + " " + cells[month].str.removesuffix(".0")
        return joined.mask(cells[month] == "", "").rename(f"{year}, {month}")
    return cells[month]


def _mostly(cells: pd.Series, pattern: str) -> bool:
    return bool(cells.iloc[:200].str.fullmatch(pattern).mean() > 0.5)
