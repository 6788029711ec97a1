"""The hourly model, and hours calibrated to energy and peak."""

import numpy as np
import pandas as pd

from loadplan_assets.declare import Check, Verdict, asset
from loadplan_assets.hourly import calibration, choices, growth, peaks
from loadplan_assets.hourly.clock import months_of
from loadplan_assets.hourly.estimation import Estimation
from loadplan_assets.hourly.model import FittedModel, class_column, in_fahrenheit
from loadplan_assets.timeline import hours_between, origin
from loadplan_schemas.columns import empty, name_of
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.hourly import HourlySettings
from loadplan_schemas.tables import hourly as tables
from loadplan_schemas.units import Fuel, TemperatureUnit

FITTED = (
    tables.HOURLY_MODEL,
    tables.HOURLY_COEFFICIENTS,
    tables.HOURLY_STATISTICS,
    tables.HOURLY_FIT,
    tables.MILD_DAY_LOAD,
    tables.CLASS_PROFILES,
    tables.CLASS_DAILY_MODELS,
)


def _recent_mean_loads(gross_sales: pd.DataFrame) -> pd.Series:
    recent = gross_sales.sort_values("month").groupby(["company", "class"]).tail(12)
    return recent.groupby(["company", "class"])["sales_mwh"].mean().clip(lower=0) * 12 / 8760


@asset(*FITTED)
def hourly_model(
    gross_load: pd.DataFrame,
    input_class_load: pd.DataFrame,
    input_shapes: pd.DataFrame,
    gross_sales: pd.DataFrame,
    customer_classes: pd.DataFrame,
    hourly_temperature: pd.DataFrame,
    history_span: pd.DataFrame,
    hourly: HourlySettings,
    timezone: str,
    temperature_unit: TemperatureUnit,
    fuel: Fuel,
    findings: Findings,
) -> tuple[pd.DataFrame, ...]:
    last_hour = hours_between(origin(history_span), origin(history_span), timezone)[-1]
    class_load = input_class_load[input_class_load["hour_start_utc"] <= last_hour]
    method = choices.choose_method(
        hourly, fuel, system_load=not gross_load.empty, class_load=not class_load.empty, findings=findings
    )
    fitted = {}
    if method:
        calendar = choices.choose_calendar(hourly, method, timezone, findings)
        estimation = Estimation(method, calendar, hourly, hourly_temperature, timezone, temperature_unit, findings)
        if method == "class_shapes":
            named = choices.named_shapes(hourly, customer_classes, input_shapes)
            class_load = choices.for_each_company(class_load, customer_classes)
            fitted = estimation.classes(class_load, _recent_mean_loads(gross_sales), set(named))
        else:
            fitted = estimation.regression(gross_load)
            choices.report_old_load(gross_load["hour_start_utc"].iloc[-1], last_hour, findings)
    return tuple(fitted.get(name_of(schema), empty(schema)) for schema in FITTED)


def _year_shapes(hourly: HourlySettings, classes: pd.DataFrame, shapes: pd.DataFrame) -> dict[str, np.ndarray]:
    """Every class is flat until it is given a shape."""
    flat = {class_column(*key): np.ones(8760) for key in classes[["company", "class"]].to_numpy()}
    return flat | choices.named_shapes(hourly, classes, shapes)


