"""History made gross: sales, load and peaks with solar added back and large customers taken out."""

from typing import Annotated

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import MadeBy, step
from loadplan_assets.history import gross, lags, large_customers, projects
from loadplan_assets.history.peaks import monthly_peaks, temperature_at
from loadplan_assets.libraries.calendar import timeline
from loadplan_assets.libraries.calendar.periods import clock_for
from loadplan_assets.libraries.calendar.timeline import origin
from loadplan_assets.libraries.classes.tables import classes_of
from loadplan_assets.libraries.loads import queue, solar, solar_owners
from loadplan_assets.libraries.loads.large_customers import by_class
from loadplan_assets.libraries.loads.losses import EnergyInForce, layer_losses
from loadplan_assets.libraries.loads.projects import laid
from loadplan_assets.libraries.metered import energy_from_hours, metered_months
from loadplan_assets.libraries.peak_days.weather import system_days
from loadplan_schemas.columns import empty
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.layers import LayerSettings
from loadplan_schemas.settings.sales import SalesSettings
from loadplan_schemas.tables.large_loads import LARGE_CUSTOMER_HISTORY, LARGE_CUSTOMER_PROFILES, PROJECT_HISTORY
from loadplan_schemas.tables.layers import (
    GROSS_LOAD,
    GROSS_SALES,
    LAYER_HISTORY,
    LAYER_LOSSES,
    PEAK_ADD_BACK,
    SOLAR_HISTORY,
    SOLAR_SHARES,
)
from loadplan_schemas.tables.peak import PEAK_HISTORY
from loadplan_schemas.tables.sales import BILLING_LAGS
from loadplan_schemas.units import Fuel


@step(SOLAR_HISTORY, serves="gross_sales")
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
    capacity = solar_owners.by_company(
        lambda _, rows, own, noticed: solar.past_capacity(rows, own, months, noticed),
        Frame(),
        input_solar,
        layers.solar,
        input_sales["company"].unique(),
        timeline.origin(history_span),
        findings,
    )
    if capacity.empty:
        return capacity
    shape = solar.output_shape(input_shapes, layers.solar, timezone, findings)
    output = solar.with_generation(capacity, shape, clock_for(months, timezone))
    return solar.require_believable(output, input_sales, solar.MOST_PAST_OUTPUT)


@step(SOLAR_SHARES, serves="gross_sales")
def solar_shares(input_sales: Frame, layers: LayerSettings) -> Frame:
    return solar_owners.class_shares(input_sales, layers.solar)


@step(PROJECT_HISTORY, serves="gross_sales")
def project_history(
    input_projects: Frame,
    input_sales: Frame,
    input_shapes: Frame,
    history_span: Frame,
    layers: LayerSettings,
    timezone: str,
    fuel: Fuel,
) -> Frame:
    months = timeline.history_months(history_span)
    register = queue.register(input_projects, layers, months[-1], Findings())
    if register.empty or not register["begun"].any():
        return Frame()
    return projects.past_rows(register[register["begun"]], input_sales, input_shapes, clock_for(months, timezone, fuel))


@step(LARGE_CUSTOMER_HISTORY, LARGE_CUSTOMER_PROFILES, serves="gross_sales")
def large_customer_history(
    input_large_customers: Frame,
    input_large_customer_load: Frame,
    input_sales: Frame,
    input_hourly_load: Frame,
    input_system: Frame,
    history_span: Frame,
    timezone: str,
    fuel: Fuel,
    findings: Findings,
) -> tuple[Frame, Frame]:
    if input_large_customers.empty and input_large_customer_load.empty:
        return Frame(), Frame()
    given = input_large_customers, input_large_customer_load, input_hourly_load, input_system
    clock = clock_for(timeline.history_months(history_span), timezone, fuel)
    rows = large_customers.past_rows(*given, classes_of(input_sales), clock, findings)
    return rows, large_customers.profiles(input_large_customer_load, clock)


@step(LAYER_HISTORY, serves="gross_sales")
def layer_history(
    solar_history: Frame,
    solar_shares: Frame,
    project_history: Frame,
    large_customer_history: Frame,
    billing_lags: Frame,
    input_sales: Frame,
    history_span: Frame,
    findings: Findings,
) -> Frame:
    parts, months = [empty(LAYER_HISTORY)], timeline.history_months(history_span)
    if len(solar_history):
        parts.append(gross.solar_sales(solar_history, solar_shares, billing_lags))
        findings.info("solar_added_back", solar_owners.summary(solar_history, solar_shares))
    if len(large_customer_history):
        parts.append(by_class(large_customer_history).assign(billed_mwh=lambda rows: rows["sales_mwh"]))
    for _, rows in project_history.groupby("layer"):
        parts.append(projects.past_sales(rows, input_sales, billing_lags, months, findings))
    return pd.concat(parts)


@step(GROSS_SALES, serves="gross_sales")
def gross_sales(input_sales: Frame, layer_history: Frame) -> Frame:
    return gross.gross_up_sales(input_sales, layer_history)


def _losses(
    input_hourly_load: Frame,
    input_system: Frame,
    input_sendout: Frame,
    input_sales: Frame,
    in_force: EnergyInForce,
    timezone: str,
    fuel: Fuel,
) -> Frame:
    metered = metered_months(input_system, input_sendout).combine_first(energy_from_hours(input_hourly_load, timezone))
    return layer_losses(metered, input_sales, in_force, fuel)


@step(GROSS_LOAD, PEAK_ADD_BACK, LAYER_LOSSES, serves="gross_sales")
def gross_load(
    losses: Annotated[Frame, MadeBy(_losses)],
    input_hourly_load: Frame,
    input_system: Frame,
    input_shapes: Frame,
    input_large_customer_load: Frame,
    solar_history: Frame,
    project_history: Frame,
    large_customer_history: Frame,
    large_customer_profiles: Frame,
    history_span: Frame,
    layers: LayerSettings,
    timezone: str,
    fuel: Fuel,
    findings: Findings,
) -> tuple[Frame, Frame, Frame]:
    months = gross.metered_months(input_hourly_load, input_system, history_span, timezone)
    clock = clock_for(months, timezone, fuel)
    factor, added = losses["factor"].to_numpy()[months.month - 1][clock.month], np.zeros(len(clock.month))
    if len(solar_history):
        shape = solar.output_shape(input_shapes, layers.solar, timezone, Findings())
        added = gross.solar_output(solar_history, shape, clock)
    system = gross.on_clock(input_hourly_load, clock) + added * factor
    large, large_at_peak = np.add(
        laid(project_history, input_shapes, system, clock),
        large_customers.past_load(
            large_customer_history, large_customer_profiles, input_large_customer_load, system, clock
        ),
    )
    return (
        gross.gross_up_load(input_hourly_load, (added - large) * factor, clock),
        gross.at_metered_peaks((added - large_at_peak) * factor, input_system, clock, findings),
        losses,
    )


@step(PEAK_HISTORY, serves="gross_sales")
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


@step(BILLING_LAGS, serves="gross_sales")
def billing_lags(
    customer_classes: Frame, billing_calendar: Frame, history_cycles: Frame, sales: SalesSettings
) -> Frame:
    return lags.class_lags(customer_classes, lags.prior_share(billing_calendar, history_cycles), sales.calendar_classes)
