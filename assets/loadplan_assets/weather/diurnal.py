"""Hourly temperatures drawn through daily highs and lows, in local standard time."""

import numpy as np
import pandas as pd

from loadplan_assets.weather.days import TAVG, TMAX, TMIN, date_of_year, seasonal_mean

HOURS = np.arange(24) + 0.5
WARMEST_HOUR = 15.0
MEAN_SUNRISE, SUNRISE_SWING = 6.0, 1.4
"""Sunrise is this many hours earlier at midsummer, at about 40° of latitude."""
LEFT_AT_MIDNIGHT = 0.3
"""The share of the fall from one day's high to the next day's low that is still to come at midnight."""


def drawn_hours(dates: pd.DatetimeIndex, daily: np.ndarray, southern: bool, usual_range: float) -> np.ndarray:
    """By day and hour: from midnight down to the low at sunrise, up to the high in the afternoon, down to midnight."""
    date = date_of_year(dates)
    high, low = _extremes(daily, date, usual_range)
    midsummer = np.cos(2 * np.pi * (np.arange(365) - 171) / 365) * (-1 if southern else 1)
    before_dawn, climb, evening = (shape[date] for shape in _shapes(MEAN_SUNRISE - SUNRISE_SWING * midsummer[:, None]))
    midnight = _midnights(high, low)[:, None]
    high, low = high[:, None], low[:, None]
    return low + (midnight[:-1] - low) * before_dawn + (high - low) * climb + (midnight[1:] - high) * evening


def _shapes(sunrise: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """How much of each of the day's three moves applies at each hour."""
    before_dawn = (1 - HOURS / sunrise).clip(0) ** 1.2
    morning = ((HOURS - sunrise) / (WARMEST_HOUR - sunrise)).clip(0, 1)
    climb = np.sin(np.pi / 2 * morning) ** 1.4
    late = ((HOURS - WARMEST_HOUR) / (24 - WARMEST_HOUR)).clip(0)
    evening = (1 - np.exp(-2 * late**1.6)) / (1 - np.exp(-2))
    return before_dawn, climb, np.broadcast_to(evening, climb.shape)


def _midnights(high: np.ndarray, low: np.ndarray) -> np.ndarray:
    """Midnight belongs to two days, so it lies within both their ranges. That is what draws a passing front."""
    high, low = np.r_[high[0], high, high[-1]], np.r_[low[0], low, low[-1]]
    usual = low[1:] + LEFT_AT_MIDNIGHT * (high[:-1] - low[1:])
    least, most = np.maximum(low[:-1], low[1:]), np.minimum(high[:-1], high[1:])
    return np.where(least <= most, usual.clip(least, most), (least + most) / 2)


def _extremes(daily: np.ndarray, date: np.ndarray, usual_range: float) -> tuple[np.ndarray, np.ndarray]:
    """A day with only a mean has its season's range, or the usual one where no day has extremes."""
    spread = daily[:, TMAX] - daily[:, TMIN]
    if np.isfinite(spread).all():
        return daily[:, TMAX], daily[:, TMIN]
    half = np.nan_to_num(seasonal_mean(spread, date, 31), nan=usual_range)[date] / 2
    lacking = np.isnan(spread)
    return np.where(lacking, daily[:, TAVG] + half, daily[:, TMAX]), np.where(
        lacking, daily[:, TAVG] - half, daily[:, TMIN]
    )
