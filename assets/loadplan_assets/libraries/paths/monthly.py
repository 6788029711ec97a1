"""From yearly or quarterly means to a smooth monthly series. Months are counted as `12 × year + month - 1`."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

LONG_RUN_MONTHS = 120

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


def month_serials(months: pd.Series | pd.Index | pd.Timestamp) -> Integers:
    """Months since the start of year 0, so that the quotient by 12 is the year. NaN for a missing date."""
    dates = months if isinstance(months, pd.Timestamp) else pd.DatetimeIndex(months)
    return np.asarray(dates.year * 12 + dates.month - 1)


def serial_text(number: int) -> str:
    return f"{number // 12}-{number % 12 + 1:02}"


@dataclass(frozen=True)
class Periods:
    """A driver's means over periods that are in order and do not overlap."""

    start: Integers
    length: Integers
    value: Floats

    def __len__(self) -> int:
        return len(self.start)

    @property
    def last_month(self) -> int:
        return int(self.start[-1] + self.length[-1] - 1)

    def where(self, keep: NDArray[np.bool_]) -> Self:
        return type(self)(self.start[keep], self.length[keep], self.value[keep])

    def scaled(self, factor: float) -> Self:
        return type(self)(self.start, self.length, self.value * factor)

    def then(self, later: Self) -> Self:
        return type(self)(
            np.r_[self.start, later.start], np.r_[self.length, later.length], np.r_[self.value, later.value]
        )


def smooth_months(periods: Periods, growth: float) -> Floats:
    """The smoothest series about a trend that keeps every period's mean (proportional Denton).

    It runs from the first period's first month to the last period's last. That month is put on the trend through
    its period's mean, so that a jump in the last year is not carried past it.
    """
    months = np.arange(periods.start[0], periods.last_month + 1)
    if (periods.length == 1).all():
        return np.interp(months, periods.start, periods.value)
    trend = (1 + growth) ** ((months - months[-1]) / 12)
    inside = (months >= periods.start[:, None]) & (months < (periods.start + periods.length)[:, None])
    means, targets = inside * trend / periods.length[:, None], periods.value
    if periods.length[-1] > 1:
        means, targets = np.vstack([means, months == months[-1]]), np.r_[targets, targets[-1] / means[-1].sum()]
    smooth = trend * _least_change(means, targets)
    if smooth.min() < 0 <= periods.value.min():  # a curve through a jump from zero would dip below it
        covered = inside.any(axis=0)
        return np.interp(months, months[covered], np.repeat(periods.value, periods.length))
    return smooth


def _least_change(means: Floats, targets: Floats) -> Floats:
    """The x with `means @ x = targets` whose month-to-month changes have the least sum of squares."""
    tails = np.cumsum(means[:, ::-1], axis=1)[:, ::-1]
    level, steps = tails[:, :1], tails[:, 1:]
    system = np.block([[steps @ steps.T, level], [level.T, np.zeros((1, 1))]])
    solution = np.linalg.solve(system, np.r_[targets, 0.0])
    return np.asarray(solution[-1] + np.r_[0.0, np.cumsum(solution[:-1] @ steps)])


def first_change(rows: Periods, usual: Floats, months: Integers) -> int:
    """The month from which a scenario's rows depart from the `usual` path. A gap before that row leads up to it."""
    inside = (months >= rows.start[:, None]) & (months < (rows.start + rows.length)[:, None])
    means = inside @ usual / inside.sum(axis=1).clip(1)
    first = int(np.argmax(np.r_[~np.isclose(rows.value, means, rtol=1e-6), True]))
    if first == len(rows):
        return rows.last_month + 1
    gaps = rows.start[1:] - rows.start[:-1] - rows.length[:-1]
    return int(rows.start[first] - (gaps[max(first - 1, 0)] if len(gaps) else 0))


def trailing_mean(values: Floats, months: int) -> Floats:
    """The mean of each month and those before it. Before the series starts, its first value stands."""
    totals = np.cumsum(np.r_[0.0, np.full(months - 1, values[0]), values])
    return (totals[months:] - totals[:-months]) / months


def compounded(rate: float, months: int) -> Floats:
    """What 1 grows to in each of the next months, at a yearly rate."""
    return (1 + rate) ** (np.arange(1, months + 1) / 12)
