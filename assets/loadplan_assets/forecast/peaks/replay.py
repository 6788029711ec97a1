"""The normal years, whose weather is replayed."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import MadeBy
from loadplan_assets.libraries.calendar.timeline import month_of
from loadplan_assets.libraries.loads.heat_pumps import heat_pump_mw
from loadplan_assets.libraries.peak_days.normals import in_months
from loadplan_assets.libraries.peak_days.scenario import ScenarioWeather
from loadplan_assets.libraries.weather_years import departures
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.weather import WeatherSettings

FEWEST_YEARS = 10


@dataclass(frozen=True)
class _NormalYears:
    peak_weather_years: Frame
    peak_weather_normals: Frame
    weather: WeatherSettings

    @cached_property
    def years(self) -> np.ndarray:
        """The scenario's own. Only the study's have been replayed, so it may get fewer than it asks for, or all."""
        years = np.unique(self.peak_weather_years["month"].dt.year)
        first, last = self.weather.normal_years or years[[0, -1]]
        inside = years[(years >= first) & (years <= last)]
        return inside if len(inside) >= FEWEST_YEARS else years

    def departures(self, name: str, months: pd.DatetimeIndex) -> np.ndarray:
        """Of one measure of peak-day weather."""
        return departures(self.peak_weather_years.set_index("month")[name], self.years, months)

    def per_degree(self, change: np.ndarray, months: pd.DatetimeIndex) -> np.ndarray:
        """In each month, the slope of the years' `change` on their peak temperatures."""
        degrees = self.departures("peak_temperature", months)
        return (degrees * change).sum(axis=0) / (degrees**2).sum(axis=0).clip(min=np.finfo(float).eps)

    def report_other_years(self, findings: Findings) -> None:
        first, last = self.weather.normal_years or self.years[[0, -1]]
        if len(np.setxor1d(self.years, np.arange(first, last + 1))) > len(self.years) / 4:
            findings.info(
                "weather_spread_years",
                f"Bands and 1-in-N peaks take the spread of weather from {self.years[0]} to {self.years[-1]}, not "
                f"{first} to {last}: it needs {FEWEST_YEARS} whole years that are also among the study's normal years.",
            )


NormalYears = Annotated[_NormalYears, MadeBy(_NormalYears)]


@dataclass(frozen=True)
class _HeatPumps:
    """New heat pumps' load at the peak, which moves with its temperature."""

    heat_pump_stock: Frame
    normal_peak: Frame
    normal: NormalYears
    days: ScenarioWeather

    @cached_property
    def months(self) -> pd.DatetimeIndex:
        return pd.DatetimeIndex(self.normal_peak["month"])

    @cached_property
    def normals(self) -> Frame:
        return in_months(self.normal.peak_weather_normals, self.months)

    @cached_property
    def temperature(self) -> np.ndarray:
        """At each peak; with no hours, the month's normal."""
        own = self.normal_peak["temperature"]
        return np.where(own.isna(), self.normals["peak_temperature"], own)

    def change(self) -> np.ndarray | float:
        """What they add when a peak's temperature moves with each year's monthly low, or high."""
        if self.heat_pump_stock.empty:
            return 0.0
        by_month = self.days.past.groupby(month_of(self.days.past.index))
        extremes = by_month["low"].min(), by_month["high"].max()
        colder, hotter = (departures(extreme, self.normal.years, self.months) for extreme in extremes)
        moved = self.temperature + np.where(self.temperature < self.normals["mean_temperature"], colder, hotter)
        load = heat_pump_mw(self.heat_pump_stock, self.months, moved.T).T
        return load - load.mean(axis=0)

    def rise(self, design: float) -> np.ndarray:
        at_design = heat_pump_mw(self.heat_pump_stock, self.months, np.full(len(self.months), design))
        return at_design - heat_pump_mw(self.heat_pump_stock, self.months, self.temperature)


HeatPumps = Annotated[_HeatPumps, MadeBy(_HeatPumps)]
