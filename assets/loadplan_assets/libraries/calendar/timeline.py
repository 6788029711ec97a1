"""The months and hours of history and of the forecast."""

from functools import lru_cache

import numpy as np
import pandas as pd

from loadplan_schemas.findings import refusal
from loadplan_schemas.settings.study import ForecastSettings
from loadplan_schemas.zones import day_starts
from loadplan_schemas.zones import local_clock as local_clock

DEFAULT_YEARS = 20
MOST_YEARS = 100
STUDY_MONTHS = 24
"""The history that choosing a model needs."""


def origin(history_span: pd.DataFrame) -> pd.Timestamp:
    """The last month of sales."""
    return history_span["last_month"].iloc[0]


def history_months(history_span: pd.DataFrame) -> pd.DatetimeIndex:
    return months_between(history_span["first_month"].iloc[0], origin(history_span))


def forecast_months(history_span: pd.DataFrame, forecast: ForecastSettings) -> pd.DatetimeIndex:
    """From the month after sales end to December of the last year."""
    first = origin(history_span) + pd.offsets.MonthBegin()
    end_year = forecast.end_year or origin(history_span).year + DEFAULT_YEARS
    if not first.year <= end_year < first.year + MOST_YEARS:
        raise refusal(
            "horizon",
            f"study.toml, forecast.end_year = {end_year}: the forecast starts in {first:%Y-%m}, the month after sales "
            f"end, and may run {MOST_YEARS} years at most. Choose from {first.year} to {first.year + MOST_YEARS - 1}.",
            "study.toml",
        )
    return months_between(first, pd.Timestamp(end_year, 12, 1))


def months_between(first: pd.Timestamp, last: pd.Timestamp) -> pd.DatetimeIndex:
    return pd.date_range(first, last, freq="MS", name="month", unit="ns")


@lru_cache(maxsize=8)
def hours_between(first_month: pd.Timestamp, last_month: pd.Timestamp, timezone: str) -> pd.DatetimeIndex:
    """The UTC start of every hour in these local months."""
    start, end = day_starts(pd.DatetimeIndex([first_month, last_month + pd.offsets.MonthBegin()]), timezone)
    return pd.date_range(start, end, freq="h", inclusive="left", name="hour_start_utc", unit="ns")


def month_of(moments: pd.Series | pd.DatetimeIndex) -> pd.DatetimeIndex:
    """The first day of the month of each local date or clock time."""
    return pd.DatetimeIndex(moments.to_numpy().astype("datetime64[M]").astype("datetime64[ns]"), name="month")


def hours_in(months: pd.DatetimeIndex, timezone: str) -> pd.Series:
    """The hours in each local month, with its clock change."""
    clock = local_clock(hours_between(months.min(), months.max(), timezone), timezone)
    return month_of(clock).value_counts().reindex(months)


def by_year(monthly: np.ndarray, months: pd.DatetimeIndex) -> np.ndarray:
    """Each month's row replaced by the total of its year."""
    _, firsts, year = np.unique(months.year, return_index=True, return_inverse=True)
    return np.add.reduceat(np.nan_to_num(monthly), firsts)[year]


def whole_year_totals(monthly: np.ndarray, months: pd.DatetimeIndex) -> np.ndarray:
    """The total of each month's year. A first year that starts late borrows its early months from the next."""
    year = months.year.to_numpy() - months[0].year
    totals = np.bincount(year, monthly)
    missing = months[0].month - 1
    totals[0] = monthly[:12].sum() if len(months) >= 12 else totals[0] * 12 / (12 - missing)
    return totals[year]