@asset(tables.PEAK_ALLOWANCE, tables.WEATHER_YEAR_PEAKS)
def weather_year_peaks(
    hourly_model: pd.DataFrame,
    hourly_coefficients: pd.DataFrame,
    hourly_fit: pd.DataFrame,
    mild_day_load: pd.DataFrame,
    class_profiles: pd.DataFrame,
    class_daily_models: pd.DataFrame,
    input_shapes: pd.DataFrame,
    gross_sales: pd.DataFrame,
    customer_classes: pd.DataFrame,
    hourly_temperature: pd.DataFrame,
    hourly: HourlySettings,
    timezone: str,
    temperature_unit: TemperatureUnit,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    if hourly_model.empty:
        return empty(tables.PEAK_ALLOWANCE), empty(tables.WEATHER_YEAR_PEAKS)
    summary, shapes = hourly_model.iloc[0], _year_shapes(hourly, customer_classes, input_shapes)
    model = FittedModel(summary, hourly_coefficients, mild_day_load, class_profiles, class_daily_models, shapes)
    clock, temperature = in_fahrenheit(hourly_temperature, timezone, temperature_unit)
    components = model.components(clock, temperature)
    if summary["method"] == "class_shapes":
        for key, mean in _recent_mean_loads(gross_sales).items():
            components[class_column(*key)] *= mean / components[class_column(*key)][-8760:].mean()
    allowance = peaks.allowances(hourly_fit, timezone)
    return allowance, peaks.monthly_summary(components, clock.months, allowance)


@asset(tables.HOURLY_SHAPE, per_scenario=True)
def hourly_shape(
    hourly_model: pd.DataFrame,
    hourly_coefficients: pd.DataFrame,
    mild_day_load: pd.DataFrame,
    class_profiles: pd.DataFrame,
    class_daily_models: pd.DataFrame,
    scenario_shapes: pd.DataFrame,
    customer_classes: pd.DataFrame,
    forecast_hourly_temperature: pd.DataFrame,
    hourly: HourlySettings,
    timezone: str,
    temperature_unit: TemperatureUnit,
) -> pd.DataFrame:
    if hourly_model.empty:
        return empty(tables.HOURLY_SHAPE)
    summary, shapes = hourly_model.iloc[0], _year_shapes(hourly, customer_classes, scenario_shapes)
    model = FittedModel(summary, hourly_coefficients, mild_day_load, class_profiles, class_daily_models, shapes)
    clock, temperature = in_fahrenheit(forecast_hourly_temperature, timezone, temperature_unit)
    components = model.components(clock, temperature)
    return pd.DataFrame({"hour_start_utc": clock.hours, "load_mw": sum(components.values()), **components})


@asset(tables.SHAPE_GROWTH, per_scenario=True)
def shape_growth(
    hourly_model: pd.DataFrame,
    hourly_shape: pd.DataFrame,
    weather_year_peaks: pd.DataFrame,
    class_history: pd.DataFrame,
    class_forecast: pd.DataFrame,
    calendar_sales: pd.DataFrame,
    timezone: str,
    findings: Findings,
) -> pd.DataFrame:
    if hourly_shape.empty:
        return empty(tables.SHAPE_GROWTH)
    energy = growth.component_energy(hourly_shape, months_of(hourly_shape, timezone))
    if hourly_model["method"].iloc[0] == "class_shapes":
        return growth.growth_table(growth.class_factors(energy, calendar_sales, findings), energy)
    return growth.growth_table(growth.use_factors(energy, weather_year_peaks, class_history, class_forecast), energy)


@asset(tables.SHAPE_PEAK, per_scenario=True)
def shape_peak(
    hourly_shape: pd.DataFrame,
    shape_growth: pd.DataFrame,
    gross_energy: pd.DataFrame,
    peak_allowance: pd.DataFrame,
    timezone: str,
) -> pd.DataFrame:
    if hourly_shape.empty:
        return empty(tables.SHAPE_PEAK)
    months = months_of(hourly_shape, timezone)
    load = growth.scenario_load(hourly_shape, shape_growth, gross_energy, months)
    return pd.DataFrame({"month": months.index, "peak_mw": peaks.expected_peaks(load, months, peak_allowance)})


def _matches(hourly: np.ndarray, monthly: pd.Series, unit: str) -> Verdict:
    miss = np.abs(hourly - monthly.to_numpy()).max()
    return Verdict(bool(miss <= 1e-9 * monthly.max()), f"the largest miss in a month is {miss:.2g} {unit}")


def hours_sum_to_energy(gross_hourly: pd.DataFrame, gross_energy: pd.DataFrame, timezone: str) -> Verdict:
    if gross_hourly.empty:
        return Verdict(True, "there are no hours")
    months = months_of(gross_hourly, timezone)
    return _matches(months.sums(gross_hourly["load_mw"].to_numpy()), gross_energy["energy_mwh"], "MWh")


def hours_top_out_at_peak(gross_hourly: pd.DataFrame, gross_peak: pd.DataFrame, timezone: str) -> Verdict:
    if gross_hourly.empty:
        return Verdict(True, "there are no hours")
    months = months_of(gross_hourly, timezone)
    return _matches(months.peaks(gross_hourly["load_mw"].to_numpy()), gross_peak["peak_mw"], "MW")


@asset(
    tables.GROSS_HOURLY,
    per_scenario=True,
    checks=[Check(tables.GROSS_HOURLY, hours_sum_to_energy), Check(tables.GROSS_HOURLY, hours_top_out_at_peak)],
)
def gross_hourly(
    hourly_shape: pd.DataFrame,
    shape_growth: pd.DataFrame,
    gross_energy: pd.DataFrame,
    gross_peak: pd.DataFrame,
    timezone: str,
    findings: Findings,
) -> pd.DataFrame:
    if hourly_shape.empty:
        return empty(tables.GROSS_HOURLY)
    months = months_of(hourly_shape, timezone)
    energy, peak = gross_energy["energy_mwh"].to_numpy(), gross_peak["peak_mw"].to_numpy()
    shape = growth.scenario_load(hourly_shape, shape_growth, gross_energy, months)
    load = calibration.calibrate(shape, months, energy, peak)
    calibration.report_stretch(shape, months, peak, findings)
    return pd.DataFrame({"hour_start_utc": hourly_shape["hour_start_utc"], "load_mw": load})
