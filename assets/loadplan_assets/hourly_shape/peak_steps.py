"""The gross peak that the hourly model implies."""

from typing import Annotated

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import MadeBy, step
from loadplan_assets.libraries.calendar.local_days import Months, months_of
from loadplan_assets.libraries.hourly_model import growth, normal_peaks, peaks
from loadplan_assets.libraries.hourly_model.fitted import FutureHourlyModel
from loadplan_assets.libraries.hourly_model.model import BASE, in_fahrenheit
from loadplan_assets.libraries.hourly_model.normal_peaks import NormalYears
from loadplan_assets.libraries.peak_days.normals import whole_years
from loadplan_assets.libraries.peak_days.scenario import ScenarioWeather
from loadplan_schemas.columns import empty
from loadplan_schemas.tables.hourly import NORMAL_YEAR_HOURS, NORMAL_YEAR_WARMING, SHAPE_PEAK
from loadplan_schemas.units import TemperatureUnit, fahrenheit_per_degree


@step(NORMAL_YEAR_HOURS, NORMAL_YEAR_WARMING, serves="gross_peak", per_scenario=True)
def normal_year_hours(
    model: FutureHourlyModel,
    days: ScenarioWeather,
    gross_sales: Frame,
    normal_years: Frame,
    hourly_temperature: Frame,
    forecast_hourly_temperature: Frame,
    timezone: str,
    temperature_unit: TemperatureUnit,
) -> tuple[Frame, Frame]:
    if model is None or not model.summary["hours"] or days.given.all():
        return empty(NORMAL_YEAR_HOURS), empty(NORMAL_YEAR_WARMING)
    years, are_its_own = normal_peaks.years_replayed(normal_years["year"], days.weather)
    past, ahead = (
        normal_peaks.month_temperatures(hours, timezone) for hours in (hourly_temperature, forecast_hourly_temperature)
    )
    past = whole_years(past, years)
    moved = bool(days.weather.warming_per_decade) or not are_its_own
    warming = normal_peaks.shifts(ahead, past) * fahrenheit_per_degree(temperature_unit) * moved
    clock, temperature = in_fahrenheit(hourly_temperature, timezone, temperature_unit)
    components = model.components(clock, temperature)
    warmer = model.components(clock, temperature + normal_peaks.WARMER_F) if moved else components
    hours = normal_peaks.highest_hours(components, warmer, growth.sizes(components, gross_sales), clock.months)
    return hours[hours["month"].isin(past.index)], warming[~days.given].reset_index()


def _normal_years(normal_year_hours: Frame, normal_year_warming: Frame) -> NormalYears | None:
    return None if normal_year_hours.empty else NormalYears.of(normal_year_hours, normal_year_warming)


@step(SHAPE_PEAK, serves="gross_peak", per_scenario=True)
def shape_peak(
    replayed: Annotated[NormalYears | None, MadeBy(_normal_years)],
    hourly_shape: Frame,
    shape_growth: Frame,
    gross_energy: Frame,
    loss_factors: Frame,
    peak_allowance: Frame,
    timezone: str,
) -> Frame:
    if hourly_shape.empty:
        return empty(SHAPE_PEAK)
    months, energy = months_of(hourly_shape, timezone), gross_energy.set_index("month")
    load = growth.scenario_load(hourly_shape, shape_growth, gross_energy, months)
    top = pd.Series(months.peaks(load), months.index)
    if replayed:
        level = energy["energy_mwh"] / shape_growth.groupby("month")["energy_mwh"].sum()
        weights = shape_growth.pivot(index="month", columns="component", values="factor").mul(level, axis=0)
        patterned = loss_factors["method"].iloc[0] == "hourly_pattern"
        weights *= replayed.calendar_effect(growth.component_energy(hourly_shape, months), months, yearly=patterned)
        if BASE not in weights:
            weights = weights.mul(_losses_at_peak(load, energy, months), axis=0)
        top.update(replayed.mean_peaks(weights.fillna(0.0)))
    peak = peaks.with_allowance(top.to_numpy(), energy["energy_mwh"].to_numpy(), months, peak_allowance)
    return Frame({"month": months.index, "peak_mw": peak})


def _losses_at_peak(load: np.ndarray, energy: Frame, months: Months) -> pd.Series:
    """How much more of the peak than of energy is lost, where losses rise with the square of load."""
    steeper = months.peaks(load) * months.sums(load) / np.maximum(months.sums(load**2), 1e-12) - 1
    return 1 + energy["load_losses_mwh"] / energy["energy_mwh"] * steeper
