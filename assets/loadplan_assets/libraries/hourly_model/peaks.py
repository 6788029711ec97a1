"""Monthly peaks from the hourly model. The highest predicted hour is too low, since it has none of load's noise."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.local_days import Clock, Months
from loadplan_assets.libraries.hourly_model.model import COOLING, HEATING

WHOLE_MONTH_HOURS = 600
NEIGHBOURS = np.array([1.0, 0.6, 0.3, 0.3, 0.3, 0.3, 0.3])
"""The weight of a month of history, by its distance in months from the one estimated. A few years are too few alone."""


def allowances(fit: pd.DataFrame, timezone: str) -> pd.DataFrame:
    """For each month of the year, the mean and deviation of actual peaks over the highest fitted hours."""
    table = pd.DataFrame({"month_of_year": np.arange(1, 13), "allowance": 1.0, "deviation": 0.0})
    if fit.empty:
        return table
    months = Clock(fit["hour_start_utc"], timezone).months
    actual, fitted = months.peaks(fit["load_mw"].to_numpy()), months.peaks(fit["fitted_mw"].to_numpy())
    whole = (months.hours >= WHOLE_MONTH_HOURS) & (fitted > 0)
    if whole.sum() < 2:
        return table
    ratios = actual[whole] / fitted[whole]
    apart = np.abs(table["month_of_year"].to_numpy()[:, None] - months.index.month.to_numpy()[whole])
    weights = NEIGHBOURS[np.minimum(apart, 12 - apart)]
    weights /= weights.sum(axis=1, keepdims=True)
    mean = weights @ ratios
    variance = (weights * (ratios - mean[:, None]) ** 2).sum(axis=1) / (1 - (weights**2).sum(axis=1))
    return table.assign(allowance=mean, deviation=np.sqrt(variance))


def expected_peaks(load: np.ndarray, months: Months, peak_allowance: pd.DataFrame) -> np.ndarray:
    return with_allowance(months.peaks(load), months.sums(load), months, peak_allowance)


def with_allowance(top: np.ndarray, energy: np.ndarray, months: Months, peak_allowance: pd.DataFrame) -> np.ndarray:
    """An allowance under 1 never takes a peak more than halfway down to the month's mean load."""
    allowed = top * peak_allowance["allowance"].to_numpy()[months.index.month - 1]
    return np.maximum(allowed, (top + energy / months.hours) / 2)


def monthly_summary(components: dict[str, np.ndarray], months: Months, peak_allowance: pd.DataFrame) -> pd.DataFrame:
    """The energy and peak of each whole month."""
    load = np.sum(list(components.values()), axis=0)
    parts = {f"{name}h": months.sums(components[name]) if name in components else 0.0 for name in (HEATING, COOLING)}
    peaks = expected_peaks(load, months, peak_allowance)
    table = pd.DataFrame({"month": months.index, "energy_mwh": months.sums(load), **parts, "peak_mw": peaks})
    return table[months.hours >= months.index.days_in_month * 24 - 1]
