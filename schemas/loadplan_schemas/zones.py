"""Time zones, from the `tzdata` package alone.

`ZoneInfo(name)`, and pandas when given a zone's name, prefer the operating system's files, which differ from one
machine to the next. So every conversion comes here, and `zoneinfo` is left as a host program has it.
"""

from datetime import UTC, datetime, timedelta
from functools import cache
from importlib.resources import files
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

DAY = np.timedelta64(1, "D")
WEEK_SECONDS = 7 * 86_400
RULE_YEARS = range(2037, 1999, -1)


@cache
def zone_names() -> frozenset[str]:
    return frozenset(files("tzdata").joinpath("zones").read_text("utf-8").split())


@cache
def zone(name: str) -> ZoneInfo:
    """Raises KeyError for a name that is no zone."""
    if name not in zone_names():
        raise KeyError(name)
    with files("tzdata.zoneinfo").joinpath(name).open("rb") as rules:
        return ZoneInfo.from_file(rules, key=name)


@cache
def zone_places() -> dict[str, tuple[str, int]]:
    """The country code of each time zone, and its city's latitude in whole degrees."""
    rows = (line.split("\t") for line in files("tzdata.zoneinfo").joinpath("zone.tab").read_text("utf-8").splitlines())
    return {row[2]: (row[0], int(row[1][:3])) for row in rows if not row[0].startswith("#")}


@cache
def standard_time(name: str) -> pd.Timedelta:
    """How far standard time is ahead of UTC: the winter time of the last year in which the zone changed its clocks.

    It is the same in every year, so the sun stays put where a zone has since kept summer time all year.
    """
    for year in RULE_YEARS:
        winter, summer = sorted(_offset(name, _second(year, month)) for month in (1, 7))
        if summer - winter == 3600:
            return pd.Timedelta(seconds=winter)
    return pd.Timedelta(seconds=min(_offset(name, _second(RULE_YEARS[0], month)) for month in (1, 7)))


def local_clock(moments: pd.Series | pd.DatetimeIndex, name: str) -> pd.DatetimeIndex:
    """What the wall clock shows at each moment. Moments that name no zone are in UTC."""
    index = pd.DatetimeIndex(moments)
    utc = index.tz_convert(None) if index.tz else index
    return utc + _offsets(utc.to_numpy(), name)


def in_utc(clock: pd.Series | pd.DatetimeIndex, name: str, first: bool | None = True) -> pd.DatetimeIndex:
    """The moment of each wall-clock time, or NaT for a time that the clocks skip.

    A time that comes twice takes its `first` pass, or its second; with None it is NaT.
    """
    wall = pd.DatetimeIndex(clock).to_numpy()
    early, late = (wall - _offsets(wall + day, name) for day in (-DAY, DAY))
    is_early, is_late = (moment + _offsets(moment, name) == wall for moment in (early, late))
    chosen = np.where(is_early & ~(is_late & (first is False)), early, late)
    known = (is_early | is_late) & ~(is_early & is_late & (early != late) & (first is None))
    return pd.DatetimeIndex(chosen).where(known).tz_localize(UTC)


def day_starts(dates: pd.Series | pd.DatetimeIndex, name: str) -> pd.DatetimeIndex:
    """The first moment of each local date, which is one o'clock where the clocks skip midnight."""
    wall = pd.DatetimeIndex(dates)
    midnight = in_utc(wall, name)
    return midnight.where(midnight.notna(), in_utc(wall + timedelta(hours=1), name))


def _offsets(utc: np.ndarray, name: str) -> np.ndarray:
    known = utc[~np.isnat(utc)]
    if not len(known):
        return np.zeros(len(utc), "timedelta64[s]")
    first, last = (int(moment.astype("datetime64[Y]").astype(int)) + 1970 for moment in (known.min(), known.max()))
    starts, offsets = np.array([spell for year in range(first, last + 1) for spell in _spells(name, year)]).T
    spell = starts.searchsorted(utc.astype("datetime64[s]").astype("int64"), side="right") - 1
    return offsets[spell].astype("timedelta64[s]")


@cache
def _spells(name: str, year: int) -> list[tuple[int, int]]:
    """When the year and each clock change in it begin, with the offset from then on. Both are in seconds."""
    start, end = _second(year, 1), _second(year + 1, 1) - 1
    spells = [(start, _offset(name, start))]
    for week in range(start, end, WEEK_SECONDS):
        before, after = week, min(week + WEEK_SECONDS, end)
        if _offset(name, after) != spells[-1][1]:
            while after - before > 1:
                middle = (before + after) // 2
                before, after = (middle, after) if _offset(name, middle) == spells[-1][1] else (before, middle)
            spells.append((after, _offset(name, after)))
    return spells


def _second(year: int, month: int) -> int:
    return int(datetime(year, month, 1, tzinfo=UTC).timestamp())


def _offset(name: str, second: int) -> int:
    moment = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=second)
    return int((moment.astimezone(zone(name)).utcoffset() or timedelta()).total_seconds())
