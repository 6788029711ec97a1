"""The hourly model, and hours calibrated to energy and peak."""

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import Check, Verdict, step
from loadplan_assets.hourly_shape import choices
from loadplan_assets.hourly_shape.estimation import Estimation
from loadplan_assets.libraries.calendar.days_off import LocalCalendar
from loadplan_assets.libraries.calendar.local_days import months_of
from loadplan_assets.libraries.calendar.timeline import hours_between, origin
from loadplan_assets.libraries.hourly_model import calibration, growth, peaks
from loadplan_assets.libraries.hourly_model.air import UnusualAir
from loadplan_assets.libraries.hourly_model.fitted import FutureHourlyModel, PastHourlyModel, named_shapes
from loadplan_assets.libraries.hourly_model.model import in_fahrenheit
from loadplan_assets.libraries.hourly_model.normal_peaks import to_usual_highs
from loadplan_schemas.columns import empty, name_of
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.hourly import HourlySettings
from loadplan_schemas.tables.hourly import (
    CLASS_DAILY_MODELS,
    CLASS_PROFILES,
    GROSS_HOURLY,
    HOURLY_COEFFICIENTS,
    HOURLY_FIT,
    HOURLY_MODEL,
    HOURLY_SHAPE,
    HOURLY_STATISTICS,
    MILD_DAY_LOAD,
    PEAK_ALLOWANCE,
    SHAPE_GROWTH,
    WEATHER_YEAR_PEAKS,
)
from loadplan_schemas.units import Fuel, TemperatureUnit

FITTED = (
    HOURLY_MODEL,
    HOURLY_COEFFICIENTS,
    HOURLY_STATISTICS,
    HOURLY_FIT,
    MILD_DAY_LOAD,
    CLASS_PROFILES,
    CLASS_DAILY_MODELS,
)


@step(*FITTED, serves="hourly_model")
def hourly_model(
    days_off: LocalCalendar,
    air: UnusualAir,
    gross_load: Frame,
    input_class_load: Frame,
    input_shapes: Frame,
    gross_sales: Frame,
    customer_classes: Frame,
    hourly_temperature: Frame,
    history_span: Frame,
    hourly: HourlySettings,
    timezone: str,
    temperature_unit: TemperatureUnit,
    fuel: Fuel,
    findings: Findings,
) -> tuple[Frame, ...]:
    last_hour = hours_between(origin(history_span), origin(history_span), timezone)[-1]
    class_load = input_class_load[input_class_load["hour_start_utc"] <= last_hour]
    method = choices.choose_method(
        hourly, fuel, system_load=not gross_load.empty, class_load=not class_load.empty, findings=findings
    )
    fitted = {}
    if method:
        choices.report_no_holidays(days_off, hourly, timezone, findings)
        estimation = Estimation(method, days_off, hourly, hourly_temperature, timezone, temperature_unit, findings)
        if method == "class_shapes":
            named = named_shapes(hourly, customer_classes, input_shapes)
            class_load = choices.for_each_company(class_load, customer_classes)
            fitted = estimation.classes(class_load, growth.recent_mean_loads(gross_sales), set(named))
        else:
            fitted = estimation.regression(gross_load, air.to_fit())
            choices.report_old_load(gross_load["hour_start_utc"].iloc[-1], last_hour, findings)
    return tuple(fitted.get(name_of(schema), empty(schema)) for schema in FITTED)


@step(PEAK_ALLOWANCE, WEATHER_YEAR_PEAKS, serves="hourly_model")
def weather_year_peaks(
    model: PastHourlyModel,
    air: UnusualAir,
    hourly_fit: Frame,
    gross_sales: Frame,
    hourly_temperature: Frame,
    timezone: str,
    temperature_unit: TemperatureUnit,
) -> tuple[Frame, Frame]:
    if model is None:
        return empty(PEAK_ALLOWANCE), empty(WEATHER_YEAR_PEAKS)
    clock, temperature = in_fahrenheit(hourly_temperature, timezone, temperature_unit)
    components = model.components(clock, temperature)
    components = {name: components[name] * scale for name, scale in growth.sizes(components, gross_sales).items()}
    allowance = peaks.allowances(air.where_read(hourly_fit, model.coefficients["term"], timezone), timezone)
    return allowance, peaks.monthly_summary(components, clock, allowance)


