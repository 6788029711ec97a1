"""Net sales and energy, and their allocation."""

import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import Check, Verdict, step
from loadplan_assets.forecast.sales import checks, counties, rates
from loadplan_assets.forecast.sales.net import net_sales, report_negative
from loadplan_assets.libraries.calendar import timeline
from loadplan_assets.libraries.classes.tables import classes_of, refuse_unknown
from loadplan_schemas.findings import Findings, refusal, wrong_setting
from loadplan_schemas.settings.sales import SalesSettings
from loadplan_schemas.tables.energy import ENERGY_FORECAST
from loadplan_schemas.tables.sales import (
    COUNTY_FORECAST,
    RATE_FORECAST,
    REVENUE_CLASS_FORECAST,
    SALES_FORECAST,
    UNBILLED_SALES,
)


@step(
    SALES_FORECAST,
    UNBILLED_SALES,
    serves="sales_forecast",
    per_scenario=True,
    checks=[
        Check(SALES_FORECAST, checks.classes_sum_to_system_sales),
        Check(UNBILLED_SALES, checks.billed_plus_unbilled_is_calendar),
    ],
)
def sales_forecast(
    calendar_sales: Frame,
    gross_unbilled: Frame,
    gross_energy: Frame,
    layer_energy: Frame,
    layer_history: Frame,
    billing_lags: Frame,
    findings: Findings,
) -> tuple[Frame, Frame]:
    alignment = gross_energy.set_index("month")["alignment"]
    net = net_sales(calendar_sales, gross_unbilled, alignment, layer_energy, layer_history, billing_lags)
    report_negative(net[0], findings)
    return net


@step(
    RATE_FORECAST,
    REVENUE_CLASS_FORECAST,
    serves="rate_forecast",
    per_scenario=True,
    checks=[
        Check(RATE_FORECAST, checks.rates_sum_to_classes),
        Check(REVENUE_CLASS_FORECAST, checks.revenue_classes_sum_to_sales),
    ],
)
def rate_forecast(
    sales_forecast: Frame,
    input_rates: Frame,
    history_span: Frame,
    sales: SalesSettings,
    findings: Findings,
) -> tuple[Frame, Frame]:
    if input_rates.empty:
        if "allocation_years" in sales.model_fields_set:
            raise wrong_setting("setting_unused", "sales.allocation_years", "add inputs/rates.csv, or remove it.")
        return Frame(), Frame()
    past = _history_of(input_rates, input_rates["month"] <= timeline.origin(history_span), sales_forecast, "rates")
    by_rate = rates.by_rate(sales_forecast, rates.allocation_ratios(past, sales.allocation_years, findings))
    return by_rate, rates.by_revenue_class(by_rate)


@step(
    COUNTY_FORECAST,
    serves="county_forecast",
    per_scenario=True,
    checks=[Check(COUNTY_FORECAST, checks.counties_sum_to_classes)],
)
def county_forecast(
    sales_forecast: Frame,
    input_counties: Frame,
    scenario_economics: Frame,
    history_span: Frame,
    sales: SalesSettings,
    findings: Findings,
) -> Frame:
    if input_counties.empty:
        if sales.county_drivers:
            raise wrong_setting("setting_unused", "sales.county_drivers", "add inputs/counties.csv, or remove it.")
        return Frame()
    known = input_counties["year"] <= timeline.origin(history_span).year
    past = _history_of(input_counties, known, sales_forecast, "counties")
    return counties.by_county(sales_forecast, past, scenario_economics, sales.county_drivers, findings)


def _history_of(table: Frame, known: pd.Series, sales_forecast: Frame, name: str) -> Frame:
    """The rows of an allocation input that are not after the origin."""
    refuse_unknown(table, classes_of(sales_forecast), name)
    if not known.any():
        raise refusal("no_history", f"{name}: every row is dated after sales end. Give past rows.", name)
    return table[known]


def sales_plus_losses_is_energy(energy_forecast: Frame, sales_forecast: Frame) -> Verdict:
    energy = energy_forecast.set_index("month")
    sales = sales_forecast.groupby("month")["calendar_mwh"].sum()
    miss = (sales + energy["losses_mwh"] - energy["energy_mwh"]).abs().max(skipna=False)
    return Verdict(miss <= 1e-9 * energy["energy_mwh"].abs().max(), f"the largest miss in a month is {miss:.2g} MWh")


@step(
    ENERGY_FORECAST,
    serves="energy_forecast",
    per_scenario=True,
    checks=[Check(ENERGY_FORECAST, sales_plus_losses_is_energy)],
)
def energy_forecast(gross_energy: Frame, layer_energy: Frame) -> Frame:
    gross = gross_energy.set_index("month")[["sales_mwh", "energy_mwh"]]
    net = gross + layer_energy.groupby("month")[list(gross)].sum().reindex(gross.index, fill_value=0)
    return net.assign(losses_mwh=net["energy_mwh"] - net["sales_mwh"]).reset_index()
