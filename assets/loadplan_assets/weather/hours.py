"""The system's hourly temperatures: observed where there are readings, and otherwise drawn on the same footing.

Hours are kept by day and hour of local standard time, which has no clock change.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from loadplan_assets.libraries.station_weather.days import TAVG, TMAX, Days, days_between
from loadplan_assets.weather.diurnal import drawn_hours
from loadplan_assets.weather.gaps import normal_days
from loadplan_schemas.findings import Findings
from loadplan_schemas.units import TemperatureUnit, fahrenheit_per_degree
from loadplan_schemas.zones import standard_time

USUAL_RANGE_F = 18
FADE_HOURS = 6
PRIOR_READINGS = 10
"""A month's offset for an hour counts the whole year's as this many readings, in case it has few of its own."""


@dataclass(frozen=True)
class Site:
    """What turns a study's days into hours. `offsets` is by month and hour."""

    weights: np.ndarray
    utc_offset: pd.Timedelta
    southern: bool
    usual_range: float
    offsets: np.ndarray

    def on_footing(self, offsets: pd.DataFrame) -> "Site":
        return self if offsets.empty else replace(self, offsets=offsets["offset"].to_numpy().reshape(12, 24))

    def drawn(self, days: Days) -> np.ndarray:
        hours = drawn_hours(days.dates, days.weighted(self.weights), self.southern, self.usual_range)
        return hours + self.offsets[days.dates.month - 1]

    def position(self, hours: pd.Series | pd.DatetimeIndex, dates: pd.DatetimeIndex) -> np.ndarray:
        """How many hours after the dates' first standard midnight each UTC hour starts."""
        elapsed = pd.DatetimeIndex(hours).tz_localize(None) + self.utc_offset - dates[0]
        return elapsed.to_numpy() // np.timedelta64(1, "h")

    def readings(self, observed: pd.DataFrame, dates: pd.DatetimeIndex) -> np.ndarray:
        """NaN where there is none."""
        grid, place = np.full(24 * len(dates), np.nan), self.position(observed["hour_start_utc"], dates)
        inside = (place >= 0) & (place < len(grid))
        grid[place[inside]] = observed["temperature"].to_numpy()[inside]
        return grid.reshape(-1, 24)

    def hours(self, days: Days, observed: pd.DataFrame) -> np.ndarray:
        return with_readings(self.drawn(days), self.readings(observed, days.dates))

    def table(self, grid: np.ndarray, dates: pd.DatetimeIndex, hours: pd.DatetimeIndex) -> pd.DataFrame:
        """Summer time can put a month's first hour before standard midnight; it repeats the hour after."""
        temperature = grid.ravel().take(self.position(hours, dates), mode="clip")
        return pd.DataFrame({"hour_start_utc": hours, "temperature": temperature})


def site_of(history: Days, weights: np.ndarray, timezone: str, unit: TemperatureUnit) -> Site:
    tavg = history.values[..., TAVG] @ weights
    southern = np.cov(tavg, np.cos(2 * np.pi * (history.dates.day_of_year - 20) / 365))[0, 1] > 0
    usual_range = USUAL_RANGE_F / fahrenheit_per_degree(unit)
    return Site(weights, standard_time(timezone), bool(southern), usual_range, np.zeros((12, 24)))


def fitted_offsets(site: Site, history: Days, observed: pd.DataFrame) -> pd.DataFrame:
    """Observed less drawn temperature by month and hour; no rows if the two never overlap."""
    excess = site.readings(observed, history.dates) - site.drawn(history)
    excess[~history.known] = np.nan
    if np.isnan(excess).all():
        return pd.DataFrame()
    in_month = np.eye(12)[history.dates.month - 1].T
    total, count = in_month @ np.nan_to_num(excess), in_month @ np.isfinite(excess)
    yearly = (total.sum(axis=0) + total.sum() / count.sum()) / (count.sum(axis=0) + 1)
    offset = (total + PRIOR_READINGS * yearly) / (count + PRIOR_READINGS)
    index = pd.MultiIndex.from_product([range(1, 13), range(24)], names=["month_of_year", "hour"])
    return pd.DataFrame({"offset": offset.ravel()}, index).reset_index()


def past_hours(
    site: Site, history: Days, observed: pd.DataFrame, hours: pd.DatetimeIndex, findings: Findings
) -> pd.DataFrame:
    """The temperature in each of these hours, which end with history."""
    dates = days_between(hours[0].tz_localize(None).normalize() - pd.Timedelta(days=2), history.dates[-1])
    days = normal_days(history, dates).overlaid(history, np.ones_like(history.known))
    read = hours.isin(observed["hour_start_utc"])
    share, early = 1 - read.mean(), ~read & (site.position(hours, history.dates) < -1)
    if early.any():
        findings.warn(
            "hours_before_weather",
            f"Hourly load starts before the weather does, on {history.dates[0]:%Y-%m-%d}, so {early.sum():,} hours "
            "have normal temperatures. Add daily weather for them, or remove that load.",
        )
    if share > 0:
        message = f"{share:.1%} of the hourly temperatures since {dates[3]:%Y-%m} are drawn from daily highs and lows"
        if np.isnan(history.weighted(site.weights)[:, TMAX]).all():
            message = f"{message}, taken to be {site.usual_range:g} degrees apart since the weather has only means"
        if observed.empty:
            findings.info("hours_drawn", f"{message}. inputs/hourly_weather.csv would replace them with readings.")
        elif site.offsets.any():
            findings.info("hours_drawn", f"{message}, on the footing of the hourly readings.")
        else:
            findings.warn("hours_drawn", f"{message}. No hourly reading before sales end puts the two on one footing.")
    return site.table(site.hours(days, observed), dates, hours)


def with_readings(drawn: np.ndarray, readings: np.ndarray) -> np.ndarray:
    """Readings where there are some. Beside them the drawn hours are bent to meet them, so a gap leaves no jump."""
    excess = (readings - drawn).ravel()
    read = np.flatnonzero(np.isfinite(excess))
    if not len(read):
        return drawn
    gap = np.flatnonzero(np.isnan(excess))
    after = np.searchsorted(read, gap)
    distance = np.minimum(np.abs(gap - read.take(after - 1, mode="clip")), np.abs(read.take(after, mode="clip") - gap))
    hours = readings.ravel().copy()
    hours[gap] = drawn.ravel()[gap] + np.interp(gap, read, excess[read]) * np.exp((1 - distance) / FADE_HOURS)
    return hours.reshape(drawn.shape)
