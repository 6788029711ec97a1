"""Station weather, weighted into that of one class or of the whole system."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from loadplan_assets.libraries.station_weather.bases import FELT
from loadplan_assets.libraries.station_weather.days import TEMPERATURES, Days

MEASURES = ("hdd", "cdd", "calendar_hdd", "calendar_cdd", "max_hd", "max_cd3")


def _rows_of(station_weights: pd.DataFrame, company: str, name: str) -> np.ndarray:
    """A name with no rows of its own, such as a group of classes, has its company's, or else the system's."""
    in_company, names = station_weights["company"].to_numpy() == company, station_weights["class"].to_numpy()
    choices = (in_company & (names == name), in_company & bool(company))
    return next((rows for rows in choices if rows.any()), names == "")


def _weights(station_weights: pd.DataFrame, rows: np.ndarray, stations: Iterable[str]) -> np.ndarray:
    station, weight = (station_weights[column].to_numpy()[rows] for column in ("station", "weight"))
    return np.array([weight[station == name].sum() for name in stations]) / weight.sum()


def class_weather(degree_days: pd.DataFrame, station_weights: pd.DataFrame, company: str, name: str) -> pd.DataFrame:
    """A class's degree days by month: `billing_days`, `calendar_days`, and columns such as `hdd_65` for each base.

    A blank company and name give the system's. A class billed by calendar month has calendar values throughout.
    """
    station, stations = pd.factorize(degree_days["station"])
    rows = _rows_of(station_weights, company, name)
    weight = _weights(station_weights, rows, stations)[station]
    month, months = pd.factorize(degree_days["month"], sort=True)
    base, bases = pd.factorize(degree_days["base"], sort=True)
    cell = month * len(bases) + base

    def weighted(measure: str) -> np.ndarray:
        sums = np.bincount(cell, weight * degree_days[measure].to_numpy(), len(months) * len(bases))
        return sums.reshape(len(months), len(bases))

    index = pd.DatetimeIndex(months, name="month")
    measures = [*MEASURES, *(f"{span}{kind}" for kind in FELT if kind in degree_days for span in ("", "calendar_"))]
    if station_weights["calendar_billed"].to_numpy()[rows].all():
        days, read = (
            index.days_in_month,
            [f"calendar_{name}" if name.startswith(("hdd", "cdd")) else name for name in measures],
        )
    else:
        days, read = weighted("billing_days")[:, 0], measures
    values = np.column_stack([days, index.days_in_month, *map(weighted, read)])
    names = [f"{measure}_{base:g}" for measure in measures for base in bases]
    return pd.DataFrame(values, index, ["billing_days", "calendar_days", *names])


def system_weights(station_weights: pd.DataFrame, stations: tuple[str, ...]) -> np.ndarray:
    return _weights(station_weights, _rows_of(station_weights, "", ""), stations)


def system_daily(daily: pd.DataFrame, station_weights: pd.DataFrame) -> pd.DataFrame:
    """The system's `tavg`, `tmax` and `tmin` by date, from `daily_weather` or `forecast_daily_weather`.

    Where the weather has humidity or wind, it has `thi` or `wind_tavg` too.
    """
    days = Days.from_table(daily)
    weights = system_weights(station_weights, days.stations)
    system = pd.DataFrame(days.weighted(weights), days.dates, list(TEMPERATURES))
    for name in (name for name in FELT.values() if name in daily):
        system[name] = daily.pivot(index="date", columns="station", values=name) @ weights
    return system
