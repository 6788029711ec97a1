"""Finds spikes, dropouts and stuck meters in hourly load, from the weeks around each hour alone.

Weather moves load gradually and for hours on end, so neither a heat wave nor a cold snap fails these tests.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

SOUND, SPIKE, DROPOUT, STUCK = range(4)
DAYS = 15
JUMP_SHARE = 0.10
JUMP_DEVIATIONS = 8
SPIKE_HOURS = 3
DROPOUT_SHARE = 0.35
DROPOUT_HOURS = 72
STUCK_HOURS = 12
DAYLIGHT_HOURS = 10
RAMP_SHARE = 0.3


def suspect_hours(load: np.ndarray) -> np.ndarray:
    """The verdict on each of a whole number of days' consecutive hours. NaN is a gap."""
    days = pd.DataFrame(np.where(load == 0, np.nan, load).reshape(-1, 24))
    top, bottom = (_around(extreme).to_numpy().repeat(24) for extreme in (days.max(axis=1), days.min(axis=1)))
    floor = np.where(bottom > top / 4, bottom / 4, bottom - top / 2)
    high, low = load > 3 * np.abs(top), _sunk(load, load < floor, top) | (load == 0)
    stuck = _stuck(load) & (top > bottom) & ~low
    sound = np.where(high | low | stuck, np.nan, load)
    departure = _excursions(sound)
    return np.select([high | (departure > 0), low | (departure < 0), stuck], [SPIKE, DROPOUT, STUCK], SOUND)


def _around(daily: pd.Series | pd.DataFrame) -> pd.Series | pd.DataFrame:
    return daily.rolling(DAYS, center=True, min_periods=1).median()


def _sunk(load: np.ndarray, below: np.ndarray, top: np.ndarray) -> np.ndarray:
    """The hours below the floor, less those that load ramps down to and out of within a day, as under solar."""
    edges = np.diff(below, prepend=False, append=False).nonzero()[0]
    starts, ends = edges[::2], edges[1::2]
    step = np.abs(np.diff(load, prepend=np.nan, append=np.nan))
    ramps = (ends - starts <= DAYLIGHT_HOURS) & (np.maximum(step[starts], step[ends]) < RAMP_SHARE * top[starts])
    sunk = below.copy()
    sunk[below] = np.repeat(~ramps, ends - starts)
    return sunk


def _stuck(load: np.ndarray) -> np.ndarray:
    run = np.cumsum(np.diff(load, prepend=np.nan) != 0)
    return np.bincount(run)[run] >= STUCK_HOURS


class Jumps(NamedTuple):
    """From each reading to the next: the change, what is unusual in it, and that as a multiple of what counts."""

    change: np.ndarray
    unusual: np.ndarray
    size: np.ndarray
    level: np.ndarray


def _jumps(load: np.ndarray, hours: np.ndarray) -> Jumps:
    days = pd.DataFrame(load.reshape(-1, 24))
    change = np.diff(load[hours])
    unusual = change - np.diff(_around(days).to_numpy().ravel()[hours])
    noise = np.full(len(load), np.nan)
    noise[hours[1:]] = np.abs(unusual)
    day = hours[1:] // 24
    usual = _around(pd.DataFrame(noise.reshape(-1, 24)).mean(axis=1)).to_numpy()[day]
    level = np.maximum(_around(days.mean(axis=1)).to_numpy()[day], np.minimum(load[hours[1:]], load[hours[:-1]]))
    counts = np.maximum(JUMP_SHARE * level, JUMP_DEVIATIONS * usual).clip(min=1e-12)
    return Jumps(change, unusual, np.abs(unusual) / counts, level)


def _excursions(load: np.ndarray) -> np.ndarray:
    """1 or -1 in the hours between a sudden jump and the jump that undoes it, and 0 elsewhere."""
    hours = np.flatnonzero(~np.isnan(load))
    jumps, sign, resume = _jumps(load, hours), np.zeros(len(load), int), 0
    sudden = np.flatnonzero((jumps.size > 0.7) & (np.diff(hours) <= SPIKE_HOURS))
    for order, start in enumerate(sudden):
        for end in sudden[order + 1 : order + 4] if start >= resume else ():
            length = hours[end] - hours[start + 1] + 1
            if (
                length <= DROPOUT_HOURS
                and max(jumps.size[start], jumps.size[end]) > 1
                and _is_excursion(jumps, int(start), int(end), length)
            ):
                sign[hours[start + 1 : end + 1]], resume = np.sign(jumps.unusual[start]), end + 1
                break
    return sign


def _is_excursion(jumps: Jumps, start: int, end: int, length: int) -> bool:
    """Passing cloud over rooftop solar also dips for hours, but it ramps where a fault steps."""
    out, back = jumps.unusual[[start, end]]
    sizes = jumps.size[[start, end]]
    turns = out * back < 0 and jumps.change[start] * jumps.change[end] < 0
    undone = abs(jumps.unusual[start : end + 1].sum()) < max(abs(out), abs(back)) / 2
    beside = np.abs(jumps.unusual.take([start - 1, end + 1], mode="clip")).max()
    steps = end == start + 1 or (sizes.min() > 1 and beside < min(abs(out), abs(back)) / 2)
    deep = min(-out, back) > DROPOUT_SHARE * jumps.level[start]
    return bool(turns and undone and steps and (deep or length <= SPIKE_HOURS))
