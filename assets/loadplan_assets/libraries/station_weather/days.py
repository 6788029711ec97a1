"""Daily temperatures as one array, and the 365 dates of the year that normals are kept by."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

TEMPERATURES = ("tavg", "tmax", "tmin")
TAVG, TMAX, TMIN = range(3)
FROM_NORMALS = "normals"

MONTH_LENGTHS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
MONTH_STARTS = MONTH_LENGTHS.cumsum() - MONTH_LENGTHS
MONTHS = tuple(slice(start, start + length) for start, length in zip(MONTH_STARTS, MONTH_LENGTHS, strict=True))


@dataclass(frozen=True)
class Days:
    """`values` is by date, station and temperature. A date is `known` if any station observed it."""

    dates: pd.DatetimeIndex
    stations: tuple[str, ...]
    values: np.ndarray
    known: np.ndarray

    @classmethod
    def from_table(cls, table: pd.DataFrame, dates: pd.DatetimeIndex | None = None) -> "Days":
        """The table's days, from its first to its last unless `dates` spans more."""
        dates = days_between(table["date"].min(), table["date"].max()) if dates is None else dates
        station, stations = pd.factorize(table["station"], sort=True)
        row = days_since(table["date"], dates[0])
        values = np.full((len(dates), len(stations), 3), np.nan)
        values[row, station] = table[list(TEMPERATURES)].to_numpy(dtype=float)
        known = np.zeros(len(dates), dtype=bool)
        known[row[(table["filled_from"] != FROM_NORMALS).to_numpy()] if "filled_from" in table else row] = True
        return cls(dates, tuple(stations), values, known)

    def table(self) -> pd.DataFrame:
        keys = {"station": pd.Index(self.stations).repeat(len(self.dates))}
        keys["date"] = np.tile(self.dates, len(self.stations))
        return pd.DataFrame(keys | {name: self.values[:, :, i].T.ravel() for i, name in enumerate(TEMPERATURES)})

    def between(self, first: pd.Timestamp | None, last: pd.Timestamp | None) -> "Days":
        rows = self.dates.slice_indexer(first, last)
        return replace(self, dates=self.dates[rows], values=self.values[rows], known=self.known[rows])

    def overlaid(self, other: "Days", rows: np.ndarray) -> "Days":
        """These days, with the other's in their place on the other's `rows`."""
        place = days_since(other.dates, self.dates[0])
        rows = rows & (place >= 0) & (place < len(self.dates))
        values, known = self.values.copy(), self.known.copy()
        values[place[rows]], known[place[rows]] = other.values[rows], other.known[rows]
        return replace(self, values=values, known=known)

    def weighted(self, weights: np.ndarray) -> np.ndarray:
        """One mean, high and low a day. Stations that give only a mean take the others' distance to the extremes."""
        mean = self.values[:, :, TAVG] @ weights
        distance = self.values - self.values[:, :, [TAVG]]
        present = np.einsum("dst,s->dt", np.isfinite(distance), weights)
        total = np.einsum("dst,s->dt", np.nan_to_num(distance), weights)
        return mean[:, None] + total / np.where(present > 0, present, np.nan)


def days_between(first: pd.Timestamp, last: pd.Timestamp) -> pd.DatetimeIndex:
    return pd.date_range(first, last, freq="D", name="date", unit="ns")


def days_since(dates: pd.Series | pd.DatetimeIndex, first: pd.Timestamp) -> np.ndarray:
    return (dates.to_numpy().astype("datetime64[D]") - first.to_datetime64().astype("datetime64[D]")).astype(int)


def month_end(day: pd.Timestamp) -> pd.Timestamp:
    return day + pd.offsets.MonthEnd(0)


def date_of_year(dates: pd.DatetimeIndex) -> np.ndarray:
    """0 for 1 January to 364 for 31 December. 28 February stands in for the 29th."""
    day = dates.day_of_year.to_numpy() - 1
    return day - (dates.is_leap_year & (day > 58))


def is_leap_day(dates: pd.DatetimeIndex) -> np.ndarray:
    return np.asarray(dates.is_leap_year & (dates.day_of_year == 60))


def mean_of_known(values: np.ndarray) -> np.ndarray:
    """The mean down the first axis of the values that are there; NaN where none is."""
    count = np.isfinite(values).sum(axis=0)
    return np.nansum(values, axis=0) / np.where(count > 0, count, np.nan)


def centred_sum(by_date: np.ndarray, window: int) -> np.ndarray:
    """A moving sum round the year. An even window reaches a day further back than forward."""
    wrapped = np.r_[by_date[-(window // 2) :], by_date, by_date[: (window - 1) // 2]]
    return np.convolve(wrapped, np.ones(window), "valid")


def seasonal_mean(values: np.ndarray, date: np.ndarray, window: int) -> np.ndarray:
    """The mean for each of the 365 dates over a window of days, bridging seasons that have no values."""
    there = np.isfinite(values)
    if not there.any():
        return np.full(365, np.nan)
    total = centred_sum(np.bincount(date[there], values[there], 365), window)
    count = centred_sum(np.bincount(date[there], minlength=365), window)
    covered = np.flatnonzero(count)
    return np.interp(np.arange(365), covered, total[covered] / count[covered], period=365)
