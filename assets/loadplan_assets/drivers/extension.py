"""What a driver does after its last value."""

import numpy as np

from loadplan_assets.libraries.paths.monthly import Floats, Periods, compounded

TREND_YEARS = 15
LASTING_GROWTH = 0.03
HALF_LIFE_MONTHS = 36
PANDEMIC = (2020, 2021)
RECOVERY_MONTHS = 36
CYCLICAL = ("employment", "gdp", "income")
"""Drivers that the pandemic moved for a while. It moved population and prices for good."""


def yearly_means(periods: Periods) -> dict[int, float]:
    """The mean of each calendar year that the periods cover in full."""
    months = np.concatenate([np.arange(s, s + n) for s, n in zip(periods.start, periods.length, strict=True)])
    years, position, counts = np.unique(months // 12, return_inverse=True, return_counts=True)
    totals = np.bincount(position, np.repeat(periods.value, periods.length))
    return {int(year): total / 12 for year, total, count in zip(years, totals, counts, strict=True) if count == 12}


def trend_growth(periods: Periods) -> float:
    """Mean yearly growth over the last 15 years, without the changes into and out of 2020 and 2021."""
    means = {year: mean for year, mean in yearly_means(periods).items() if year not in PANDEMIC}
    if len(means) < 2 or periods.value.min() <= 0:
        return 0.0
    years = np.array(list(means))
    spans, changes = np.diff(years), np.diff(np.log(list(means.values())))
    recent = np.cumsum(spans[::-1])[::-1] - spans < TREND_YEARS
    return float(np.expm1(changes[recent].sum() / spans[recent].sum()))


def fading_trend(growth: float, months: int) -> Floats:
    """What 1 grows to in each of the next months. Growth beyond 3% a year halves every three years."""
    lasting = np.clip(growth, -LASTING_GROWTH, LASTING_GROWTH)
    rates = lasting + (growth - lasting) * 0.5 ** (np.arange(months) / HALF_LIFE_MONTHS)
    return np.asarray(np.cumprod((1 + rates) ** (1 / 12)))


def pandemic_gap(name: str, periods: Periods, level: float) -> float:
    """2019's trend over the last month's level, for a cyclical driver that ends in the pandemic; otherwise 1."""
    if name not in CYCLICAL or periods.last_month // 12 not in PANDEMIC or periods.value.min() <= 0:
        return 1.0
    before = yearly_means(periods).get(PANDEMIC[0] - 1)
    years_since = (periods.last_month - (12 * PANDEMIC[0] - 6.5)) / 12
    return before * (1 + trend_growth(periods)) ** years_since / level if before else 1.0


def seasonal_factors(periods: Periods) -> Floats:
    """January to December's factors for a monthly driver with a steady seasonal pattern; otherwise ones."""
    usable = (periods.length == 1) & (periods.value > 0) & ~np.isin(periods.start // 12, PANDEMIC)
    start, value = periods.start[usable][-97:], periods.value[usable][-97:]
    running = np.diff(start) == 1
    month, change = start[1:][running] % 12, np.diff(np.log(value))[running]
    counts = np.bincount(month, minlength=12)
    if counts.min() < 3:
        return np.ones(12)
    usual = np.bincount(month, change) / counts
    if np.var(change - usual[month]) >= 0.25 * np.var(change):
        return np.ones(12)
    pattern = np.exp(np.cumsum(usual - usual.mean()))
    return np.asarray(pattern / pattern.mean())


def grown(level: float, last_month: int, growth: Floats, periods: Periods) -> Floats:
    """The months after `last_month`, with the driver's seasons."""
    seasons = seasonal_factors(periods)
    return np.asarray(
        level / seasons[last_month % 12] * growth * seasons[(last_month + 1 + np.arange(len(growth))) % 12]
    )


def extension(name: str, periods: Periods, level: float, months: int, rule: float | str | None) -> tuple[Floats, str]:
    """The months after the last period, whose last month stood at `level`, and the assumption in words."""
    if rule == "flat":
        return grown(level, periods.last_month, np.ones(months), periods), "held flat"
    if isinstance(rule, float):
        return grown(level, periods.last_month, compounded(rule, months), periods), f"at {rule:.2%} a year, as set"
    growth = trend_growth(periods)
    gap = pandemic_gap(name, periods, level / seasonal_factors(periods)[periods.last_month % 12])
    recovery = gap ** np.minimum(np.arange(1, months + 1) / RECOVERY_MONTHS, 1)
    words = f"at its trend of {growth:.2%} a year" if growth else "held flat, for want of a trend"
    if abs(growth) > LASTING_GROWTH:
        words += f", easing to {np.sign(growth) * LASTING_GROWTH:.0%}"
    if abs(gap - 1) > 0.0005:
        words += f", and {gap - 1:+.1%} over three years to regain its path from before the pandemic"
    return grown(level, periods.last_month, fading_trend(growth, months) * recovery, periods), words
