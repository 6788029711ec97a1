"""From local clock times to UTC, through the ways in which files deal with the two days when the clocks change.

A frame here is one series. It has each interval's local `start`, its `value`, and `repeat` where a file marks the
second pass through an hour.
"""

import numpy as np
import pandas as pd

from loadplan_assets.inputs.reading import Reading
from loadplan_schemas.zones import in_utc

HOUR = pd.Timedelta(hours=1)
SUMMED = 1.6
"""A lone reading this many times its neighbours holds both passes through the repeated hour."""


def to_utc(rows: pd.DataFrame, zone: str, ending: bool, reading: Reading) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows with `start` in UTC, and those among them that were repaired."""
    rows = _renumbered(rows, zone, reading)
    rows = rows.assign(utc=_utc(rows["start"], zone))
    changes = rows["day"].isin(rows["day"][rows["utc"].isna()].unique())
    if not changes.any():
        return rows.assign(start=rows["utc"]), rows[:0]
    days, spring = _spring(rows[changes], zone, ending, reading)
    days, autumn = _autumn(days, zone, ending)
    rows = pd.concat([rows[~changes], days], ignore_index=True)
    return rows.assign(start=rows["utc"]), pd.concat([spring, autumn])


def keeps_standard_time(rows: pd.DataFrame, zone: str) -> bool:
    """Whether readings shorter than an hour run on through the hour that the clocks skip, and are no fillers."""
    if (rows["step"] >= HOUR).all() or rows["start"].duplicated().any():
        return False
    values = rows.set_index("start")["value"]
    skipped = rows[_utc(rows["start"], zone, first=True).isna() & (rows["step"] < HOUR)]
    before, after = (values.reindex(skipped["start"] + hours * HOUR).to_numpy() for hours in (-1, 1))
    own = skipped["value"].to_numpy()
    return len(set(own)) > 1 and bool(((own != 0) & (own != before) & (own != after) & ~np.isnan(before)).all())


def _utc(clock: pd.Series, zone: str, first: bool | None = None) -> pd.Series:
    """NaT for a time that never comes and, unless `first` says which pass is meant, for one that comes twice."""
    return pd.Series(in_utc(clock, zone, first).tz_convert(None), clock.index)


def _changes_on(day: pd.Timestamp, zone: str) -> tuple[pd.Timestamp | None, bool]:
    """The clock hour that is skipped or repeated on this day, and whether it is repeated."""
    clock = pd.Series(pd.date_range(day, periods=24, freq="h"))
    odd = clock[_utc(clock, zone).isna()]
    return (None, False) if odd.empty else (odd.iloc[0], bool(_utc(odd, zone, first=True).notna().all()))


def _renumbered(rows: pd.DataFrame, zone: str, reading: Reading) -> pd.DataFrame:
    """Days whose hours are counted 1 to 25, put on the clock. Hour 25 is either the last hour or the repeated one."""
    extra = rows[rows["start"] - rows["day"] >= 24 * HOUR]
    if extra.empty:
        return rows
    rows = rows.drop(extra.index[extra["value"] == 0])
    stray = []
    for day, last in extra[extra["value"] != 0].groupby("day"):
        change, repeats = _changes_on(day, zone)
        if not repeats:
            stray.append(last)
            continue
        today = rows[rows["day"] == day].sort_values("start")
        later = today.index[today["start"] >= change + HOUR]
        tomorrow = rows[rows["day"] == day + 24 * HOUR].nsmallest(2, "start")["value"].tolist()
        counted = today["value"].tolist()
        inserted = [*counted[: -len(later)], *last["value"], *counted[-len(later) : -len(last)]]
        if _roughness(counted + tomorrow) <= _roughness(inserted + tomorrow):
            rows.loc[later, "start"] -= HOUR
            rows.loc[later, "repeat"] = True
        else:
            rows.loc[last.index, "start"] -= day + 24 * HOUR - change
            rows.loc[last.index, "repeat"] = True
    if stray:
        problem = "{day:%Y-%m-%d} has no such hour, since the clocks do not go back that day. Check the time zone."
        reading.report("error", "not_a_time", pd.concat(stray), lambda row: problem.format(day=row["day"]))
    return rows


def _roughness(values: list[float]) -> float:
    return float(np.abs(np.diff(values, 2)).sum())


def _spring(rows: pd.DataFrame, zone: str, ending: bool, reading: Reading) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for the hour that never comes is a filler, or else belongs one hour earlier in place of a filler."""
    skipped = rows[_utc(rows["start"], zone, first=True).isna()]
    starts = rows["start"].tolist()
    value, index = dict(zip(starts, rows["value"], strict=True)), dict(zip(starts, rows.index, strict=True))
    moved: dict[int, pd.Timestamp] = {}
    fillers, unexplained = [], []
    for at, start, own in zip(skipped.index, skipped["start"], skipped["value"], strict=True):
        two_before, before, after = (value.get(start + hours * HOUR, np.nan) for hours in (-2, -1, 1))
        today = [start.replace(hour=hour) for hour in range(24)]
        if all(value.get(hour) for hour in today[:23]) and not value.get(today[23]):  # counted from 1 to 23
            moved |= {index[hour]: hour + HOUR for hour in today[start.hour : 23]}
            fillers += [index[today[23]]] if today[23] in index else []
        elif own != 0 and ending and (np.isnan(before) or before == 0 or _is_mean(before, two_before, own)):
            moved[at] = start - HOUR
            fillers += [] if np.isnan(before) else [index[start - HOUR]]
        else:
            fillers.append(at)
            unexplained += [] if own in (0, before, after) or _is_mean(own, before, after) else [at]
    if len(unexplained) > len(skipped) / 2 and not reading.options.timezone:
        message = (
            f"there is a reading for the hour that the clocks skip on {rows['start'][unexplained[0]]:%Y-%m-%d}, which "
            f'is dropped. If the file keeps standard time all year, set {reading.setting("timezone")} = "standard".'
        )
        reading.summarise("warning", "maybe_standard_time", rows.loc[unexplained], message)
    rows.loc[list(moved), "utc"] = _utc(pd.Series(moved, dtype="datetime64[ns]"), zone)
    return rows.drop(fillers), rows.loc[fillers]


