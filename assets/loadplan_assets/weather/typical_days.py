"""Rank-and-average days, in an order that could happen.

Each month borrows the ups and downs of one real month, turned so that its extreme falls midweek, and faded towards the
seasonal mean at both ends so that months join without a cliff.

There are two orders. A typical year slides one run of days along with the weekdays, so its peak meets the same weather
every year. Normal degree days are ranked afresh about each year's Wednesday, so a cycle keeps its part of the season.
"""

from functools import lru_cache

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.days_off import WEEK_STARTS, Calendar, any_of
from loadplan_assets.libraries.station_weather.days import (
    MONTH_STARTS,
    TAVG,
    TMAX,
    TMIN,
    Days,
    mean_of_known,
    seasonal_mean,
)
from loadplan_assets.weather.climate import Climate
from loadplan_assets.weather.degree_days import three_day_sums
from loadplan_assets.weather.felt import Air

TUESDAY, WEDNESDAY, THURSDAY = 1, 2, 3
FADE_DAYS = 3
HOLIDAYS = {1: range(1, 7), 6: [19], 7: range(1, 7), 11: [11, *range(22, 29)], 12: range(22, 32)}
"""Days of each month that can be a midweek holiday in North America, or share its low load."""
CALENDAR_YEARS = 28
"""Weekdays fall on the same dates again after this many years."""
RARE_CLASH = 0.1
SECOND_WEEK_OF_MARCH = 9
"""North America changes its clocks in this week, so its midweek day is on summer time in only some years."""
WEEKENDS_ONLY = Calendar()


def ranked_temperatures(climate: Climate) -> np.ndarray:
    """Each month's days from coldest to warmest, averaged over the years: 365 ranks by station and temperature."""
    return np.concatenate([_with_typical_extremes(mean_of_known(np.sort(month, axis=1))) for month in climate.months])


def _with_typical_extremes(ranked: np.ndarray) -> np.ndarray:
    """Highs and lows ranked on their own stray from the mean. The warm end keeps its high, the cold end its low."""
    stray = 2 * ranked[..., TAVG] - ranked[..., TMAX] - ranked[..., TMIN]
    stray -= stray.mean(axis=0)
    warmth = np.linspace(0, 1, len(ranked))[:, None]
    ranked[..., TMAX] = np.maximum(ranked[..., TMAX] + (1 - warmth) * stray, ranked[..., TAVG])
    ranked[..., TMIN] = np.minimum(ranked[..., TMIN] + warmth * stray, ranked[..., TAVG])
    return ranked


def typical_days(climate: Climate, dates: pd.DatetimeIndex, balance: float, calendar: Calendar = WEEKENDS_ONLY) -> Days:
    values = ranked_temperatures(climate)[_sliding_ranks(climate, dates, balance, calendar)]
    warmed = values + climate.warming(dates.year.to_numpy())[:, None, None]
    return Days(dates, climate.stations, warmed, np.zeros(len(dates), dtype=bool))


def typical_felt(climate: Climate, air: Air, dates: pd.DatetimeIndex, balance: float, calendar: Calendar) -> np.ndarray:
    """The same days as they are felt. A month's warmest day by one measure is so by the other."""
    warmings, warming = np.unique(climate.warming(dates.year.to_numpy()), return_inverse=True)
    ranked = np.array([ranked_temperatures(air.felt_climate(climate, shift)) for shift in warmings])
    return np.asarray(ranked[warming, _sliding_ranks(climate, dates, balance, calendar)])


def typical_ranks(climate: Climate, dates: pd.DatetimeIndex, balance: float) -> np.ndarray:
    """Which of the 365 ranks each date of these whole months takes in normal degree days."""
    patterns, firsts = _patterns(climate, balance), dates[dates.day == 1]
    kinds = list(zip(firsts.month - 1, firsts.days_in_month, firsts.day_of_week, strict=True))
    ranks = {kind: MONTH_STARTS[kind[0]] + patterns[kind[0]].about_wednesday(*kind[1:]) for kind in set(kinds)}
    return np.concatenate([ranks[kind] for kind in kinds])


def _sliding_ranks(climate: Climate, dates: pd.DatetimeIndex, balance: float, calendar: Calendar) -> np.ndarray:
    """The same in a typical year. An extreme stays within one week of its month, whose end days stay put."""
    patterns, clashes, firsts = _patterns(climate, balance), _clashes(climate.year, calendar), dates.day == 1
    apart = np.abs((dates.day_of_week.to_numpy() - calendar.midweek + 3) % 7 - 3)
    unfit = apart + 7 * _is_quiet(dates, calendar)
    kinds = list(zip(dates.month[firsts] - 1, dates.days_in_month[firsts], strict=True))
    runs = {kind: patterns[kind[0]].in_free_weeks(kind[1], clashes[kind[0]]) for kind in set(kinds)}
    ranks = []
    for first, kind in zip(np.flatnonzero(firsts), kinds, strict=True):
        order, extreme = runs[kind]
        slide = unfit[first + extreme - 3 : first + extreme + 4].argmin() - 3
        ranks.append(MONTH_STARTS[kind[0]] + np.r_[order[0], np.roll(order[1:-1], slide), order[-1]])
    return np.concatenate(ranks)


def _is_quiet(dates: pd.DatetimeIndex, calendar: Calendar) -> np.ndarray:
    return any_of(dates, [calendar.at_weekend(dates), calendar.drops(dates) > 0, *calendar.named_days(dates).values()])


