"""Hours laid out as local days of 24 clock hours, and as local months."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from loadplan_schemas.zones import local_clock, standard_time

HOUR = np.timedelta64(1, "h")


def runs(values: np.ndarray) -> np.ndarray:
    """Where each run of equal values starts."""
    return np.flatnonzero(np.r_[True, values[1:] != values[:-1]])


@dataclass(frozen=True)
class Months:
    """The months of a run of hours, and the position of each month's first hour."""

    index: pd.DatetimeIndex
    starts: np.ndarray
    hours: np.ndarray

    def sums(self, load: np.ndarray) -> np.ndarray:
        return np.add.reduceat(load, self.starts)

    def peaks(self, load: np.ndarray) -> np.ndarray:
        return np.maximum.reduceat(load, self.starts)

    def troughs(self, load: np.ndarray) -> np.ndarray:
        return np.minimum.reduceat(load, self.starts)

    def each_hour(self, monthly: np.ndarray) -> np.ndarray:
        return np.repeat(monthly, self.hours)

    def ramped(self, monthly: np.ndarray, hours: float) -> np.ndarray:
        """Each hour's monthly value, moving to the next month's over `hours` on either side of the boundary."""
        reach = np.minimum(hours, self.hours / 2 - 0.25)
        knots = np.column_stack([self.starts + reach, self.starts + self.hours - reach]).ravel() - 0.5
        return np.interp(np.arange(self.hours.sum()), knots, np.repeat(monthly, 2))


class Clock:
    """UTC hours in time order. A grid has a row for each local day and a column for each clock hour."""

    def __init__(self, hours: pd.Series | pd.DatetimeIndex, timezone: str) -> None:
        self.hours = pd.DatetimeIndex(hours)
        self.timezone = timezone
        self.local = local_clock(self.hours, timezone).to_numpy()
        dates = self.local.astype("datetime64[D]")
        self._day_starts = runs(dates)
        self.days = pd.DatetimeIndex(dates[self._day_starts].astype("datetime64[ns]"))
        self.day = np.repeat(np.arange(len(self.days)), np.diff(self._day_starts, append=len(dates)))
        self.hour_of_day = (self.local - dates) // HOUR
        self._cells = self.day * 24 + self.hour_of_day

    @cached_property
    def months(self) -> Months:
        month_of_day = self.days.to_numpy().astype("datetime64[M]")
        first_days = runs(month_of_day)
        starts = self._day_starts[first_days]
        index = pd.DatetimeIndex(month_of_day[first_days].astype("datetime64[ns]"), name="month")
        return Months(index, starts, np.diff(starts, append=len(self.hours)))

    @cached_property
    def daylight_saving(self) -> np.ndarray:
        """The hours that the clock is ahead of standard time on each day."""
        noons = np.minimum(self._day_starts + 12, len(self.hours) - 1)
        standard = self.hours[noons].tz_localize(None) + standard_time(self.timezone)
        # A zone that has crossed the date line was a day and an hour from its standard time.
        return np.asarray(((self.local[noons] - standard.to_numpy()) / HOUR + 12) % 24 - 12)

    def grid(self, hourly: np.ndarray) -> np.ndarray:
        """The hour that a clock change skips is NaN; of the two that it repeats, the later is kept."""
        cells = np.full(len(self.days) * 24, np.nan)
        cells[self._cells] = hourly
        return cells.reshape(-1, 24)

    def filled_grid(self, hourly: np.ndarray) -> np.ndarray:
        cells = self.grid(hourly).ravel()
        missing = np.isnan(cells)
        cells[missing] = np.interp(np.flatnonzero(missing), np.flatnonzero(~missing), cells[~missing])
        return cells.reshape(-1, 24)

    def hourly(self, grid: np.ndarray) -> np.ndarray:
        return grid.ravel()[self._cells]


def months_of(table: pd.DataFrame, timezone: str) -> Months:
    """The months of a table that has every hour from its first to its last."""
    return _months_from(table["hour_start_utc"].iloc[0], len(table), timezone)


@lru_cache(maxsize=4)
def _months_from(first: pd.Timestamp, hours: int, timezone: str) -> Months:
    return Clock(pd.date_range(first, periods=hours, freq="h"), timezone).months
