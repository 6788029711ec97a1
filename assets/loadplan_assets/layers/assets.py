"""Layers: taken out of history before the models are fitted, and laid on the forecast after."""

import pandas as pd

from loadplan_assets import timeline
from loadplan_assets.declare import asset
from loadplan_assets.layers import history, large_customers, solar
from loadplan_assets.layers.clock import clock_for
from loadplan_assets.layers.paths import wrong_setting
from loadplan_schemas.columns import empty
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.layers import LayerSettings
from loadplan_schemas.tables import layers as tables
from loadplan_schemas.units import Fuel


@asset(tables.SOLAR_HISTORY)
def solar_history(
    input_solar: pd.DataFrame,
    input_shapes: pd.DataFrame,
    history_span: pd.DataFrame,
    layers: LayerSettings,
    timezone: str,
    fuel: Fuel,
    findings: Findings,
) -> pd.DataFrame:
    months = timeline.history_months(history_span)
    capacity = solar.past_capacity(input_solar, layers.solar, months, findings)
    if capacity.empty:
        return capacity
    if fuel == "gas":
        raise wrong_setting("layer_not_for_gas", "fuel", "solar does not apply to gas. Remove its file and settings.")
    shape = solar.output_shape(input_shapes, layers.solar, timezone, findings)
    return solar.with_generation(capacity, shape, clock_for(months, timezone))


@asset(tables.SOLAR_SHARES)
def solar_shares(input_sales: pd.DataFrame, layers: LayerSettings) -> pd.DataFrame:
    return solar.class_shares(input_sales, layers.solar)


@asset(tables.LAYER_HISTORY)
def layer_history(
    solar_history: pd.DataFrame,
    solar_shares: pd.DataFrame,
    billing_lags: pd.DataFrame,
    input_large_customers: pd.DataFrame,
    history_span: pd.DataFrame,
    findings: Findings,
) -> pd.DataFrame:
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
    timezone: str,
    fuel: Fuel,
    findings: Findings,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    months = history.metered_months(input_hourly_load, input_system, history_span, timezone)
    clock = clock_for(months, timezone, fuel)
    shape = solar.output_shape(input_shapes, layers.solar, timezone, Findings()) if len(solar_history) else None
    added = history.add_back(solar_history, shape, layer_history, clock)
    return (
        history.gross_up_load(input_hourly_load, added, clock),
        history.at_metered_peaks(added, input_system, clock, findings),
    )
