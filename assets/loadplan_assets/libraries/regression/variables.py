"""The monthly series that terms read."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd


def month_numbers(months: pd.Index | pd.Series | np.ndarray) -> np.ndarray:
    """Months counted from January 1970, so that the remainder by 12 is 0 in January."""
    return np.asarray(months).astype("datetime64[M]").astype(np.int64)


def month_number(text: str) -> int:
    return int(np.datetime64(text, "M").astype(np.int64))


def month_text(number: int) -> str:
    return str(np.datetime64(int(number), "M"))


def in_period(months: np.ndarray, period: str) -> np.ndarray:
    """A period is one month, or a first and a last: "2020-04..2020-12"."""
    return (months >= month_number(period[:7])) & (months <= month_number(period[-7:]))


def month_index(numbers: np.ndarray) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(numbers.astype("datetime64[M]").astype("datetime64[ns]"), name="month")


def on_months(values: np.ndarray, given: np.ndarray, months: np.ndarray) -> np.ndarray:
    """Values whose last axis is the `given` months, laid on the consecutive `months`; NaN where there is none."""
    laid = np.full((*values.shape[:-1], len(months)), np.nan)
    inside = (given >= months[0]) & (given <= months[-1])
    laid[..., given[inside] - months[0]] = values[..., inside]
    return laid


def columns_on(frame: pd.DataFrame, months: np.ndarray) -> dict[str, np.ndarray]:
    """The numeric columns of a frame indexed by month."""
    is_number = [dtype.kind in "fiub" for dtype in frame.dtypes]
    numeric = frame if all(is_number) else frame.loc[:, is_number]
    laid = on_months(numeric.to_numpy(float).T, month_numbers(frame.index), months)
    return dict(zip(numeric.columns.tolist(), laid, strict=True))


@dataclass(frozen=True)
class Variables:
    """Series on consecutive months. A series may have leading axes, to try several cases in one pass."""

    months: np.ndarray
    series: Mapping[str, np.ndarray]
    calendar: bool = False
    """Whether billing delays are undone: a blend, or last month's weather, is then this month's."""
    padded: bool = False
    """Whether a lag that reaches before its series starts takes the current value, instead of having none."""

    @classmethod
    def of(cls, source: "pd.DataFrame | Variables") -> "Variables":
        if isinstance(source, Variables):
            return source
        given = month_numbers(source.index)
        months = np.arange(given.min(), given.max() + 1)
        return cls(months, columns_on(source, months))

    def updated(self, series: Mapping[str, np.ndarray]) -> Self:
        return replace(self, series={**self.series, **series})

    def lagged(self, values: np.ndarray, months: int) -> np.ndarray:
        source = np.arange(len(self.months)) - months
        taken = np.where(source < 0, np.nan, values[..., source.clip(0)])
        return np.where(np.isnan(taken), values, taken) if self.padded else taken
