"""The weather record and its climate at the origin, in plain temperatures and in those that are felt."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated

from pandas import DataFrame as Frame

from loadplan_assets.declare import MadeBy
from loadplan_assets.libraries.calendar.timeline import origin
from loadplan_assets.libraries.station_weather.bases import FELT
from loadplan_assets.libraries.station_weather.by_class import system_weights
from loadplan_assets.libraries.station_weather.days import TEMPERATURES, Days, month_end
from loadplan_assets.weather.climate import Climate, climate_of
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.weather import WeatherSettings


def record_of(daily_weather: Frame, history_span: Frame) -> tuple[Days, Days]:
    """The whole record, and its part up to the origin."""
    record = Days.from_table(daily_weather)
    return record, record.between(None, month_end(origin(history_span)))


def weighted_climate(history: Days, station_weights: Frame, weather: WeatherSettings, findings: Findings) -> Climate:
    return climate_of(history, system_weights(station_weights, history.stations), weather, findings)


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
    daily_weather: Frame
    station_weights: Frame
    history_span: Frame
    weather: WeatherSettings
    findings: Findings

    @cached_property
    def days(self) -> Days:
        return Days.from_table(self.daily_weather)

    @cached_property
    def history(self) -> Days:
        return self.days.between(None, month_end(origin(self.history_span)))

    @cached_property
    def climate(self) -> Climate:
        return weighted_climate(self.history, self.station_weights, self.weather, self.findings)

    @cached_property
    def felt(self) -> dict[str, "Record"]:
        """They warm as the plain temperatures do."""
        warming = self.weather.model_copy(update={"warming_per_decade": 10 * self.climate.warming_per_year})
        return {
            kind: replace(self, daily_weather=days, weather=warming, findings=Findings())
            for kind, days in felt_records(self.daily_weather).items()
        }


WeatherRecord = Annotated[Record, MadeBy(Record)]
