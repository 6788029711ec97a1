"""Units, and how they end column names.

Inside the graph an energy column ends `_mwh` and a rate of delivery `_mw`, whatever the fuel. In a gas study
they hold dekatherms and dekatherms a day, and are published under those names.
"""

from typing import Literal

Fuel = Literal["electric", "gas"]
TemperatureUnit = Literal["F", "C"]

MJ_PER_M3 = 37.2589
"""The heat content of gas that has one Dth in each Mcf."""

GAS_SUFFIXES = {"_mwh": "_dth", "_mw": "_dth_per_day"}


def published_name(column: str, fuel: Fuel) -> str:
    """The name that a column of the graph has in `forecast.duckdb`."""
    if fuel == "gas":
        for electric, gas in GAS_SUFFIXES.items():
            if column.endswith(electric):
                return column.removesuffix(electric) + gas
    return column


def graph_name(column: str) -> str:
    """The name that a published column has in the graph."""
    for electric, gas in GAS_SUFFIXES.items():
        if column.endswith(gas):
            return column.removesuffix(gas) + electric
    return column


def from_fahrenheit(temperature: float, unit: TemperatureUnit) -> float:
    """A temperature stated in °F, in the study's unit."""
    return temperature if unit == "F" else (temperature - 32) / 1.8


def fahrenheit_per_degree(unit: TemperatureUnit) -> float:
    """How many °F one degree of the study's unit spans."""
    return 1.0 if unit == "F" else 1.8
