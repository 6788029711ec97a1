"""Hourly temperatures drawn through daily highs and lows, in local standard time."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.station_weather.days import TAVG, TMAX, TMIN, date_of_year, seasonal_mean

HOURS = np.arange(24) + 0.5
WARMEST_HOUR = 15.0
MEAN_SUNRISE, SUNRISE_SWING = 6.0, 1.4
"""Sunrise is this many hours earlier at midsummer, at about 40° of latitude."""
LEFT_AT_MIDNIGHT = 0.28
"""Where midnight lies in the range that its two days share, from the bottom."""
DAWN_LIFT, AFTERNOON_DROP = np.array([0.5, 0.45]), np.array([0.3, 0.2])
"""Shares of the fall in the low since yesterday, and of the fall in the high by tomorrow."""


def drawn_hours(dates: pd.DatetimeIndex, daily: np.ndarray, southern: bool, usual_range: float) -> np.ndarray:
    """By day and hour: from midnight down to sunrise, up to the afternoon, and down to midnight."""
    date = date_of_year(dates)
    high, low = (np.pad(extreme, 1, mode="edge") for extreme in _extremes(daily, date, usual_range))
    midsummer = np.cos(2 * np.pi * (np.arange(365) - 171) / 365) * (-1 if southern else 1)
    before_dawn, climb, evening = (shape[date] for shape in _shapes(MEAN_SUNRISE - SUNRISE_SWING * midsummer[:, None]))
    midnight, (dawn, afternoon) = _midnights(high, low)[:, None], _dawn_and_afternoon(high, low)[..., None]
    return (
        dawn + (midnight[:-1] - dawn) * before_dawn + (afternoon - dawn) * climb + (midnight[1:] - afternoon) * evening
    )


def _shapes(sunrise: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """How much of each of the day's three moves applies at each hour."""
    before_dawn = (1 - HOURS / sunrise).clip(0)
    morning = ((HOURS - sunrise) / (WARMEST_HOUR - sunrise)).clip(0, 1)
    climb = np.sin(np.pi / 2 * morning) ** 1.3
    late = ((HOURS - WARMEST_HOUR) / (24 - WARMEST_HOUR)).clip(0)
    evening = (1 - np.exp(-(late**1.3))) / (1 - np.exp(-1))
    return before_dawn, climb, np.broadcast_to(evening, climb.shape)


def _midnights(high: np.ndarray, low: np.ndarray) -> np.ndarray:
    """Midnight belongs to two days, so it lies within both their ranges."""
    least, most = np.maximum(low[:-1], low[1:]), np.minimum(high[:-1], high[1:])
    return least + np.where(least <= most, LEFT_AT_MIDNIGHT, 0.5) * (most - least)


def _dawn_and_afternoon(high: np.ndarray, low: np.ndarray) -> np.ndarray:
    """The day's low and high, except as cold air arrives: then the high tends to come early and the low late."""
    falls = np.c_[low[:-2] - low[1:-1], high[1:-1] - high[2:]].clip(0)
    high, low = high[1:-1], low[1:-1]
    return np.clip([low + falls @ DAWN_LIFT, high - falls @ AFTERNOON_DROP], low, high)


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
