"""Dew point, humidity and wind. They are optional, so a value that cannot be read is left out and never refused."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.names import Heading, heading, slug
from loadplan_assets.inputs.cells.numbers import numbers
from loadplan_assets.inputs.cells.temperatures import temperature_scale, with_scale
from loadplan_assets.inputs.layout.columns import Columns
from loadplan_assets.inputs.layout.flags import without_flagged
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.reading import Reading, quoted, row_finding
from loadplan_assets.libraries.station_weather.humidity import relative_humidity
from loadplan_schemas.findings import StudyError
from loadplan_schemas.units import fahrenheit_per_degree, from_fahrenheit

AIR = ["dew_point", "humidity", "wind_mph"]
MEAN = r"(daily_?|hourly_?)?(avg_?|average_?|mean_?)?({})(_?(2m|10m))?(_?(avg|average|mean))?(_(in_)?({}))?"
SPEEDS = {
    "mph": (r"mph|mi_h|miles_per_hour", 1.0),
    "km/h": (r"km_?hr?|kph|kilomet(er|re)s_per_hour", 0.621371),
    "m/s": (r"m_?s(ec)?|mps|met(er|re)s_per_second", 2.236936),
    "knots": (r"knots?|kts?|kn|sknt", 1.150779),
}
DEW_POINT = MEAN.format(r"dew(_?(point|pnt|pt))?(_?temp(erature)?)?|dwpf|dwpt|dewp|tdew|td", r"(deg(rees?)?_?|o)?[cf]")
HUMIDITY = MEAN.format(r"(rel(ative)?_?)?hum(idity)?|rh|relh|rhum", r"pct|percent")
WIND = MEAN.format(r"wind(_?(speed|spd))?|wspd|sknt", "|".join(words for words, _ in SPEEDS.values()))
STRONGEST_MPH = 120
BRISK_MPS = 7
"""Few towns have a median wind above 7 m/s, or below 7 km/h."""
DRIEST_PERCENT, DEW_ABOVE_AIR_F = 20, 5
"""Only a desert's median day is drier, and no air holds a dew point above its temperature."""


def air_of(columns: Columns, beside: list[str]) -> dict[str, np.ndarray]:
    """The optional columns that the table has. One that names no unit follows the temperatures `beside` it."""
    unit = columns.reading.temperature_unit
    dew_points = from_fahrenheit(-100, unit), from_fahrenheit(100, unit)
    found = {}
    for name, header, read, limits in (
        ("dew_point", columns.matching(DEW_POINT, "dew_point"), partial(_dew_point, beside), dew_points),
        ("humidity", columns.matching(HUMIDITY, "humidity"), _humidity, (0, 100)),
        ("wind_mph", columns.matching(WIND, "wind_mph", "wind_speed"), partial(_wind, beside), (0, STRONGEST_MPH)),
    ):
        if header:
            sheet = without_flagged(columns.sheet, header, columns.reading)
            found[name] = _leniently(sheet, header, columns.reading, read, limits)
    return found


def _leniently(
    sheet: Sheet, header: str, reading: Reading, read: Callable[..., np.ndarray], limits: tuple[float, float]
) -> np.ndarray:
    aside = reading.aside()
    try:
        values = read(sheet, header, aside)
    except StudyError as error:
        reading.findings.warn("air_not_read", f"{error} Until then the column is left out.", sheet.file)
        return np.full(len(sheet.cells), np.nan)
    reading.findings.extend(finding for finding in aside.findings if finding.severity != "error")
    unread = [row for finding in aside.findings if finding.severity == "error" for row in finding.rows]
    wrong = (values < limits[0]) | (values > limits[1]) | sheet.cells.index.isin(unread)
    if wrong.any():
        message = (
            f"{quoted(sheet.cells[header][wrong].iloc[0])} in column {quoted(header)} is not a reading from "
            f"{limits[0]:.0f} to {limits[1]:.0f}, so it counts as missing. Correct it, or leave it blank."
        )
        rows = sheet.cells.index[wrong]
        reading.findings.append(row_finding("warning", "air_not_read", sheet.file, sheet.place, rows, message))
    return np.where(wrong, np.nan, values)


def _temperature(beside: list[str], sheet: Sheet, reading: Reading) -> tuple[pd.Series, Heading | None]:
    """Each row's mean temperature, and the degrees that the first column is written in."""
    read = {header: with_scale(sheet, header, reading.aside()) for header in beside}
    means = pd.DataFrame({header: values for header, (values, _) in read.items()}, sheet.cells.index).mean(axis=1)
    return means, read[beside[0]][1] if beside else None


def _dew_point(beside: list[str], sheet: Sheet, header: str, reading: Reading) -> np.ndarray:
    """One in the wrong unit is far too dry, or above the temperature. One that names its unit may be a desert's."""
    (air, scale), unit = _temperature(beside, sheet, reading), reading.temperature_unit
    values, written = with_scale(sheet, header, reading, scale)
    both = pd.DataFrame({"air": air, "dew": values, "cell": sheet.cells[header]}).dropna()
    if both.empty:
        return values
    usual = both.iloc[[(both["dew"] - both["air"]).to_numpy().argsort()[len(both) // 2]]]
    humidity, (temperature, dew, cell) = relative_humidity(usual["air"], usual["dew"], unit).iloc[0], usual.iloc[0]
    is_dry = humidity < DRIEST_PERCENT and not heading(header).unit
    if is_dry or (dew - temperature) * fahrenheit_per_degree(unit) > DEW_ABOVE_AIR_F:
        degrees = "kelvin" if written.unit == "kelvin" else f"°{written.unit.upper()}"
        raise sheet.refusal(
            "air_not_read",
            f"column {quoted(header)}, read in {degrees}, gives a usual humidity of "
            f"{f'{humidity:.0f}%' if is_dry else 'over 100%'}: row {usual.index[0]} has "
            f"{quoted(cell)} at a temperature of {temperature:.0f} °{unit}. "
            "End its header with its true unit, (F) or (C).",
        )
    return values


def _humidity(sheet: Sheet, header: str, reading: Reading) -> np.ndarray:
    """In percent, whether it is written 65, 65% or 0.65. A wet sensor reads a little over 100."""
    values = numbers(sheet, header, reading)
    is_share = not (values > 1.05).any()
    sheet.taken(reading, header, unit="share of 1" if is_share else "%")
    values = np.round(values * 100, 9) if is_share else values
    return np.where((values > 100) & (values <= 105), 100, values)


def _wind(beside: list[str], sheet: Sheet, header: str, reading: Reading) -> np.ndarray:
    values = numbers(sheet, header, reading)
    stated = (unit for unit, (words, _) in SPEEDS.items() if re.search(rf"(^|_)({words})$", slug(header)))
    unit = next(stated, "")
    if not unit:
        is_metric = temperature_scale(sheet, header, reading, _temperature(beside, sheet, reading)[1]).unit != "f"
        is_brisk = (values > BRISK_MPS).sum() > (values <= BRISK_MPS).sum()
        unit = (sheet.says.wind_unit or ("km/h" if is_brisk else "m/s")) if is_metric else "mph"
        message = (
            f"{sheet.place}: column {quoted(header)} names no unit, and is read in {unit}. If that is wrong, end its "
            "header with (mph), (km/h), (m/s) or (knots)."
        )
        if not sheet.says.wind_unit:
            reading.findings.info("wind_unit", message, sheet.file)
    sheet.taken(reading, header, unit=unit)
    return values * SPEEDS[unit][1]
