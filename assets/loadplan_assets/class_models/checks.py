"""Checks of the class models' own arithmetic."""

import numpy as np
import pandas as pd

from loadplan_assets.declare import Verdict

KEY = ["company", "class", "month"]
CALENDAR_TOLERANCE = 0.05


def end_uses_sum_to_forecast(end_use_sales: pd.DataFrame, class_forecast: pd.DataFrame) -> Verdict:
    forecast = class_forecast["calendar_mwh"].to_numpy()
    cell = pd.concat([end_use_sales[KEY], class_forecast[KEY]]).groupby(KEY, sort=False).ngroup()
    gap = np.abs(np.bincount(cell, np.r_[end_use_sales["sales_mwh"], -forecast])).max()
    return Verdict(bool(gap <= 1e-6 * (1 + forecast.max())), f"The largest difference is {gap:.3g}.")


def calendar_years_match_billed(class_forecast: pd.DataFrame) -> Verdict:
    """Moving use between neighbouring months leaves each class's whole years nearly as they were."""
    years = class_forecast.groupby(["company", "class", class_forecast["month"].dt.year])
    totals = years[["billed_mwh", "calendar_mwh"]].sum()[years.size() == 12]
    billed, calendar = totals.to_numpy().T
    gap = np.max(np.abs(calendar - billed) / np.maximum(billed, 1), initial=0)
    return Verdict(bool(gap <= CALENDAR_TOLERANCE), f"A class's calendar and billed years differ by up to {gap:.1%}.")
