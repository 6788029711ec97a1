"""Monthly series cut into the twelve-month years that end, or begin, where sales end."""

import calendar
from collections.abc import Iterator

import numpy as np
import pandas as pd

from loadplan_assets.libraries.classes import tables
from loadplan_schemas.columns import class_label

TOTAL = "total sales"
GROWTH_YEARS, FEWEST_YEARS = 10, 3

Years = dict[str, np.ndarray]
"""For each class and the total, a row for each twelve months. Rows start in the forecast's first calendar month."""


def by_class(table: pd.DataFrame, column: str) -> pd.DataFrame:
    """A column a class, and their total, for every month from the first to the last."""
    wide = tables.by_class(table, column).asfreq("MS")
    wide.columns = [class_label(*key) for key in wide.columns]
    return wide.assign(**{TOTAL: wide.sum(axis=1, skipna=False)})


def past_years(monthly: pd.DataFrame) -> Years:
    """The whole years that end at the origin, oldest first; a year with a gap is all NaN in sum."""
    return _in_years(monthly.iloc[len(monthly) % 12 :])


def coming_years(monthly: pd.DataFrame) -> Years:
    return _in_years(monthly.iloc[: len(monthly) // 12 * 12])


def _in_years(monthly: pd.DataFrame) -> Years:
    return {name: values.to_numpy().reshape(-1, 12) for name, values in monthly.items()}


def comparable(past: Years, coming: Years, years: int) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    """Each subject's whole years among its last few, and its first forecast year."""
    for subject, history in past.items():
        whole = history[-years:][history[-years:].sum(axis=1) > 0]
        if len(whole) and len(coming.get(subject, ())):
            yield subject, whole, coming[subject][0]


def median_growth(history: np.ndarray) -> float | None:
    """The median yearly change, so that a reclassification does not count as growth."""
    totals = history[-GROWTH_YEARS - 1 :].sum(axis=1)
    changes = totals[1:] / np.where(totals[:-1] > 0, totals[:-1], np.nan) - 1
    return float(np.nanmedian(changes)) if np.isfinite(changes).sum() >= FEWEST_YEARS else None


def growth_rates(coming: np.ndarray, span: int) -> np.ndarray:
    """The yearly rate over each run of `span` years, or over them all if they are fewer. NaN where sales are nil."""
    totals = coming.sum(axis=1)
    totals, span = np.where(totals > 0, totals, np.nan), min(span, len(totals) - 1)
    return (totals[span:] / totals[:-span]) ** (1 / span) - 1 if span > 0 else np.array([])


def month_name(first_month: int, place: int) -> str:
    return calendar.month_name[(first_month - 1 + place) % 12 + 1]
