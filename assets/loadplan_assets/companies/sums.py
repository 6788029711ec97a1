"""The system's tables, as the sum of its companies'."""

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.libraries.calendar.local_days import Clock, Months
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


def system_readings(weather: Frame, load_companies: Frame) -> Frame:
    """The companies' hourly weather, weighted by their load, in the hours that all of them have."""
    shares = load_companies.set_index("company")["share"].reindex(weather["company"].unique()).dropna()
    weather = weather[weather["company"].isin(shares.index)]
    weighted = weather.select_dtypes("float").mul(weather["company"].map(shares / shares.sum()), axis=0)
    hours = weighted.groupby(weather["hour_start_utc"]).sum(min_count=len(shares))
    return hours.dropna(subset="temperature").reset_index().assign(company="")


def past_coincidence(company_load: Frame, timezone: str) -> pd.Series:
    """The system's peak over the sum of its companies' own, on average in each month of the year."""
    load = company_load.pivot(index="hour_start_utc", columns="company", values="load_mw").dropna()
    months = Clock(load.index, timezone).months
    factor = months.peaks(load.sum(axis=1).to_numpy()) / months.peaks(load.to_numpy()).sum(axis=1)
    whole = months.hours > 0.9 * 24 * months.index.days_in_month
    return pd.Series(factor[whole]).groupby(months.index.month[whole]).mean().reindex(range(1, 13))


def with_diversity(load: np.ndarray, months: Months, coincidence: np.ndarray) -> np.ndarray:
    """The companies' hours, a column each, bent until their sum peaks at `coincidence` times their own peaks.

    Normal weather does not line up the companies' extremes as real weather does. Each company keeps its energy in
    every month, and a month whose coincidence is NaN keeps its peak.
    """
    energy, total = months.sums(load), load.sum(axis=1)
    peak = np.where(np.isnan(coincidence), months.peaks(total), coincidence * months.peaks(load).sum(axis=1))
    wanted = calibrate(total, months, energy.sum(axis=1), np.maximum(peak, energy.sum(axis=1) / months.hours * 1.01))
    for _ in range(BALANCING_PASSES):
        load = load * _ratio(wanted, load.sum(axis=1))[:, None]
        load = load * np.repeat(_ratio(energy, months.sums(load)), months.hours, axis=0)
    return load


def _ratio(over: np.ndarray, under: np.ndarray) -> np.ndarray:
    return np.divide(over, under, out=np.ones(over.shape), where=under > 0)
