"""Weather, from the daily readings to each scenario's degree days and hours."""

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import Check, step
from loadplan_assets.libraries.calendar.days_off import LocalCalendar
from loadplan_assets.libraries.calendar.timeline import forecast_months, months_between, origin
from loadplan_assets.libraries.station_weather.bases import FELT, LEAD
from loadplan_assets.libraries.station_weather.days import Days, month_end
from loadplan_assets.weather import billing, checks
from loadplan_assets.weather.bases import needed_bases
from loadplan_assets.weather.billing_weight import estimated_weight
from loadplan_assets.weather.degree_days import dates_billed, degrees_of, monthly_degree_days
from loadplan_assets.weather.felt import Air, daily_air, with_felt
from loadplan_assets.weather.gaps import filled_weather, normal_days
from loadplan_assets.weather.normals import normal_degrees, normal_table
from loadplan_assets.weather.outlook import report_outlook
from loadplan_assets.weather.record import WeatherRecord, felt_records, up_to_origin, with_felt_degree_days
from loadplan_assets.weather.stations import weigh_stations
from loadplan_schemas.columns import empty
from loadplan_schemas.findings import Findings, refusal, wrong_setting
from loadplan_schemas.settings.classes import ClassSettings
from loadplan_schemas.settings.energy import EnergySettings
from loadplan_schemas.settings.peak import PeakSettings
from loadplan_schemas.settings.sae import SaeSettings
from loadplan_schemas.settings.sales import SalesSettings
from loadplan_schemas.settings.study import ForecastSettings
from loadplan_schemas.settings.weather import WeatherSettings
from loadplan_schemas.tables import weather as tables
from loadplan_schemas.units import TemperatureUnit
from loadplan_schemas.zones import local_clock


@step(tables.DAILY_WEATHER, serves="daily_weather", checks=[Check(tables.DAILY_WEATHER, checks.no_day_is_missing)])
def daily_weather(
    input_weather: Frame,
    input_hourly_weather: Frame,
    weather_coverage: Frame,
    history_span: Frame,
    timezone: str,
    temperature_unit: TemperatureUnit,
    findings: Findings,
) -> Frame:
    del weather_coverage  # taken so that weather too short for sales is refused before any of it is filled
    days = filled_weather(input_weather, history_span["first_month"].iloc[0], origin(history_span), findings)
    hourly_dates = local_clock(input_hourly_weather["hour_start_utc"], timezone).normalize()
    air = daily_air(input_weather, input_hourly_weather, hourly_dates, temperature_unit)
    return with_felt(days, air, month_end(origin(history_span)), temperature_unit, findings) if air else days


@step(tables.STATION_WEIGHTS, serves="daily_weather", checks=[Check(tables.STATION_WEIGHTS, checks.weights_sum_to_one)])
def station_weights(
    daily_weather: Frame,
    customer_classes: Frame,
    load_companies: Frame,
    weather: WeatherSettings,
    sales: SalesSettings,
    findings: Findings,
) -> Frame:
    stations = sorted(daily_weather["station"].unique())
    return weigh_stations(stations, customer_classes, load_companies, weather, sales.calendar_classes, findings)


@step(tables.DEGREE_DAY_BASES, serves="normal_weather")
def degree_day_bases(
    weather: WeatherSettings,
    classes: dict[str, ClassSettings],
    sae: SaeSettings,
    energy: EnergySettings,
    peak: PeakSettings,
    temperature_unit: TemperatureUnit,
) -> Frame:
    sections = {"sae": sae, "energy": energy, "peak": peak} | {f"classes.{key}": item for key, item in classes.items()}
    dumped = {name: section.model_dump() for name, section in sections.items()}
    return Frame({"base": needed_bases(weather.bases, dumped, temperature_unit)})


@step(tables.BILLING_CALENDAR, tables.HISTORY_CYCLES, serves="billing_degree_days")
def billing_calendar(
    input_read_schedule: Frame,
    input_sales: Frame,
    sales_basis: Frame,
    daily_weather: Frame,
    station_weights: Frame,
    history_span: Frame,
    weather: WeatherSettings,
    temperature_unit: TemperatureUnit,
    findings: Findings,
) -> tuple[Frame, Frame]:
    months = months_between(daily_weather["date"].min(), origin(history_span))
    if sales_basis["load_alone"].any():
        if len(input_read_schedule) or "billing_weight" in weather.model_fields_set:
            message = "Without sales there are no bills. Remove inputs/read_schedule.csv and weather.billing_weight."
            raise refusal("billing_without_sales", message, "study.toml")
        return billing.calendar_of_weights(months, 1.0, True), empty(tables.HISTORY_CYCLES)
    if not input_read_schedule.empty:
        if "billing_weight" in weather.model_fields_set:
            problem = "the read schedule sets the billing months. Remove either."
            raise wrong_setting("billing_weight_with_schedule", "weather.billing_weight", problem)
        periods = billing.extended_schedule(input_read_schedule, months)
        billing.report_generated(periods[periods["month"] >= history_span["first_month"].iloc[0]], "sales", findings)
        return billing.calendar_of_cycles(periods), periods
    weight, is_set = weather.billing_weight, weather.billing_weight != "estimated"
    if weight == "estimated":
        weight = estimated_weight(input_sales, daily_weather, station_weights, temperature_unit)
    findings.info(
        "no_read_schedule",
        f"A billing month's degree days are {weight:.0%} this month's and {1 - weight:.0%} the prior month's "
        f"(weather.billing_weight = {weather.billing_weight}{'' if is_set else '; an automatic model finds its own'}). "
        "inputs/read_schedule.csv would weight them by cycle.",
    )
    return billing.calendar_of_weights(months, weight, is_set), empty(tables.HISTORY_CYCLES)


