"""Monthly drivers and real prices."""

import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import step
from loadplan_assets.drivers.history import monthly_history
from loadplan_assets.drivers.prices import real_price_forecast, real_price_history
from loadplan_assets.drivers.projection import monthly_forecast
from loadplan_assets.drivers.territory import Drivers
from loadplan_assets.libraries.calendar.timeline import forecast_months, history_months
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.prices import PriceSettings
from loadplan_schemas.settings.study import ForecastSettings
from loadplan_schemas.tables.drivers import DRIVER_FORECAST, DRIVER_HISTORY, PRICE_FORECAST, PRICE_HISTORY


@step(DRIVER_HISTORY, serves="driver_forecast")
def driver_history(input_economics: Frame, history_span: Frame, drivers: Drivers, findings: Findings) -> Frame:
    if input_economics.empty:
        findings.info(
            "no_economics", "The models have no economic drivers. Add inputs/economics.csv to give them some."
        )
    return monthly_history(input_economics, history_months(history_span), drivers, findings)


@step(DRIVER_FORECAST, serves="driver_forecast", per_scenario=True)
def driver_forecast(
    driver_history: Frame,
    input_economics: Frame,
    scenario_economics: Frame,
    history_span: Frame,
    drivers: Drivers,
    forecast: ForecastSettings,
    findings: Findings,
) -> Frame:
    months = forecast_months(history_span, forecast)
    return monthly_forecast(driver_history, input_economics, scenario_economics, months, drivers, findings)


@step(PRICE_HISTORY, serves="price_forecast")
def price_history(
    input_sales: Frame,
    input_prices: Frame,
    driver_history: Frame,
    prices: PriceSettings,
    findings: Findings,
) -> Frame:
    months = pd.DatetimeIndex(driver_history["month"])
    return real_price_history(input_sales, input_prices, driver_history, months, prices, findings)


@step(PRICE_FORECAST, serves="price_forecast", per_scenario=True)
def price_forecast(
    price_history: Frame,
    input_prices: Frame,
    scenario_prices: Frame,
    driver_forecast: Frame,
    history_span: Frame,
    prices: PriceSettings,
    forecast: ForecastSettings,
    findings: Findings,
) -> Frame:
    months = forecast_months(history_span, forecast)
    return real_price_forecast(price_history, input_prices, scenario_prices, driver_forecast, months, prices, findings)
