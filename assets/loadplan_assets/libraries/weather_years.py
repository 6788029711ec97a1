"""Past monthly series laid out by weather year, and as departures from their normal."""

import numpy as np
import pandas as pd


def by_weather_year(monthly: pd.Series, years: np.ndarray) -> np.ndarray:
    """A past series by year and month of the year. A month that it lacks takes the mean of the other years."""
    numbers = (years[:, None] - 1970) * 12 + np.arange(12)
    values = monthly.reindex(numbers.ravel().astype("datetime64[M]").astype("datetime64[ns]")).to_numpy(float)
    grid = values.reshape(-1, 12)
    means = np.nansum(grid, axis=0) / np.maximum(np.isfinite(grid).sum(axis=0), 1)
    return np.where(np.isfinite(grid), grid, means)


def departures(monthly: pd.Series, years: np.ndarray, months: pd.DatetimeIndex) -> np.ndarray:
    """How far a past series lay from its mean, with a row a weather year and a column for each of `months`."""
    grid = by_weather_year(monthly, years)
    return (grid - grid.mean(axis=0))[:, months.month - 1]


def relative_departures(monthly: pd.Series, years: np.ndarray, months: pd.DatetimeIndex) -> np.ndarray:
    """The same, as shares of the mean."""
    mean = by_weather_year(monthly, years).mean(axis=0)[months.month - 1]
    return departures(monthly, years, months) / np.where(mean > 0, mean, np.inf)


def long_form(values: np.ndarray, years: np.ndarray, months: pd.DatetimeIndex, column: str) -> pd.DataFrame:
    return pd.DataFrame(
        {"month": np.tile(months, len(years)), "weather_year": years.repeat(len(months)), column: values.ravel()}
    )
