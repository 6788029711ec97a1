"""Billed, calendar and unbilled sales, and their allocation."""

import pandas as pd

from loadplan_assets import timeline
from loadplan_assets.declare import Check, asset
from loadplan_assets.layers.classes import classes_of, refuse_unknown
from loadplan_assets.layers.paths import wrong_setting
from loadplan_assets.sales import checks, conversion, counties, cycles, lags, rates
from loadplan_assets.weather.by_class import system_daily
from loadplan_schemas.findings import Findings, refusal
from loadplan_schemas.settings.sales import SalesSettings
from loadplan_schemas.tables import sales as tables
from loadplan_schemas.units import TemperatureUnit


@asset(tables.BILLING_LAGS)
def billing_lags(
    customer_classes: pd.DataFrame, billing_calendar: pd.DataFrame, history_cycles: pd.DataFrame, sales: SalesSettings
) -> pd.DataFrame:
    return lags.class_lags(customer_classes, lags.prior_share(billing_calendar, history_cycles), sales.calendar_classes)


@asset(
    tables.CALENDAR_SALES,
    tables.GROSS_UNBILLED,
    per_scenario=True,
    checks=[Check(tables.CALENDAR_SALES, checks.cycles_agree_with_unbilled)],
)
def calendar_sales(
    class_forecast: pd.DataFrame,
    class_history: pd.DataFrame,
    system_energy: pd.DataFrame,
    billing_lags: pd.DataFrame,
    cycle_periods: pd.DataFrame,
    daily_weather: pd.DataFrame,
    forecast_daily_weather: pd.DataFrame,
    station_weights: pd.DataFrame,
    sales: SalesSettings,
    temperature_unit: TemperatureUnit,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    if "ratio_years" in sales.model_fields_set and sales.calendar_method != "ratios":
        raise wrong_setting("setting_unused", "sales.ratio_years", 'it applies only with calendar_method = "ratios".')
    months = conversion.recent_months(class_forecast)
    if cycle_periods.empty:
        coverage = cycles.weighted_coverage(months, billing_lags["prior_share"].max())
    else:
        past, future = (system_daily(days, station_weights)["tavg"] for days in (daily_weather, forecast_daily_weather))
        tavg = pd.concat([past[past.index < future.index[0]], future])
        coverage = cycles.cycle_coverage(months, cycle_periods, tavg, temperature_unit)
    metered = system_energy.set_index("month")["energy_mwh"]
    return conversion.convert(class_forecast, class_history, coverage, metered, sales)


@asset(
    tables.SALES_FORECAST,
    tables.UNBILLED_SALES,
    per_scenario=True,
    checks=[
        Check(tables.SALES_FORECAST, checks.classes_sum_to_system_sales),
        Check(tables.UNBILLED_SALES, checks.billed_plus_unbilled_is_calendar),
    ],
)
def sales_forecast(
    calendar_sales: pd.DataFrame,
    gross_unbilled: pd.DataFrame,
    gross_energy: pd.DataFrame,
    layer_energy: pd.DataFrame,
    layer_history: pd.DataFrame,
    billing_lags: pd.DataFrame,
    findings: Findings,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    alignment = gross_energy.set_index("month")["alignment"]
    net = conversion.net_sales(calendar_sales, gross_unbilled, alignment, layer_energy, layer_history, billing_lags)
    conversion.report_negative(net[0], findings)
    return net


@asset(
    tables.RATE_FORECAST,
    tables.REVENUE_CLASS_FORECAST,
    per_scenario=True,
    checks=[
        Check(tables.RATE_FORECAST, checks.rates_sum_to_classes),
        Check(tables.REVENUE_CLASS_FORECAST, checks.revenue_classes_sum_to_sales),
    ],
)
def rate_forecast(
    sales_forecast: pd.DataFrame,
    input_rates: pd.DataFrame,
    history_span: pd.DataFrame,
    sales: SalesSettings,
    findings: Findings,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    if input_rates.empty:
        if "allocation_years" in sales.model_fields_set:
            raise wrong_setting("setting_unused", "sales.allocation_years", "add inputs/rates.csv, or remove it.")
        return pd.DataFrame(), pd.DataFrame()
    past = _history_of(input_rates, input_rates["month"] <= timeline.origin(history_span), sales_forecast, "rates")
    by_rate = rates.by_rate(sales_forecast, rates.allocation_ratios(past, sales.allocation_years, findings))
    return by_rate, rates.by_revenue_class(by_rate)


@asset(
    tables.COUNTY_FORECAST, per_scenario=True, checks=[Check(tables.COUNTY_FORECAST, checks.counties_sum_to_classes)]
)
def county_forecast(
    sales_forecast: pd.DataFrame,
    input_counties: pd.DataFrame,
    scenario_economics: pd.DataFrame,
    history_span: pd.DataFrame,
    sales: SalesSettings,
    findings: Findings,
) -> pd.DataFrame:
    if input_counties.empty:
        if sales.county_drivers:
            raise wrong_setting("setting_unused", "sales.county_drivers", "add inputs/counties.csv, or remove it.")
        return pd.DataFrame()
    known = input_counties["year"] <= timeline.origin(history_span).year
    past = _history_of(input_counties, known, sales_forecast, "counties")
    return counties.by_county(sales_forecast, past, scenario_economics, sales.county_drivers, findings)


def _history_of(table: pd.DataFrame, known: pd.Series, sales_forecast: pd.DataFrame, name: str) -> pd.DataFrame:
    """The rows of an allocation input that are not after the origin."""
    refuse_unknown(table, classes_of(sales_forecast), name)
    if not known.any():
        raise refusal("no_history", f"{name}: every row is dated after sales end. Give past rows.", name)
    return table[known]
