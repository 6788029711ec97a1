"""The weather record, and its climate at the origin."""

from pandas import DataFrame as Frame

from loadplan_assets.libraries.calendar.timeline import origin
from loadplan_assets.libraries.station_weather.by_class import system_weights
from loadplan_assets.libraries.station_weather.days import Days, month_end
from loadplan_assets.weather.climate import Climate, climate_of
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.weather import WeatherSettings


def record_of(daily_weather: Frame, history_span: Frame) -> tuple[Days, Days]:
    """The whole record, and its part up to the origin."""
    record = Days.from_table(daily_weather)
    return record, record.between(None, month_end(origin(history_span)))


def weighted_climate(history: Days, station_weights: Frame, weather: WeatherSettings, findings: Findings) -> Climate:
    return climate_of(history, system_weights(station_weights, history.stations), weather, findings)
