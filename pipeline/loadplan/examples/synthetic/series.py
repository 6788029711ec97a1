"""The span of history, paths through time, and persistent noise."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

LAST_YEAR = 2025
MONTHS = pd.date_range("2011-01-01", f"{LAST_YEAR}-12-01", freq="MS", name="month")
# The first bills reach back before the first month.
DAYS = pd.date_range("2010-11-01", f"{LAST_YEAR}-12-31", name="date")
YEARS = pd.RangeIndex(2000, 2051, name="year")


def in_years(dates: pd.DatetimeIndex) -> Floats:
    """Time on a scale where each year's middle is its number. A month stands at its own middle."""
    day = dates.day_of_year + (dates.days_in_month / 2 - 1 if dates.freqstr == "MS" else -0.5)
    return np.asarray(dates.year + day / 365.25 - 0.5)


def path(points: Mapping[int, float], years: ArrayLike = YEARS) -> Floats:
    """Straight lines through some years' values, flat beyond them."""
    return np.interp(np.asarray(years, float), list(points), list(points.values()))


def spread(yearly: pd.Series, dates: pd.DatetimeIndex) -> pd.Series:
    """A yearly series on days or months."""
    return pd.Series(np.interp(in_years(dates), yearly.index, yearly), dates)


def relative(series: pd.Series) -> pd.Series:
    """A dated series over its mean in the last year of history, which is the base year."""
    return series / series.loc[str(LAST_YEAR)].mean()


def between(first: str, last: str) -> Floats:
    """1 in the months of history from the first to the last, and 0 in the others."""
    return MONTHS.isin(pd.date_range(first, last, freq="MS")).astype(float)


def on_days(monthly: pd.Series) -> pd.Series:
    """Each month's value on all its days. The days before history take the first month's."""
    return monthly.reindex(DAYS, method="ffill").bfill()


def persistent_noise(random: Generator, count: int, deviation: float, persistence: float) -> Floats:
    """An AR(1) series with the given standard deviation."""
    values = random.normal(0, deviation, count).tolist()
    fresh = (1 - persistence**2) ** 0.5
    for step in range(1, count):
        values[step] = persistence * values[step - 1] + fresh * values[step]
    return np.array(values)


def season(dates: pd.DatetimeIndex, peak_day: int) -> Floats:
    """A yearly wave: 1 on that day of the year and -1 half a year later."""
    return np.cos(2 * np.pi * (dates.day_of_year.to_numpy() - peak_day) / 365.25)
