"""The weather of past peak days, and of each forecast month's extreme days."""

import numpy as np
import pandas as pd

from loadplan_assets.timeline import local_clock, month_of
from loadplan_assets.weather.climate import Climate
from loadplan_assets.weather.days import TAVG, mean_of_known
from loadplan_assets.weather.degree_days import cooling_degrees, heating_degrees
from loadplan_assets.weather.outlook import Outlook

LEAST_COVERAGE = 0.9
"""A month with fewer of its hours than this may have lost its peak."""


def weather_on_peak_days(load: pd.DataFrame, daily: pd.DataFrame, timezone: str) -> pd.DataFrame:
    """`daily` is the system's weather by date, up to the origin."""
    clock = local_clock(load["hour_start_utc"], timezone)
    months = pd.Series(load["load_mw"].to_numpy()).groupby(month_of(clock)).agg(["idxmax", "size"])
    months = months[months["size"] >= LEAST_COVERAGE * 24 * months.index.days_in_month]
    peaks = pd.DataFrame({"month": months.index, "date": clock[months["idxmax"].to_numpy()].normalize()})
    return peaks.join(daily.assign(prior_tavg=daily["tavg"].shift().bfill()), on="date", how="inner")


def extreme_days(outlook: Outlook, bases: np.ndarray) -> pd.DataFrame:
    """The system's coldest and hottest day of each month, with their degrees at each base."""
    climate, firsts = outlook.climate, np.flatnonzero(outlook.dates.day == 1)
    months, tavg = outlook.dates[firsts], outlook.days.values[..., TAVG] @ climate.weights
    warming = climate.warming(months.year.to_numpy())[:, None]
    columns = {}
    for name, measure, extreme, degrees in (
        ("coldest", "hdd", np.minimum, heating_degrees),
        ("hottest", "cdd", np.maximum, cooling_degrees),
    ):
        by_year = _ranked_by_year(_monthly_extremes(climate, extreme))[months.month - 1] + warming
        by_year = np.where(outlook.normal_months[:, None], by_year, extreme.reduceat(tavg, firsts)[:, None])
        columns[name] = by_year.mean(axis=1).repeat(len(bases))
        columns[measure] = degrees(by_year, bases).mean(axis=1).ravel()
    return pd.DataFrame(columns, pd.MultiIndex.from_product([months, bases], names=["month", "base"])).reset_index()


def _ranked_by_year(extremes: np.ndarray) -> np.ndarray:
    """By month and year: rank each year's twelve extremes, and give the highest to the usually highest month."""
    return np.sort(extremes, axis=1).T[extremes.mean(axis=0).round(8).argsort(kind="stable").argsort()]


def _monthly_extremes(climate: Climate, extreme: np.ufunc) -> np.ndarray:
    """By year and month, for the whole years; if there is none, the months' means make one."""
    extremes = np.full((len(climate.years), 12), np.nan)
    for month, examples in enumerate(climate.months):
        extremes[climate.whole_months[:, month], month] = extreme.reduce(examples[..., TAVG] @ climate.weights, axis=1)
    return extremes[climate.whole_years] if climate.whole_years.any() else mean_of_known(extremes)[None]
