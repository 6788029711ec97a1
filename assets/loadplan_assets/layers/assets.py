"""Layers: taken out of history before the models are fitted, and laid on the forecast after."""

import pandas as pd

from loadplan_assets import timeline
from loadplan_assets.declare import Check, asset
from loadplan_assets.energy.losses import physical_factors
from loadplan_assets.layers import baseline, checks, history, large_customers, projects, solar, stack
from loadplan_assets.layers.classes import CLASS_KEY, class_totals, classes_of
from loadplan_assets.layers.clock import clock_for
from loadplan_schemas.columns import empty
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.energy import EnergySettings
from loadplan_schemas.settings.layers import LayerSettings
from loadplan_schemas.settings.study import ForecastSettings
from loadplan_schemas.tables import layers as tables
from loadplan_schemas.units import Fuel, TemperatureUnit


@asset(tables.SOLAR_HISTORY)
def solar_history(
    input_solar: pd.DataFrame,
    input_sales: pd.DataFrame,
    input_shapes: pd.DataFrame,
    history_span: pd.DataFrame,
    layers: LayerSettings,
    timezone: str,
    fuel: Fuel,
    findings: Findings,
) -> pd.DataFrame:
    solar.refuse_for_gas(input_solar, layers.solar, fuel)
    months = timeline.history_months(history_span)
    capacity = solar.past_capacity(input_solar, layers.solar, months, findings)
    if capacity.empty:
        return capacity
    shape = solar.output_shape(input_shapes, layers.solar, timezone, findings)
    output = solar.with_generation(capacity, shape, clock_for(months, timezone))
    return solar.require_believable(output, input_sales, solar.MOST_PAST_OUTPUT)


@asset(tables.SOLAR_SHARES)
def solar_shares(input_sales: pd.DataFrame, layers: LayerSettings) -> pd.DataFrame:
    return solar.class_shares(input_sales, layers.solar)


@asset(tables.LAYER_HISTORY)
def layer_history(
    solar_history: pd.DataFrame,
    solar_shares: pd.DataFrame,
    billing_lags: pd.DataFrame,
    input_large_customers: pd.DataFrame,
    input_sales: pd.DataFrame,
    input_shapes: pd.DataFrame,
    history_span: pd.DataFrame,
    layers: LayerSettings,
    timezone: str,
    fuel: Fuel,
    findings: Findings,
) -> pd.DataFrame:
    parts, months = [empty(tables.LAYER_HISTORY)], timeline.history_months(history_span)
    if len(solar_history):
        parts.append(history.solar_sales(solar_history, solar_shares, billing_lags))
        findings.info("solar_added_back", solar.summary(solar_history, solar_shares))
    if len(input_large_customers):
        parts.append(large_customers.past_sales(input_large_customers, classes_of(billing_lags), months, findings))
    for name, project in projects.started(layers, months[-1]).items():
        clock = clock_for(months, timezone, fuel)
        parts.append(projects.past_sales(name, project, input_sales, billing_lags, input_shapes, clock, findings))
    return pd.concat(parts)


@asset(tables.GROSS_SALES)
def gross_sales(input_sales: pd.DataFrame, layer_history: pd.DataFrame) -> pd.DataFrame:
    return history.gross_up_sales(input_sales, layer_history)


