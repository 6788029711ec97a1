"""Forecast sales against weather-normalized history, and against the previous vintage."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from loadplan_assets.review.verdicts import Row, against
from loadplan_assets.review.years import (
    GROWTH_YEARS,
    Years,
    by_class,
    comparable,
    growth_rates,
    median_growth,
    month_name,
)

LEVEL_LIMIT = 0.05
SHARE_LIMIT = 0.10
PEAK_MONTH_LIMIT = 0.03
GROWTH_LIMIT = 0.02
BEND_LIMIT = 0.01
VINTAGE_LIMIT = 0.05
PATTERN_YEARS = 5

LEVEL = (
    "The usual cause is an unusual last year, or a layer that starts at once. If last year's level will last, add a "
    'term such as "from(2021-01)" to the model; if not, exclude those months.'
)
PATTERN = (
    "The usual cause is a seasonal layer, or a model without that month's weather or binary. Check the layers, or add "
    '"months" to its terms.'
)
GROWTH_BY_LAYERS = "Layers make most of the gap. Check their sizes and dates."
GROWTH_BY_MODELS = "The cause is the model's drivers or trend. Check economics, or set drivers.NAME.growth."
BEND = (
    "The usual cause is a saving in end_uses that runs out, as lighting's does, or a driver that speeds up. The "
    "table growth_bridge shows which. Check those later years, or set sae.efficiency_growth."
)
VINTAGE = "The cause is new history, drivers or settings: loadplan compare names them. If they are right, freeze again."


def first_year_level(past: Years, coming: Years) -> Iterator[Row]:
    """Growth at history's own pace is no jump."""
    for subject, history, first in comparable(past, coming, 1):
        change, usual = first.sum() / history.sum() - 1, median_growth(past[subject]) or 0.0
        detail = (
            f"the first forecast year is {against(change)} the last year's sales, weather-normalized "
            f"(limit {LEVEL_LIMIT:.0%}, beyond usual growth)."
        )
        yield Row(subject, min(usual, 0) - LEVEL_LIMIT <= change <= max(usual, 0) + LEVEL_LIMIT, detail, LEVEL)


def monthly_distribution(past: Years, coming: Years, first_month: int) -> Iterator[Row]:
    """A month's share of the year should lie near the range that it has had, measured in average months."""
    for subject, history, first in comparable(past, coming, PATTERN_YEARS):
        shares, share = history / history.sum(axis=1, keepdims=True), first / (first.sum() or 1)
        low, high = shares.min(axis=0), shares.max(axis=0)
        outside = np.maximum(low - share, share - high)
        worst = int(outside.argmax())
        detail = (
            f"{month_name(first_month, worst)} is {share[worst]:.1%} of the first forecast year, and has been "
            f"{low[worst]:.1%} to {high[worst]:.1%} (limit {100 * SHARE_LIMIT / 12:.1f} points beyond)."
        )
        yield Row(subject, outside[worst] * 12 <= SHARE_LIMIT, detail, PATTERN)


def peak_month(past: Years, coming: Years, first_month: int, advice: str = PATTERN) -> Iterator[Row]:
    """The forecast's highest month should have been the highest, or nearly, in some recent year."""
    for subject, history, first in comparable(past, coming, PATTERN_YEARS):
        highest = int(first.argmax())
        short = 1 - (history[:, highest] / history.max(axis=1)).max()
        usual = ", ".join(month_name(first_month, place) for place in sorted(set(history.argmax(axis=1))))
        detail = (
            f"the forecast is highest in {month_name(first_month, highest)}, and recent years were in {usual}. "
            f"That month came within {short:.1%} of a year's highest (limit {PEAK_MONTH_LIMIT:.0%})."
        )
        yield Row(subject, short <= PEAK_MONTH_LIMIT, detail, advice)


def growth(past: Years, coming: Years, gross: Years, first_year: int) -> Iterator[Row]:
    """The ten years of the whole forecast that are furthest from history. `gross` is the forecast before layers."""
    for subject, history in past.items():
        was, rates = median_growth(history), growth_rates(coming[subject], GROWTH_YEARS)
        if was is None or not np.isfinite(rates).any():
            continue
        worst = int(np.nanargmax(np.abs(rates - was)))
        gap, start = rates[worst] - was, first_year + worst
        of_layers = rates[worst] - growth_rates(gross[subject], GROWTH_YEARS)[worst]
        detail = (
            f"growth is {rates[worst]:+.1%} a year from {start} to {start + len(coming[subject]) - len(rates)}, "
            f"against {was:+.1%} in history (limit {100 * GROWTH_LIMIT:.0f} points apart)."
        )
        advice = GROWTH_BY_LAYERS if of_layers * gap > gap**2 / 2 else GROWTH_BY_MODELS
        yield Row(subject, abs(gap) <= GROWTH_LIMIT, detail, advice)


def steady_growth(gross: Years, first_year: int) -> Iterator[Row]:
    """Growth before layers should not quicken much from one five years to a later, as a hockey stick does."""
    for subject, coming in gross.items():
        rates = growth_rates(coming, PATTERN_YEARS)
        if np.isfinite(rates).sum() > 1:
            late = int(np.nanargmax(rates - np.fmin.accumulate(rates)))
            early = int(np.nanargmin(rates[: late + 1]))
            detail = (
                f"growth quickens by {100 * (rates[late] - rates[early]):.1f} points, to {rates[late]:+.1%} a year in "
                f"the five years from {first_year + late} (limit {100 * BEND_LIMIT:.1f} points)."
            )
            yield Row(f"{subject}, before layers", rates[late] - rates[early] <= BEND_LIMIT, detail, BEND)


def vintage_change(forecast: pd.DataFrame, vintage_sales: pd.DataFrame) -> Iterator[Row]:
    """The largest change in any year that both this forecast and the latest vintage cover."""
    if vintage_sales.empty:
        return
    name = vintage_sales.sort_values(["frozen_utc", "vintage"])["vintage"].iloc[-1]
    frozen = by_class(vintage_sales[vintage_sales["vintage"] == name], "billed_mwh")
    now, then = (side.groupby(side.index.year).sum() for side in forecast.align(frozen, join="inner"))
    for subject, changes in (now / then.where(then > 0) - 1).dropna(axis=1, how="all").items():
        year = changes.abs().idxmax()
        detail = f'{year} is {against(changes[year])} the base of vintage "{name}" (limit {VINTAGE_LIMIT:.0%}).'
        yield Row(subject, abs(changes[year]) <= VINTAGE_LIMIT, detail, VINTAGE)
