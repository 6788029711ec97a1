"""Dew point, humidity and wind. They are optional, so a value that cannot be read is left out and never refused."""

import re
from collections.abc import Callable

import numpy as np

from loadplan_assets.inputs.cells.names import slug
from loadplan_assets.inputs.cells.numbers import numbers
from loadplan_assets.inputs.cells.temperatures import temperature_scale, temperatures
from loadplan_assets.inputs.layout.columns import Columns
from loadplan_assets.inputs.layout.flags import without_flagged
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.reading import Reading, quoted, row_finding
from loadplan_schemas.findings import StudyError
from loadplan_schemas.units import from_fahrenheit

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


def air_of(columns: Columns) -> dict[str, np.ndarray]:
    """The optional columns that the table has."""
    unit = columns.reading.temperature_unit
    dew_points = from_fahrenheit(-100, unit), from_fahrenheit(100, unit)
    found = {}
    for name, header, read, limits in (
        ("dew_point", columns.matching(DEW_POINT, "dew_point"), temperatures, dew_points),
        ("humidity", columns.matching(HUMIDITY, "humidity"), _humidity, (0, 100)),
        ("wind_mph", columns.matching(WIND, "wind_mph", "wind_speed"), _wind, (0, STRONGEST_MPH)),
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


def _humidity(sheet: Sheet, header: str, reading: Reading) -> np.ndarray:
    """In percent, whether it is written 65, 65% or 0.65. A wet sensor reads a little over 100."""
    values = numbers(sheet, header, reading)
    is_share = not (values > 1.05).any()
    sheet.taken(reading, header, unit="share of 1" if is_share else "%")
    values = np.round(values * 100, 9) if is_share else values
    return np.where((values > 100) & (values <= 105), 100, values)


def _wind(sheet: Sheet, header: str, reading: Reading) -> np.ndarray:
    values = numbers(sheet, header, reading)
    stated = (unit for unit, (words, _) in SPEEDS.items() if re.search(rf"(^|_)({words})$", slug(header)))
    unit = next(stated, "")
    if not unit:
        is_metric = temperature_scale(sheet, header, reading).unit == "c"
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
