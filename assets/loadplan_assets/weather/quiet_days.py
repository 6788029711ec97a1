"""The days of the week, and the dates of the year, on which a system's own load is low."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd
from pandas.api.typing import SeriesGroupBy

from loadplan_assets.libraries.calendar.days_off import Calendar, LowDay, any_of, date_codes, within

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
    ordinary: np.ndarray
    """Which of the days are no public holiday of any kind."""
    deviation: float

    @classmethod
    def of(cls, load: pd.Series, tavg: pd.Series, calendar: Calendar) -> "DailyFit | None":
        """Both are daily means. Holidays have no weight in the fit, and a day far from it has little."""
        felt = (2 * tavg.shift(1) + tavg.shift(2)) / 3
        days = pd.DataFrame({"load": load[load > 0], "tavg": tavg, "felt": felt}).dropna()
        if len(days) < FEWEST_DAYS:
            return None
        days = days[days.index > days.index[-1] - pd.DateOffset(years=YEARS)]
        ordinary = ~any_of(days.index, list(calendar.named_days(days.index).values()))
        terms, actual, weights = _terms(days), np.log(days["load"].to_numpy()), 1.0 * ordinary
        for _ in range(PASSES):
            weighted = terms.T * weights
            coefficients = np.linalg.solve(weighted @ terms + 1e-6 * np.eye(terms.shape[1]), weighted @ actual)
            errors = actual - terms @ coefficients
            deviation = max(MAD_TO_DEVIATION * float(np.median(np.abs(errors[ordinary]))), 1e-4)
            weights = ordinary / (1 + (errors / (2 * deviation)) ** 4)
        weekdays = -np.expm1(coefficients[:7] - np.median(coefficients[:7]))
        return cls(weekdays, pd.Series(-np.expm1(errors), days.index), ordinary, deviation)

    def rest_days(self) -> set[int]:
        """None, where no day of the week is clearly lower than the others."""
        least = max(LEAST_REST_DROP, FOUND[1] * self.deviation / np.sqrt(len(self.drops) / 7))
        deepest = np.argsort(-self.weekdays)[:MOST_REST_DAYS]
        return {int(day) for day in deepest if self.weekdays[day] > max(least, SHARE_OF_DEEPEST * self.weekdays.max())}

    def measured(self, calendar: Calendar) -> Calendar:
        """The calendar with its low days, and the drop on each kind of day off."""
        days, public = self.drops.index, Calendar(calendar.holidays, calendar.weekend)
        working, holiday = ~public.at_weekend(days), public.is_holiday(days)
        public = replace(
            public,
            holiday_drop=np.fmax(self.drops[working & holiday].median(), 0),
            weekend_drops={day: self.weekdays[day] for day in public.weekend},
        )
        past = {text: self.drops[working & ~holiday & within(days, text)] for text in calendar.closures}
        drops = {text: seen.median() for text, seen in past.items() if len(seen)}
        return replace(public, closures=calendar.closures, closure_drops=drops, low_days=self._low_days(public))

    def _low_days(self, public: Calendar) -> tuple[LowDay, ...]:
        """Dates that are low in nearly every year: on working days, or beyond what is usual for any kind of day.

        A day between a holiday and a weekend is low for that reason. So is a holiday that moves, which therefore
        speaks for its date only where no working day does.
        """
        days = self.drops.index
        weekend, holiday, dates = public.at_weekend(days), public.is_holiday(days), date_codes(days)
        worked = self.ordinary & ~weekend & ~_bridges(days, public)
        kept = worked | (self.ordinary & weekend) | (holiday & ~np.isin(dates, dates[worked]))
        whole = 1 - (1 - self.drops) * (1 - weekend * self.weekdays[days.day_of_week])
        further = 1 - (1 - whole) / (1 - public.usual_drops(days))
        working, every = (further[rows].groupby(dates[rows]) for rows in (worked, kept))
        found, beside = np.any([self._clear_dates(working), self._clear_dates(every)], axis=0)
        while (more := beside & ~found & (np.roll(found, 1) | np.roll(found, -1))).any():
            found |= more
        usual = np.maximum(working.median().reindex(DATES), every.median().reindex(DATES))
        depth = usual.fillna(whole[kept].groupby(dates[kept]).median())[found].to_dict()
        for group in YEAR_END:
            others = [date for date in group if date not in depth]
            seen = further[kept & self.ordinary & np.isin(dates, others)]
            if len(seen) and _is_clear(seen.mean(), len(seen), self.deviation, AT_YEAR_END):
                depth |= dict.fromkeys(others, seen.mean())
        closed = max(CLOSED_DROP, CLOSED_SHARE_OF_REST * self.weekdays.max())
        return tuple(LowDay(date, round(drop, 3), drop > closed) for date, drop in sorted(depth.items()))

    def _clear_dates(self, by_date: SeriesGroupBy) -> tuple[pd.Series, pd.Series]:
        """Which of DATES are low by themselves, and which are low enough beside one that is."""
        usual, least, years = (of.reindex(DATES) for of in (by_date.median(), by_date.quantile(0.2), by_date.size()))
        deviation = self._seasonal_deviations()[DATES // 100 - 1]
        alone, beside = (_is_clear(usual, years, deviation, limits) for limits in (FOUND, BESIDE))
        return alone & (years > 1) & (least > deviation / 2), alone | (beside & (years > 1))

    def _seasonal_deviations(self) -> np.ndarray:
        """For each month, with its neighbours. Weather explains less of some seasons' load than of others'."""
        sizes, months = self.drops[self.ordinary].abs(), self.drops.index.month.to_numpy()[self.ordinary]
        about = ((months - month + 1) % 12 <= 2 for month in range(1, 13))
        return np.fmax([MAD_TO_DEVIATION * sizes[days].median() for days in about], self.deviation)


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


def _bridges(days: pd.DatetimeIndex, public: Calendar) -> np.ndarray:
    before, after = days - pd.Timedelta(days=1), days + pd.Timedelta(days=1)
    between = [public.is_holiday(one) & public.at_weekend(other) for one, other in ((before, after), (after, before))]
    return any_of(days, between)
