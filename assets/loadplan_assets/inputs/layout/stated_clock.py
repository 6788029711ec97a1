"""Which clock a column of times is on, from all that its file and the settings say."""

import re

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.clock_times import standard_offset
from loadplan_assets.inputs.cells.clocks import STANDARD, Clock, clock_in_cell, clock_in_title, clock_named, clock_words
from loadplan_assets.inputs.cells.names import slug, squashed
from loadplan_assets.inputs.layout.columns import Columns
from loadplan_schemas.zones import day_starts

ZONE_HEADERS = ("timezone", "tz", "utcoffset", "gmtoffset", "offset", "timezoneoffset", "tzoffset")
DAY, MINUTE = pd.Timedelta(days=1), pd.Timedelta(minutes=1)


def on_its_clock(times: pd.DataFrame, columns: Columns, header: str, name: str) -> tuple[pd.DataFrame, str, str]:
    """The times with each `offset` that is known, the zone of the others if one is named, and both in words."""
    reading = columns.reading
    if times["offset"].notna().all() or times["day"].isna().all():
        return times, "", "the offset in each stamp"
    clock, source = _stated(columns, header, name)
    if isinstance(clock, pd.Series):
        return times.assign(offset=times["offset"].fillna(clock)), "", f"the offsets in {source}"
    if clock is None:
        return times, "", f"{clock_words(reading.timezone)}, the study's"
    words = f"{clock_words(clock)}, by {source}"
    standard = standard_offset(times["day"].min(), reading.timezone) // MINUTE
    offset = standard if clock == STANDARD else 0 if clock == "UTC" else clock
    if offset in (standard, standard + 60) and source != "the settings" and changes_clocks(times, reading.timezone):
        words = f"{clock_words(reading.timezone)}, since its days have 23 and 25 hours, and not as {words}"
        offset, source = reading.timezone, "its days"
    if source not in ("the settings", "its header"):
        message = (
            f"{columns.sheet.place}: times are read as {words}. If they are not, set {reading.setting('timezone')}."
        )
        reading.findings.info("hour_convention", message, columns.sheet.file)
    if isinstance(offset, str):
        return times, offset, words
    return times.assign(offset=times["offset"].fillna(offset)), "", words


def changes_clocks(times: pd.DataFrame, zone: str) -> bool:
    """Whether the days on which the zone changes its clocks have 23 and 25 hours in the file."""
    counts = times["day"].value_counts()
    hours = (day_starts(counts.index + DAY, zone) - day_starts(counts.index, zone)) / pd.Timedelta(hours=1)
    odd = hours != 24
    return bool(odd.any() and np.allclose(24 * counts[odd] / counts.median(), hours[odd]))


def _stated(columns: Columns, header: str, name: str) -> tuple[Clock | pd.Series | None, str]:
    sheet, reading = columns.sheet, columns.reading
    own = clock_named(header)
    if own is None:
        is_standard = re.search(r"standard|(^|_)lst$", slug(header))
        own = 0 if "utc" in name else STANDARD if is_standard else clock_named(slug(header).upper())
    if own == STANDARD or isinstance(own, int):
        return own, "its header"
    if reading.use("timezone"):
        return reading.options.timezone, "the settings"
    if zones := next((each for each in columns.rest if squashed(each) in ZONE_HEADERS), None):
        clocks = {cell: clock_in_cell(cell) for cell in sheet.cells[zones].unique()[:20]}
        offsets = {cell: clock for cell, clock in clocks.items() if isinstance(clock, int)}
        if len(offsets) > 1 or (len(known := set(clocks.values()) - {None}) == 1):
            by_row = sheet.cells[columns.take(zones, "time zone")].map(offsets).astype(float).reset_index(drop=True)
            return by_row if len(offsets) > 1 else known.pop(), f'column "{zones}"'
    if own is not None:
        return own, "its header"
    if sheet.says.clock:
        return sheet.says.clock, "its publisher's convention"
    return clock_in_title(sheet.title, header), "the lines above its header"
