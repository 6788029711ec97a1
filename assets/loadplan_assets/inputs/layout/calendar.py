"""Each row's day, month or period, whether it is in one column or split over several."""

import re

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.dates import LONGEST, Need, first_of_month, period, periods
from loadplan_assets.inputs.cells.names import slug
from loadplan_assets.inputs.cells.numbers import is_missing
from loadplan_assets.inputs.layout.columns import Columns
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.layout.vocabulary import FIRST_COLUMN, TOTAL
from loadplan_assets.inputs.reading import quoted

DATE_LIKE = r"[A-Za-z]{3}.*\d|\d[-/]\d|\d\.\d+\.\d|^(19|20)\d{4}(\d\d)?$"
PART_OF_YEAR = r"([qQ](tr ?|TR ?)?|[mM])?\d\d?(\.0)?|[^\d ]+"


def dates_of(columns: Columns, need: Need) -> tuple[np.ndarray, np.ndarray] | None:
    """Each row's first day and length in months, or None if no column says. A row with none is reported."""
    cells = _day_cells(columns) if need == "day" else _period_cells(columns, need)
    cells = _dated_cells(columns, need) if cells is None else cells
    if cells is None:
        return None
    header = str(cells.name)
    sheet = columns.sheet.with_column(header, cells)
    starts, lengths = periods(sheet, header, columns.reading, need)
    if ", " in header and header not in columns.sheet.headers and need != "day":
        _refuse_fiscal_years(starts, sheet, header)
    blank = is_missing(cells).copy()
    if blank.any():
        totals = [any(TOTAL.fullmatch(slug(cell)) for cell in row) for row in sheet.cells[blank].to_numpy().tolist()]
        blank[blank] = ~np.array(totals)
        sheet.reject(columns.reading, "missing_value", header, blank, "leaves the row with no date. Fill it in.")
    return starts, lengths


def _refuse_fiscal_years(starts: np.ndarray, sheet: Sheet, header: str) -> None:
    """Where January follows December within each year, half of the months would be put in the wrong one."""
    months = pd.Series(starts).dropna().drop_duplicates()
    runs_on = months.shift(-1) == months + pd.DateOffset(months=1)
    wraps = (months.groupby(months.dt.year).shift(-1).dt.month == 1) & ~runs_on
    if wraps[months.dt.month == 12].mean() > 0.5:
        problem = (
            f"in {quoted(header)}, January follows December of the same year, as in a fiscal year. Give each month its "
            "calendar year; or if it has, put the months in order from January."
        )
        raise sheet.refusal("ambiguous_date", problem)


def months_of(columns: Columns) -> np.ndarray | None:
    dates = dates_of(columns, "month")
    return None if dates is None else first_of_month(dates[0])


def _dated_cells(columns: Columns, need: Need) -> pd.Series | None:
    """The one column that holds nothing but dates, whatever it is called. A plain number may be anything."""
    cells, found = columns.sheet.cells, []
    for header in columns.rest[:50]:
        is_first = need == "period" and header == cells.columns[0] and not re.search(r"(?i)fiscal|\bfy", header)
        texts = cells[header].drop_duplicates().iloc[:20].tolist()
        dates = [
            (period(text) or period(text, day_first=True)) if is_first or re.search(DATE_LIKE, text) else None
            for text in texts
        ]
        found += [header] * (len(texts) > 1 and all(each and each.months <= LONGEST[need] for each in dates))
    return cells[columns.take(found[0], "date" if need == "day" else "month")] if len(found) == 1 else None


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
