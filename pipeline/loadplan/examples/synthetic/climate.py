"""Daily weather in °F, with spells that last for days and more scatter in winter."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.random import Generator

from loadplan.examples.synthetic.series import LAST_YEAR, persistent_noise, season

WEATHER_DAYS = pd.date_range("1996-01-01", f"{LAST_YEAR}-12-31", name="date")


@dataclass(frozen=True)
class Climate:
    """Midwinter's and midsummer's mean and day-to-day deviation, and the usual gap from low to high."""

    winter: float
    summer: float
    winter_deviation: float
    summer_deviation: float
    daily_range: float = 18


def daily_weather(climate: Climate, random: Generator) -> pd.DataFrame:
    """Thirty years of highs and lows in whole degrees, as a station reports them."""
    count = len(WEATHER_DAYS)
    summer = (1 + season(WEATHER_DAYS, 203)) / 2
    spells = persistent_noise(random, count, 0.95, 0.7) + persistent_noise(random, count, 0.3, 0.98)
    deviation = climate.winter_deviation + (climate.summer_deviation - climate.winter_deviation) * summer
    # Summers are broader than a sine wave, and winters sharper.
    mean = climate.winter + (climate.summer - climate.winter) * summer * (1.15 - 0.15 * summer) + deviation * spells
    gap = climate.daily_range * (0.85 + 0.3 * summer) * np.exp(persistent_noise(random, count, 0.2, 0.4))
    return pd.DataFrame({"tmax": mean + gap / 2, "tmin": mean - gap / 2}, WEATHER_DAYS).round().astype(int)


def mean_temperature(weather: pd.DataFrame) -> pd.Series:
    return (weather["tmax"] + weather["tmin"]) / 2


def heating_degrees(weather: pd.DataFrame, base: float) -> pd.Series:
    return (base - mean_temperature(weather)).clip(lower=0)


def cooling_degrees(weather: pd.DataFrame, base: float) -> pd.Series:
    return (mean_temperature(weather) - base).clip(lower=0)
