"""Each row's date and time, and what the file says of its clock."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.clock_times import (
    OFFSETS,
    are_ranges,
    clock_times,
    plain_times,
    split_stamps,
    standard_offset,
)
from loadplan_assets.inputs.cells.dates import periods
from loadplan_assets.inputs.cells.names import slug, squashed
from loadplan_assets.inputs.cells.numbers import numbers
from loadplan_assets.inputs.layout.calendar import FIRST_COLUMN, dates_of
from loadplan_assets.inputs.layout.columns import Columns
from loadplan_assets.inputs.layout.vocabulary import TIME_HEADER
from loadplan_assets.inputs.reading import quoted

ENDING, BEGINNING = re.compile(r"end|^he(?!a)"), re.compile(r"begin|start|^hb")
WITH_TIME = r"\d.*[\sT,]\d\d?(?::\d\d|\s*[aApP]\.?[mM]|$)|^\d{5}[.,]\d"
WITH_DATE = r"\d{4}|\d[-/.]\w+[-/.]\d"
DAY_ALONE = r"^\d\d? \w+ \d\d$|[\sT]0?0:00(?::00)?(?:\.0+)?Z?$|12:00(?::00)? AM$"
NAMED = ("hour_ending", "hour_beginning", "hour_ending_utc", "hour_start_utc", "time", "hour")


class Stamps(NamedTuple):
    """Each row's `day`, `minutes`, `offset` and `repeat`; their header; and whether they end their intervals."""

    times: pd.DataFrame
    header: str
    ending: bool | None


def stamps_of(columns: Columns) -> Stamps | None:
    sheet, reading = columns.sheet, columns.reading
    named = {header: name for name in NAMED if name in reading.options.columns and (header := columns.peek(name))}
    named = named or {header: squashed(header) for header in columns.rest if _is_time(header)}
    whole = [header for header in named if _has_date_and_time(sheet.cells[header])]
    hours = [header for header in named if header not in whole and _is_time_of_day(sheet.cells[header], named[header])]
    candidates = whole + hours
    if not candidates:
        return None
    header = max(candidates, key=lambda each: (each in whole and "utc" in named[each], _side(named[each]) is not None))
    columns.rest = [each for each in columns.rest if each not in candidates]
    if header in whole:
        day_cells, time_cells = split_stamps(sheet.cells[header])
        days = periods(sheet.with_cells(sheet.cells.assign(**{header: day_cells.array})), header, reading, "day")[0]
        columns.rest = [each for each in columns.rest if each not in named]
    else:
        columns.rest += whole[:1]
        dates = dates_of(columns, "day")
        columns.require({"date": dates})
        days, time_cells = dates[0], sheet.cells[header]  # type: ignore[index]
    name = named[header]
    if header in hours:
        name = "hour_beginning" + "_utc" * ("utc" in name) if are_ranges(time_cells) else name
        time_cells = plain_times(time_cells)
    stamps = clock_times(time_cells).assign(day=days)
    if header in hours and (minute := columns.find("minute")):
        stamps["minutes"] += numbers(sheet, minute, reading)
    wrong = stamps["minutes"].isna() & stamps["day"].notna() | (stamps["offset"].nunique() > 3)
    sheet.reject(reading, "not_a_time", header, wrong.to_numpy(), "is not an hour such as 18 or 18:00. Correct it.")
    if _side(name) is not False and _midnight_ends_its_day(stamps):
        stamps["minutes"] = stamps["minutes"].replace(0, 1440)
        message = f"{sheet.place}: midnight follows 23:00 on the same date, so it is read as hour ending 24."
        reading.findings.info("hour_convention", message, sheet.file)
    stamps["offset"] = stamps["offset"].fillna(_stated_offset(columns, header, name, stamps["day"].min()))
    return Stamps(stamps, header, _ends(columns, name, header, time_cells, stamps["minutes"]))


def _midnight_ends_its_day(stamps: pd.DataFrame) -> bool:
    """A spreadsheet shows 24:00 as 0:00. Only the order of the rows can tell."""
    minutes, days = stamps["minutes"].to_numpy(), stamps["day"].to_numpy()
    at = np.flatnonzero(minutes[1:] == 0)
    return len(at) > 0 and bool(((minutes[at] >= 23 * 60) & (days[at] == days[at + 1])).mean() > 0.9)


def _stated_offset(columns: Columns, header: str, name: str, first: pd.Timestamp) -> float | pd.Series:
    """Minutes ahead of UTC, from the header, a column of time zones or the title. NaN if none says."""
    sheet, reading = columns.sheet, columns.reading
    if "utc" in name:
        return 0
    if re.search(r"standard|(^|_)lst$", slug(header)) and pd.notna(first):
        return standard_offset(first, reading.timezone).total_seconds() / 60
    if words := [word for word in slug(header).split("_") if word in OFFSETS]:
        return OFFSETS[words[0]]
    if reading.options.timezone or sheet.published:
        return np.nan
    if zone := next((each for each in columns.rest if squashed(each) in ("timezone", "tz")), None):
        offsets = sheet.cells[zone].str.lower().map(OFFSETS).astype(float).reset_index(drop=True)
        if offsets.notna().any():
            columns.rest.remove(zone)
            return offsets
    if re.search(r"\b(UTC|GMT)\b(?! ?[-+−])", sheet.title) and not re.search(r"(?i)local|\d ?(UTC|GMT)", sheet.title):
        message = (
            f"{sheet.place}: times are read as UTC, as its title says. If they are not, set "
            f"{reading.setting('timezone')}."
        )
        reading.findings.info("hour_convention", message, sheet.file)
        return 0
    return np.nan


def _is_time(header: str) -> bool:
    return header == FIRST_COLUMN or bool(TIME_HEADER.fullmatch(squashed(header)))


def _has_date_and_time(cells: pd.Series) -> bool:
    dated = (cell for cell in cells.iloc[:60].tolist() if re.search(WITH_DATE, cell))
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
