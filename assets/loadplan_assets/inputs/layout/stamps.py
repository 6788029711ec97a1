"""Each row's date and time, and what the file says of its clock."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.clock_times import (
    PACKED,
    ClockTime,
    are_ranges,
    clock_times,
    period_minutes,
    plain_times,
    range_starts,
    split_stamps,
)
from loadplan_assets.inputs.cells.clocks import clock_in_title
from loadplan_assets.inputs.cells.dates import periods
from loadplan_assets.inputs.cells.names import squashed
from loadplan_assets.inputs.cells.numbers import numbers
from loadplan_assets.inputs.layout.calendar import dates_of
from loadplan_assets.inputs.layout.columns import Columns
from loadplan_assets.inputs.layout.stated_clock import on_its_clock
from loadplan_assets.inputs.layout.vocabulary import FIRST_COLUMN, TIME_HEADER
from loadplan_assets.inputs.reading import quoted
from loadplan_schemas.zones import day_starts

ENDING, BEGINNING = re.compile(r"end|^he(?!a)"), re.compile(r"begin|start|^hb")
WITH_TIME = r"\d.*[\sT,]\d\d?(?::\d\d|\s*[aApP]\.?[mM]|$)|^\d{5}[.,]\d|T\d\d[-+Z]"
WITH_DATE = r"\d{4}|\d[-/.]\w+[-/.]\d"
DAY_ALONE = r"^\d\d? \w+ \d\d$|[\sT]0?0:00(?::00)?(?:\.0+)?Z?$|12:00(?::00)? AM$"
PERIOD = re.compile(r".*(period|interval|halfhour|quarterhour|slot|block)(id|no|number)?|sp|tp|hh")
NAMED = ("hour_ending", "hour_beginning", "hour_ending_utc", "hour_start_utc", "time", "hour")


class Stamps(NamedTuple):
    """Each row's `day` and `ClockTime`; their header; whether they end their intervals; and their zone, if named."""

    times: pd.DataFrame
    header: str
    ending: bool | None
    zone: str


def stamps_of(columns: Columns) -> Stamps | None:
    sheet, reading = columns.sheet, columns.reading
    named = {header: name for name in NAMED if name in reading.options.columns and (header := columns.peek(name))}
    named = named or {header: squashed(header) for header in columns.rest if _is_time(header)}
    whole = [header for header in named if _has_date_and_time(sheet.cells[header])]
    if not whole and (counted := _numbered_periods(columns, named)):
        return counted
    hours = [header for header in named if header not in whole and _is_time_of_day(sheet.cells[header], named[header])]
    if not whole + hours:
        whole = [header for header in columns.rest if _has_date_and_time(sheet.cells[header], strictly=True)][:1]
        named |= dict.fromkeys(whole, "")
    if not whole + hours:
        return None
    header = max(whole + hours, key=lambda each: _merit(columns, each, named[each], each in whole))
    columns.rest = [each for each in columns.rest if each not in (named if header in whole else whole + hours)]
    columns.rest += whole[:1] if header in hours else []
    days, cells, is_range = _days_and_times(columns, header, header in whole)
    name = "hour_beginning" + "_utc" * ("utc" in named[header]) if is_range else named[header]
    times = clock_times(cells).assign(day=days)
    if header in hours and (minute := columns.find("minute")):
        times["minutes"] += numbers(sheet, minute, reading)
    wrong = times["minutes"].isna() & times["day"].notna() | (times["offset"].nunique() > 3)
    sheet.reject(reading, "not_a_time", header, wrong.to_numpy(), "is not an hour such as 18 or 18:00. Correct it.")
    if _side(name) is not False and _midnight_ends_its_day(times):
        times["minutes"] = times["minutes"].replace(0, 1440)
        message = f"{sheet.place}: midnight follows 23:00 on the same date, so it is read as hour ending 24."
        reading.findings.info("hour_convention", message, sheet.file)
    times, zone, clock = on_its_clock(times, columns, header, name)
    ending = _ends(columns, name, header, cells, times["minutes"])
    sheet.taken(reading, header, column=f"interval {'ending' if ending else 'beginning'}", clock=clock)
    return Stamps(times, header, ending, zone)


def _merit(columns: Columns, header: str, name: str, is_whole: bool) -> tuple[bool, ...]:
    """Of several columns of times, the one that leaves least to assume."""
    is_free = is_whole and not columns.reading.options.timezone
    is_fixed = is_free and isinstance(clock_in_title(columns.sheet.title, header), int)
    return (
        is_whole and "utc" in name,
        _side(name) is not None,
        is_fixed and "local" not in name,
        is_free and "local" in name,
    )


