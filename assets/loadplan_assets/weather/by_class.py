"""Station weather, weighted into that of one class or of the whole system."""

import numpy as np
import pandas as pd

from loadplan_assets.weather.days import TEMPERATURES, Days

MEASURES = ("hdd", "cdd", "calendar_hdd", "calendar_cdd", "max_hd", "max_cd3")


def weights_of(station_weights: pd.DataFrame, company: str = "", name: str = "") -> pd.Series:
    """A class's weights by station. One with none of its own, such as a group of classes, has the system's."""
    companies, names = station_weights["company"].to_numpy(), station_weights["class"].to_numpy()
    rows = (companies == company) & (names == name)
    if not rows.any():
        rows = (companies == "") & (names == "")
    return pd.Series(station_weights["weight"].to_numpy()[rows], station_weights["station"].to_numpy()[rows])


def class_weather(degree_days: pd.DataFrame, station_weights: pd.DataFrame, company: str, name: str) -> pd.DataFrame:
    """A class's degree days by month: `billing_days`, `calendar_days`, and columns such as `hdd_65` for each base.

    A blank company and name give the system's.
    """
    station, stations = pd.factorize(degree_days["station"])
    weight = weights_of(station_weights, company, name).reindex(stations, fill_value=0.0).to_numpy()[station]
    month, months = pd.factorize(degree_days["month"], sort=True)
    base, bases = pd.factorize(degree_days["base"], sort=True)
    cell = month * len(bases) + base

    def weighted(measure: str) -> np.ndarray:
        sums = np.bincount(cell, weight * degree_days[measure].to_numpy(), len(months) * len(bases))
        return sums.reshape(len(months), len(bases))

    index = pd.DatetimeIndex(months, name="month")
    values = np.column_stack([weighted("billing_days")[:, 0], index.days_in_month, *map(weighted, MEASURES)])
    names = [f"{measure}_{base:g}" for measure in MEASURES for base in bases]
    return pd.DataFrame(values, index, ["billing_days", "calendar_days", *names])


def system_weights(station_weights: pd.DataFrame, stations: tuple[str, ...]) -> np.ndarray:
    return weights_of(station_weights).reindex(stations, fill_value=0.0).to_numpy()


def system_daily(daily: pd.DataFrame, station_weights: pd.DataFrame) -> pd.DataFrame:
    """The system's `tavg`, `tmax` and `tmin` by date, from `daily_weather` or `forecast_daily_weather`."""
    days = Days.from_table(daily)
    return pd.DataFrame(days.weighted(system_weights(station_weights, days.stations)), days.dates, list(TEMPERATURES))
