"""A territory's days off: its weekend, holidays and closures, and the other dates on which its load is low."""

from dataclasses import dataclass, field, replace
from datetime import date
from statistics import fmean
from typing import Annotated, NamedTuple

import numpy as np
import pandas as pd

from loadplan_assets.declare import MadeBy
from loadplan_assets.libraries.calendar.public_holidays import NERC, NONE, OPTIONAL, holidays_on
from loadplan_schemas.settings.calendar import WEEKDAYS, span_of

DAY_TYPES = ("weekday", "saturday", "sunday")
"""`sunday` stands for the main day of rest and every closed day, and `saturday` for the rest of the weekend."""
WEEK_STARTS = np.array([1, 8, 15, 22])
"""The dates on which a month's four weeks start. The last takes the days left over."""


class LowDay(NamedTuple):
    """`date` is 1229 for 29 December, and `drop` the share of a working day's load that it lacks."""

    date: int
    drop: float
    closed: bool


@dataclass(frozen=True)
class Calendar:
    """`weekend` counts from 0 for Monday, and ends with the main day of rest.

    The drops are shares of a working day's load, as far as load has a record of them. `resting` holds any spans that
    are taken for the main day of rest.
    """

    holidays: str = NONE
    weekend: tuple[int, ...] = (5, 6)
    closures: tuple[str, ...] = ()
    low_days: tuple[LowDay, ...] = ()
    holiday_drop: float = 0.0
    weekend_drops: dict[int, float] = field(default_factory=dict, hash=False)
    closure_drops: dict[str, float] = field(default_factory=dict, hash=False)
    resting: tuple[str, ...] = ()

    def readings(self, days: pd.DatetimeIndex) -> list["Calendar"]:
        """Load is the lowest that these give: a closure with no past as a holiday, and as the main day of rest."""
        new = tuple(text for text in self.closures if text not in self.closure_drops)
        if not (self.weekend and within(days, *new).any()):
            return [self]
        return [self, replace(self, closures=tuple(self.closure_drops), resting=new)]

    def closure_drop(self, text: str) -> float:
        """Its own, or else that of the others."""
        return self.closure_drops.get(text, fmean(self.closure_drops.values() or [0]))

    def weekdays(self, days: pd.DatetimeIndex) -> np.ndarray:
        return np.where(within(days, *self.resting), self.weekend[-1] if self.resting else 0, days.day_of_week)

    def at_weekend(self, days: pd.DatetimeIndex) -> np.ndarray:
        return np.isin(self.weekdays(days), self.weekend)

    def named_days(self, days: pd.DatetimeIndex) -> dict[str, np.ndarray]:
        """Which of the days each holiday and closure falls on, with the holidays that only some workplaces keep."""
        closures = {text: within(days, text) for text in self.closures}
        return holidays_on(days, self.holidays, OPTIONAL) | holidays_on(days, self.holidays) | closures

    def is_holiday(self, days: pd.DatetimeIndex) -> np.ndarray:
        """A holiday or a listed closure. Of the US federal holidays, only NERC's six close most workplaces."""
        public = holidays_on(days, NERC if self.holidays == "US" else self.holidays)
        return any_of(days, [*public.values(), within(days, *self.closures)])

    def drops(self, days: pd.DatetimeIndex) -> np.ndarray:
        """The share of its load that each date lacks by being a low day."""
        by_date = np.zeros(1232)
        by_date[[day.date for day in self.low_days]] = [day.drop for day in self.low_days]
        return np.asarray(by_date[date_codes(days)])

    def usual_drops(self, days: pd.DatetimeIndex) -> np.ndarray:
        """The most that each day lacks as a day of the weekend, a usual holiday or a closure."""
        weekend = np.array([self.weekend_drops.get(day, 0) for day in range(7)])[self.weekdays(days)]
        closures = (self.closure_drop(text) * within(days, text) for text in self.closures)
        return np.asarray(np.max([weekend, self.holiday_drop * self.is_holiday(days), *closures], axis=0))

    def further_drops(self, days: pd.DatetimeIndex) -> np.ndarray:
        """What a low day lacks beyond that, so a day that is both is as low as the lower of the two."""
        return np.asarray(np.maximum(self.drops(days) - self.usual_drops(days), 0))

    def day_types(self, days: pd.DatetimeIndex) -> np.ndarray:
        """Each day's position in DAY_TYPES."""
        closed = self.is_holiday(days) | np.isin(date_codes(days), [day.date for day in self.low_days if day.closed])
        return np.where(closed | np.isin(self.weekdays(days), self.weekend[-1:]), 2, self.at_weekend(days))

    @property
    def midweek(self) -> int:
        """The day of the week that is furthest from the weekend."""
        apart = (np.arange(7)[:, None] - (self.weekend or (5, 6))) % 7
        return int((np.minimum(apart, 7 - apart).min(axis=1) + apart.min(axis=1) / 10).argmax())


