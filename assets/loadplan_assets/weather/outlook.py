"""A scenario's weather: normal, a replayed year or a simulation, after any observed days that it uses."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.days_off import Calendar
from loadplan_assets.libraries.station_weather.days import Days, date_of_year, days_since, is_leap_day
from loadplan_assets.weather.climate import MOST_MISSING_DAYS, Climate, by_year, missing_by_month
from loadplan_assets.weather.degree_days import Degrees, degrees_of
from loadplan_assets.weather.felt import Air
from loadplan_assets.weather.normals import balance_point, normal_degrees
from loadplan_assets.weather.simulation import simulated_days
from loadplan_assets.weather.typical_days import typical_days, typical_felt
from loadplan_schemas.findings import Findings, wrong_setting
from loadplan_schemas.settings.weather import WeatherSettings
from loadplan_schemas.units import TemperatureUnit


@dataclass(frozen=True)
class Outlook:
    """The weather of `dates`, which are whole months. With `actual`, the record runs on past the end of history."""

    record: Days
    climate: Climate
    settings: WeatherSettings
    unit: TemperatureUnit
    dates: pd.DatetimeIndex
    last_day_of_history: pd.Timestamp
    actual: bool
    calendar: Calendar = field(default_factory=Calendar)

    @cached_property
    def days(self) -> Days:
        """A day is `known` if it is a particular day's weather, and not if it stands for the normal."""
        history = self.record.dates <= self.last_day_of_history
        days = self._assumed_days().overlaid(self.record, history | (self.record.known & self.actual))
        return replace(days, known=days.known | (self.dates <= self.last_day_of_history))

    @cached_property
    def observed(self) -> np.ndarray:
        """Which dates take their own actual weather."""
        return self.dates.isin(self.record.dates[self.record.known]) & self.actual

    def table(self) -> pd.DataFrame:
        return self.days.table().assign(observed=np.tile(self.observed, len(self.days.stations)))

    def felt(self, air: Air) -> Days:
        """A known day has the humidity or wind that the same record, replay or seed gives it."""
        readings = replace(self, record=air.days, climate=air.climate).days
        values = air.felt(self.days.values, readings.values)
        if not self.days.known.all():
            typical = typical_felt(self.climate, air, self.dates, balance_point(self.unit), self.calendar)
            values = np.where(self.days.known[:, None, None], values, typical)
        return replace(self.days, values=values)

    def degrees(self, days: Days, bases: np.ndarray, air: Air | None = None) -> Degrees:
        """Of its own `days`, or of those `felt` in this air."""
        own = degrees_of(days, bases)
        if self.days.known.all():
            return own
        normal = normal_degrees(self.climate, self.dates, bases, self.settings.normals, self.unit, air)
        known = self.days.known[:, None, None]
        normal_month = np.add.reduceat(1 - known, np.flatnonzero(self.dates.day == 1)) > MOST_MISSING_DAYS
        return Degrees(
            self.dates,
            np.where(known, own.heating, normal.heating),
            np.where(known, own.cooling, normal.cooling),
            np.where(normal_month, normal.max_hd, own.max_hd),
            np.where(normal_month, normal.max_cd3, own.max_cd3),
        )

    def _assumed_days(self) -> Days:
        if self.settings.replay_year is not None:
            rows, warming = replayed(self.record, self.dates, self.settings, self.climate)
            values = self.record.values[rows] + warming[:, None, None]
            return Days(self.dates, self.record.stations, values, np.ones(len(rows), dtype=bool))
        typical = typical_days(self.climate, self.dates, balance_point(self.unit), self.calendar)
        if self.settings.simulation_seed is None:
            return typical
        # Starting with the forecast keeps a seed's weather the same however far back the first bills reach.
        future = self.dates[self.dates > self.last_day_of_history]
        simulated = simulated_days(self.climate, future, self.settings.simulation_seed)
        return typical.overlaid(simulated, simulated.known)


def replayed(
    record: Days, dates: pd.DatetimeIndex, settings: WeatherSettings, climate: Climate
) -> tuple[np.ndarray, np.ndarray]:
    """The row of the record that each date repeats, and the warming since. A shift wraps round within the year."""
    year = settings.replay_year or 0
    _require_whole_year(record, year)
    first = pd.Timestamp(year, 1, 1)
    day = date_of_year(dates)
    day = day + first.is_leap_year * ((day > 58) | is_leap_day(dates))
    start = days_since(pd.DatetimeIndex([first]), record.dates[0])
    rows = start + (day - settings.shift_days) % (365 + first.is_leap_year)
    return rows, climate.warming(dates.year.to_numpy()) - climate.warming(year)


def _require_whole_year(record: Days, year: int) -> None:
    years, values = by_year(record)
    covered = (years > years[0]) | record.dates[0].is_year_start
    covered &= (years < years[-1]) | record.dates[-1].is_year_end
    whole = years[covered & (missing_by_month(values).max(axis=1) <= MOST_MISSING_DAYS)]
    if year not in whole:
        nearest = f"The nearest whole year is {whole[np.abs(whole - year).argmin()]}." if len(whole) else "Add it."
        problem = f"the weather file lacks all or part of that year. {nearest}"
        raise wrong_setting("replay_year", f"weather.replay_year = {year}", problem)


def report_outlook(outlook: Outlook, findings: Findings) -> None:
    if not outlook.actual:
        return
    known = outlook.record.dates[outlook.record.known]
    if known[-1] > outlook.last_day_of_history:
        findings.info("actual_weather", f"The forecast uses observed weather to {known[-1]:%Y-%m-%d}.")
    else:
        message = 'forecast.weather = "actual", but the weather file has no day after sales end, so none is used.'
        findings.warn("no_actual_weather", message)
