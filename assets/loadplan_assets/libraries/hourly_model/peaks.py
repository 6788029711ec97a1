"""Monthly peaks from the hourly model. The highest predicted hour is too low, since it has none of load's noise."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.local_days import Clock, Months, runs
from loadplan_assets.libraries.hourly_model.model import COOLING, HEATING

WHOLE_MONTH_HOURS = 600
NEIGHBOURS = np.array([1.0, 0.6, 0.3, 0.3, 0.3, 0.3, 0.3])
"""The weight of a month of history, by its distance in months from the one estimated. A few years are too few alone."""
DAILY_NOISE = 0.02
"""The scale of a day's peak about its prediction, as a share of it."""


def rivals(load: np.ndarray, clock: Clock) -> np.ndarray:
    """Each month's expected peak over its highest hour. Noise adds more where several days could set the peak."""
    months = clock.months
    days, firsts = np.maximum.reduceat(load, runs(clock.day)), clock.day[months.starts]
    tops = months.peaks(load).clip(min=1e-12).repeat(np.diff(firsts, append=len(days)))
    return 1 + DAILY_NOISE * np.log(np.add.reduceat(np.exp((days / tops - 1) / DAILY_NOISE), firsts).clip(min=1))


def unusual_rivals(load: np.ndarray, clock: Clock, peak_allowance: pd.DataFrame) -> np.ndarray:
    """What each month's `rivals` add beyond the usual, which the allowance holds. With no fit there is no noise."""
    usual = peak_allowance["rivals"].to_numpy()[clock.months.index.month - 1]
    return np.where(usual > 1, rivals(load, clock) / usual, 1.0)


def allowances(fit: pd.DataFrame, timezone: str) -> pd.DataFrame:
    """For each month of the year, the mean and deviation of actual peaks over the highest fitted hours."""
    table = pd.DataFrame({"month_of_year": np.arange(1, 13), "allowance": 1.0, "deviation": 0.0, "rivals": 1.0})
    if fit.empty:
        return table
    clock = Clock(fit["hour_start_utc"], timezone)
    months = clock.months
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
    usual = weights @ rivals(fit["fitted_mw"].to_numpy(), clock)[whole]
    return table.assign(allowance=mean, deviation=np.sqrt(variance), rivals=usual.clip(min=1))


def with_allowance(top: np.ndarray, energy: np.ndarray, months: Months, peak_allowance: pd.DataFrame) -> np.ndarray:
    """An allowance under 1 never takes a peak more than halfway down to the month's mean load."""
    allowed = top * peak_allowance["allowance"].to_numpy()[months.index.month - 1]
    return np.maximum(allowed, (top + energy / months.hours) / 2)


def monthly_summary(components: dict[str, np.ndarray], clock: Clock, peak_allowance: pd.DataFrame) -> pd.DataFrame:
    """The energy and peak of each whole month."""
    load, months = np.sum(list(components.values()), axis=0), clock.months
    parts = {f"{name}h": months.sums(components[name]) if name in components else 0.0 for name in (HEATING, COOLING)}
    top = months.peaks(load) * unusual_rivals(load, clock, peak_allowance)
    peaks = with_allowance(top, months.sums(load), months, peak_allowance)
    table = pd.DataFrame({"month": months.index, "energy_mwh": months.sums(load), **parts, "peak_mw": peaks})
    return table[months.hours >= months.index.days_in_month * 24 - 1]
