"""The system's daily weather in a scenario, as the one value that the peak's steps take."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

import numpy as np
from pandas import DataFrame as Frame

from loadplan_assets.declare import MadeBy
from loadplan_assets.libraries.peak_days.normals import given_months
from loadplan_assets.libraries.peak_days.weather import Thresholds, system_days
from loadplan_schemas.settings.peak import PeakSettings
from loadplan_schemas.settings.weather import WeatherSettings
from loadplan_schemas.units import Fuel, TemperatureUnit


@dataclass(frozen=True)
class SystemWeather:
    daily_weather: Frame
    forecast_daily_weather: Frame
    station_weights: Frame
    weather: WeatherSettings
    fuel: Fuel

    @cached_property
    def past(self) -> Frame:
        return system_days(self.daily_weather, self.station_weights, self.fuel)

    @cached_property
    def ahead(self) -> Frame:
        return system_days(self.forecast_daily_weather, self.station_weights, self.fuel)

    @cached_property
    def given(self) -> np.ndarray:
        """Marks the forecast months whose weather is observed, replayed or simulated, rather than normal."""
        return given_months(self.forecast_daily_weather, self.weather)


def _limits(peak: PeakSettings, temperature_unit: TemperatureUnit, fuel: Fuel) -> Thresholds:
    return Thresholds.of(peak, temperature_unit, fuel)


ScenarioWeather = Annotated[SystemWeather, MadeBy(SystemWeather)]
PeakLimits = Annotated[Thresholds, MadeBy(_limits)]
