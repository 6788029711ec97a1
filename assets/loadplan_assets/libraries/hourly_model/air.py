"""How much more humid or windy each day is than is usual at its temperature, in °F as they are felt."""

from typing import Annotated

import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import MadeBy
from loadplan_assets.libraries.calendar.timeline import origin
from loadplan_assets.libraries.station_weather.by_class import system_daily
from loadplan_assets.libraries.station_weather.days import month_end
from loadplan_schemas.units import TemperatureUnit, fahrenheit_per_degree, from_fahrenheit

FELT = {"humidity": ("thi", 58, 1), "wind": ("wind_tavg", 65, -1)}
"""Each one's daily mean, the °F from which that departs from the plain mean, and on which side."""
NO_AIR = Frame()


def _unusual(days: Frame, last_day: pd.Timestamp, unit: TemperatureUnit) -> Frame:
    """Taking out the usual part leaves the temperature's own slopes whole, and makes 0 right for a day not known."""
    air = {}
    for name, (column, base, side) in FELT.items():
        if column in days:
            felt = side * (days[column] - days["tavg"])
            degrees = (side * (days["tavg"] - from_fahrenheit(base, unit))).clip(lower=0)
            usual = (felt * degrees)[:last_day].sum() / ((degrees**2)[:last_day].sum() or 1)
            air[name] = (felt - usual * degrees) * fahrenheit_per_degree(unit)
    return Frame(air)


def _past_air(
    daily_weather: Frame, station_weights: Frame, history_span: Frame, temperature_unit: TemperatureUnit
) -> Frame:
    return _air(daily_weather[:0], daily_weather, station_weights, history_span, temperature_unit)


def _air(
    forecast_daily_weather: Frame,
    daily_weather: Frame,
    station_weights: Frame,
    history_span: Frame,
    temperature_unit: TemperatureUnit,
) -> Frame:
    if not any(column in daily_weather for column, _, _ in FELT.values()):
        return NO_AIR
    last_day = month_end(origin(history_span))
    days = [system_daily(daily_weather, station_weights)[:last_day]]
    days += [system_daily(forecast_daily_weather, station_weights)] if len(forecast_daily_weather) else []
    return _unusual(pd.concat(days), last_day, temperature_unit)


PastAir = Annotated[Frame, MadeBy(_past_air)]
"""By date, with a column for each of `humidity` and `wind` that the weather has."""
FutureAir = Annotated[Frame, MadeBy(_air)]
"""The same, running on through the scenario."""
