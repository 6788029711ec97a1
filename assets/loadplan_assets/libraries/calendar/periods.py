"""The periods over which layers are laid: hours, or for gas, days."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.timeline import hours_between, local_clock, month_of
from loadplan_assets.libraries.station_weather.days import date_of_year, days_since
from loadplan_schemas.units import Fuel
from loadplan_schemas.zones import standard_time

HOURS_IN_YEAR = 8760


@dataclass(frozen=True)
class WholeMonths:
    """Every period of some whole local months. A rate summed over periods is energy: MW to MWh, Dth a day to Dth."""

    months: pd.DatetimeIndex
    starts: pd.DatetimeIndex
    """Each hour's start in UTC; for gas, each date."""
    dates: pd.DatetimeIndex
    month: np.ndarray
    """Each period's position in `months`."""
    day: np.ndarray
    """Each period's position in `dates`."""
    hour: np.ndarray
    """The hour beginning on the wall clock."""
    hour_of_year: np.ndarray
    """Each period's row in a shape of 365 days in standard time, from 0."""
    hourly: bool

    @property
    def periods(self) -> np.ndarray:
        """The number of periods in each month."""
        return np.bincount(self.month)

    def sum(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(self.month, values, len(self.months))

    def mean(self, values: np.ndarray) -> np.ndarray:
        return self.sum(values) / self.periods

    def max(self, values: np.ndarray) -> np.ndarray:
        return np.maximum.reduceat(values, np.cumsum(self.periods) - self.periods)

    def daily_mean(self, values: np.ndarray) -> np.ndarray:
        """The mean of each period's day."""
        return (np.bincount(self.day, values) / np.maximum(np.bincount(self.day), 1))[self.day]

    def spread(self, energy: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """Each month's energy over its periods in proportion to the weights; evenly, in a month that has none."""
        weights = np.where((self.sum(weights) > 0)[self.month], weights, 1.0)
        return weights * (energy / self.sum(weights))[self.month]

    def read(self, shape: np.ndarray) -> np.ndarray:
        """A shape of 8,760 hours on this clock."""
        return shape[self.hour_of_year] if self.hourly else shape.reshape(-1, 24).mean(axis=1)[self.hour_of_year // 24]


def clock_for(months: pd.DatetimeIndex, timezone: str, fuel: Fuel = "electric") -> WholeMonths:
    return _clock(months[0], months[-1], timezone, fuel == "electric")


@lru_cache(maxsize=4)
def _clock(first: pd.Timestamp, last: pd.Timestamp, timezone: str, hourly: bool) -> WholeMonths:
    dates = pd.date_range(first, last + pd.offsets.MonthEnd(), unit="ns")
    starts = wall = standard = dates
    if hourly:
        starts = hours_between(first, last, timezone)
        wall = local_clock(starts, timezone)
        standard = starts.tz_localize(None) + standard_time(timezone)
    day = days_since(wall, first)
    month, months = pd.factorize(month_of(dates))
    hour_of_year = date_of_year(standard) * 24 + standard.hour.to_numpy()
    return WholeMonths(
        months.rename("month"), starts, dates, month[day], day, wall.hour.to_numpy(), hour_of_year, hourly
    )
