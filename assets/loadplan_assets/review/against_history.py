"""The forecast against weather-normalized history, and against the previous vintage."""

import calendar
from collections.abc import Iterator

import numpy as np
import pandas as pd

from loadplan_assets.review.verdicts import Row
from loadplan_schemas.columns import class_label

TOTAL = "total sales"
LEVEL_LIMIT = 0.05
SHARE_LIMIT = 0.10
PEAK_MONTH_LIMIT = 0.03
GROWTH_LIMIT = 0.02
LOAD_FACTOR_LIMIT = 0.03
VINTAGE_LIMIT = 0.05
PATTERN_YEARS, GROWTH_YEARS, FEWEST_YEARS = 5, 10, 3

Years = dict[str, np.ndarray]
"""For each class and the total, a row for each twelve months. Rows start in the forecast's first calendar month."""


def by_class(table: pd.DataFrame, column: str) -> pd.DataFrame:
    """A column a class, and their total, for every month from the first to the last."""
    wide = table.pivot(index="month", columns=["company", "class"], values=column).asfreq("MS")
    wide.columns = [class_label(*key) for key in wide.columns]
    return wide.assign(**{TOTAL: wide.sum(axis=1, skipna=False)})


def past_years(monthly: pd.DataFrame) -> Years:
    """The whole years that end at the origin, oldest first; a year with a gap is all NaN in sum."""
    return _in_years(monthly.iloc[len(monthly) % 12 :])


def coming_years(monthly: pd.DataFrame) -> Years:
    return _in_years(monthly.iloc[: len(monthly) // 12 * 12])


def _in_years(monthly: pd.DataFrame) -> Years:
    return {name: values.to_numpy().reshape(-1, 12) for name, values in monthly.items()}


def _comparable(past: Years, coming: Years, years: int) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    """Each subject's whole years among its last few, and its first forecast year."""
    for subject, history in past.items():
        whole = history[-years:][history[-years:].sum(axis=1) > 0]
        if len(whole) and len(coming.get(subject, ())):
            yield subject, whole, coming[subject][0]


def first_year_level(past: Years, coming: Years) -> Iterator[Row]:
    for subject, history, first in _comparable(past, coming, 1):
        change = first.sum() / history.sum() - 1
        detail = f"the first forecast year is {change:+.1%} on the last year's weather-normalized sales."
        yield Row(subject, abs(change) <= LEVEL_LIMIT, detail)


def monthly_distribution(past: Years, coming: Years, first_month: int) -> Iterator[Row]:
    """A month's share of the year should lie near the range that it has had, measured in average months."""
    for subject, history, first in _comparable(past, coming, PATTERN_YEARS):
        shares, share = history / history.sum(axis=1, keepdims=True), first / (first.sum() or 1)
        low, high = shares.min(axis=0), shares.max(axis=0)
        outside = np.maximum(low - share, share - high)
        worst = int(outside.argmax())
        detail = (
            f"{_month_name(first_month, worst)} is {share[worst]:.1%} of the first forecast year; "
            f"it has been {low[worst]:.1%} to {high[worst]:.1%}."
        )
        yield Row(subject, outside[worst] * 12 <= SHARE_LIMIT, detail)


def peak_month(past: Years, coming: Years, first_month: int) -> Iterator[Row]:
    """The forecast's highest month should have been the highest, or nearly, in some recent year."""
    for subject, history, first in _comparable(past, coming, PATTERN_YEARS):
        highest = int(first.argmax())
        nearest = (history[:, highest] / history.max(axis=1)).max()
        usual = ", ".join(_month_name(first_month, place) for place in sorted(set(history.argmax(axis=1))))
        detail = f"the forecast is highest in {_month_name(first_month, highest)}; history was in {usual}."
        yield Row(subject, nearest >= 1 - PEAK_MONTH_LIMIT, detail)


def growth(past: Years, coming: Years) -> Iterator[Row]:
    """History's growth is its median yearly change, so that a reclassification does not count as growth."""
    for subject, history in past.items():
        before = history[-GROWTH_YEARS - 1 :].sum(axis=1)
        changes = before[1:] / np.where(before[:-1] > 0, before[:-1], np.nan) - 1
        changes, after = changes[np.isfinite(changes)], coming[subject][: GROWTH_YEARS + 1].sum(axis=1)
        if len(changes) >= FEWEST_YEARS and len(after) > 1 and min(after[0], after[-1]) > 0:
            was, will = np.median(changes), (after[-1] / after[0]) ** (1 / (len(after) - 1)) - 1
            detail = f"it grows {will:+.1%} a year for {len(after) - 1} years; history's median is {was:+.1%}."
            yield Row(subject, abs(will - was) <= GROWTH_LIMIT, detail)


def system_by_month(energy: pd.DataFrame, peaks: pd.DataFrame, months: pd.DatetimeIndex) -> pd.DataFrame:
    columns = (energy.set_index("month")["energy_mwh"], peaks.set_index("month")["peak_mw"])
    return pd.DataFrame({values.name: values.reindex(months) for values in columns})


def system_peak_month(past: pd.DataFrame, coming: pd.DataFrame) -> Iterator[Row]:
    was, will = past_years(past)["peak_mw"], coming_years(coming)["peak_mw"]
    if np.isfinite(will).all():
        whole = was[np.isfinite(was).all(axis=1)]
        yield from peak_month({"system peak": whole}, {"system peak": will}, coming.index[0].month)


def load_factor(past: pd.DataFrame, coming: pd.DataFrame, hours_a_day: int) -> Iterator[Row]:
    """Gross energy over what the peak would give all year. A gas peak is a whole day's, so `hours_a_day` is 1."""

    def factors(years: Years) -> np.ndarray:
        ratios = years["energy_mwh"].sum(axis=1) / (years["peak_mw"].max(axis=1) * 365.25 * hours_a_day)
        return ratios[np.isfinite(ratios)]

    was, will = factors(past_years(past))[-PATTERN_YEARS:], factors(coming_years(coming))
    if len(was) and len(will):
        detail = (
            f"the first forecast year's load factor is {will[0]:.1%}; it has been {was.min():.1%} to {was.max():.1%}."
        )
        yield Row("system", was.min() - LOAD_FACTOR_LIMIT <= will[0] <= was.max() + LOAD_FACTOR_LIMIT, detail)


def vintage_change(forecast: pd.DataFrame, vintage_sales: pd.DataFrame) -> Iterator[Row]:
    """The largest change in any year that both this forecast and the latest vintage cover."""
    if vintage_sales.empty:
        return
    name = vintage_sales.sort_values(["frozen_utc", "vintage"])["vintage"].iloc[-1]
    frozen = by_class(vintage_sales[vintage_sales["vintage"] == name], "billed_mwh")
    now, then = (side.groupby(side.index.year).sum() for side in forecast.align(frozen, join="inner"))
    for subject, changes in (now / then.where(then > 0) - 1).dropna(axis=1, how="all").items():
        year = changes.abs().idxmax()
        detail = f'the largest change from the base of "{name}" is {changes[year]:+.1%}, in {year}.'
        yield Row(subject, abs(changes[year]) <= VINTAGE_LIMIT, detail)


def _month_name(first_month: int, place: int) -> str:
    return calendar.month_name[(first_month - 1 + place) % 12 + 1]
