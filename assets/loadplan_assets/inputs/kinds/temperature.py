"""Checks that temperatures are possible, and are in the unit that the study says."""

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.temperatures import converted
from loadplan_assets.inputs.reading import Reading
from loadplan_schemas.units import fahrenheit_per_degree, from_fahrenheit

POSSIBLE_F = (-95, 135)
"""Just beyond the records of any inhabited place."""

HOTTEST_DAY_C = 44
"""Hardly any daily mean on Earth is above 44 °C, and the warmest day of an inhabited place is above 44 °F."""


def possible(rows: pd.DataFrame, reading: Reading, columns: list[str]) -> pd.DataFrame:
    """With NaN for readings that no thermometer has given."""
    low, high = (from_fahrenheit(limit, reading.temperature_unit) for limit in POSSIBLE_F)
    wrong = (rows[columns] < low) | (rows[columns] > high)
    if not wrong.any(axis=None):
        return rows
    if not reading.failed:
        found = rows.assign(worst=rows[columns].where(wrong).bfill(axis=1).iloc[:, 0])[wrong.any(axis=1)]
        many = len(found) > max(10, len(rows) / 10)
        fix = "Give temperatures in whole degrees, not tenths or kelvin." if many else "It is treated as missing."
        problem = "{worst:g} °" + reading.temperature_unit + " is not a possible temperature. " + fix
        reading.explain("error" if many else "warning", "impossible_temperature", found, problem)
    return rows.assign(**rows[columns].mask(wrong))


def check_unit(days: pd.DataFrame, reading: Reading) -> None:
    """One station's daily means, which may be in the other unit throughout, or for a year or some months."""
    days = days.dropna(subset="tavg")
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
        message = (
            f"temperatures from {found['date'].min():%Y-%m} to {found['date'].max():%Y-%m} look like °{other}, with "
            f"daily means from {found['tavg'].min():.0f} to {found['tavg'].max():.0f}, but are read as °{unit}. If the "
            f'whole file is in °{other}, set {reading.setting("unit")} = "{other}" or change temperature_unit; '
            "otherwise convert those rows."
        )
        reading.summarise("error", "temperature_unit", found, message)
