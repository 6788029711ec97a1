"""Hourly load from daily energy: the habits of each use, days off, daylight and sunshine."""

from functools import cached_property

import numpy as np
import pandas as pd
from numpy.random import Generator
from pandas.tseries.holiday import USFederalHolidayCalendar

from loadplan.examples.synthetic.series import DAYS, LAST_YEAR, MONTHS, Floats, persistent_noise, season
from loadplan_schemas import zones

# Relative load at midnight and every second hour after it, on a working day and on a day off.
HABITS = {
    "homes": (
        [78, 64, 62, 88, 98, 92, 92, 94, 110, 136, 140, 116],
        [82, 66, 62, 70, 98, 114, 114, 112, 118, 134, 136, 114],
    ),
    "businesses": (
        [76, 73, 75, 94, 124, 135, 137, 136, 127, 109, 97, 85],
        [75, 72, 72, 78, 86, 95, 99, 99, 96, 92, 86, 79],
    ),
    "industry": (
        [96, 94, 96, 106, 113, 114, 113, 112, 107, 103, 101, 99],
        [88, 86, 85, 86, 87, 87, 87, 86, 86, 86, 86, 87],
    ),
    "heat": (
        [98, 104, 114, 136, 130, 102, 84, 76, 82, 96, 98, 96],
        [98, 104, 112, 124, 130, 108, 86, 76, 82, 94, 96, 96],
    ),
    "cool": (
        [74, 58, 48, 48, 66, 98, 130, 152, 160, 148, 122, 96],
        [74, 58, 48, 44, 60, 94, 126, 146, 154, 142, 118, 94],
    ),
}
HOURS = pd.date_range(DAYS[0], periods=24 * len(DAYS), freq="h")
# Federal holidays on which most businesses open.
OPEN_ON = ("Martin Luther King", "Washington", "Juneteenth", "Columbus", "Veterans")


class Clock:
    """The hours of the last few years of history, in one place."""

    def __init__(self, zone: str, latitude: float, first_year: int) -> None:
        self.starts = pd.date_range(f"{first_year}-01-01", f"{LAST_YEAR}-12-31 23:00", freq="h", tz=zones.zone(zone))
        self.wall = self.starts.tz_localize(None)
        self.utc = self.starts.tz_convert(None)
        self.standard = self.utc + (self.wall[0] - self.utc[0])
        self.latitude = latitude

    @cached_property
    def days_off(self) -> Floats:
        rules = [rule for rule in USFederalHolidayCalendar.rules if not any(name in rule.name for name in OPEN_ON)]
        holidays = np.concatenate([rule.dates(self.wall[0], self.wall[-1]) for rule in rules])
        return (self.wall.day_of_week >= 5) | self.wall.normalize().isin(holidays)

    @cached_property
    def stamps(self) -> pd.Index:
        ends = np.datetime_as_string(self.utc.to_numpy() + np.timedelta64(1, "h"), "m")
        return pd.Index(np.char.add(ends, "Z"), name="hour_ending_utc")

    def level(self, daily: pd.Series, centre: float = 12) -> Floats:
        """A daily series in each hour, gliding from one day's value at the hour `centre` to the next's."""
        hours = (self.wall - daily.index[0]) / pd.Timedelta(hours=1)
        return np.interp(hours, 24 * np.arange(len(daily)) + centre, daily)

    def load(self, daily_mwh: pd.Series, habit: str) -> Floats:
        """MW that follow a habit. Buildings are slow to warm and cool, so weather's load runs a little late."""
        working, off = (np.interp(self.wall.hour + 0.5, range(0, 24, 2), day, period=24) for day in HABITS[habit])
        shape = np.where(self.days_off, off, working)
        return self.level(daily_mwh, 16 if habit in ("heat", "cool") else 12) / 24 * shape / shape.mean()

    def by_use(self, daily_mwh: pd.DataFrame, habit: str) -> Floats:
        """MW of a class whose heating and cooling keep their own hours, and whose other uses follow the habit."""
        rest = daily_mwh.drop(columns=["heat", "cool"]).sum(axis=1)
        return self.load(daily_mwh["heat"], "heat") + self.load(daily_mwh["cool"], "cool") + self.load(rest, habit)

    def dusk_to_dawn(self, daily_mwh: pd.Series) -> Floats:
        dark = darkness(self.standard, self.latitude)
        return self.level(daily_mwh) * (dark / dark.groupby(self.wall.normalize()).transform("sum")).to_numpy()

    def file(self, **columns: Floats) -> pd.DataFrame:
        return pd.DataFrame(columns, self.stamps).round(1)


def with_error(load: Floats, random: Generator) -> Floats:
    """Hourly load with errors that last for hours, and others that last for days."""
    return load * (1 + persistent_noise(random, len(load), 0.01, 0.8) + persistent_noise(random, len(load), 0.01, 0.98))


def shapes_file(**shapes: pd.Series) -> pd.DataFrame:
    """The average year of each series, which covers the standard-time hours of history."""
    means = {
        name: np.mean([shape.loc[str(year)].to_numpy()[:8760] for year in MONTHS.year.unique()], axis=0)
        for name, shape in shapes.items()
    }
    return pd.DataFrame(means, pd.RangeIndex(1, 8761, name="hour_of_year")).round(3)


def darkness(standard: pd.DatetimeIndex, latitude: float) -> pd.Series:
    """The share of each hour for which street lamps burn."""
    return pd.Series(np.clip(0.5 - 6 * sun_height(standard, latitude), 0, 1), standard)


def sun_height(standard: pd.DatetimeIndex, latitude: float) -> Floats:
    """The sine of the sun's elevation in the middle of each hour."""
    declination, north = np.radians(23.44) * season(standard, 172), np.radians(latitude)
    angle = np.radians(15 * (standard.hour.to_numpy() + 0.5 - 12))
    return np.sin(north) * np.sin(declination) + np.cos(north) * np.cos(declination) * np.cos(angle)


def sunshine(latitude: float, random: Generator) -> pd.Series:
    """MW from each MW of panels, in every standard-time hour of history. Winters are cloudier."""
    clear = 0.7 + 0.08 * season(DAYS, 200) + persistent_noise(random, len(DAYS), 0.17, 0.3)
    on_panel = np.minimum(sun_height(HOURS, latitude - 20), 4 * sun_height(HOURS, latitude)).clip(0)
    return pd.Series(0.84 * on_panel * clear.clip(0.1, 1).repeat(24), HOURS)
