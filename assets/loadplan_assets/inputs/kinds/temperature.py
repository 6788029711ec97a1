"""Checks that temperatures are possible, and are in the unit that the study says."""

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.temperatures import converted
from loadplan_assets.inputs.reading import Reading
from loadplan_schemas.units import fahrenheit_per_degree, from_fahrenheit

TEMPERATURE_COLUMNS = ("tavg", "tmax", "tmin", "temperature")
POSSIBLE_F = (-95, 135)
"""Just beyond the records of any inhabited place."""

HOTTEST_DAY_C = 44
"""Hardly any daily mean on Earth is above 44 °C, and the warmest day of an inhabited place is above 44 °F."""


def possible(rows: pd.DataFrame, reading: Reading, columns: list[str]) -> pd.DataFrame:
    """With NaN for readings that no thermometer has given."""
    wrong, found = _impossible(rows, reading, columns)
    if not reading.failed:
        problem = "{worst:g} °" + reading.temperature_unit + " is not a possible temperature. It is treated as missing."
        reading.explain("warning", "impossible_temperature", found, problem)
    return rows.assign(**rows[columns].mask(wrong)) if len(found) else rows


def in_degrees(rows: pd.DataFrame, reading: Reading, columns: list[str]) -> pd.DataFrame:
    """Many impossible readings are in another scale. This comes before `check_unit`, to which tenths look like °F."""
    found = _impossible(rows, reading, columns)[1]
    if len(found) <= max(10, len(rows) / 10) or reading.failed:
        return rows
    if reading.temperature_unit == "C" and found["worst"].between(0, POSSIBLE_F[1]).mean() > 0.98:
        return rows
    setting, units = reading.setting("unit"), _units_read(reading)
    problem = "{worst:g} °" + reading.temperature_unit + " is not a possible temperature"
    if units == {"°C"} and reading.temperature_unit == "C" and _are_tenths(rows[columns]) and len(reading.sources) == 1:
        message = (
            f'{problem}, so the whole numbers are read as tenths of a degree. To confirm, set {setting} = "0.1 C".'
        )
        reading.explain("warning", "unit_assumed", found[:1], message)
        for taken in (taken for taken in reading.taken.values() if taken.get("unit") == "°C"):
            taken["unit"] = "0.1 °C"
        return rows.assign(**rows[[name for name in (*columns, "dew_point") if name in rows]] / 10)
    fix = f'If the file is in tenths of °C, set {setting} = "0.1 C". Tenths of °F are "0.1 F", and kelvin is "K".'
    if any("0.1" in unit for unit in units):
        fix = f"Check {setting}, and that the column holds temperatures."
    reading.explain("error", "impossible_temperature", found, f"{problem}. {fix}")
    return rows


def _are_tenths(values: pd.DataFrame) -> bool:
    """Whole numbers that make sense over ten, and that cannot be kelvin."""
    return not (values % 1 > 0).any(axis=None) and values.min(axis=None) < 180 and values.abs().max(axis=None) < 570


def _units_read(reading: Reading) -> set[str]:
    return {each.get("unit", "") for each in reading.taken.values() if each.get("column") in TEMPERATURE_COLUMNS}


def _impossible(rows: pd.DataFrame, reading: Reading, columns: list[str]) -> tuple[np.ndarray, pd.DataFrame]:
    """Which values are impossible, and the rows that have one, which is their `worst`."""
    low, high = (from_fahrenheit(limit, reading.temperature_unit) for limit in POSSIBLE_F)
    values = np.column_stack([rows[name].to_numpy(float) for name in columns])
    wrong = (values < low) | (values > high)
    at = np.flatnonzero(wrong.any(axis=1))
    return wrong, rows.iloc[at].assign(worst=values[at, wrong[at].argmax(axis=1)])


def check_unit(days: pd.DataFrame, reading: Reading) -> None:
    """One station's daily means, which may be in the other unit throughout, or for a year or some months."""
    days = days.dropna(subset="tavg")
    if reading.failed:
        return
    unit = reading.temperature_unit
    other = "C" if unit == "F" else "F"
    at = days["date"].to_numpy().astype("datetime64[M]").astype(int)
    months = days["tavg"].groupby(at).agg(["mean", "max", "size"])
    year, season, mean = months.index // 12, months.index % 12, months["mean"]
    if unit == "F":
        whole = (months["size"] >= 15).groupby(year).transform("sum") == 12
        misread = whole & (months["max"].groupby(year).transform("max") <= HOTTEST_DAY_C)
        misread |= season.nunique() == 12 and months["max"].max() <= HOTTEST_DAY_C
    else:
        misread = mean.between(HOTTEST_DAY_C, 110)
    usual, degrees = mean.groupby(season).transform("median"), fahrenheit_per_degree(unit)
    fits_other = np.abs(converted(mean.to_numpy(), other, unit) - usual) * degrees < 8
    misread |= fits_other & ((mean - usual).abs() * degrees > 25) & (usual > from_fahrenheit(50, unit))
    wrong = np.isin(at, months.index[misread & (months["size"] >= 3)])
    if wrong.any():
        found = days[wrong]
        setting, units = reading.setting("unit"), _units_read(reading)
        tenths = "0.1 " * any("0.1" in each for each in units)
        fix = f'If the whole file is in °{other}, set {setting} = "{tenths}{other}"; otherwise convert those rows.'
        if any(f"°{other}" in each for each in units):
            fix = (
                f"They have been converted from °{other}. Give every row in the unit that the file or {setting} names."
            )
        message = (
            f"temperatures from {found['date'].min():%Y-%m} to {found['date'].max():%Y-%m} look like °{other}, with "
            f"daily means from {found['tavg'].min():.0f} to {found['tavg'].max():.0f}, but are read as °{unit}. {fix}"
        )
        reading.summarise("error", "temperature_unit", found, message)
