"""This month's share of a billing month, estimated from sales."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.timeline import month_of
from loadplan_assets.libraries.station_weather.bases import COOLING_BASE_F, HEATING_BASE_F
from loadplan_assets.libraries.station_weather.by_class import system_daily
from loadplan_schemas.units import TemperatureUnit, from_fahrenheit

CANDIDATES = np.linspace(0, 1, 101)
EVEN_SPLIT = 0.5
LEAST_MONTHS = 24
MONTHS_FOR_BINARIES = 48


def estimated_weight(
    sales: pd.DataFrame, daily_weather: pd.DataFrame, station_weights: pd.DataFrame, unit: TemperatureUnit
) -> float:
    """The weight whose degree days and billing days leave the least squared error, summed over the classes.

    With too little history to tell, it is the even split that evenly spaced read cycles give.
    """
    tavg = system_daily(daily_weather, station_weights)["tavg"]
    heating, cooling = from_fahrenheit(HEATING_BASE_F, unit) - tavg, tavg - from_fahrenheit(COOLING_BASE_F, unit)
    daily = pd.DataFrame({"hdd": heating.clip(0), "cdd": cooling.clip(0), "days": 1.0})
    sales = sales.merge(
        station_weights.loc[~station_weights["calendar_billed"], ["company", "class"]].drop_duplicates()
    )
    this = daily.groupby(month_of(tavg.index)).sum()
    prior = this.shift().dropna()
    errors = []
    for _, bills in sales[sales["month"].isin(prior.index)].groupby(["company", "class"]):
        if len(bills) >= LEAST_MONTHS:
            months = pd.DatetimeIndex(bills["month"])
            now, before = this.loc[months].to_numpy(), prior.loc[months].to_numpy()
            others, billed = _trend_and_season(months), bills["sales_mwh"].to_numpy()
            errors.append([_squared_error(np.c_[others, w * now + (1 - w) * before], billed) for w in CANDIDATES])
    if not errors:
        return EVEN_SPLIT
    return round(float(CANDIDATES[np.sum(errors, axis=0).argmin()]), 2)


def _trend_and_season(months: pd.DatetimeIndex) -> np.ndarray:
    """With month binaries only unusual weather tells the lag, so seasonal uses such as lighting cannot mimic it."""
    time = np.linspace(-1, 1, len(months))
    season = np.eye(12)[months.month - 1] if len(months) >= MONTHS_FOR_BINARIES else np.ones(len(months))
    return np.c_[time, time**2, season]


def _squared_error(design: np.ndarray, billed: np.ndarray) -> float:
    return float(np.sum((billed - design @ np.linalg.lstsq(design, billed)[0]) ** 2))
