"""A grid operator in a humid climate, who has hourly load and no sales, and a long queue of data centres."""

import numpy as np
import pandas as pd
from numpy.random import Generator

from loadplan.examples.synthetic import hours
from loadplan.examples.synthetic.climate import Climate, daily_weather, heating_degrees, mean_temperature
from loadplan.examples.synthetic.series import DAYS, LAST_YEAR, in_years, persistent_noise

ZONE, LATITUDE = "America/Chicago", 33
CLIMATE = Climate(winter=46, summer=83, winter_deviation=8, summer_deviation=3)
STAGES = {"inquiry": 12, "study": 7, "signed": 3, "building": 2}

# The truth: MWh a day, and what each degree of temperature below 60 °F, and of the THI above 65 °F, adds.
BASE_MWH, HEATING_MWH, COOLING_MWH = 90_000, 1100, 4200
GROWTH = 0.01


def inputs() -> dict[str, pd.DataFrame]:
    random = np.random.default_rng(8)
    weather, clock = daily_weather(CLIMATE, random), hours.Clock(ZONE, LATITUDE, first_year=2019)
    weather["humidity"] = (64 + persistent_noise(random, len(weather), 13, 0.8)).clip(20, 98).round()
    uses = {"heat": HEATING_MWH * heating_degrees(weather, 60), "cool": COOLING_MWH * thi_degrees(weather)}
    daily = pd.DataFrame(uses | {"other": BASE_MWH}).loc[DAYS].mul((1 + GROWTH) ** (in_years(DAYS) - LAST_YEAR), axis=0)
    return {
        "hourly_load": clock.file(load_mw=hours.with_error(clock.by_use(daily, "businesses"), random)),
        "weather": weather,
        "projects": _queue(random),
    }


def thi_degrees(weather: pd.DataFrame) -> pd.Series:
    """Cooling degrees of the temperature-humidity index."""
    mean = mean_temperature(weather)
    return (mean - 0.55 * (1 - weather["humidity"] / 100) * (mean - 58).clip(lower=0) - 65).clip(lower=0)


def _queue(random: Generator) -> pd.DataFrame:
    """The further along a project is, the sooner it starts."""
    stages = np.repeat(list(STAGES), list(STAGES.values()))
    wait = np.repeat([48, 30, 14, 3], list(STAGES.values())) + random.integers(0, 24, len(stages))
    columns = {
        "stage": stages,
        "start": pd.PeriodIndex([pd.Period(f"{LAST_YEAR}-12") + months for months in wait]),
        "peak_mw": 10 * random.integers(4, 30, len(stages)),
        "load_factor": random.choice([0.8, 0.85, 0.9], len(stages)),
        "ramp_months": random.choice([12, 24, 36], len(stages)),
    }
    return pd.DataFrame(columns, pd.Index([f"Campus {n + 1}" for n in range(len(stages))], name="project"))