@asset(tables.GROSS_LOAD, tables.PEAK_ADD_BACK)
def gross_load(
    input_hourly_load: pd.DataFrame,
    input_system: pd.DataFrame,
    input_shapes: pd.DataFrame,
    solar_history: pd.DataFrame,
    layer_history: pd.DataFrame,
    history_span: pd.DataFrame,
    layers: LayerSettings,
    energy: EnergySettings,
    timezone: str,
    fuel: Fuel,
    findings: Findings,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    months = history.metered_months(input_hourly_load, input_system, history_span, timezone)
    clock = clock_for(months, timezone, fuel)
    shape = solar.output_shape(input_shapes, layers.solar, timezone, Findings()) if len(solar_history) else None
    added = history.add_back(solar_history, shape, layer_history, clock)
    started, metered = projects.started(layers, months[-1]), history.on_clock(input_hourly_load, clock)
    planned, planned_at_peak = projects.past_load(started, input_shapes, metered + added, clock)
    factor = physical_factors(energy, fuel)[months.month - 1][clock.month]
    return (
        history.gross_up_load(input_hourly_load, (added - planned) * factor, clock),
        history.at_metered_peaks((added - planned_at_peak) * factor, input_system, clock, findings),
    )


@asset(tables.SOLAR_FORECAST, per_scenario=True)
def solar_forecast(
    solar_history: pd.DataFrame,
    scenario_solar: pd.DataFrame,
    scenario_shapes: pd.DataFrame,
    input_sales: pd.DataFrame,
    history_span: pd.DataFrame,
    layers: LayerSettings,
    forecast: ForecastSettings,
    timezone: str,
    fuel: Fuel,
    findings: Findings,
) -> pd.DataFrame:
    solar.refuse_for_gas(scenario_solar, layers.solar, fuel)
    months = timeline.forecast_months(history_span, forecast)
    capacity = solar.future_capacity(solar_history, scenario_solar, layers.solar, months, findings)
    if capacity.empty:
        return capacity
    shape = solar.output_shape(scenario_shapes, layers.solar, timezone, findings)
    output = solar.with_generation(capacity, shape, clock_for(months, timezone))
    return solar.require_believable(output, input_sales, solar.MOST_FUTURE_OUTPUT)


@asset(
    tables.LAYER_ENERGY,
    tables.LAYER_PEAKS,
    tables.HOURLY_FORECAST,
    tables.UNCURTAILED_LOAD,
    tables.HEAT_PUMP_STOCK,
    per_scenario=True,
    checks=[
        Check(tables.HOURLY_FORECAST, checks.components_sum_to_load),
        Check(tables.HOURLY_FORECAST, checks.hours_sum_to_energy),
        Check(tables.HOURLY_FORECAST, checks.load_stays_positive, blocking=False),
    ],
)
def layer_forecast(
    class_forecast: pd.DataFrame,
    calendar_sales: pd.DataFrame,
    gross_energy: pd.DataFrame,
    gross_peak: pd.DataFrame,
    gross_hourly: pd.DataFrame,
    forecast_hourly_temperature: pd.DataFrame,
    forecast_daily_weather: pd.DataFrame,
    station_weights: pd.DataFrame,
    sae_electrification: pd.DataFrame,
    model_specifications: pd.DataFrame,
    solar_forecast: pd.DataFrame,
    solar_shares: pd.DataFrame,
    scenario_shapes: pd.DataFrame,
    input_large_customers: pd.DataFrame,
    scenario_large_customers: pd.DataFrame,
    layers: LayerSettings,
    timezone: str,
    temperature_unit: TemperatureUnit,
    fuel: Fuel,
    findings: Findings,
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    layers = stack.in_force(layers, fuel)
    clock = clock_for(pd.DatetimeIndex(gross_energy["month"]), timezone, fuel)
    temperature = baseline.period_temperature(
        forecast_hourly_temperature, forecast_daily_weather, station_weights, clock
    )
    load = gross_hourly["load_mw"].to_numpy()
    if gross_hourly.empty:
        load = baseline.stylised_load(class_forecast, gross_energy, gross_peak, temperature, temperature_unit, clock)
    classes = classes_of(calendar_sales)
    (sales,) = class_totals(calendar_sales, ["calendar_mwh"], classes, clock.months)
    base = baseline.Baseline(
        clock=clock,
        classes=classes,
        sales=sales * gross_energy[["alignment"]].to_numpy(),
        layer_factor=gross_energy["layer_factor"].to_numpy(),
        load=load,
        temperature=temperature,
        unit=temperature_unit,
        shapes=scenario_shapes,
        latitude=solar.latitude_of(layers.solar, timezone),
    )
    large = large_customers.future_sales(
        input_large_customers, scenario_large_customers, base.classes, clock.months, findings
    )
    laid = [stack.large_customer_layer(large, base)] if len(large) else []
    if len(solar_forecast):
        shape = solar.output_shape(scenario_shapes, layers.solar, timezone, Findings())
        laid.append(stack.solar_layer(solar_forecast, shape, solar_shares, base))
    (embedded,) = class_totals(class_forecast, ["embedded_savings_mwh"], classes, clock.months)
    sae_growth = sae_electrification.merge(model_specifications.loc[model_specifications["uses_sae"], CLASS_KEY])
    named, heat_pumps = stack.named_layers(layers, base, embedded, sae_growth, findings)
    uncurtailed = [*laid, *named]
    laid = stack.with_dispatch(uncurtailed, layers, base, findings)
    stack.refuse_impossible_savings(laid, base)
    hourly, none = len(gross_hourly) > 0, pd.DataFrame()
    return (
        stack.energy_rows(laid, base),
        stack.peak_rows(laid, base, findings) if len(gross_peak) and not hourly else none,
        stack.hourly_rows(laid, base) if hourly else none,
        stack.uncurtailed_rows(uncurtailed, base) if hourly and layers.dispatch else none,
        pd.concat([none, *heat_pumps]),
    )
