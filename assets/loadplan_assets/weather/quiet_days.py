"""The days of the week, and the dates of the year, on which a system's own load is low."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.days_off import Calendar, LowDay, any_of, date_codes

YEARS, FEWEST_DAYS = 10, 300
KNOTS = {"tavg": 16, "felt": 6}
HARMONICS, LEVEL_STEP_YEARS, PASSES = 3, 0.5, 4
LEAST_REST_DROP, SHARE_OF_DEEPEST, MOST_REST_DAYS = 0.015, 0.5, 3
FOUND, BESIDE, AT_YEAR_END = (0.03, 5.0), (0.02, 2.5), (0.01, 2.0)
"""The least drop, and the least standard errors: for a date alone, for one next to it, and for those of YEAR_END."""
YEAR_END = ([1224], [1226, 1227, 1228, 1229, 1230, 1231], [1222, 1223, 102])
"""These are low in so many systems that each group is tested as one, which a few years of load are enough for."""
CLOSED_DROP, CLOSED_SHARE_OF_REST = 0.05, 2 / 3
MAD_TO_DEVIATION = 1.48
DATES = date_codes(pd.date_range("2001-01-01", "2001-12-31"))


@dataclass(frozen=True)
class DailyFit:
    """The share by which load drops on each weekday, and on each date beyond what weather and weekday explain."""

    weekdays: np.ndarray
    drops: pd.Series
    deviation: float

    @classmethod
    def of(cls, load: pd.Series, tavg: pd.Series, calendar: Calendar) -> "DailyFit | None":
        """Both are daily means. Holidays are left out, and a day far from the fit has little weight in it."""
        felt = (2 * tavg.shift(1) + tavg.shift(2)) / 3
        days = pd.DataFrame({"load": load[load > 0], "tavg": tavg, "felt": felt}).dropna()
        if len(days) < FEWEST_DAYS:
            return None
        days = days[days.index > days.index[-1] - pd.DateOffset(years=YEARS)]
        days = days[~any_of(days.index, list(Calendar(calendar.holidays).named_days(days.index).values()))]
        terms, actual, weights = _terms(days), np.log(days["load"].to_numpy()), np.ones(len(days))
        for _ in range(PASSES):
            weighted = terms.T * weights
            coefficients = np.linalg.solve(weighted @ terms + 1e-6 * np.eye(terms.shape[1]), weighted @ actual)
            errors = actual - terms @ coefficients
            deviation = max(MAD_TO_DEVIATION * float(np.median(np.abs(errors))), 1e-4)
            weights = 1 / (1 + (errors / (2 * deviation)) ** 4)
        weekdays = -np.expm1(coefficients[:7] - np.median(coefficients[:7]))
        return cls(weekdays, pd.Series(-np.expm1(errors), days.index), deviation)

    def rest_days(self) -> set[int]:
        """None, where no day of the week is clearly lower than the others."""
        least = max(LEAST_REST_DROP, FOUND[1] * self.deviation / np.sqrt(len(self.drops) / 7))
        deepest = np.argsort(-self.weekdays)[:MOST_REST_DAYS]
        return {int(day) for day in deepest if self.weekdays[day] > max(least, SHARE_OF_DEEPEST * self.weekdays.max())}

    def low_days(self, calendar: Calendar) -> tuple[LowDay, ...]:
        """Dates that are low in nearly every year. A day between a holiday and a weekend is low for that reason."""
        drops = self.drops[~_bridges(pd.DatetimeIndex(self.drops.index), calendar)]
        dates, working = date_codes(drops.index), ~calendar.at_weekend(drops.index)
        by_date = drops.groupby(dates)
        usual, years = by_date.median().reindex(DATES), by_date.size().reindex(DATES)
        deviation = self._seasonal_deviations()[DATES // 100 - 1]
        found, beside = (_is_clear(usual, years, deviation, least) & (years > 1) for least in (FOUND, BESIDE))
        found &= by_date.quantile(0.2).reindex(DATES) > deviation / 2
        while (more := beside & ~found & (np.roll(found, 1) | np.roll(found, -1))).any():
            found |= more
        depth = np.fmax(drops[working].groupby(dates[working]).median().reindex(DATES), usual)[found].to_dict()
        for group in YEAR_END:
            others = [date for date in group if date not in depth]
            seen = drops[np.isin(dates, others)]
            if len(seen) and _is_clear(seen.mean(), len(seen), self.deviation, AT_YEAR_END):
                depth |= dict.fromkeys(others, seen.mean())
        closed = max(CLOSED_DROP, CLOSED_SHARE_OF_REST * self.weekdays.max())
        return tuple(LowDay(date, round(drop, 3), drop > closed) for date, drop in sorted(depth.items()))

    def _seasonal_deviations(self) -> np.ndarray:
        """For each month, with its neighbours. Weather explains less of some seasons' load than of others'."""
        about = ((self.drops.index.month - month + 1) % 12 <= 2 for month in range(1, 13))
        return np.fmax([MAD_TO_DEVIATION * self.drops[days].abs().median() for days in about], self.deviation)


def _is_clear(
    drop: pd.Series, count: pd.Series, deviation: np.ndarray | float, least: tuple[float, float]
) -> pd.Series:
    return (drop > least[0]) & (drop * np.sqrt(count) > least[1] * deviation)


def _terms(days: pd.DataFrame) -> np.ndarray:
    """Weekday first; then straight segments in temperature and in time, and the seasons."""
    years = (days.index - days.index[0]).days.to_numpy() / 365.25
    knots = [(years, np.arange(0, years[-1] + LEVEL_STEP_YEARS, LEVEL_STEP_YEARS))]
    for name, count in KNOTS.items():
        degrees = days[name].to_numpy()
        scaled = (degrees - degrees.mean()) / (degrees.std() or 1)
        knots.append((scaled, np.quantile(scaled, np.linspace(0, 1, count))))
    segments = [np.clip(values, low, high) - low for values, bounds in knots for low, high in pairwise(bounds)]
    angles = 2 * np.pi * np.outer(years, np.arange(1, HARMONICS + 1))
    return np.column_stack([np.eye(7)[days.index.day_of_week], *segments, np.sin(angles), np.cos(angles)])


def _bridges(days: pd.DatetimeIndex, calendar: Calendar) -> np.ndarray:
    public = Calendar(calendar.holidays, calendar.weekend)
    before, after = days - pd.Timedelta(days=1), days + pd.Timedelta(days=1)
    between = [public.is_holiday(one) & public.at_weekend(other) for one, other in ((before, after), (after, before))]
    return any_of(days, between) & ~public.at_weekend(days)