def _days_and_times(columns: Columns, header: str, is_whole: bool) -> tuple[np.ndarray, pd.Series, bool]:
    """Each row's day and the text of its time; with True, the start of the range that the file gave."""
    sheet, cells, starts = columns.sheet, columns.sheet.cells[header], None
    if is_whole:
        starts = range_starts(cells)
        day_cells, cells = split_stamps(cells if starts is None else starts)
        days = periods(sheet.with_column(header, day_cells), header, columns.reading, "day")[0]
    else:
        dates = dates_of(columns, "day")
        columns.require({"date": dates})
        days = dates[0]  # type: ignore[index]
    return days, plain_times(cells), starts is not None or are_ranges(cells)


def _numbered_periods(columns: Columns, named: dict[str, str]) -> Stamps | None:
    """Periods such as 1 to 48 count the time since midnight, so a day on which the clocks change has 46 or 50."""
    sheet, reading = columns.sheet, columns.reading
    for header in (*named, *(each for each in columns.rest if PERIOD.fullmatch(squashed(each)))):
        if (minutes := period_minutes(sheet.cells[header])) is None:
            continue
        columns.take(header, "period of the day")
        sheet.reject(reading, "not_a_time", header, minutes.isna().to_numpy(), "is not a period's number. Correct it.")
        days = _days_and_times(columns, header, is_whole=False)[0]
        times = pd.DataFrame({**ClockTime(0)._asdict(), "minutes": minutes, "day": days})
        times, zone, clock = on_its_clock(times, columns, header, named.get(header, ""))
        midnights = day_starts(times["day"], zone or reading.timezone).tz_convert(None)
        times["offset"] = times["offset"].fillna((times["day"] - midnights.to_numpy()) / pd.Timedelta(minutes=1))
        sheet.taken(reading, header, clock=clock)
        reading.use("hour")
        return Stamps(times, header, False, zone)
    return None


def _midnight_ends_its_day(stamps: pd.DataFrame) -> bool:
    """A spreadsheet shows 24:00 as 0:00. Only the order of the rows can tell."""
    minutes, days = stamps["minutes"].to_numpy(), stamps["day"].to_numpy()
    at = np.flatnonzero(minutes[1:] == 0)
    return len(at) > 0 and bool(((minutes[at] >= 23 * 60) & (days[at] == days[at + 1])).mean() > 0.9)


def _is_time(header: str) -> bool:
    """Whatever clock or format follows it in brackets."""
    return header == FIRST_COLUMN or any(
        TIME_HEADER.fullmatch(squashed(each)) for each in (header, re.split(r"[(\[]", header)[0])
    )


def _has_date_and_time(cells: pd.Series, strictly: bool = False) -> bool:
    """`strictly` is for a column whose header says nothing, where a number may be anything."""
    if all(re.fullmatch(PACKED, cell) for cell in cells.iloc[:60].tolist()):
        return cells.iloc[:60].nunique() > 1
    dated = (cell for cell in cells.iloc[:60].tolist() if re.search(WITH_DATE, cell) and (":" in cell or not strictly))
    return any(re.search(WITH_TIME, cell) and not re.search(DAY_ALONE, cell) for cell in dated)


def _is_time_of_day(cells: pd.Series, name: str) -> bool:
    is_hour = re.search(r"time|hour|hr|^h[eb]|end|begin|start", name)
    return name in ("hourending", "hourbeginning") or bool(
        is_hour and clock_times(plain_times(cells.iloc[:60]))["minutes"].notna().mean() > 0.5
    )


def _side(name: str) -> bool | None:
    return True if ENDING.search(name) else False if BEGINNING.search(name) else None


def _ends(columns: Columns, name: str, header: str, cells: pd.Series, minutes: pd.Series) -> bool | None:
    """The header settles it, or the setting, or an hour 24; hours numbered from 0 begin."""
    sheet, reading = columns.sheet, columns.reading
    stated, chosen = _side(name), reading.options.hour
    if chosen and stated in (None, chosen == "ending"):
        return reading.use("hour") == "ending"
    if stated is not None or sheet.says.hour:
        return sheet.says.hour == "ending" if stated is None else stated
    from_zero, to_24 = minutes.min() == 0, minutes.max() >= 1440
    if from_zero == to_24 or (from_zero and not cells.iloc[:60].str.fullmatch(r"\D*\d\d?").all()):
        return None
    side, sign = ("ending", "run to 24") if to_24 else ("beginning", "are numbered from 0")
    message = (
        f"{sheet.place}: the hours in {quoted(header)} {sign}, so they are read as hour {side}. "
        f"If they are not, set {reading.setting('hour')}."
    )
    if not sheet.published:
        reading.findings.info("hour_convention", message, sheet.file)
    return bool(to_24)
