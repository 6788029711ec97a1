"""Dispatchable programmes: called on each year's highest days, around the day's peak."""

import numpy as np
import pandas as pd

from loadplan_assets.layers.baseline import Baseline, Layer
from loadplan_assets.layers.classes import ANY_CLASS
from loadplan_assets.layers.clock import Clock
from loadplan_assets.layers.paths import in_history, place_of, wrong_setting, yearly
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.layers import DispatchSettings


def event_days(load: np.ndarray, programme: DispatchSettings, clock: Clock) -> np.ndarray:
    """The highest allowed days of each year. A part year has its share of the events."""
    peaks = pd.Series(load).groupby(clock.day).max()
    peaks = peaks[clock.dates.month[peaks.index].isin(programme.months)]
    years = clock.dates.year[peaks.index]
    months_left = sum(month >= clock.months[0].month for month in set(programme.months)) / len(set(programme.months))
    allowed = np.ceil(programme.events_per_year * np.where(years == clock.months[0].year, months_left, 1))
    return peaks.index[peaks.groupby(years).rank(method="first", ascending=False) <= allowed].to_numpy()


def event(load: np.ndarray, size: float, length: int, payback: float) -> np.ndarray:
    """One day's change in load: a cut in the highest run of periods that holds the peak, paid back in the valleys."""
    sums = np.convolve(load, np.ones(length), "valid")
    earliest = max(int(load.argmax()) - length + 1, 0)
    start = earliest + int(sums[earliest : load.argmax() + 1].argmax())
    called = slice(start, start + length)
    change = np.zeros(len(load))
    change[called] = -np.clip(load[called], 0, size)
    if payback:
        change += _valley_fill(load, called, -payback * change.sum())
    return change


def _valley_fill(load: np.ndarray, called: slice, energy: float) -> np.ndarray:
    """Raise the lowest hours outside the event to one level."""
    free = np.ones(len(load), bool)
    free[called] = False
    ranked = np.sort(load[free])
    level = ((energy + np.cumsum(ranked)) / np.arange(1, len(ranked) + 1)).min()
    return free * np.maximum(level - load, 0)


def dispatch_layer(
    name: str, programme: DispatchSettings, load: np.ndarray, base: Baseline, findings: Findings
) -> Layer:
    """`load` is at the generator, with every earlier layer in it."""
    setting, clock = place_of("dispatch", name), base.clock
    if not clock.hourly and (hourly := {"event_hours", "payback"} & programme.model_fields_set):
        raise wrong_setting("layer_not_for_gas", f"{setting}.{min(hourly)}", "a gas event is a whole day. Remove it.")
    if existing := in_history(programme.peak_mw, clock.months):
        message = (
            f"{setting}: the {existing:,.1f} available before the forecast is in history; only the rest is called."
        )
        findings.info("dispatch_in_history", message)
    size = np.maximum(yearly(programme.peak_mw, clock.months.year) - existing, 0)
    at_meter = load / base.layer_factor[clock.month]
    days = event_days(load, programme, clock)
    change = np.zeros(len(load))
    for first, end in zip(clock.day.searchsorted(days), clock.day.searchsorted(days, "right"), strict=True):
        length = programme.event_hours if clock.hourly else 1
        change[first:end] = event(at_meter[first:end], size[clock.month[first]], length, programme.payback)
    return base.layer(name, change, base.shares(programme.customer_class, f"{setting}.class", ANY_CLASS))
