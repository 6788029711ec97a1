"""Times of day as people write them: `18`, `HE18`, `1800`, `24:00`, `02:00 DST`, `8 p.m. PDT`, `17:00-05:00`."""

import re
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from loadplan_assets.inputs.cells.clocks import OFFSETS, PREVAILING
from loadplan_schemas import zones

REPEATED = ("dst", "x", "*", "b", "r")
TIME = re.compile(
    r"(?:h(?:[ebr]|our)?[ _]?(?:ending|beginning)?[ _]?)?(?P<hour>\d\d?)"
    r"(?:[:h]?(?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d+)?))?)?\s*(?:(?P<half>[ap])\.?m\.?)?\s*"
    r"(?:(?:utc|gmt)?(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>\d\d)?|(?P<word>[a-z*]+))?"
)
RANGE = re.compile(r"\d\d?(?::\d\d){0,2} ?[-–] ?(\d\d?(?::\d\d){0,2})")
UNTIL = r"(\d:\d\d.*?)(?:\s+-\s+|\s*–\s*|\s+to\s+|/|-)\d{1,4}[-./]\w+[-./]\d{1,4}[\sT]\d.*"
FRACTION = r"0(\.\d+)?|1(\.0+)?"
PACKED = r"(19|20)\d\d[01]\d[0-3]\d[0-2]\d([0-5]\d){0,2}"
ISO_STAMP = r"\d{4}-\d\d-\d\d[T ]\d\d.*"
STAMP = r"^(?P<day>.*?)(?:(?:[\s,]+|T)(?P<time>\d\d?(?::\d\d|\s*[aApP]\.?[mM]).*))?$"


class ClockTime(NamedTuple):
    """Minutes after midnight and ahead of UTC (NaN unless stated), a mark as the repeat, and any seconds."""

    minutes: float
    offset: float = np.nan
    repeat: bool = False
    seconds: float = 0


def standard_offset(moment: pd.Timestamp, zone: str) -> pd.Timedelta:
    """How far the zone's standard time is ahead of UTC in that year."""
    return pd.Timedelta(
        min(datetime(moment.year, month, 15, tzinfo=zones.zone(zone)).utcoffset() or timedelta() for month in (1, 7))
    )


def clock_time(text: str) -> ClockTime:
    text = f"{float(text):g}" if re.fullmatch(r"\d\d?(\.\d+)?([eE]\+?0?\d)|\d\d?\.0+", text) else text
    match = TIME.fullmatch(text[:40].lower().replace("(", "").replace(")", ""))
    if not match or (match["word"] and match["word"] not in (*OFFSETS, *REPEATED, *PREVAILING)):
        return ClockTime(np.nan)
    hour, minute = int(match["hour"]), int(match["minute"] or 0)
    if hour > (12 if match["half"] else 25) or minute > 59:
        return ClockTime(np.nan)
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"] == "p")
    offset = OFFSETS.get(match["word"], np.nan)
    if match["sign"]:
        offset = int(match["sign"] + "1") * (int(match["hours"]) * 60 + int(match["minutes"] or 0))
    seconds = float(match["second"] or 0)
    return ClockTime(hour * 60 + minute + round(seconds / 60), offset, match["word"] in REPEATED, seconds)


def clock_times(cells: pd.Series) -> pd.DataFrame:
    codes, texts = pd.factorize(cells)
    parsed = pd.DataFrame([clock_time(text) for text in texts.tolist()], columns=ClockTime._fields)
    return pd.DataFrame({name: column.to_numpy()[codes] for name, column in parsed.items()})


def split_stamps(cells: pd.Series) -> tuple[pd.Series, pd.Series]:
    """The date and the time of each stamp. A stamp with no time is midnight, as spreadsheets show it."""
    if cells.str.fullmatch(ISO_STAMP).all():
        return cells.str.slice(0, 10), cells.str.slice(11)
    if cells.str.fullmatch(PACKED).all():
        return cells.str.slice(0, 8), cells.str.slice(8, 12)
    if cells.str.fullmatch(r"\d{5}([.,]\d+)?").all():
        minutes = (cells.str.replace(",", ".").astype(float) * 1440).round().astype(int)
        return (minutes // 1440).astype("str"), _of_minutes(minutes % 1440)
    parts = pc.extract_regex(pa.array(cells.str.replace("\n", " ", regex=False)), STAMP)
    day, time = (
        pd.Series(pd.array(pc.struct_field(parts, name), dtype="str"), cells.index) for name in ("day", "time")
    )
    return day, time.mask(time == "", "00:00")


def range_starts(cells: pd.Series) -> pd.Series | None:
    """The start of each stamp such as `14.01.2020 00:00 - 14.01.2020 01:00`; None if they are no such ranges."""
    return cells.str.replace(UNTIL, r"\1", regex=True) if re.search(UNTIL, cells.iloc[0]) else None


def period_minutes(cells: pd.Series) -> pd.Series | None:
    """When each period starts, if the cells count a day's half hours or shorter periods, from 0 or 1."""
    numbers = period_numbers(cells.unique().tolist())
    return None if numbers is None else cells.map(numbers).reset_index(drop=True)


def period_numbers(texts: list[str]) -> dict[str, int] | None:
    found = {text: re.fullmatch(r"[A-Za-z_ ]{0,10}(\d{1,3})(\.0)?", text) for text in texts[:400]}
    numbers = {text: int(match[1]) for text, match in found.items() if match}
    first, count = min(numbers.values(), default=2), len(set(numbers.values()))
    lengths = [length for length in (30, 15, 10, 5) if count * length in (1380, 1440, 1500)]
    if first > 1 or not lengths or max(numbers.values()) != first + count - 1:
        return None
    return {text: (number - first) * lengths[0] for text, number in numbers.items()}


def plain_times(cells: pd.Series) -> pd.Series:
    """`17:00-18:00` as its start, and a spreadsheet's 0.75 of a day as 18:00."""
    if are_ranges(cells):
        return cells.str.replace(r"\s*[-–].*", "", regex=True)
    first = set(cells.iloc[:60].tolist())
    if len(first) > 3 and all(re.fullmatch(FRACTION, cell) for cell in first) and cells.str.fullmatch(FRACTION).all():
        return _of_minutes((cells.astype(float) * 1440).round().astype(int))
    return cells


def _of_minutes(minutes: pd.Series) -> pd.Series:
    return (minutes // 60 * 100 + minutes % 60).astype("str").str.zfill(4)


def are_ranges(cells: pd.Series) -> bool:
    """A UTC offset looks the same, but does not change from hour to hour."""
    ends = [found[1] for cell in cells.iloc[:60].tolist() if (found := RANGE.fullmatch(cell))]
    return len(set(ends)) > 3
