"""The net peak in each normal year's weather, read from the hours that could set it."""

from typing import Annotated

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import MadeBy
from loadplan_assets.forecast.peaks.replay import NormalYears
from loadplan_assets.libraries.calendar.periods import clock_for
from loadplan_assets.libraries.hourly_model.normal_peaks import NormalYearHours
from loadplan_assets.libraries.loads.heat_pumps import heat_pump_mw
from loadplan_schemas.settings.layers import LayerSettings
from loadplan_schemas.units import TemperatureUnit, fahrenheit_per_degree, from_fahrenheit


def _timed_layers(layered_hours: Frame, gross_peak: Frame, layers: LayerSettings, timezone: str) -> Frame:
    """The layers that follow the clock: their mean load, with a row a month and a column an hour of the day."""
    months, others = pd.DatetimeIndex(gross_peak["month"]), ["load", "gross", *layers.heat_pumps, *layers.dispatch]
    timed = layered_hours.filter(regex="_mw$").drop(columns=[f"{name}_mw" for name in others], errors="ignore")
    if timed.empty:
        return Frame(0.0, months, range(24))
    clock = clock_for(months, timezone)
    cell = clock.month * 24 + clock.hour
    return Frame((np.bincount(cell, sum(timed[name] for name in timed)) / np.bincount(cell)).reshape(-1, 24), months)


def _change(
    hours: NormalYearHours,
    normal: NormalYears,
    timed: Annotated[Frame, MadeBy(_timed_layers)],
    shape_growth: Frame,
    gross_peak: Frame,
    heat_pump_stock: Frame,
    temperature_unit: TemperatureUnit,
) -> np.ndarray | None:
    """What each year's weather adds, by year and month. Each year's net peak falls in its own hour."""
    if hours is None:
        return None
    months, peaks = hours.warming.index, gross_peak.set_index("month")["peak_mw"]
    load, temperature = hours.grown(shape_growth.pivot(index="month", columns="component", values="factor"))
    load *= (peaks[months].to_numpy() / load.max(axis=(2, 3)).mean(axis=1).clip(min=1e-12))[:, None, None, None]
    load += timed.loc[months].to_numpy()[:, None, None]
    if len(heat_pump_stock):
        degrees = from_fahrenheit(0, temperature_unit) + temperature / fahrenheit_per_degree(temperature_unit)
        load += heat_pump_mw(heat_pump_stock, months, degrees)
    net = Frame(load.max(axis=(2, 3)).T, hours.years, months).reindex(index=normal.years, columns=peaks.index)
    return (net - net.mean()).fillna(0.0).to_numpy()


NetChange = Annotated[np.ndarray | None, MadeBy(_change)]
"""None in a study with no fitted hourly model."""
