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
from loadplan_assets.inputs.layout.stamps import stamps_of
from loadplan_assets.inputs.reading import ORIGIN, Reading, quoted
from loadplan_schemas.zones import standard_time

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
    frame = _common_year(sheet.origin(reading).assign(hour_of_year=hours, **shapes), sheet, reading)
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
    day, year, month = columns.find("day"), columns.find("year"), columns.find("month")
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
    times, _, ending = stamps
    clock = times["day"] + pd.to_timedelta(times["minutes"], unit="min")
    if clock.isna().all():
        return None
    if ending is None:  # a whole year of stamps starts at midnight if they begin their hours
        ending = clock.min().hour == 1
    shift = standard_time(reading.timezone) - pd.to_timedelta(times["offset"], unit="min")
    clock = clock - HOUR * int(ending) + shift.fillna(pd.Timedelta(0))
    has_leap_day = ((clock.dt.month == 2) & (clock.dt.day == 29)).any()
    if has_leap_day and clock.nunique() == HOURS:
        message = (
            f"{sheet.place}: the 8,760 hours are stamped in a leap year, and so end on 30 December. They are taken "
            "in order as a year with no 29 February."
        )
        reading.findings.warn("shape_leap_year", message, sheet.file)
    skips_leap_day = clock.dt.is_leap_year & (clock.dt.month > 2) & ~has_leap_day
    return ((clock.dt.day_of_year - 1 - skips_leap_day) * 24 + clock.dt.hour + 1).to_numpy(float)


def _common_year(frame: pd.DataFrame, sheet: Sheet, reading: Reading) -> pd.DataFrame:
    hours = frame["hour_of_year"]
    if hours.max() != HOURS + 24:
        return frame
    leap_day = hours.between(MARCH + 1, MARCH + 24)
    message = "the shape covers a leap year, so its 29 February is dropped and every later date keeps its own hours."
    reading.summarise("info", "shape_leap_year", frame[leap_day | ~leap_day.any()], message)
    return frame.assign(hour_of_year=hours - 24 * (hours > MARCH))[~leap_day]
