"""Who causes the peak: each end use's and each layer's part in it. Frames have a row a month and a column a part."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.local_days import Clock
from loadplan_assets.libraries.classes.names import sector_of
from loadplan_assets.libraries.classes.tables import CLASS_KEY
from loadplan_assets.libraries.peak_days.coincidence import Fractions, class_names, end_use_names, monthly_fractions
from loadplan_assets.libraries.peak_days.weather import Thresholds

PEAK_DAYS = 3
FEWEST_DAYS = 20
OUT_OF_SEASON = 0.1
"""A mild month's peak day is like one of the season, so this share of the year's mean use adds to the month's."""


def research_ratios(load: pd.DataFrame, system_load: pd.DataFrame, timezone: str) -> pd.DataFrame:
    """One class's load in each hour of each month's highest days, over its mean.

    They are the system's highest, or its own in a month of the year that system load does not cover. Ties all count.
    """
    clock = Clock(load["hour_start_utc"], timezone)
    system = system_load.set_index("hour_start_utc")["load_mw"].reindex(clock.hours)
    grid, system_grid = (
        pd.DataFrame(clock.grid(hours.to_numpy()), clock.days, pd.RangeIndex(1, 25, name="hour_ending"))
        for hours in (load["load_mw"], system)
    )
    month = [clock.days.year, clock.days.month]
    daily = grid.mean(axis=1).groupby(month)
    mean = daily.transform("mean").where(daily.transform("count") >= FEWEST_DAYS)
    ratios = grid.div(mean.where(mean > 0), axis=0)

    def on_highest_days(height: pd.DataFrame) -> pd.DataFrame:
        highs = height.max(axis=1).groupby(month)
        chosen = ratios[
            (highs.rank(method="min", ascending=False) <= PEAK_DAYS) & (highs.transform("count") >= FEWEST_DAYS)
        ]
        return chosen.groupby(chosen.index.month.rename("month_of_year")).mean()

    return on_highest_days(system_grid).combine_first(on_highest_days(grid)).stack().dropna().to_frame("ratio")


def shares(weights: np.ndarray) -> np.ndarray:
    """Of each row's sum; nothing, where that is nothing."""
    total = weights.sum(axis=1, keepdims=True)
    return np.divide(weights, total, out=np.zeros(weights.shape), where=total > 0)


def base_at_peak(mean: pd.DataFrame, day_factor: np.ndarray, given: Fractions) -> np.ndarray:
    """Base use in the peak hour. `day_factor` is the system's load in that hour of a mild day, over its mean.

    Homes and businesses make all of that swing, and other classes are flat. A fraction in `given` outranks both.
    """
    load, months = mean.to_numpy(), pd.DatetimeIndex(mean.index)
    swings = np.array([bool(sector_of(name)) for _, name, _ in mean.columns])
    swing = (day_factor - 1) * load.sum(axis=1)
    at_peak = load + swing[:, None] * shares(load * (swings if swings.any() else 1))
    at_peak = at_peak.clip(load / 2, load * 2)
    for place, (company, name, end_use) in enumerate(mean.columns if given else ()):
        names = [*end_use_names(company, name, end_use), *class_names(company, name)]
        if any(own in given for own in names):
            at_peak[:, place] = year_mean(mean.iloc[:, [place]])[:, 0] * monthly_fractions(given, names, months)
    return at_peak


def year_mean(mean: pd.DataFrame) -> np.ndarray:
    return mean.rolling(min(12, len(mean))).mean().bfill().to_numpy()


def estimated(
    mean: pd.DataFrame, groups: np.ndarray, base: np.ndarray, gross: np.ndarray, hot: np.ndarray
) -> np.ndarray:
    """What base use leaves of the peak is cooling on a hot day and heating on a cold one, shared as their sales are."""
    in_use = groups == np.where(hot, "cool", "heat")[:, None]
    weather = shares((mean.to_numpy() + OUT_OF_SEASON * year_mean(mean)) * in_use)
    return base + np.maximum(gross - base.sum(axis=1), 0)[:, None] * weather


def with_research(parts: np.ndarray, mean: pd.DataFrame, ratios: Mapping[tuple[str, str], np.ndarray]) -> np.ndarray:
    """Each class that has a ratio of peak-hour to mean load takes it, and keeps its mix of end uses."""
    parts, classes = parts.copy(), mean.columns.droplevel(-1)
    for key, ratio in ratios.items():
        own = classes.isin([key])
        measured = (ratio * mean.to_numpy()[:, own].sum(axis=1))[:, None] * shares(parts[:, own])
        parts[:, own] = np.where(np.isfinite(measured), measured, parts[:, own])
    return parts


def layer_parts(at_peak: pd.Series, mean: pd.DataFrame, gross: pd.DataFrame) -> pd.DataFrame:
    """One layer by class: each one's mean load, and the rest of the peak hour's in proportion to it.

    A programme that only moves load has no mean, and is shared as its classes' `gross` peaks are.
    """
    mean = mean if mean.shape[1] else gross * 0
    weights = mean.abs().to_numpy() + 1e-6 * (gross.reindex(columns=mean.columns, fill_value=0.0).to_numpy() + 1e-6)
    return mean + (at_peak - mean.sum(axis=1)).to_numpy()[:, None] * shares(weights)


def block_parts(at_peak: pd.Series, mean: pd.DataFrame, demand: pd.DataFrame) -> pd.DataFrame:
    """A layer of large loads by class: each one's own `demand` at the gross peak.

    In another hour, each gives way as far as its demand lies from its mean, so a flat load keeps all of it.
    """
    swing = (demand - mean).abs().to_numpy() + 1e-6 * demand.abs().to_numpy() + 1e-12
    total = at_peak.to_numpy()[:, None]
    parts = demand.to_numpy() + (total - demand.to_numpy().sum(axis=1, keepdims=True)) * shares(swing)
    return pd.DataFrame(total * shares((parts * np.sign(total)).clip(min=0)), mean.index, mean.columns)


def is_hot(temperature: np.ndarray, cooling_month: np.ndarray, limits: Thresholds) -> np.ndarray:
    """Whether a peak is of cooling. Between the two bases, or with no temperature, it is as the month's usually is."""
    return ~(temperature < limits.heating) & ((temperature > limits.cooling) | cooling_month)


def within_companies(parts: pd.DataFrame, company_peaks: pd.DataFrame) -> pd.Series:
    """The parts, with each company's end uses scaled so that it sums to its own load in the system's peak hour."""
    key, load = [parts["company"], parts["month"]], parts["peak_mw"]
    coincident = parts[["company", "month"]].merge(company_peaks, "left")["coincident_mw"]
    gross = load * (is_end_use := parts["kind"] == "end use")
    gross += is_end_use & (gross.groupby(key).transform("sum") == 0)
    return load + (coincident - load.groupby(key).transform("sum")) * gross / gross.groupby(key).transform("sum")


def by_class_of(parts: pd.DataFrame) -> pd.DataFrame:
    return parts.T.groupby(level=CLASS_KEY).sum().T


def part_rows(parts: pd.DataFrame, **labels: str) -> pd.DataFrame:
    names = {name: parts.columns.get_level_values(name).repeat(len(parts)) for name in parts.columns.names}
    figures = {"month": np.tile(parts.index, parts.shape[1]), "peak_mw": parts.to_numpy().T.ravel()}
    return pd.DataFrame({**names, **labels, **figures})
