"""Monthly drivers and real prices."""

import pandas as pd

from loadplan_assets.declare import asset
from loadplan_assets.drivers.history import monthly_history
from loadplan_assets.drivers.prices import real_price_forecast, real_price_history
from loadplan_assets.drivers.projection import monthly_forecast
from loadplan_assets.drivers.territory import Drivers
from loadplan_assets.timeline import forecast_months, history_months
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.prices import PriceSettings
from loadplan_schemas.settings.study import ForecastSettings
from loadplan_schemas.tables.drivers import DRIVER_FORECAST, DRIVER_HISTORY, PRICE_FORECAST, PRICE_HISTORY


@asset(DRIVER_HISTORY)
def driver_history(
    input_economics: pd.DataFrame, history_span: pd.DataFrame, drivers: Drivers, findings: Findings
) -> pd.DataFrame:
    if input_economics.empty:
        findings.info(
            "no_economics", "The models have no economic drivers. Add inputs/economics.csv to give them some."
        )
    return monthly_history(input_economics, history_months(history_span), drivers, findings)


@asset(DRIVER_FORECAST, per_scenario=True)
def driver_forecast(
    driver_history: pd.DataFrame,
    input_economics: pd.DataFrame,
    scenario_economics: pd.DataFrame,
    history_span: pd.DataFrame,
    drivers: Drivers,
    forecast: ForecastSettings,
    findings: Findings,
) -> pd.DataFrame:
    months = forecast_months(history_span, forecast)
    return monthly_forecast(driver_history, input_economics, scenario_economics, months, drivers, findings)


@asset(PRICE_HISTORY)
def price_history(
    input_sales: pd.DataFrame,
    input_prices: pd.DataFrame,
    driver_history: pd.DataFrame,
    prices: PriceSettings,
    findings: Findings,
) -> pd.DataFrame:
    months = pd.DatetimeIndex(driver_history["month"])
    return real_price_history(input_sales, input_prices, driver_history, months, prices, findings)


@asset(PRICE_FORECAST, per_scenario=True)
def price_forecast(
    price_history: pd.DataFrame,
    input_prices: pd.DataFrame,
    scenario_prices: pd.DataFrame,
    driver_forecast: pd.DataFrame,
    history_span: pd.DataFrame,
    prices: PriceSettings,
    forecast: ForecastSettings,
    findings: Findings,
) -> pd.DataFrame:
    months = forecast_months(history_span, forecast)
    return real_price_forecast(price_history, input_prices, scenario_prices, driver_forecast, months, prices, findings)