@step(HOURLY_SHAPE, serves="calendarized_energy", per_scenario=True)
def hourly_shape(
    model: FutureHourlyModel, forecast_hourly_temperature: Frame, timezone: str, temperature_unit: TemperatureUnit
) -> Frame:
    if model is None:
        return empty(HOURLY_SHAPE)
    clock, temperature = in_fahrenheit(forecast_hourly_temperature, timezone, temperature_unit)
    components = model.components(clock, temperature)
    return Frame({"hour_start_utc": clock.hours, "load_mw": sum(components.values()), **components})


@step(SHAPE_GROWTH, serves="calendarized_energy", per_scenario=True)
def shape_growth(
    hourly_model: Frame,
    hourly_shape: Frame,
    origin_year_sales: Frame,
    normal_class_forecast: Frame,
    class_forecast: Frame,
    calendar_sales: Frame,
    timezone: str,
    findings: Findings,
) -> Frame:
    if hourly_shape.empty:
        return empty(SHAPE_GROWTH)
    energy = growth.component_energy(hourly_shape, months_of(hourly_shape, timezone))
    if hourly_model["method"].iloc[0] == "class_shapes":
        return growth.class_growth(energy, calendar_sales, findings)
    return growth.use_growth(energy, growth.relative_growth(origin_year_sales, normal_class_forecast), class_forecast)


def _matches(hourly: np.ndarray, monthly: pd.Series, unit: str) -> Verdict:
    miss = np.abs(hourly - monthly.to_numpy()).max()
    return Verdict(bool(miss <= 1e-9 * monthly.max()), f"the largest miss in a month is {miss:.2g} {unit}")


def hours_sum_to_energy(gross_hourly: Frame, gross_energy: Frame, timezone: str) -> Verdict:
    if gross_hourly.empty:
        return Verdict(True, "there are no hours")
    months = months_of(gross_hourly, timezone)
    return _matches(months.sums(gross_hourly["load_mw"].to_numpy()), gross_energy["energy_mwh"], "MWh")


def hours_top_out_at_peak(gross_hourly: Frame, gross_peak: Frame, timezone: str) -> Verdict:
    if gross_hourly.empty:
        return Verdict(True, "there are no hours")
    months = months_of(gross_hourly, timezone)
    return _matches(months.peaks(gross_hourly["load_mw"].to_numpy()), gross_peak["peak_mw"], "MW")


@step(
    GROSS_HOURLY,
    serves="gross_hourly",
    per_scenario=True,
    checks=[Check(GROSS_HOURLY, hours_sum_to_energy), Check(GROSS_HOURLY, hours_top_out_at_peak)],
)
def gross_hourly(
    hourly_shape: Frame,
    shape_growth: Frame,
    gross_energy: Frame,
    gross_peak: Frame,
    usual_highs: Frame,
    timezone: str,
    findings: Findings,
) -> Frame:
    if hourly_shape.empty:
        return empty(GROSS_HOURLY)
    months = months_of(hourly_shape, timezone)
    energy, peak = gross_energy["energy_mwh"].to_numpy(), gross_peak["peak_mw"].to_numpy()
    shape = growth.scenario_load(hourly_shape, shape_growth, gross_energy, months)
    load = calibration.calibrate(to_usual_highs(shape, usual_highs, months, timezone), months, energy, peak)
    calibration.report_stretch(shape, months, peak, findings)
    return Frame({"hour_start_utc": hourly_shape["hour_start_utc"], "load_mw": load})
