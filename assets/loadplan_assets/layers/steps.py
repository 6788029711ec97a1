"""The layers of a scenario, laid on the forecast."""

from typing import Annotated

import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import Check, MadeBy, step
from loadplan_assets.layers import baseline, checks, stack
from loadplan_assets.layers.large_customers import large_customer_layer
from loadplan_assets.layers.projects import project_layers
from loadplan_assets.libraries.calendar import timeline
from loadplan_assets.libraries.calendar.periods import clock_for
from loadplan_assets.libraries.classes.tables import CLASS_KEY, class_totals
from loadplan_assets.libraries.loads import solar, solar_owners
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.layers import LayerSettings
from loadplan_schemas.settings.study import ForecastSettings
from loadplan_schemas.tables.layers import (
    HEAT_PUMP_STOCK,
    LAYER_ENERGY,
    LAYER_PEAKS,
    LAYERED_HOURS,
    SOLAR_FORECAST,
    UNCURTAILED_LOAD,
)
from loadplan_schemas.units import Fuel


@step(SOLAR_FORECAST, serves="layer_energy", per_scenario=True)
def solar_forecast(
    solar_history: Frame,
    scenario_solar: Frame,
    scenario_shapes: Frame,
    input_sales: Frame,
    history_span: Frame,
    layers: LayerSettings,
    forecast: ForecastSettings,
    timezone: str,
    fuel: Fuel,
    findings: Findings,
) -> Frame:
    solar.refuse_for_gas(scenario_solar, layers.solar, fuel)
    months = timeline.forecast_months(history_span, forecast)
    capacity = solar_owners.by_company(
        lambda past, rows, own, noticed: solar.future_capacity(past, rows, own, months, noticed),
        solar_history,
        scenario_solar,
        layers.solar,
        input_sales["company"].unique(),
        timeline.origin(history_span),
        findings,
    )
    if capacity.empty:
        return capacity
    shape = solar.output_shape(scenario_shapes, layers.solar, timezone, findings)
    output = solar.with_generation(capacity, shape, clock_for(months, timezone))
    return solar.require_believable(output, input_sales, solar.MOST_FUTURE_OUTPUT)


def _in_history_too(
    base: baseline.ScenarioBaseline,
    large_customer_forecast: Frame,
    large_customer_profiles: Frame,
    solar_forecast: Frame,
    solar_shares: Frame,
    layers: LayerSettings,
    timezone: str,
) -> list[baseline.Layer]:
    """Large customers and solar, which history was made gross of."""
    large = large_customer_forecast
    laid = [large_customer_layer(large, large_customer_profiles, base)] if len(large) else []
    if len(solar_forecast):
        shape = solar.output_shape(base.shapes, layers.solar, timezone, Findings())
        laid.append(stack.solar_layer(solar_forecast, shape, solar_shares, base))
    return laid


@step(
    LAYER_ENERGY,
    LAYER_PEAKS,
    LAYERED_HOURS,
    UNCURTAILED_LOAD,
    HEAT_PUMP_STOCK,
    serves="layer_energy",
    per_scenario=True,
    checks=[
        Check(LAYERED_HOURS, checks.components_sum_to_load),
        Check(LAYERED_HOURS, checks.hours_sum_to_energy),
        Check(LAYERED_HOURS, checks.load_stays_positive, blocking=False),
    ],
)
def layer_forecast(
    base: baseline.ScenarioBaseline,
    continued: Annotated[list[baseline.Layer], MadeBy(_in_history_too)],
    class_forecast: Frame,
    gross_peak: Frame,
    gross_hourly: Frame,
    sae_electrification: Frame,
    model_specifications: Frame,
    project_load: Frame,
    layers: LayerSettings,
    fuel: Fuel,
    findings: Findings,
) -> tuple[Frame, Frame, Frame, Frame, Frame]:
    layers = stack.in_force(layers, fuel)
    (embedded,) = class_totals(class_forecast, ["embedded_savings_mwh"], base.classes, base.clock.months)
    sae_growth = sae_electrification.merge(model_specifications.loc[model_specifications["uses_sae"], CLASS_KEY])
    named, heat_pumps = stack.named_layers(layers, base, embedded, sae_growth, findings)
    uncurtailed = [*continued, *named, *project_layers(project_load, list(layers.projects), base)]
    laid = stack.with_dispatch(uncurtailed, layers, base, findings)
    stack.refuse_impossible_savings(laid, base)
    hourly, none = len(gross_hourly) > 0, Frame()
    return (
        stack.energy_rows(laid, base),
        stack.peak_rows(laid, base, findings) if len(gross_peak) and not hourly else none,
        stack.hourly_rows(laid, base) if hourly else none,
        stack.uncurtailed_rows(uncurtailed, base) if hourly and layers.dispatch else none,
        pd.concat([none, *heat_pumps]),
    )
