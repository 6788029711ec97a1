"""Dispatchable programmes: called on each year's highest days, around the day's peak."""

import numpy as np
import pandas as pd

from loadplan_assets.layers.baseline import Baseline, Layer
from loadplan_assets.libraries.calendar.periods import WholeMonths
from loadplan_assets.libraries.classes.sharing import ANY_CLASS
from loadplan_assets.libraries.paths.dated import in_history, place_of, yearly
from loadplan_schemas.findings import Findings, wrong_setting
from loadplan_schemas.settings.layer_kinds import DispatchSettings

DAY_STARTS = 4
"""An event's day runs from 04:00, so that a peak around midnight is one event and not two."""


def dispatch_days(clock: WholeMonths) -> np.ndarray:
    """Each period's day for dispatch, which never reaches into another month."""
    if not clock.hourly:
        return clock.day
    return clock.day - ((clock.hour < DAY_STARTS) & (clock.dates.day.to_numpy()[clock.day] > 1))


def event_days(peaks: pd.Series, programme: DispatchSettings, clock: WholeMonths) -> np.ndarray:
    """The highest allowed days of each year. A part year has its share of the events."""
    peaks = peaks[clock.dates.month[peaks.index].isin(programme.months)]
    years = clock.dates.year[peaks.index]
    months_left = np.mean([month >= clock.months[0].month for month in set(programme.months)])
    allowed = np.ceil(programme.events_per_year * np.where(years == clock.months[0].year, months_left, 1))
    return peaks.index[peaks.groupby(years).rank(method="first", ascending=False) <= allowed].to_numpy()


def block_cut(load: np.ndarray, size: float, length: int) -> np.ndarray:
    """The full cut, through the highest run of periods that holds the day's peak."""
    top = int(load.argmax())
    earliest = max(top - length + 1, 0)
    start = earliest + int(np.convolve(load, np.ones(length), "valid")[earliest : top + 1].argmax())
    cut = np.zeros(len(load))
    cut[start : start + length] = np.clip(load[start : start + length], 0, size)
    return cut


def level_cut(load: np.ndarray, size: float, length: int) -> np.ndarray:
    """The day shaved to the lowest level that the programme's power and energy can hold."""
    floor = max(load.max() - size, -_fill_level(-load, size * length), 0)
    return np.maximum(load - floor, 0)


def _fill_level(load: np.ndarray, energy: float) -> float:
    """The level that this energy reaches when poured into the lowest periods."""
    return float(((energy + np.cumsum(np.sort(load))) / np.arange(1, len(load) + 1)).min())


def event(load: np.ndarray, size: float, programme: DispatchSettings) -> np.ndarray:
    """One day's change in load: the cut, and its payback in the lowest of the other hours."""
    shave = level_cut if programme.flexible else block_cut
    cut = shave(load, size, min(programme.event_hours, len(load)))
    if not programme.payback or not cut.any():
        return -cut
    free = cut == 0 if (cut == 0).any() else cut > 0
    level = _fill_level((load - cut)[free], programme.payback * cut.sum())
    return free * np.maximum(level - (load - cut), 0) - cut


def dispatch_layer(
    name: str, programme: DispatchSettings, load: np.ndarray, base: Baseline, findings: Findings
) -> Layer:
    """`load` is at the generator, with every earlier layer in it."""
    setting, clock = place_of("dispatch", name), base.clock
    if not clock.hourly and (hourly := {"event_hours", "flexible", "payback"} & programme.model_fields_set):
        raise wrong_setting("layer_not_for_gas", f"{setting}.{min(hourly)}", "a gas event is a whole day. Remove it.")
    if existing := in_history(programme.peak_mw, clock.months):
        message = (
            f"{setting}: the {existing:,.1f} available before the forecast is in history; only the rest is called."
        )
        findings.info("dispatch_in_history", message)
    size = np.maximum(yearly(programme.peak_mw, clock.months.year) - existing, 0)
    if not size.any():
        message = f"{setting} cuts nothing: it never grows beyond what history already holds. Check its years."
        findings.warn("layer_outside_forecast", message, "study.toml")
    at_meter = load / base.layer_factor[clock.month]
    day = dispatch_days(clock)
    called = event_days(pd.Series(load).groupby(day).max(), programme, clock)
    change = np.zeros(len(load))
    for first, end in zip(day.searchsorted(called), day.searchsorted(called, "right"), strict=True):
        change[first:end] = event(at_meter[first:end], size[clock.month[first]], programme)
    return base.layer(name, change, base.shares(programme.customer_class, f"{setting}.class", ANY_CLASS))
