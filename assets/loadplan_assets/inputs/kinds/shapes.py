"""Hourly shapes, put on the 8,760 hours of a year that has no 29 February."""

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.dates import MONTHS
from loadplan_assets.inputs.cells.names import slug
from loadplan_assets.inputs.cells.numbers import numbers
from loadplan_assets.inputs.kinds.clock_changes import HOUR
from loadplan_assets.inputs.kinds.generic import further_columns
from loadplan_assets.inputs.kinds.rows import distinct, gathered, renamed
from loadplan_assets.inputs.layout.columns import Columns
from loadplan_assets.inputs.layout.selectors import series_among
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.layout.stamps import Stamps, stamps_of
from loadplan_assets.inputs.layout.stated_clock import changes_clocks
from loadplan_assets.inputs.reading import ORIGIN, Reading, quoted
from loadplan_schemas.zones import in_utc, standard_time

HOURS = 8760
MARCH = 59 * 24
"""The hours before 1 March, or before 29 February."""


def read_shapes(sheets: list[Sheet], reading: Reading) -> pd.DataFrame:
    values = gathered(sheets, reading, _parse)
    if reading.options.series:
        choices = dict.fromkeys(values["shape"].unique(), ())
        values = values[values["shape"].isin(series_among(reading, choices))]
    values = distinct(renamed(values, reading, ["shape"]), reading, ["hour_of_year", "shape"], ["value"])
    reading.findings.raise_errors()
    file, place = reading.sources[0]
    reading.findings.info(
        "shape_leap_day", f"{place}: in leap years, a shape's 28 February also serves for the 29th.", file
    )
    return values.pivot(index="hour_of_year", columns="shape", values="value").reset_index()


def _parse(sheet: Sheet, reading: Reading) -> pd.DataFrame:
    sheet = _dated(sheet, reading)
    columns = Columns(sheet, reading)
    hours = _hours_of_year(columns)
    shapes = further_columns(columns)
    columns.require({"hour_of_year": hours, "value": shapes or None})
    columns.report_rest()
    if "value" in shapes:
        shapes[slug(sheet.stem)] = shapes.pop("value")
    frame = sheet.origin(reading).assign(hour_of_year=hours, **shapes)
    if (frame["hour_of_year"] % 1 > 0).mean() >= 0.5:
        ways = dict.fromkeys(ORIGIN, "first") | dict.fromkeys(shapes, "mean")
        frame = frame.groupby(np.floor(frame["hour_of_year"])).agg(ways).reset_index()
    frame = _common_year(frame, sheet, reading)
    frame = distinct(frame.dropna(subset="hour_of_year"), reading, ["hour_of_year"], list(shapes))
    for name in shapes if not reading.failed else ():
        absent = np.setdiff1d(np.arange(1, HOURS + 1), frame["hour_of_year"][frame[name].notna()])
        if len(absent) or len(frame) != HOURS:
            fault = f"lacks {len(absent):,} hours, the first being hour {absent[0]}" if len(absent) else "is too long"
            problem = f"the shape {quoted(name)} {fault}. Give the 8,760 hours of one year, in standard time."
            raise sheet.refusal("shape_incomplete", problem)
    return frame.melt([*ORIGIN, "hour_of_year"], var_name="shape", value_name="value")


def _dated(sheet: Sheet, reading: Reading) -> Sheet:
    """A typical year's months and days, which have no year, are given one."""
    columns = Columns(sheet, reading)
    day, year, month = columns.peek("day"), columns.peek("year"), columns.peek("month")
    if not (day and month) or year or not sheet.cells[day].str.fullmatch(r"\d\d?").all():
        return sheet
    february = sheet.cells[month].isin(
        [name for name in sheet.cells[month].unique() if MONTHS.get(slug(name), name) in (2, "2", "02")]
    )
    return sheet.with_cells(
        sheet.cells.assign(year="2020" if (february & (sheet.cells[day] == "29")).any() else "2019")
    )


