"""Finds spikes, dropouts, stuck meters and spells in the wrong scale in hourly load.

Weather moves load gradually and for hours on end, so neither a heat wave nor a cold snap fails these tests.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

SOUND, SPIKE, DROPOUT, STUCK, RESCALED = range(5)
DAYS = 15
JUMP_SHARE = 0.10
JUMP_DEVIATIONS = 8
SPIKE_HOURS = 3
DROPOUT_SHARE = 0.35
DROPOUT_HOURS = 72
STUCK_HOURS = 12
DAYLIGHT_HOURS = 10
RAMP_SHARE = 0.3
SCALE_STEP = 1.8
SPELL_DAYS = 120


def suspect_hours(load: np.ndarray) -> np.ndarray:
    """The verdict on each of a whole number of days' consecutive hours. NaN is a gap."""
    rescaled = _rescaled(load)
    load = np.where(rescaled, np.nan, load)
    days = pd.DataFrame(np.where(load == 0, np.nan, load).reshape(-1, 24))
    top, bottom = (_around(extreme).to_numpy().repeat(24) for extreme in (days.max(axis=1), days.min(axis=1)))
    floor = np.where(bottom > top / 4, bottom / 4, bottom - top / 2)
    high, low = load > 3 * np.abs(top), _sunk(load, load < floor, top) | (load == 0)
    stuck = _stuck(load) & (top > bottom) & ~low
    sound = np.where(high | low | stuck, np.nan, load)
    departure = _excursions(sound)
    verdicts = [rescaled, high | (departure > 0), low | (departure < 0), stuck]
    return np.select(verdicts, [RESCALED, SPIKE, DROPOUT, STUCK], SOUND)


def _rescaled(load: np.ndarray) -> np.ndarray:
    """Spells in another scale or sign: load steps into them within an hour, and stays far from its season's level."""
    hours = np.flatnonzero(np.abs(load) > 0)
    size, rescaled = np.log(np.abs(load[hours])), np.zeros(len(load), bool)
    days = pd.DataFrame(load.reshape(-1, 24))
    highs = days.max(axis=1)
    if highs.median() > 0 and (highs < 0).any():
        near = (highs < 0).rolling(3, center=True, min_periods=1).max().to_numpy(bool)
        rescaled = near.repeat(24) & (load < 0)
    cuts = _scale_steps(size, hours)
    if not cuts:
        return rescaled
    off = size - _seasonal_level(size, hours)
    for spell in np.split(np.arange(len(hours)), cuts):
        # A doubling that lasts for months may be real, as when two systems merge.
        if len(spell) >= 24 and abs(np.median(off[spell])) > np.log(1.5 if len(spell) < SPELL_DAYS * 24 else 3):
            rescaled[hours[spell]] = True
    return rescaled


def _scale_steps(size: np.ndarray, hours: np.ndarray) -> list[int]:
    """The readings at which the logarithm of load steps, and the next day's differs from the last day's as much."""
    step, cuts = np.diff(size), []
    least = np.log(np.where(np.diff(hours) > SPIKE_HOURS, 3, SCALE_STEP))  # weather can change during a gap
    for at in np.flatnonzero(np.abs(step) > least):
        lasting = np.median(size[at + 1 : at + 25]) - np.median(size[max(0, at - 23) : at + 1])
        if lasting / step[at] > 0.6:
            cuts.append(int(at) + 1)
    return cuts


def _seasonal_level(size: np.ndarray, hours: np.ndarray) -> np.ndarray:
    """The median over the three months around each reading, in all years, less what is plainly in another scale."""
    overall = np.quantile(size, 0.5, method="lower")
    plausible = pd.Series(size).where(np.abs(size - overall) < np.log(3))
    day = hours // 24 % 365
    level = plausible.groupby(day).median().rolling(91, center=True, min_periods=1).median().fillna(overall)
    return level[day].to_numpy()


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
    is_low: np.ndarray


def _jumps(load: np.ndarray, hours: np.ndarray) -> Jumps:
    days = pd.DataFrame(load.reshape(-1, 24))
    change = np.diff(load[hours])
    typical = _around(days).to_numpy().ravel()[hours]
    unusual = change - np.diff(typical)
    noise = np.full(len(load), np.nan)
    noise[hours[1:]] = np.abs(unusual)
    day = hours[1:] // 24
    usual = _around(pd.DataFrame(noise.reshape(-1, 24)).mean(axis=1)).to_numpy()[day]
    level = np.maximum(_around(days.mean(axis=1)).to_numpy()[day], np.minimum(load[hours[1:]], load[hours[:-1]]))
    counts = np.maximum(JUMP_SHARE * level, JUMP_DEVIATIONS * usual).clip(min=1e-12)
    return Jumps(change, unusual, np.abs(unusual) / counts, level, (load[hours] < (1 - DROPOUT_SHARE) * typical)[1:])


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
    deep = min(-out, back) > DROPOUT_SHARE * jumps.level[start] and jumps.is_low[start:end].any()
    return bool(turns and undone and steps and (deep or length <= SPIKE_HOURS))