def _is_mean(value: float, before: float, after: float) -> bool:
    return abs(value - (before + after) / 2) <= (0.5 if value % 1 == 0 else 1e-5 * abs(value))


def _autumn(rows: pd.DataFrame, zone: str, ending: bool) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Two readings take the order that joins their neighbours best. A lone one serves for both passes."""
    rows = _with_both_passes(rows, zone, ending)
    known = rows[~(rows["early"] < rows["late"])].sort_values("utc")
    twice = rows[rows["early"] < rows["late"]].sort_values(["early", "repeat", "value"])
    around = known if len(known) else twice.assign(utc=twice["early"])
    first, second = (
        np.interp(twice[slot].astype("int64"), around["utc"].astype("int64"), around["value"]) if len(around) else 0
        for slot in ("early", "late")
    )
    passes = twice.groupby("early")
    single, marked = passes["value"].transform("size") == 1, passes["repeat"].transform("any")
    falling = (first > second) & ~single
    is_late = twice["repeat"].where(
        marked & (single | ~passes["repeat"].transform("all")), (passes.cumcount() == 1) != falling
    )
    lone = single & ~marked
    summed = lone & twice["additive"] & (first > 0) & (twice["value"] > SUMMED * (first + second) / 2)
    twice = twice.assign(utc=twice["late"].where(is_late, twice["early"]), value=twice["value"] / (1 + summed))
    copies = twice.assign(utc=twice["late"])[lone]
    return pd.concat([known, twice, copies]).drop(columns=["early", "late"]), copies


def _with_both_passes(rows: pd.DataFrame, zone: str, ending: bool) -> pd.DataFrame:
    """With the `early` and `late` moments that each row could be. They differ only in the repeated hour."""
    # A stamp that is the wall clock at its interval's end repeats one step before an hour-ending label does.
    ends_twice = _utc(rows["start"] + rows["step"], zone).isna()
    by_end = ending and (rows.duplicated("start") & rows["utc"].notna() & ends_twice).any()
    lag = rows["step"] * int(by_end)
    early, late = (_utc(rows["start"] + lag, zone, first) - lag for first in (True, False))
    return rows.assign(early=early, late=late, utc=rows["utc"].fillna(early))
