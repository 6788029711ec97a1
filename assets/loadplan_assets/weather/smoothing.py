"""Smoothed normals: whole numbers that rise and fall once a year, and agree with the monthly normals."""

import numpy as np

from loadplan_assets.libraries.station_weather.days import MONTH_LENGTHS, MONTH_STARTS, MONTHS, centred_sum

WINDOW = 30


def smoothed_temperature(by_date: np.ndarray) -> np.ndarray:
    """Each month's mean rounds to the same whole number as before."""
    if np.isnan(by_date).any():
        return by_date
    mean = np.round(np.add.reduceat(by_date, MONTH_STARTS) / MONTH_LENGTHS, 6)
    target = mean.clip(mean.round() - 0.45, mean.round() + 0.45)
    return _whole_numbers(by_date, np.round(target * MONTH_LENGTHS), np.floor(by_date.min()) - 1)


def smoothed_degrees(by_date: np.ndarray) -> np.ndarray:
    """Each month sums to its normal degree days, rounded."""
    return _whole_numbers(by_date, np.add.reduceat(by_date, MONTH_STARTS).round(6).round(), 0)


def _whole_numbers(by_date: np.ndarray, totals: np.ndarray, floor: float) -> np.ndarray:
    """Where whole numbers cannot both keep the totals and be monotone, as with a few degrees a month, totals win."""
    curve, rising = _one_rise_and_fall(np.round(centred_sum(by_date, WINDOW) / WINDOW, 6))
    ceiling = np.ceil(max(by_date.max(), (totals / MONTH_LENGTHS).max())) + 1
    low, high = np.full(365, floor, dtype=float), np.full(365, ceiling)
    for month in range(12):
        _join(month, curve, rising, totals / MONTH_LENGTHS, low, high)
    whole = np.empty(365)
    for days, total in zip(MONTHS, totals, strict=True):
        fits = low[days].sum() <= total <= high[days].sum() and (low[days] <= high[days]).all()
        bounds = (low[days], high[days]) if fits else np.full((2, len(curve[days])), [[floor], [ceiling]])
        whole[days] = _allot(curve[days], total, *bounds)
    return whole


def _one_rise_and_fall(curve: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The nearest curve that climbs from its trough to its crest and back, and whether it rises into each date."""
    from scipy.optimize import isotonic_regression

    crest = int(curve.argmax())
    turned = np.roll(curve, -crest)
    lowest = np.flatnonzero(turned == turned.min())
    trough = max(int(lowest[len(lowest) // 2]), 1)
    fall, rise = isotonic_regression(turned[:trough], increasing=False).x, isotonic_regression(turned[trough:]).x
    day = np.arange(365)
    # The slight tilt gives a level stretch's spare degrees to the days nearest the crest.
    tilted = np.r_[fall, rise] + 1e-8 * np.abs(day - trough)
    return np.roll(tilted, crest), np.roll((day > trough) | (day == 0), crest)


def _join(
    month: int, curve: np.ndarray, rising: np.ndarray, means: np.ndarray, low: np.ndarray, high: np.ndarray
) -> None:
    """Bound this month and the one before by a whole number that the curve passes between them."""
    first = MONTH_STARTS[month]
    up = rising[first]
    before, after = np.arange(365)[MONTHS[month - 1]], np.arange(365)[MONTHS[month]]
    same_before = before[np.logical_and.accumulate(rising[(before + 1) % 365][::-1] == up)[::-1]]
    same_after = after[np.logical_and.accumulate(rising[after] == up)]
    sides = [(same_before, before, means[month - 1]), (same_after, after, means[month])]
    (under, under_month, under_mean), (over, over_month, over_mean) = sides if up else sides[::-1]
    least = np.ceil(under_mean) if len(under) == len(under_month) else -np.inf
    most = np.floor(over_mean) if len(over) == len(over_month) else np.inf
    if least <= most:
        level = np.clip(np.round((curve[first - 1] + curve[first]) / 2), least, most)
        high[under], low[over] = np.minimum(high[under], level), np.maximum(low[over], level)


def _allot(curve: np.ndarray, total: float, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """Start each day at its lower bound, and give each further degree to the day furthest below the curve."""
    levels = np.arange(low.min() + 1, high.max() + 1)
    day, level = np.nonzero((levels > low[:, None]) & (levels <= high[:, None]))
    given = np.argsort(levels[level] - curve[day], kind="stable")[: int(total - low.sum())]
    return low + np.bincount(day[given], minlength=len(curve))
