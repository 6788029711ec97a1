"""Billed, calendar and unbilled sales, and their allocation."""

import pandas as pd

from loadplan_assets.declare import Check, asset
from loadplan_assets.layers.paths import wrong_setting
from loadplan_assets.sales import checks, conversion, cycles, lags
from loadplan_assets.weather.by_class import system_daily
from loadplan_schemas.settings.sales import SalesSettings
from loadplan_schemas.tables import sales as tables
from loadplan_schemas.units import TemperatureUnit

Frame = pd.DataFrame


@asset(tables.BILLING_LAGS)
def billing_lags(
    customer_classes: Frame, billing_calendar: Frame, history_cycles: Frame, sales: SalesSettings
) -> Frame:
    return lags.class_lags(customer_classes, lags.prior_share(billing_calendar, history_cycles), sales.calendar_classes)


@asset(
    tables.CALENDAR_SALES,
    tables.GROSS_UNBILLED,
    per_scenario=True,
    checks=[Check(tables.CALENDAR_SALES, checks.cycles_agree_with_unbilled)],
)
def calendar_sales(
    class_forecast: Frame,
    class_history: Frame,
    system_energy: Frame,
    billing_lags: Frame,
    cycle_periods: Frame,
    daily_weather: Frame,
    forecast_daily_weather: Frame,
    station_weights: Frame,
    sales: SalesSettings,
    temperature_unit: TemperatureUnit,
) -> tuple[Frame, Frame]:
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