def date_codes(days: pd.DatetimeIndex) -> np.ndarray:
    return np.asarray(days.month * 100 + days.day)


def any_of(days: pd.DatetimeIndex, marks: list[np.ndarray]) -> np.ndarray:
    return np.asarray(np.any([np.zeros(len(days), bool), *marks], axis=0))


def within(days: pd.DatetimeIndex, *closures: str) -> np.ndarray:
    return any_of(days, [_in_span(days, *span_of(text)) for text in closures])


def _in_span(days: pd.DatetimeIndex, first: date, last: date, yearly: bool) -> np.ndarray:
    if not yearly:
        dates = days.to_numpy().astype("datetime64[D]")
        return np.asarray((dates >= np.datetime64(first)) & (dates <= np.datetime64(last)))
    codes = date_codes(days)
    from_first, to_last = codes >= first.month * 100 + first.day, codes <= last.month * 100 + last.day
    return np.asarray(from_first & to_last if first <= last else from_first | to_last)


def runs_of_dates(low_days: tuple[LowDay, ...]) -> dict[str, list[LowDay]]:
    """Low days that follow one another, under names such as "13 August to 16 August"."""
    runs: list[list[tuple[date, LowDay]]] = []
    for day in low_days:
        falls = date(2001, *divmod(day.date, 100))
        if not runs or (falls - runs[-1][-1][0]).days > 1:
            runs.append([])
        runs[-1].append((falls, day))
    ends = ([f"{falls.day} {falls:%B}" for falls, _ in (run[0], run[-1])] for run in runs)
    return {" to ".join(dict.fromkeys(names)): [day for _, day in run] for names, run in zip(ends, runs, strict=True)}


def middle_of_week(days: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """The fourth date of each day's week of the month, which stands for the season and the sun on all its days.

    A typical peak comes midweek, so its date moves by up to six days. Within one of these weeks that changes nothing.
    """
    day = days.day.to_numpy()
    return days + (WEEK_STARTS[WEEK_STARTS.searchsorted(day, side="right") - 1] + 3 - day).astype("timedelta64[D]")


def _calendar(local_calendar: pd.DataFrame) -> Calendar:
    rows = list(zip(*(local_calendar[name].tolist() for name in ("kind", "days", "drop", "closed")), strict=True))
    holidays, weekend, closures = (
        {days: drop for kind, days, drop, _ in rows if kind == wanted} for wanted in ("holidays", "weekend", "closure")
    )
    [(region, holiday_drop)] = holidays.items()
    return Calendar(
        region,
        tuple(map(WEEKDAYS.index, weekend)),
        tuple(closures),
        tuple(LowDay(int(days.replace("-", "")), *rest) for kind, days, *rest in rows if kind == "low_day"),
        np.nan_to_num(holiday_drop),
        {WEEKDAYS.index(name): drop for name, drop in weekend.items() if pd.notna(drop)},
        {text: drop for text, drop in closures.items() if pd.notna(drop)},
    )


LocalCalendar = Annotated[Calendar, MadeBy(_calendar)]
