"""Heat pumps as a layer: the new units, in the scenario's weather."""

from functools import partial

import numpy as np
import pandas as pd

from loadplan_assets.layers.baseline import Baseline, Layer
from loadplan_assets.layers.equipment import EmbeddedUnits, new_units
from loadplan_assets.libraries.calendar.timeline import whole_year_totals
from loadplan_assets.libraries.classes.sharing import HOMES
from loadplan_assets.libraries.loads.heat_pumps import Rating, unit_kw
from loadplan_assets.libraries.paths.dated import place_of
from loadplan_assets.libraries.station_weather.bases import HEATING_BASE_F
from loadplan_schemas.findings import Findings, wrong_setting
from loadplan_schemas.settings.layer_kinds import HeatPumpSettings
from loadplan_schemas.units import TemperatureUnit, fahrenheit_per_degree, from_fahrenheit

COLD_RATING_F, MILD_RATING_F = 5, 47
COOLING_STARTS_F, COOLING_RATING_F = 70, 95
SWITCHOVER_RANGE_F = 15
BALANCE_RANGE_F = (40, 75)


def rating(pump: HeatPumpSettings, unit: TemperatureUnit, setting: str) -> Rating:
    balance = from_fahrenheit(HEATING_BASE_F, unit) if pump.balance_temperature is None else pump.balance_temperature
    low, high = (from_fahrenheit(degrees, unit) for degrees in BALANCE_RANGE_F)
    if not low <= balance <= high:
        problem = f"{balance:g} °{unit} is no balance temperature. Give one from {low:.0f} to {high:.0f} °{unit}."
        raise wrong_setting("heat_pump_balance", f"{setting}.balance_temperature", problem)
    return {
        "heat_kw": pump.heat_kw,
        "balance_temperature": balance,
        "cold_temperature": from_fahrenheit(COLD_RATING_F, unit),
        "mild_temperature": from_fahrenheit(MILD_RATING_F, unit),
        "cop_cold": pump.cop_cold,
        "cop_mild": pump.cop_mild,
        "switchover_temperature": np.nan if pump.switchover_temperature is None else pump.switchover_temperature,
        "switchover_range": SWITCHOVER_RANGE_F / fahrenheit_per_degree(unit),
        "resistance_backup": pump.backup == "resistance",
        "replaces_resistance": pump.replaces_resistance,
        "cooling_temperature": from_fahrenheit(COOLING_STARTS_F, unit),
        "cooling_kw_per_degree": pump.cooling_kw * fahrenheit_per_degree(unit) / (COOLING_RATING_F - COOLING_STARTS_F),
    }


def _heating_kwh(pump: Rating, base: Baseline) -> float:
    """What one unit draws for heating in a year of normal weather, so that a cold year does not shrink it."""
    heating = {**pump, "replaces_resistance": 0, "cooling_kw_per_degree": 0}
    kw = unit_kw(heating, base.temperature)
    yearly = whole_year_totals(np.where(base.given, np.nan, base.clock.sum(kw)), base.clock.months)
    if np.isnan(yearly).all():
        return float(kw.mean() * 24 * 365.25 * base.to_normal(partial(unit_kw, heating)))
    return float(np.nanmean(yearly))


def heat_pump_layer(
    name: str, settings: HeatPumpSettings, base: Baseline, embedded: EmbeddedUnits, findings: Findings
) -> tuple[Layer, pd.DataFrame]:
    """The layer, and its rows of `heat_pump_stock`."""
    setting = place_of("heat_pumps", name)
    pump = rating(settings, base.unit, setting)
    kwh = _heating_kwh(pump, base)
    if settings.kwh_per_year:
        if not kwh:
            problem = "the units never heat in the forecast's weather, so they cannot draw this. Remove it."
            raise wrong_setting("heat_pump_idle", f"{setting}.kwh_per_year", problem)
        pump, kwh = {**pump, "heat_kw": pump["heat_kw"] * settings.kwh_per_year / kwh}, settings.kwh_per_year
    shares = base.shares(settings.customer_class, f"{setting}.class", HOMES)
    units = new_units(setting, settings, shares, max(kwh, 1e-9), embedded, findings)
    stock = {"month": base.clock.months, "layer": name, "units": units, "layer_factor": base.layer_factor, **pump}
    load = units[base.clock.month] * unit_kw(pump, base.temperature) / 1000
    return base.layer(name, load, shares), pd.DataFrame(stock)
