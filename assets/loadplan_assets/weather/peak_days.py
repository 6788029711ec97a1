"""Normal peak-day weather, by rank and average of monthly extremes."""

import numpy as np
import pandas as pd

from loadplan_assets.weather.climate import Climate
from loadplan_assets.weather.days import TAVG, mean_of_known
from loadplan_assets.weather.degree_days import cooling_degrees, heating_degrees


def extreme_day_normals(climate: Climate, bases: np.ndarray) -> pd.DataFrame:
    """The system's coldest and hottest day of each month, with their averaged degrees at each base."""
    coldest, hottest = (_ranked(_monthly_extremes(climate, extreme)) for extreme in (np.minimum, np.maximum))
    columns = {
        "coldest": coldest.mean(axis=0).repeat(len(bases)),
        "hottest": hottest.mean(axis=0).repeat(len(bases)),
        "hdd": heating_degrees(coldest, bases).mean(axis=0).ravel(),
        "cdd": cooling_degrees(hottest, bases).mean(axis=0).ravel(),
    }
    index = pd.MultiIndex.from_product([range(1, 13), bases], names=["month_of_year", "base"])
    return pd.DataFrame(columns, index).reset_index()


def _ranked(extremes: np.ndarray) -> np.ndarray:
    """Rank each year's twelve extremes, and move the highest to the month that is usually highest, and so on down."""
    return np.sort(extremes, axis=1)[:, extremes.mean(axis=0).round(8).argsort(kind="stable").argsort()]


def _monthly_extremes(climate: Climate, extreme: np.ufunc) -> np.ndarray:
    """By year and month, for the whole years; if there is none, the months' means make one."""
    extremes = np.full((len(climate.years), 12), np.nan)
    for month, examples in enumerate(climate.months):
        extremes[climate.whole_months[:, month], month] = extreme.reduce(examples[..., TAVG] @ climate.weights, axis=1)
    return extremes[climate.whole_years] if climate.whole_years.any() else mean_of_known(extremes)[None]