def _hours_of_year(columns: Columns) -> np.ndarray | None:
    """Counted from 1, with 29 February if the file has one."""
    sheet, reading = columns.sheet, columns.reading
    header = columns.peek("hour_of_year", "hour", "hr")
    if header and sheet.cells[header].nunique() > 100 and sheet.cells[header].str.len().max() < 8:
        hours = numbers(sheet, columns.find("hour_of_year", "hour", "hr") or header, reading)
        sheet.reject(
            reading, "missing_value", header, (sheet.cells[header] == "").to_numpy(), "names no hour. Fill it in."
        )
        columns.rest = [each for each in columns.rest if slug(each) not in ("month", "day", "hour", "date", "year")]
        return hours + (hours == 0).any()
    stamps = stamps_of(columns)
    if stamps is None:
        if header or len(sheet.cells) not in (HOURS, HOURS + 24):
            return (
                None
                if header is None
                else numbers(sheet, columns.find("hour_of_year", "hour", "hr") or header, reading)
            )
        message = f"{sheet.place} has no hour_of_year column, so its rows are taken to run from 1 January."
        reading.findings.info("shape_row_order", message, sheet.file)
        return np.arange(1.0, len(sheet.cells) + 1)
    return None if stamps.times["day"].isna().all() else _stamped_hours(stamps, sheet, reading)


def _stamped_hours(stamps: Stamps, sheet: Sheet, reading: Reading) -> np.ndarray:
    """In the study's standard time. Readings within an hour have fractions, and the year wraps round at its ends."""
    times, zone = stamps.times, stamps.zone or reading.timezone
    clock = times["day"] + pd.to_timedelta(times["minutes"], unit="min")
    step = min(HOUR, clock.drop_duplicates().sort_values().diff().min())
    # A whole year of stamps starts at midnight if they begin their intervals.
    ending = clock.min() - clock.min().normalize() == step if stamps.ending is None else stamps.ending
    clock -= step * int(ending)
    offsets = pd.to_timedelta(times["offset"], unit="min")
    if offsets.isna().any() and changes_clocks(times, zone):
        clock = clock.where(in_utc(clock, zone).notna(), clock - HOUR)
        first, second = (pd.Series(in_utc(clock, zone, early).tz_convert(None)) for early in (True, False))
        offsets = offsets.fillna(clock - second.where(clock.duplicated(), first))
    has_leap_day = ((clock.dt.month == 2) & (clock.dt.day == 29)).sum() * step > 12 * HOUR
    if has_leap_day and len(clock) * step == HOURS * HOUR:
        message = (
            f"{sheet.place}: the 8,760 hours are stamped in a leap year, and so end on 30 December. They are taken "
            "in order as a year with no 29 February."
        )
        reading.findings.warn("shape_leap_year", message, sheet.file)
    days = clock.dt.day_of_year - 1 + (clock.dt.month > 2) * (int(has_leap_day) - clock.dt.is_leap_year)
    shift = standard_time(reading.timezone) - offsets.fillna(standard_time(zone))
    hours = days * 24 + (clock - clock.dt.normalize() + shift) / HOUR
    hours = np.floor(hours) if step == HOUR else hours
    return (hours % (HOURS + 24 * (has_leap_day and len(clock) * step > HOURS * HOUR)) + 1).to_numpy(float)


def _common_year(frame: pd.DataFrame, sheet: Sheet, reading: Reading) -> pd.DataFrame:
    hours = frame["hour_of_year"]
    if hours.max() != HOURS + 24:
        return frame
    leap_day = hours.between(MARCH + 1, MARCH + 24)
    message = "the shape covers a leap year, so its 29 February is dropped and every later date keeps its own hours."
    reading.summarise("info", "shape_leap_year", frame[leap_day | ~leap_day.any()], message)
    return frame.assign(hour_of_year=hours - 24 * (hours > MARCH))[~leap_day]
