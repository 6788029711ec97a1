"""Hourly temperatures, in history and in each scenario."""

import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import Check, step
from loadplan_assets.libraries.calendar.days_off import LocalCalendar
from loadplan_assets.libraries.calendar.timeline import forecast_months, hours_between, month_of, origin
from loadplan_assets.libraries.station_weather.by_class import system_weights
from loadplan_assets.libraries.station_weather.days import Days, days_between, month_end
from loadplan_assets.weather import checks
from loadplan_assets.weather.forecast_hours import scenario_hours
from loadplan_assets.weather.hours import fitted_offsets, past_hours, site_of
from loadplan_assets.weather.record import WeatherRecord, up_to_origin
from loadplan_schemas.columns import empty
from loadplan_schemas.findings import Findings, wrong_setting
from loadplan_schemas.settings.hourly import HourlySettings
from loadplan_schemas.settings.study import ForecastSettings
from loadplan_schemas.tables import weather as tables
from loadplan_schemas.units import Fuel, TemperatureUnit
from loadplan_schemas.zones import local_clock


@step(tables.HOURLY_SPAN, serves="normal_weather")
def hourly_span(
    input_hourly_load: Frame,
    input_class_load: Frame,
    normal_years: Frame,
    history_span: Frame,
    hourly: HourlySettings,
    fuel: Fuel,
    timezone: str,
) -> Frame:
    loads = [load["hour_start_utc"].min() for load in (input_hourly_load, input_class_load) if not load.empty]
    if fuel == "gas" or not (loads or hourly.shapes):
        return empty(tables.HOURLY_SPAN)
    starts = list(month_of(local_clock(pd.DatetimeIndex(loads), timezone)))
    starts += [pd.Timestamp(year, 1, 1) for year in normal_years["year"]]
    return history_span.assign(first_month=min([history_span["first_month"].iloc[0], *starts]))


@step(
    tables.HOURLY_TEMPERATURE,
    tables.HOURLY_OFFSETS,
    serves="normal_weather",
    checks=[Check(tables.HOURLY_TEMPERATURE, checks.no_hour_is_missing)],
)
def hourly_temperature(
    daily_weather: Frame,
    station_weights: Frame,
    input_hourly_weather: Frame,
    hourly_span: Frame,
    timezone: str,
    temperature_unit: TemperatureUnit,
    findings: Findings,
) -> tuple[Frame, Frame]:
    if hourly_span.empty:
        return empty(tables.HOURLY_TEMPERATURE), empty(tables.HOURLY_OFFSETS)
    history = up_to_origin(Days.from_table(daily_weather), hourly_span)
    site = site_of(history, system_weights(station_weights, history.stations), timezone, temperature_unit)
    offsets = fitted_offsets(site, history, input_hourly_weather)
    hours = hours_between(hourly_span["first_month"].iloc[0], origin(hourly_span), timezone)
    return past_hours(site.on_footing(offsets), history, input_hourly_weather, hours, findings), offsets


@step(tables.FORECAST_HOURLY_TEMPERATURE, serves="forecast_degree_days", per_scenario=True)
def forecast_hourly_temperature(
    record: WeatherRecord,
    days_off: LocalCalendar,
    hourly_span: Frame,
    hourly_offsets: Frame,
    input_hourly_weather: Frame,
    forecast: ForecastSettings,
    timezone: str,
    temperature_unit: TemperatureUnit,
) -> Frame:
    if hourly_span.empty:
        if "hourly_normals" in record.weather.model_fields_set:
            problem = "this study forecasts no hours. Add hourly_load, or remove it."
            raise wrong_setting("no_hours", "weather.hourly_normals", problem)
        return empty(tables.FORECAST_HOURLY_TEMPERATURE)
    months = forecast_months(record.history_span, forecast)
    dates = days_between(origin(record.history_span), month_end(months[-1]))
    outlook = record.outlook(dates, forecast, days_off)
    site = site_of(record.history, record.climate.weights, timezone, temperature_unit).on_footing(hourly_offsets)
    grid = scenario_hours(outlook, site, input_hourly_weather)
    return site.table(grid, dates, hours_between(months[0], months[-1], timezone))
