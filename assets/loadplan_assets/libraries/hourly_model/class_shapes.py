"""Class shapes from load research: an average day for each month and kind of day, times a daily weather model."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.days_off import DAY_TYPES, Calendar
from loadplan_assets.libraries.calendar.local_days import Clock

HEATING_BASE, COOLING_BASE = 60.0, 65.0
TERMS = (*DAY_TYPES, "heating", "cooling")
PULL = np.array([1e-3, 1e-3, 1e-3, 25.0, 25.0])
"""A month's slopes lean on the whole year's as much as on one day of five degrees, so a mild month has sound ones."""
MIDNIGHT_HOURS = 4


def _daily_terms(types: np.ndarray, temperature: np.ndarray) -> np.ndarray:
    mean = temperature.mean(axis=1)
    return np.column_stack([np.eye(3)[types], np.maximum(HEATING_BASE - mean, 0), np.maximum(mean - COOLING_BASE, 0)])


def usable_days(load: np.ndarray) -> np.ndarray:
    """The days that lack at most the hour of a clock change, and have some load."""
    return (np.isnan(load).sum(axis=1) <= 1) & (np.nansum(load, axis=1) > 0)


def fit(
    clock: Clock, temperature: np.ndarray, load: np.ndarray, calendar: Calendar
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """One class's profiles and daily models. Every month of the year must have usable days."""
    usable = usable_days(load)
    load, months = load[usable], clock.days.month.to_numpy()[usable]
    load = np.where(np.isnan(load), np.roll(load, 1, axis=1), load)
    types = calendar.day_types(clock.days)[usable]
    terms = _daily_terms(types, temperature[usable])
    return _profiles(load, months, types), _daily_models(load.mean(axis=1), months, terms)


def _profiles(load: np.ndarray, months: np.ndarray, types: np.ndarray) -> pd.DataFrame:
    """A kind of day that a month lacks takes the month's average day."""
    ratios = []
    for month in range(1, 13):
        for kind in range(len(DAY_TYPES)):
            alike = (months == month) & (types == kind)
            day = load[alike if alike.any() else months == month].mean(axis=0)
            ratios.append(day / day.mean())
    names = ["month_of_year", "day_type", "hour_ending"]
    index = pd.MultiIndex.from_product([range(1, 13), DAY_TYPES, range(1, 25)], names=names)
    return pd.DataFrame({"ratio": np.concatenate(ratios)}, index).reset_index()


def _daily_models(daily: np.ndarray, months: np.ndarray, terms: np.ndarray) -> pd.DataFrame:
    yearly = np.linalg.lstsq(terms, daily)[0]
    rows = []
    for month in range(1, 13):
        x, y = terms[months == month], daily[months == month]
        coefficients = yearly + np.linalg.solve(x.T @ x + np.diag(PULL), x.T @ (y - x @ yearly))
        mape = np.abs(x @ coefficients / y - 1).mean() * 100
        rows.append((month, *coefficients, len(y), mape))
    return pd.DataFrame(rows, columns=["month_of_year", *TERMS, "days", "mape"])


def predict(
    profiles: pd.DataFrame, daily_models: pd.DataFrame, clock: Clock, temperature: np.ndarray, calendar: Calendar
) -> np.ndarray:
    """One class's grid. The daily level glides through midnight, where it would otherwise jump."""
    months, types = clock.days.month.to_numpy() - 1, calendar.day_types(clock.days)
    daily = (_daily_terms(types, temperature) * daily_models[list(TERMS)].to_numpy()[months]).sum(axis=1)
    knots = (np.arange(len(daily))[:, None] * 24 + [MIDNIGHT_HOURS - 0.5, 23.5 - MIDNIGHT_HOURS]).ravel()
    level = np.interp(np.arange(len(daily) * 24), knots, np.repeat(np.maximum(daily, 0), 2))
    return level.reshape(-1, 24) * profiles["ratio"].to_numpy().reshape(12, 3, 24)[months, types]
