"""The system's tables, as the sum of its companies'."""

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.libraries.calendar.local_days import Months
from loadplan_assets.libraries.hourly_model.calibration import calibrate
from loadplan_schemas.columns import Table, key_of

ADDED = ("_mw", "_mwh", "units")
"""The endings of the columns that add up. The others are rates and factors."""
BALANCING_PASSES = 12


def summed(rows: Frame, schema: Table) -> Frame:
    """The companies' rows of a table as the system's. A factor is averaged by each company's size."""
    if rows.empty or "company" in schema.columns:
        return rows
    key = key_of(schema)
    added = [name for name in rows if name.endswith(ADDED)]
    system = rows.groupby(key)[added].sum()
    if others := [name for name in rows if name not in (*key, *added, "company")]:
        system[others] = rows.groupby(key)[others].first()
        by, size = [rows[name] for name in key], rows[added[0]].abs() + 1e-12
        for name in (name for name in others if name.endswith("factor")):
            system[name] = (rows[name] * size).groupby(by).sum() / size.groupby(by).sum()
    return system.reset_index()


def metered_system(load: Frame) -> Frame:
    """The hours that every company has."""
    hours = load.groupby("hour_start_utc")["load_mw"].agg(["sum", "count"])
    whole = hours.loc[hours["count"] == load["company"].nunique(), "sum"]
    return whole.rename("load_mw").reset_index().assign(company="")


def mean_readings(weather: Frame, shares: pd.Series) -> Frame:
    """The companies' hourly weather at these weights, in the hours that all of them have."""
    shares = shares.reindex(weather["company"].unique()).dropna()
    weather = weather[weather["company"].isin(shares.index)]
    weighted = weather.select_dtypes("float").mul(weather["company"].map(shares / shares.sum()), axis=0)
    hours = weighted.groupby(weather["hour_start_utc"]).sum(min_count=len(shares))
    return hours.dropna(subset="temperature").reset_index().assign(company="")


def bent_to(load: np.ndarray, months: Months, peak: np.ndarray) -> np.ndarray:
    """The companies' hours, a column each, bent until their sum has these peaks. Each keeps its monthly energy."""
    energy, total = months.sums(load), load.sum(axis=1)
    wanted = calibrate(total, months, energy.sum(axis=1), np.maximum(peak, energy.sum(axis=1) / months.hours * 1.01))
    for _ in range(BALANCING_PASSES):
        load = load * ratio(wanted, load.sum(axis=1))[:, None]
        load = load * np.repeat(ratio(energy, months.sums(load)), months.hours, axis=0)
    return load


def ratio(over: np.ndarray, under: np.ndarray) -> np.ndarray:
    return np.divide(over, under, out=np.ones(over.shape), where=under > 0)