@step(
    tables.BILLING_DEGREE_DAYS,
    serves="billing_degree_days",
    checks=[Check(tables.BILLING_DEGREE_DAYS, checks.degree_days_match_temperatures)],
)
def billing_degree_days(
    daily_weather: Frame, billing_calendar: Frame, history_cycles: Frame, degree_day_bases: Frame, history_span: Frame
) -> Frame:
    spans, bases = billing.billed_spans(billing_calendar, history_cycles), degree_day_bases["base"].to_numpy()

    def counted(daily: Frame) -> Frame:
        record = Days.from_table(daily)
        # The first bills reach back before the record, and the last may run past it.
        normal = normal_days(up_to_origin(record, history_span), dates_billed(spans))
        days = normal.overlaid(record, np.ones_like(record.known))
        return monthly_degree_days(degrees_of(days, bases), spans, record.stations, bases)

    felt = {kind: counted(days) for kind, days in felt_records(daily_weather).items()}
    return with_felt_degree_days(counted(daily_weather), felt)


@step(tables.NORMAL_YEARS, tables.NORMAL_WEATHER, serves="normal_weather")
def normal_weather(
    record: WeatherRecord, degree_day_bases: Frame, temperature_unit: TemperatureUnit, findings: Findings
) -> tuple[Frame, Frame]:
    climate, bases, method = record.climate, degree_day_bases["base"].to_numpy(), record.weather.normals
    findings += record.notes
    years = Frame({"year": climate.years, "missing_days": climate.missing_days.sum(axis=1)})
    normals = normal_table(climate, bases, method, temperature_unit)
    for kind, air in record.air.items():
        table, plain = normal_table(climate, bases, method, temperature_unit, air), kind.partition("_")[0]
        normals[FELT[kind]], normals[kind] = table["tavg"], table[plain]
    return years[climate.whole_years], normals


@step(tables.NORMAL_DEGREE_DAYS, serves="billing_degree_days")
def normal_degree_days(
    record: WeatherRecord,
    billing_calendar: Frame,
    history_cycles: Frame,
    degree_day_bases: Frame,
    temperature_unit: TemperatureUnit,
) -> Frame:
    spans = billing.billed_spans(_recent(billing_calendar, record.history_span), history_cycles)
    bases = degree_day_bases["base"].to_numpy()

    def counted(air: Air | None = None) -> Frame:
        method = record.weather.normals
        degrees = normal_degrees(record.climate, dates_billed(spans), bases, method, temperature_unit, air)
        return monthly_degree_days(degrees, spans, record.climate.stations, bases)

    return with_felt_degree_days(counted(), {kind: counted(air) for kind, air in record.air.items()})


@step(
    tables.FORECAST_BILLING_CALENDAR,
    tables.CYCLE_PERIODS,
    serves="forecast_degree_days",
    per_scenario=True,
    checks=[Check(tables.CYCLE_PERIODS, checks.generated_periods_join)],
)
def forecast_billing_calendar(
    input_read_schedule: Frame,
    billing_calendar: Frame,
    history_span: Frame,
    forecast: ForecastSettings,
    findings: Findings,
) -> tuple[Frame, Frame]:
    months = forecast_months(history_span, forecast)
    if input_read_schedule.empty:
        weight, is_set = billing_calendar[["weight", "weight_is_set"]].iloc[-1]
        return billing.calendar_of_weights(months, weight, is_set), empty(tables.CYCLE_PERIODS)
    periods = billing.extended_schedule(
        input_read_schedule, months_between(billing_calendar["month"].min(), months[-1])
    )
    future = periods[periods["month"] >= months[0]]
    billing.report_generated(future, "the forecast", findings)
    return billing.calendar_of_cycles(future), periods


@step(tables.FORECAST_DAILY_WEATHER, tables.FORECAST_DEGREE_DAYS, serves="forecast_degree_days", per_scenario=True)
def forecast_weather(
    record: WeatherRecord,
    days_off: LocalCalendar,
    billing_degree_days: Frame,
    forecast_billing_calendar: Frame,
    cycle_periods: Frame,
    degree_day_bases: Frame,
    forecast: ForecastSettings,
    findings: Findings,
) -> tuple[Frame, Frame]:
    spans, bases = billing.billed_spans(forecast_billing_calendar, cycle_periods), degree_day_bases["base"].to_numpy()
    outlook = record.outlook(dates_billed(spans), forecast, days_off)
    findings += record.notes
    report_outlook(outlook, findings)
    felt = {kind: outlook.felt(air) for kind, air in record.air.items()}

    def counted(days: Days, air: Air | None = None) -> Frame:
        return monthly_degree_days(outlook.degrees(days, bases, air), spans, record.days.stations, bases)

    future = with_felt_degree_days(
        counted(outlook.days), {kind: counted(own, record.air[kind]) for kind, own in felt.items()}
    )
    days = outlook.table().assign(**{FELT[kind]: own.table()["tavg"] for kind, own in felt.items()})
    return (
        days[days["date"].between(spans["month"].min(), month_end(spans["month"].max()))],
        pd.concat([_recent(billing_degree_days, record.history_span), future]).sort_values("station", kind="stable"),
    )


def _recent(monthly: Frame, history_span: Frame) -> Frame:
    return monthly[monthly["month"] >= history_span["first_month"].iloc[0] - LEAD]
