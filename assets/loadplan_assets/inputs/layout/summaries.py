"""Rows and columns that sum up others: known by their labels, or else by their figures."""

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.names import slug
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.layout.vocabulary import FIRST_COLUMN, SUMMARY, TIME_HEADER, names_for, spelling
from loadplan_assets.inputs.reading import Reading, quoted, row_finding

TIME_COLUMNS = ("month", "date", "year", "quarter", "hour_of_year")
THIRTEENTH = r"(\d{4}[-/ M]?)?13"
ROUNDING = 0.003
MOST_MONTHS = 3000


def without_summaries(sheet: Sheet, reading: Reading) -> Sheet:
    """Less the rows that have "Total", "Average" or the like where their date would be, or that add up as such."""
    names = {name for column in TIME_COLUMNS for name in names_for(reading.schema, column)}
    timed = [each for each in sheet.headers if spelling(each) in names or TIME_HEADER.fullmatch(spelling(each))]
    timed += [FIRST_COLUMN] * (FIRST_COLUMN in sheet.headers)
    summary, undated = np.zeros(len(sheet.cells), bool), np.zeros(len(sheet.cells), bool)
    for header in timed:
        cells = sheet.cells[header]
        texts = pd.Series(cells.unique())
        words = texts[texts.str.contains("[A-Za-z]{3}|M13")].tolist()
        labels = [word for word in words if SUMMARY.fullmatch(slug(word))]
        summary |= cells.isin(labels).to_numpy() if labels else False
        is_monthly = spelling(header) in names_for(reading.schema, "month") and len(texts) < MOST_MONTHS
        odd = (cells.isin(_no_months(texts)) if is_monthly else cells == "").to_numpy()
        undated |= odd & (odd.sum() < len(odd) / 2)
    if (undated & ~summary).any():
        summary[~summary] = _summing_rows(sheet.cells[~summary], undated[~summary], timed)
    return skipping_totals(sheet, summary, reading)


def skipping_totals(sheet: Sheet, summary: np.ndarray, reading: Reading) -> Sheet:
    if not summary.any():
        return sheet
    message = f"{quoted(' '.join(sheet.cells[summary].iloc[0]))} sums up other rows, and is skipped."
    rows = sheet.cells.index[summary]
    reading.findings.append(row_finding("info", "total_skipped", sheet.file, sheet.place, rows, message))
    return sheet.with_cells(sheet.cells[~summary])


def figures(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells as numbers, roughly: enough to see whether they add up."""
    bare = {name: column.str.replace(r"[$€£\s]|,(?=\d{3}(\D|$))", "", regex=True) for name, column in cells.items()}
    return pd.DataFrame(
        {name: pd.to_numeric(column.str.replace(",", "."), errors="coerce") for name, column in bare.items()},
        dtype=float,
    )


def sums_up(column: pd.Series, others: pd.DataFrame) -> bool:
    """Whether a column is, in nearly every row, the sum or the mean of the two or more columns before it."""
    values = figures(others).to_numpy()[:, ::-1]
    own, sums = figures(column.to_frame()).to_numpy(), np.nancumsum(values, axis=1)
    wholes = np.hstack([sums[:, 1:], sums[:, -1:] / max(values.shape[1], 1)])
    return bool(len(own) and (np.isclose(wholes, own, rtol=ROUNDING).mean(axis=0) > 0.8).any())


def _no_months(texts: pd.Series) -> list[str]:
    """What a column of months may hold in a year's own row: nothing, a month 0 or 13, or the year alone."""
    if (texts == "14").any():
        return [""]
    return ["", *texts[texts.str.fullmatch(rf"{THIRTEENTH}|00?|\d{{4}}")]]


def _summing_rows(cells: pd.DataFrame, odd: np.ndarray, timed: list[str]) -> np.ndarray:
    """Those `odd` rows that total the rows above or below them, their year's, or all, with or without their names."""
    cells = cells.reset_index(drop=True)
    values = figures(cells.drop(columns=timed))
    names = [cells[header] for header in values if values[header].isna().all()]
    values, marks = values.dropna(axis=1, how="all"), pd.Series(odd)
    year = pd.concat([cells[header].str.extract(r"(\d{4})")[0] for header in timed], axis=1).bfill(axis=1).iloc[:, 0]
    everything, found = pd.Series(0, cells.index), np.zeros(len(cells), bool)
    for labels in ([], names) if names else ([],):
        passed = marks.groupby([everything, *labels]).cumsum()
        for span in (passed - marks, passed, year.fillna(""), everything):
            parts = values.mask(marks, axis=0).groupby([span, *labels])
            own, several = values.where(values != 0), (parts.transform("count") > 1).to_numpy()
            found |= (np.isclose(own, parts.transform("sum"), rtol=ROUNDING) & several).any(axis=1)
            # One row may be near the mean by chance, so all must be.
            is_mean = (np.isclose(own, parts.transform("mean"), rtol=ROUNDING / 10, atol=0.051) & several).any(axis=1)
            found |= is_mean & is_mean[odd].all() & (odd.sum() > 1)
    return found & odd