@lru_cache(maxsize=4)
def _clashes(year: int, calendar: Calendar) -> np.ndarray:
    """How often the midweek day is a day off, by month and week of the month."""
    dates = pd.date_range(f"{year}-01-01", f"{year + CALENDAR_YEARS - 1}-12-31")
    dates = dates[(dates.day_of_week == calendar.midweek) & (dates.day <= 28)]
    weeks = (dates.month - 1) * 4 + (dates.day - 1) // 7
    clocks_change = weeks == SECOND_WEEK_OF_MARCH
    return np.bincount(weeks, _is_quiet(dates, calendar) | clocks_change).reshape(12, 4) / CALENDAR_YEARS


def _patterns(climate: Climate, balance: float) -> list["_Pattern"]:
    """A month's extreme is its hottest day if that is further above `balance` than its coldest is below."""
    tavg = climate.values[..., TAVG] @ climate.weights
    seasonal = seasonal_mean(tavg.ravel(), np.tile(np.arange(365), len(tavg)), 31)
    return [
        _Pattern(month + 1, examples[..., TAVG] @ climate.weights, seasonal[MONTH_STARTS[month] :], balance)
        for month, examples in enumerate(climate.months)
    ]


class _Pattern:
    """The order of one month's days. Temperatures are signed so that the month's extreme is the highest."""

    def __init__(self, month: int, examples: np.ndarray, seasonal: np.ndarray, balance: float) -> None:
        self.holidays = np.isin(np.arange(1, 32), HOLIDAYS.get(month, []))
        self.sign = 1 if examples.max(axis=1).mean() + examples.min(axis=1).mean() > 2 * balance else -1
        # Scaled and rounded, so that equal days tie in the same way in °F and °C.
        scale = examples.std() or 1.0
        signed = np.round(self.sign * (examples - examples.mean()) / scale, 8)
        length = signed.shape[1]
        self.seasonal = self.sign * (seasonal[:31] - seasonal[:length].mean()) / scale
        self.extreme_day = int(np.clip(np.median(signed.argmax(axis=1)), 10, 17))
        anomalies = signed - self.seasonal[:length]
        anomalies -= anomalies.mean(axis=1, keepdims=True)
        self.anomaly = anomalies[self._misfits(anomalies, signed).argmin()]

    def about_wednesday(self, length: int, first_weekday: int) -> np.ndarray:
        return self._ranks(self._orders(self.anomaly[None], *self._midweek(length, first_weekday))[0])

    def in_free_weeks(self, length: int, clashes: np.ndarray) -> tuple[np.ndarray, int]:
        """The ranks with both extremes in the middle of weeks that have few days off, and the main extreme's day."""
        middles = WEEK_STARTS + 2
        inside = (middles > 3) & (middles + 4 < length)
        middles, clashes = middles[inside], np.maximum(clashes[inside], RARE_CLASH)
        best, *others = np.lexsort([np.abs(middles - self.extreme_day), clashes])
        spare = np.isin(np.arange(length), middles[others][clashes[others] == clashes[others].min()])
        return self._ranks(self._orders(self.anomaly[None], middles[best], spare)[0]), int(middles[best])

    def _ranks(self, order: np.ndarray) -> np.ndarray:
        """From coldest to warmest. A leap February repeats its middle rank."""
        ranks = order if self.sign > 0 else len(order) - 1 - order
        return ranks - (ranks > 14) if len(order) > len(self.anomaly) else ranks

    def _midweek(self, length: int, first_weekday: int) -> tuple[int, np.ndarray]:
        """The Wednesday nearest to the usual extreme, and the month's midweek working days."""
        day = np.arange(length)
        weekday = (day + first_weekday) % 7
        working = (weekday >= TUESDAY) & (weekday <= THURSDAY) & ~self.holidays[:length]
        wednesdays = day[working & (weekday == WEDNESDAY)]
        return wednesdays[np.abs(wednesdays - self.extreme_day).argmin()], working

    def _orders(self, anomalies: np.ndarray, extreme: int, working: np.ndarray) -> np.ndarray:
        """The rank of each day of the month, for each example."""
        length = len(working)
        day, example = np.arange(length), np.arange(len(anomalies))
        fade = np.minimum(np.minimum(day, day[::-1]) / FADE_DAYS, 1)
        turned = (day - extreme + anomalies.round(6).argmax(axis=1)[:, None]) % anomalies.shape[1]
        score = np.round(self.seasonal[:length] + fade * anomalies[example[:, None], turned], 6)
        score[:, extreme] = np.inf
        # A mild month may peak on its other extreme, so that falls on a working day too.
        score[example, np.where(working & (fade == 1), score, np.inf).argmin(axis=1)] = -np.inf
        return score.argsort(kind="stable").argsort()

    def _misfits(self, anomalies: np.ndarray, examples: np.ndarray) -> np.ndarray:
        """How far each example's order is from the usual three-day spells and day-to-day change."""
        orders = self._orders(anomalies, *self._midweek(anomalies.shape[1], (WEDNESDAY - self.extreme_day) % 7))
        days = np.sort(examples, axis=1).mean(axis=0)[orders]
        return np.abs(_character(days.T) - _character(examples.T).mean(axis=1, keepdims=True)).sum(axis=0).round(6)


def _character(days: np.ndarray) -> np.ndarray:
    """By trait and example. The spell that sets the peak counts most."""
    spells, change = three_day_sums(days) / 3, np.abs(np.diff(days, axis=0))
    return np.array([2 * spells.max(axis=0), spells.min(axis=0), change.mean(axis=0), change.max(axis=0) / 2])
