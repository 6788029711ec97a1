"""Intensities scaled to a class's observed use."""

from dataclasses import replace

import numpy as np
import pandas as pd

from loadplan_assets.libraries.class_simulation.actuals import USE_UNITS
from loadplan_assets.libraries.paths.monthly import Floats
from loadplan_assets.sae_indices.indices import SaeClass
from loadplan_schemas.units import Fuel

FEWEST_MONTHS = 12
WIDEST_RATIO = 20.0


def observed_use(sales: pd.DataFrame, per_customer: bool, fuel: Fuel) -> pd.Series:
    """What the class's model explains, by month."""
    rows = sales.set_index("month")
    use = rows["sales_mwh"] * USE_UNITS[fuel] / rows["customers"] if per_customer else rows["sales_mwh"]
    return use[np.isfinite(use) & (use > 0)]


def yearly_degree_days(monthly: pd.Series, base_month: pd.Timestamp) -> float:
    """The base year's total, or history's mean where the base year is missing or had under half of that."""
    usual = float(monthly.groupby(pd.DatetimeIndex(monthly.index).month).mean().sum())
    year = monthly.loc[base_month : base_month + pd.DateOffset(months=11)]
    return float(year.sum()) if len(year) == 12 and year.sum() >= usual / 2 else usual


def calibrated(own: SaeClass, raw: pd.DataFrame, use: pd.Series, method: str) -> SaeClass:
    """The factors with which the base year's SAE variables sum to its use. `raw` holds the variables before any.

    A class that lacks a whole base year is matched over its last twelve months instead.
    """
    use = use[use.index.isin(raw["month"])]
    rows = raw.set_index("month").loc[use.index]
    x = np.c_[rows["xheat"], rows["xcool"], rows["xlight"] + rows["xother"]]
    in_base_year = (use.index >= own.base_month) & (use.index < own.base_month + pd.DateOffset(years=1))
    year = in_base_year if in_base_year.sum() == 12 else np.arange(len(use)) >= len(use) - 12
    if method == "none" or not x[year].any():
        return own
    sizes = relative_sizes(x, use.to_numpy()) if method == "weather" and len(use) >= FEWEST_MONTHS else np.ones(3)
    heat, cool, other = sizes * use.to_numpy()[year].sum() / (x[year] @ sizes).sum()
    return replace(own, heat_factor=heat, cool_factor=cool, other_factor=other)


def relative_sizes(x: Floats, use: Floats) -> Floats:
    """Each variable's least-squares coefficient, against the one factor that fits them all.

    A variable that history lacks keeps 1. None falls below a twentieth, so that a scenario can still move it.
    """
    present = x.any(axis=0)
    sizes = np.ones(x.shape[1])
    sizes[present] = np.linalg.lstsq(x[:, present], use * x.sum() / use.sum())[0]
    return np.maximum(sizes, 1 / WIDEST_RATIO)
