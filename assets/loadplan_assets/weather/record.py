"""The weather record and its climate at the origin, in plain temperatures and in those that are felt."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Annotated

import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import MadeBy
from loadplan_assets.libraries.calendar.days_off import Calendar
from loadplan_assets.libraries.calendar.timeline import origin
from loadplan_assets.libraries.station_weather.bases import DRAWN, FELT
from loadplan_assets.libraries.station_weather.by_class import system_weights
from loadplan_assets.libraries.station_weather.days import TEMPERATURES, Days, month_end
from loadplan_assets.weather.climate import Climate, climate_of
from loadplan_assets.weather.felt import FORMULAS, Air
from loadplan_assets.weather.outlook import Outlook
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.study import ForecastSettings
from loadplan_schemas.settings.weather import WeatherSettings
from loadplan_schemas.units import TemperatureUnit


def up_to_origin(days: Days, history_span: Frame) -> Days:
    return days.between(None, month_end(origin(history_span)))


def felt_records(daily_weather: Frame) -> dict[str, Frame]:
    """For each kind of felt degree day that the weather allows, its days with the felt mean as their temperature."""
    shifts = {kind: daily_weather[mean] - daily_weather["tavg"] for kind, mean in FELT.items() if mean in daily_weather}
    return {
        kind: daily_weather.assign(**{name: daily_weather[name] + shift for name in TEMPERATURES})
        for kind, shift in shifts.items()
    }


def with_felt_degree_days(plain: Frame, felt: dict[str, Frame]) -> Frame:
    """`hdd_wind` is the `hdd` of the wind-adjusted days, and `cdd_thi` the `cdd` of the index."""
    columns = {
        f"{span}{kind}": table[f"{span}{kind.partition('_')[0]}"]
        for kind, table in felt.items()
        for span in ("", "calendar_")
    }
    return plain.assign(**columns)


@dataclass(frozen=True)
class Record:
    """`notes` holds what was noticed in working out the climate, for a step to report."""

    daily_weather: Frame
    station_weights: Frame
    history_span: Frame
    weather: WeatherSettings
    temperature_unit: TemperatureUnit
    notes: Findings = field(default_factory=Findings, init=False)

    @cached_property
    def days(self) -> Days:
        return Days.from_table(self.daily_weather)

    @cached_property
    def history(self) -> Days:
        return up_to_origin(self.days, self.history_span)

    @cached_property
    def climate(self) -> Climate:
        weights = system_weights(self.station_weights, self.days.stations)
        return climate_of(self.history, weights, self.weather, self.notes)

    @cached_property
    def air(self) -> dict[str, Air]:
        """What each kind of felt degree day needs, where the weather has it."""
        names = {mean: name for name, (mean, _) in FORMULAS.items()}
        return {kind: self._air(names[mean]) for kind, mean in FELT.items() if mean in self.daily_weather}

    def _air(self, name: str) -> Air:
        readings = self.daily_weather.assign(**dict.fromkeys(TEMPERATURES, self.daily_weather[DRAWN + name]))
        own = replace(self, daily_weather=readings, weather=self.weather.model_copy(update={"warming_per_decade": 0}))
        return Air(name, own.days, own.climate, self.temperature_unit)

    def outlook(self, dates: pd.DatetimeIndex, forecast: ForecastSettings, days_off: Calendar) -> Outlook:
        actual, unit = forecast.weather == "actual", self.temperature_unit
        return Outlook(self.days, self.climate, self.weather, unit, dates, self.history.dates[-1], actual, days_off)


WeatherRecord = Annotated[Record, MadeBy(Record)]
