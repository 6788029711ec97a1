"""Layers: taken out of history before the models are fitted, and laid on the forecast after."""

import pandas as pd

from loadplan_assets import timeline
from loadplan_assets.declare import asset
from loadplan_assets.layers import history, large_customers, solar
from loadplan_assets.layers.clock import clock_for
from loadplan_schemas.columns import empty
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.layers import LayerSettings
from loadplan_schemas.settings.study import ForecastSettings
from loadplan_schemas.tables import layers as tables
from loadplan_schemas.units import Fuel

Frame = pd.DataFrame


@asset(tables.SOLAR_HISTORY)
def solar_history(
    input_solar: Frame,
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
    return solar.with_generation(capacity, shape, clock_for(months, timezone))


@asset(tables.SOLAR_SHARES)
def solar_shares(input_sales: Frame, layers: LayerSettings) -> Frame:
    return solar.class_shares(input_sales, layers.solar)


@asset(tables.LAYER_HISTORY)
def layer_history(
    solar_history: Frame,
    solar_shares: Frame,
    billing_lags: Frame,
    input_large_customers: Frame,
    history_span: Frame,
    findings: Findings,
) -> Frame:
    parts = [empty(tables.LAYER_HISTORY)]
    if len(solar_history):
        parts.append(history.solar_sales(solar_history, solar_shares, billing_lags))
        findings.info("solar_added_back", solar.summary(solar_history, solar_shares))
    if len(input_large_customers):
        classes = pd.MultiIndex.from_frame(billing_lags[["company", "class"]])
        months = timeline.history_months(history_span)
        parts.append(large_customers.past_sales(input_large_customers, classes, months, findings))
    return pd.concat(parts)


@asset(tables.GROSS_SALES)
def gross_sales(input_sales: Frame, layer_history: Frame) -> Frame:
    return history.gross_up_sales(input_sales, layer_history)


@asset(tables.GROSS_LOAD, tables.PEAK_ADD_BACK)
def gross_load(
    input_hourly_load: Frame,
    input_system: Frame,
    input_shapes: Frame,
    solar_history: Frame,
    layer_history: Frame,
    history_span: Frame,
    layers: LayerSettings,
    timezone: str,
    fuel: Fuel,
    findings: Findings,
) -> tuple[Frame, Frame]:
    months = history.metered_months(input_hourly_load, input_system, history_span, timezone)
    clock = clock_for(months, timezone, fuel)
    shape = solar.output_shape(input_shapes, layers.solar, timezone, Findings()) if len(solar_history) else None
    added = history.add_back(solar_history, shape, layer_history, clock)
    return (
        history.gross_up_load(input_hourly_load, added, clock),
        history.at_metered_peaks(added, input_system, clock, findings),
    )


@asset(tables.SOLAR_FORECAST, per_scenario=True)
def solar_forecast(
    solar_history: Frame,
    scenario_solar: Frame,
    scenario_shapes: Frame,
    history_span: Frame,
    layers: LayerSettings,
    forecast: ForecastSettings,
    timezone: str,
    fuel: Fuel,
    findings: Findings,
) -> Frame:
    solar.refuse_for_gas(scenario_solar, layers.solar, fuel)
    months = timeline.forecast_months(history_span, forecast)
    capacity = solar.future_capacity(solar_history, scenario_solar, layers.solar, months, findings)
    if capacity.empty:
        return capacity
    shape = solar.output_shape(scenario_shapes, layers.solar, timezone, findings)
    return solar.with_generation(capacity, shape, clock_for(months, timezone))
