"""Calendar sales, losses, and system energy at the generator."""

from collections.abc import Callable

import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.calendarized_energy import conversion, cycles, direct, history, losses, totals
from loadplan_assets.declare import Check, Verdict, step
from loadplan_assets.libraries.books import first_balance, sales_balance
from loadplan_assets.libraries.calendar.local_days import months_of
from loadplan_assets.libraries.calendar.timeline import forecast_months, origin
from loadplan_assets.libraries.loads.alignment import aligned
from loadplan_assets.libraries.loads.losses import EnergyInForce
from loadplan_assets.libraries.metered import energy_from_hours, metered_months
from loadplan_assets.libraries.regression import store
from loadplan_assets.libraries.station_weather.by_class import system_daily
from loadplan_schemas.columns import empty
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.energy import EnergySettings
from loadplan_schemas.settings.sales import SalesSettings
from loadplan_schemas.settings.study import ForecastSettings
from loadplan_schemas.tables.energy import (
    DIRECT_ENERGY,
    ENERGY_MODEL,
    GROSS_ENERGY,
    LOSS_FACTORS,
    SYSTEM_ENERGY,
)
from loadplan_schemas.tables.sales import CALENDAR_SALES, GROSS_UNBILLED
from loadplan_schemas.units import Fuel, TemperatureUnit


@step(SYSTEM_ENERGY, serves="calendarized_energy")
def system_energy(
    gross_load: Frame,
    input_system: Frame,
    input_sendout: Frame,
    layer_history: Frame,
    history_span: Frame,
    class_history: Frame,
    layer_losses: Frame,
    timezone: str,
) -> Frame:
    metered = metered_months(input_system, input_sendout).loc[: origin(history_span)]
    monthly = history.made_gross(metered, layer_history, layer_losses["factor"].to_numpy())
    gross = monthly.combine_first(energy_from_hours(gross_load, timezone))
    sales = history.total_sales(class_history).reindex(gross.index)
    return Frame({"energy_mwh": gross, "sales_mwh": sales}).rename_axis("month").reset_index()


@step(LOSS_FACTORS, serves="calendarized_energy")
def loss_factors(
    system_energy: Frame, hourly_model: Frame, in_force: EnergyInForce, fuel: Fuel, findings: Findings
) -> Frame:
    regression = bool((hourly_model["method"] != "class_shapes").any())
    return losses.loss_factors(system_energy, in_force, regression, fuel, findings)


@step(*ENERGY_MODEL, serves="calendarized_energy")
def energy_model(
    system_energy: Frame,
    billing_degree_days: Frame,
    station_weights: Frame,
    driver_history: Frame,
    price_history: Frame,
    energy: EnergySettings,
) -> tuple[Frame, ...]:
    if energy.model is None:
        return tuple(map(empty, ENERGY_MODEL))
    known = direct.variables(billing_degree_days, station_weights, driver_history, price_history)
    return store([direct.fit(energy.model, system_energy, known)])


@step(DIRECT_ENERGY, serves="calendarized_energy", per_scenario=True)
def direct_energy(
    model: direct.EnergyRegression,
    forecast_degree_days: Frame,
    station_weights: Frame,
    driver_forecast: Frame,
    price_forecast: Frame,
    history_span: Frame,
    forecast: ForecastSettings,
    as_base: Callable[..., Frame] | None,
) -> Frame:
    if model is None:
        return empty(DIRECT_ENERGY)
    if as_base:
        return direct.as_it_sees(model.equation.settings, driver_forecast, price_forecast, as_base)
    known = direct.variables(forecast_degree_days, station_weights, driver_forecast, price_forecast)
    return direct.predict(model, known, forecast_months(history_span, forecast))


@step(GROSS_ENERGY, serves="calendarized_energy", per_scenario=True)
def gross_energy(
    sales: totals.MonthlySales,
    loss_factors: Frame,
    layer_losses: Frame,
    hourly_shape: Frame,
    direct_energy: Frame,
    in_force: EnergyInForce,
    timezone: str,
    fuel: Fuel,
    findings: Findings,
) -> Frame:
    shape_energy = pd.Series(index=sales.index, dtype=float)
    if len(hourly_shape):
        shape_energy[:] = months_of(hourly_shape, timezone).sums(hourly_shape["load_mw"].to_numpy())
    gross = totals.energy_from_sales(sales, loss_factors, shape_energy, in_force, timezone, fuel)
    if not direct_energy.empty:
        gross = aligned(gross, direct_energy, findings)
    totals.report_negative_losses(gross, findings)
    factors = totals.layer_factors(loss_factors, layer_losses, in_force, fuel)
    return gross.assign(layer_factor=factors[gross.index.month - 1]).reset_index()


def cycles_agree_with_unbilled(
    calendar_sales: pd.DataFrame, gross_unbilled: pd.DataFrame, sales: SalesSettings
) -> Verdict:
    if sales.calendar_method != "cycles":
        return Verdict(True, "Bills are not spread by cycle.")
    return sales_balance(calendar_sales, gross_unbilled, first_balance(gross_unbilled, "unbilled_mwh"))


@step(
    CALENDAR_SALES,
    GROSS_UNBILLED,
    serves="calendarized_energy",
    per_scenario=True,
    checks=[Check(CALENDAR_SALES, cycles_agree_with_unbilled)],
)
def calendar_sales(
    class_forecast: Frame,
    class_history: Frame,
    shifts: conversion.RatioShifts,
    billing_lags: Frame,
    cycle_periods: Frame,
    daily_weather: Frame,
    forecast_daily_weather: Frame,
    station_weights: Frame,
    sales: SalesSettings,
    temperature_unit: TemperatureUnit,
) -> tuple[Frame, Frame]:
    months = conversion.recent_months(class_forecast)
    if cycle_periods.empty:
        coverage = cycles.weighted_coverage(months, billing_lags["prior_share"].max())
    else:
        past, future = (system_daily(days, station_weights)["tavg"] for days in (daily_weather, forecast_daily_weather))
        tavg = pd.concat([past[past.index < future.index[0]], future])
        coverage = cycles.cycle_coverage(months, cycle_periods, tavg, temperature_unit)
    return conversion.convert(class_forecast, class_history, coverage, shifts, sales)
