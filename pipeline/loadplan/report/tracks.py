"""A measure through history and the forecast, on one grid of months, so that a year with a month missing is blank."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from loadplan.report import charts

Array = np.ndarray

NEAR_MONTHS = 36
"""The months drawn on each side of the origin."""


class Timeline:
    """Every month of every year from the first sales to the end of the forecast."""

    def __init__(self, first: pd.Timestamp, origin: pd.Timestamp, last: pd.Timestamp) -> None:
        self.origin, self.start, self.last = origin, origin + pd.offsets.MonthBegin(), last
        self.years = np.arange(first.year, last.year + 1)
        self.months = np.datetime64(f"{first.year}-01") + np.arange(12 * len(self.years))
        self.past = self.months <= np.datetime64(origin, "M")
        self.actual_months = self.past.reshape(-1, 12).sum(axis=1)
        self.whole_years: list[int] = self.years[self.actual_months == 0].tolist()
        self.long = len(self.whole_years) >= 2
        self.span = f"{self.start:%b %Y} to {last:%b %Y}" if self.start < last else f"{last:%b %Y}"

    def place(self, year: int) -> int:
        return year - int(self.years[0])

    def blank(self) -> Array:
        return np.full(len(self.months), np.nan)

    def spread(self, months: Any, values: Any, rows: Any = 0, row_count: int = 1) -> Array:
        """The values in their rows and months of an array that is otherwise blank."""
        grid = np.full((row_count, len(self.months)), np.nan)
        places = (np.asarray(months).astype("datetime64[M]") - self.months[0]).astype(int)
        inside = (places >= 0) & (places < len(self.months)) & (np.asarray(rows) >= 0)
        grid[np.broadcast_to(rows, places.shape)[inside], places[inside]] = np.asarray(values, dtype=float)[inside]
        return grid

    def monthly(self, table: pd.DataFrame, column: str) -> Array:
        return self.spread(table["month"], table[column])[0]

    def yearly(self, table: pd.DataFrame, column: str) -> Array:
        """A value a year, from a table with a row a year."""
        return self.spread((table["year"].to_numpy() - 1970).astype("datetime64[Y]"), table[column])[0, ::12]

    def basis(self) -> list[str]:
        """What each year's figures are."""
        names = {12: "Actual", 0: "Forecast"}
        return [names.get(count, f"{count} actual + {12 - count} forecast") for count in self.actual_months.tolist()]

    def styles(self) -> list[str]:
        return ["" if count else "forecast" for count in self.actual_months]


class Growth(NamedTuple):
    """The compound rate from the first known year to the last."""

    first: int
    last: int
    rate: float


def compound(years: Array, values: Array) -> Growth | None:
    known = np.flatnonzero(np.isfinite(values))
    if len(known) < 2 or min(values[known[0]], values[known[-1]]) <= 0:
        return None
    first, last = known[0], known[-1]
    rate = (values[last] / values[first]) ** (1 / (years[last] - years[first])) - 1
    return Growth(int(years[first]), int(years[last]), float(rate))


def ratio(above: Array, below: Array) -> Array:
    """Blank where the divisor is not positive."""
    return np.asarray(above / np.where(below > 0, below, np.nan))


def year_on_year(values: Array) -> Array:
    return np.append(np.nan, ratio(values[1:], values[:-1]) - 1)


@dataclass(frozen=True)
class Track:
    """Monthly values on the timeline, all on one footing. `over` makes a year of its months: sum, max or mean.

    The limits are a pair of arrays, lower and upper.
    """

    name: str
    unit: str
    timeline: Timeline
    over: Callable[..., Any]
    actual: Array
    forecast: Array
    normalized: Array
    yearly_limits: Array | None = None
    monthly_limits: Array | None = None

    def yearly(self, monthly: Array) -> Array:
        return np.asarray(self.over(monthly.reshape(-1, 12), axis=1))

    def joined(self, history: Array) -> Array:
        """Each year of this history and then the forecast. The year in which they meet has months of both."""
        return self.yearly(np.where(self.timeline.past, history, self.forecast))

    @cached_property
    def years(self) -> Array:
        return self.joined(self.actual)

    @property
    def exists(self) -> bool:
        return bool(np.isfinite(self.forecast).any())

    @property
    def has_history(self) -> bool:
        return bool(np.isfinite(self.yearly(self.actual)).any())

    def at(self, year: int) -> float:
        return float(self.years[self.timeline.place(year)])

    def growth(self, years: int = 0) -> Growth | None:
        """Over this many years from the first whole forecast year, if the forecast is longer; or else over all."""
        whole = np.array(self.timeline.whole_years, dtype=int)
        if years and len(whole) <= years + 1:
            return None
        span = whole[: years + 1] if years else whole
        return compound(span, self.years[span - self.timeline.years[0]])

    def past_growth(self) -> Growth | None:
        """In normal weather, where the history is normalized."""
        history = self.normalized if np.isfinite(self.normalized).any() else self.actual
        return compound(self.timeline.years, self.yearly(history))

    def by_year(self, *more: charts.Trace, forecast: str = "Forecast") -> dict[str, Any]:
        years, mixed = self.timeline.years, self.timeline.actual_months % 12 > 0
        meeting = np.where(mixed, self.years, np.nan)
        traces = [
            *(charts.band("95% range", years, *self.yearly_limits) if self.yearly_limits is not None else ()),
            charts.line("Actual", years, self.yearly(self.actual), charts.INK, width=1.5, mode="lines+markers"),
            charts.line("Weather-normalized", years, self.yearly(self.normalized), charts.ORANGE),
            charts.dots("Actual and forecast months", years, meeting, charts.BLUE, 8, symbol="diamond-open"),
            charts.line(forecast, years, self.yearly(self.forecast), charts.BLUE, width=2.5),
        ]
        return charts.plot([*traces, *more], self.unit)

    def by_month(self, *more: charts.Trace) -> dict[str, Any]:
        """The months about the origin, where a forecast that does not join its history shows."""
        start = int(self.timeline.past.sum())
        known = np.flatnonzero(np.isfinite(self.actual))
        joins = known[-1] + 1 if len(known) else start
        near = slice(max(joins - NEAR_MONTHS, 0), start + NEAR_MONTHS)
        months = self.timeline.months[near]
        limits = self.monthly_limits
        traces = [
            *(charts.band("95% range", months, *limits[:, near]) if limits is not None else ()),
            charts.line("Actual", months, self.actual[near], charts.INK, width=1.5),
            charts.line("Weather-normalized", months, self.normalized[near], charts.ORANGE, width=1.5),
            charts.line("Forecast", months, self.forecast[near], charts.BLUE),
        ]
        return charts.plot([*traces, *more], self.unit, xaxis={"hoverformat": "%b %Y"})
