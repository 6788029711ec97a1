"""History made gross: sales, load and peaks with solar added back and large customers taken out."""

import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import step
from loadplan_assets.history import gross, lags
from loadplan_assets.history.peaks import monthly_peaks, temperature_at
from loadplan_assets.history.projects import past_load, past_sales, started
from loadplan_assets.libraries.calendar import timeline
from loadplan_assets.libraries.calendar.periods import clock_for
from loadplan_assets.libraries.calendar.timeline import origin
from loadplan_assets.libraries.classes.tables import classes_of
from loadplan_assets.libraries.loads import large_customers, solar
from loadplan_assets.libraries.loads.losses import physical_factors
from loadplan_assets.libraries.peak_days.weather import system_days
from loadplan_schemas.columns import empty
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.energy import EnergySettings
from loadplan_schemas.settings.layers import LayerSettings
from loadplan_schemas.settings.sales import SalesSettings
from loadplan_schemas.tables.layers import (
    GROSS_LOAD,
    GROSS_SALES,
    LAYER_HISTORY,
    PEAK_ADD_BACK,
    SOLAR_HISTORY,
    SOLAR_SHARES,
)
from loadplan_schemas.tables.peak import PEAK_HISTORY
from loadplan_schemas.tables.sales import BILLING_LAGS
from loadplan_schemas.units import Fuel


@step(SOLAR_HISTORY, serves="gross_history")
def solar_history(
    input_solar: Frame,
    input_sales: Frame,
    input_shapes: Frame,
    history_span: Frame,
    layers: LayerSettings,
    timezone: str,
    fuel: Fuel,
    findings: Findings,
) -> Frame:
    solar.refuse_for_gas(input_solar, layers.solar, fuel)
    months = timeline.history_months(history_span)
    capacity = solar.past_capacity(input_solar, layers.solar, months, findings)
    if capacity.empty:
        return capacity
    shape = solar.output_shape(input_shapes, layers.solar, timezone, findings)
    output = solar.with_generation(capacity, shape, clock_for(months, timezone))
    return solar.require_believable(output, input_sales, solar.MOST_PAST_OUTPUT)


@step(SOLAR_SHARES, serves="gross_history")
def solar_shares(input_sales: Frame, layers: LayerSettings) -> Frame:
    return solar.class_shares(input_sales, layers.solar)


@step(LAYER_HISTORY, serves="gross_history")
def layer_history(
    solar_history: Frame,
    solar_shares: Frame,
    billing_lags: Frame,
    input_large_customers: Frame,
    input_sales: Frame,
    input_shapes: Frame,
    history_span: Frame,
    layers: LayerSettings,
    timezone: str,
    fuel: Fuel,
    findings: Findings,
) -> Frame:
    parts, months = [empty(LAYER_HISTORY)], timeline.history_months(history_span)
    if len(solar_history):
        parts.append(gross.solar_sales(solar_history, solar_shares, billing_lags))
        findings.info("solar_added_back", solar.summary(solar_history, solar_shares))
    if len(input_large_customers):
        parts.append(large_customers.past_sales(input_large_customers, classes_of(billing_lags), months, findings))
    for name, project in started(layers, months[-1]).items():
        clock = clock_for(months, timezone, fuel)
        parts.append(past_sales(name, project, input_sales, billing_lags, input_shapes, clock, findings))
    return pd.concat(parts)


@step(GROSS_SALES, serves="gross_history")
def gross_sales(input_sales: Frame, layer_history: Frame) -> Frame:
    return gross.gross_up_sales(input_sales, layer_history)


@step(GROSS_LOAD, PEAK_ADD_BACK, serves="gross_history")
def gross_load(
    input_hourly_load: Frame,
    input_system: Frame,
    input_shapes: Frame,
    solar_history: Frame,
    layer_history: Frame,
    history_span: Frame,
    layers: LayerSettings,
    energy: EnergySettings,
    timezone: str,
    fuel: Fuel,
    findings: Findings,
) -> tuple[Frame, Frame]:
    months = gross.metered_months(input_hourly_load, input_system, history_span, timezone)
    clock = clock_for(months, timezone, fuel)
    shape = solar.output_shape(input_shapes, layers.solar, timezone, Findings()) if len(solar_history) else None
    added = gross.add_back(solar_history, shape, layer_history, clock)
    begun, metered = started(layers, months[-1]), gross.on_clock(input_hourly_load, clock)
    planned, planned_at_peak = past_load(begun, input_shapes, metered + added, clock)
    factor = physical_factors(energy, fuel)[months.month - 1][clock.month]
    return (
        gross.gross_up_load(input_hourly_load, (added - planned) * factor, clock),
        gross.at_metered_peaks((added - planned_at_peak) * factor, input_system, clock, findings),
    )


@step(PEAK_HISTORY, serves="gross_history")
def peak_history(
    gross_load: Frame,
    input_sendout: Frame,
    input_system: Frame,
    peak_add_back: Frame,
    daily_weather: Frame,
    station_weights: Frame,
    hourly_temperature: Frame,
    history_span: Frame,
    timezone: str,
    fuel: Fuel,
    findings: Findings,
) -> Frame:
    peaks = monthly_peaks(
        gross_load, input_sendout, input_system, peak_add_back, origin(history_span), timezone, fuel, findings
    )
    if peaks.empty:
        return peaks
    tavg = system_days(daily_weather, station_weights, fuel)["tavg"].reindex(peaks["date"]).to_numpy()
    temperature = tavg if fuel == "gas" else temperature_at(peaks, hourly_temperature, timezone)
    return peaks.assign(tavg=tavg, temperature=temperature).reset_index()


@step(BILLING_LAGS, serves="gross_history")
def billing_lags(
    customer_classes: Frame, billing_calendar: Frame, history_cycles: Frame, sales: SalesSettings
) -> Frame:
    return lags.class_lags(customer_classes, lags.prior_share(billing_calendar, history_cycles), sales.calendar_classes)
