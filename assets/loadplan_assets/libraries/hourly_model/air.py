"""How much more humid or windy each day is than is usual at its temperature, in °F as they are felt."""

from dataclasses import dataclass
from typing import Annotated

import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import MadeBy
from loadplan_assets.libraries.calendar.timeline import month_of, origin
from loadplan_assets.libraries.station_weather.bases import as_drawn
from loadplan_assets.libraries.station_weather.by_class import system_daily
from loadplan_assets.libraries.station_weather.days import month_end
from loadplan_schemas.units import TemperatureUnit, fahrenheit_per_degree, from_fahrenheit
from loadplan_schemas.zones import local_clock

FELT = {"humidity": ("thi", 58, 1), "wind": ("wind_tavg", 65, -1)}
"""Each one's daily mean, the °F from which that departs from the plain mean, and on which side."""
READINGS = {"humidity": "humidity", "wind": "wind_mph"}
NO_AIR = Frame()


@dataclass(frozen=True)
class _Air:
    """Each result is by date, with a column for each of `humidity` and `wind` that the weather has."""

    daily_weather: Frame
    station_weights: Frame
    history_span: Frame
    temperature_unit: TemperatureUnit

    def to_fit(self) -> Frame:
        return self._unusual(self.daily_weather)

    def to_replay(self, *ahead: Frame) -> Frame:
        """The past as examples of weather, running on through a scenario's days."""
        return self._unusual(as_drawn(self.daily_weather), *ahead)

    def where_read(self, fit: Frame, terms: pd.Series, timezone: str) -> Frame:
        """The fit, less the months that mostly lack a reading that the terms use, if a year of it remains.

        Those months' errors hold the scatter that a replay draws for itself, so a peak would count it twice.
        """
        days = self.daily_weather
        used = [column for name, column in READINGS.items() if (terms == f"unusual {name}").any()]
        if not used:
            return fit
        drawn = (days[used] != as_drawn(days)[used]).any(axis=1).groupby(month_of(days["date"])).mean()
        months = month_of(local_clock(fit["hour_start_utc"], timezone))
        read = ~months.isin(drawn.index[drawn > 0.5])
        return fit[read] if months[read].nunique() >= 12 else fit

    def _unusual(self, past: Frame, *ahead: Frame) -> Frame:
        """Taking out the usual part leaves temperature's own slopes whole, and makes 0 right for a day not known."""
        if not any(column in past for column, _, _ in FELT.values()):
            return NO_AIR
        last_day, unit = month_end(origin(self.history_span)), self.temperature_unit
        past, *later = (system_daily(table, self.station_weights) for table in (past, *ahead))
        days, air = pd.concat([past[:last_day], *later]), {}
        for name, (column, base, side) in FELT.items():
            if column in days:
                felt = side * (days[column] - days["tavg"])
                degrees = (side * (days["tavg"] - from_fahrenheit(base, unit))).clip(lower=0)
                usual = (felt * degrees)[:last_day].sum() / ((degrees**2)[:last_day].sum() or 1)
                air[name] = (felt - usual * degrees) * fahrenheit_per_degree(unit)
        return Frame(air)


UnusualAir = Annotated[_Air, MadeBy(_Air)]
