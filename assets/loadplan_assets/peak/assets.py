"""Peak history, the peak model, and gross and net peaks."""

from functools import partial

import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import asset
from loadplan_assets.energy.losses import physical_factors
from loadplan_assets.layers.classes import by_class
from loadplan_assets.models.regression import restore, store
from loadplan_assets.peak import design, history, methods, net, normals, replay, reports, variables
from loadplan_assets.peak.coincidence import class_coincidence
from loadplan_assets.peak.sales_replay import load_departures
from loadplan_assets.peak.weather import (
    Thresholds,
    extreme_weather,
    months_peaking_in_heat,
    observed_weather,
    system_days,
)
from loadplan_assets.timeline import origin
from loadplan_schemas.columns import empty
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.energy import EnergySettings
from loadplan_schemas.settings.peak import PeakSettings
from loadplan_schemas.settings.weather import WeatherSettings
from loadplan_schemas.tables import peak as tables
from loadplan_schemas.units import Fuel, TemperatureUnit


@asset(tables.PEAK_HISTORY)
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
    peaks = history.monthly_peaks(
        gross_load, input_sendout, input_system, peak_add_back, origin(history_span), timezone, fuel, findings
    )
    if peaks.empty:
        return peaks
    tavg = system_days(daily_weather, station_weights, fuel)["tavg"].reindex(peaks["date"]).to_numpy()
    temperature = tavg if fuel == "gas" else history.temperature_at(peaks, hourly_temperature, timezone)
    return peaks.assign(tavg=tavg, temperature=temperature).reset_index()


@asset(tables.PEAK_WEATHER_HISTORY, tables.PEAK_WEATHER_YEARS, tables.PEAK_WEATHER_NORMALS)
def peak_days(
    peak_history: Frame,
    daily_weather: Frame,
    station_weights: Frame,
    normal_years: Frame,
    history_span: Frame,
    peak: PeakSettings,
    temperature_unit: TemperatureUnit,
    fuel: Fuel,
) -> tuple[Frame, ...]:
    days = system_days(daily_weather, station_weights, fuel)[: origin(history_span) + pd.offsets.MonthEnd()]
    limits = Thresholds.of(peak, temperature_unit, fuel)
    cooling = peak.cooling_months
    if cooling is None:
        cooling = [] if fuel == "gas" else months_peaking_in_heat(days, peak_history, limits)
    extremes = extreme_weather(days, cooling, limits)
    years = normals.whole_years(extremes, normal_years["year"])
    past = extremes.loc[history_span["first_month"].iloc[0] :].copy()
    observed = observed_weather(peak_history, days, cooling, limits.freezing)
    if methods.uses_observed_days(peak):
        past.update(observed)
    with_peaks = past[past.index.isin(peak_history["month"])]
    if methods.uses_ranks(peak):
        years = normals.ranked(years, cooling)
    elif methods.uses_observed_days(peak):
        years = normals.on_usual_peak_days(years, with_peaks, extremes, cooling)
    usual = normals.normals_of(years, extremes, with_peaks, days, cooling)
    return past.reset_index(), years[list(tables.PEAK_WEATHER)].reset_index(), usual.reset_index()


@asset(tables.PEAK_VARIABLE_HISTORY, *tables.PEAK_MODEL)
def peak_model(
    peak_history: Frame,
    peak_weather_history: Frame,
    peak_weather_normals: Frame,
    class_history: Frame,
    normalized_sales: Frame,
    end_use_share_history: Frame,
    sae_history: Frame,
    driver_history: Frame,
    hourly_model: Frame,
    history_span: Frame,
    peak: PeakSettings,
    temperature_unit: TemperatureUnit,
    fuel: Fuel,
    findings: Findings,
) -> tuple[Frame, ...]:
    peaks = peak_history[peak_history["month"] >= history_span["first_month"].iloc[0]]
    method = methods.method_of(peak, len(peaks), len(hourly_model) > 0, fuel)
    if not method:
        reports.report_no_peak(len(peaks), fuel, findings)
    if method in ("", "hourly"):
        return empty(tables.PEAK_VARIABLE_HISTORY), *store([])
    sales = variables.continuous(class_history, "calendar_mwh")
    coincidence = class_coincidence(peak.coincidence, end_use_share_history, sae_history, sales.columns, sales.index)
    normal = normals.in_months(peak_weather_normals, sales.index)
    parts = [
        variables.class_loads(sales, peak.sensitive_commercial_share, fuel),
        variables.requirements(normalized_sales, normal, peak_weather_normals, coincidence, origin(history_span), fuel),
        peak_weather_history.set_index("month"),
    ]
    known = variables.assembled(
        parts, driver_history, peak_weather_normals, Thresholds.of(peak, temperature_unit, fuel)
    )
    peaks = methods.comparable_peaks(peaks, variables.first_whole_month(sales), peak, findings)
    model = methods.fitted_model(method, peak, peaks, known, peak_weather_normals, temperature_unit, findings)
    reports.report_model(method, peak, model, peaks, findings)
    reports.report_doubtful_peaks(model, known["load"], findings)
    return known.reset_index(), *store([model])


@asset(tables.PEAK_VARIABLES, per_scenario=True)
def peak_variables(
    peak_variable_history: Frame,
    peak_weather_normals: Frame,
    normalized_sales: Frame,
    class_forecast: Frame,
    end_use_shares: Frame,
    sae_indices: Frame,
    driver_forecast: Frame,
    forecast_daily_weather: Frame,
    station_weights: Frame,
    weather: WeatherSettings,
    peak: PeakSettings,
    temperature_unit: TemperatureUnit,
    fuel: Fuel,
) -> Frame:
    if peak_variable_history.empty:
        return empty(tables.PEAK_VARIABLES)
    past, limits = peak_variable_history.set_index("month"), Thresholds.of(peak, temperature_unit, fuel)
    days = system_days(forecast_daily_weather, station_weights, fuel)
    given = normals.given_months(forecast_daily_weather, weather)
    ahead = normals.scenario_weather(days, given, peak_weather_normals, limits, methods.uses_ranks(peak))
    sales = by_class(class_forecast, "calendar_mwh")
    degree_days = pd.concat([normals.in_months(peak_weather_normals, past.index), ahead])
    coincidence = class_coincidence(peak.coincidence, end_use_shares, sae_indices, sales.columns, degree_days.index)
    normalized = pd.concat([normalized_sales, class_forecast])
    parts = [
        variables.class_loads(sales, peak.sensitive_commercial_share, fuel),
        variables.requirements(normalized, degree_days, peak_weather_normals, coincidence, past.index[-1], fuel),
        ahead,
    ]
    return pd.concat([past, variables.assembled(parts, driver_forecast, peak_weather_normals, limits)]).reset_index()


@asset(tables.GROSS_PEAK, per_scenario=True)
def gross_peak(
    shape_peak: Frame,
    gross_energy: Frame,
    loss_factors: Frame,
    peak_variables: Frame,
    peak_model_coefficients: Frame,
    peak_model_statistics: Frame,
    peak_model_design: Frame,
    peak_model_fit: Frame,
    peak_model_covariance: Frame,
    energy: EnergySettings,
    weather: WeatherSettings,
    timezone: str,
    fuel: Fuel,
    findings: Findings,
) -> Frame:
    if peak_variables.empty:
        reports.report_ranked_hours(weather, findings)
        return shape_peak[["month", "peak_mw"]]
    models = restore(
        peak_model_coefficients, peak_model_statistics, peak_model_design, peak_model_fit, peak_model_covariance
    )
    peaks = models[methods.MODEL].predict(peak_variables.set_index("month"))
    if energy.loss_share is not None and energy.model is None:
        # The regression holds the study's losses, and a scenario may have others.
        peaks = peaks * (physical_factors(energy, fuel) / loss_factors["factor"].to_numpy())[peaks.index.month - 1]
    return net.above_mean_load(peaks, gross_energy, timezone, fuel, findings)


@asset(tables.NET_PEAK, per_scenario=True)
def net_peak(
    gross_peak: Frame, layer_peaks: Frame, hourly_forecast: Frame, forecast_hourly_temperature: Frame, timezone: str
) -> Frame:
    if hourly_forecast.empty:
        return net.peaks_of_months(gross_peak, layer_peaks)
    months = pd.DatetimeIndex(gross_peak["month"])
    return net.peaks_of_hours(hourly_forecast, forecast_hourly_temperature, months, timezone)


@asset(tables.PEAK_REPLAY, tables.DESIGN_PEAKS, per_scenario=True)
def peaks_in_other_weather(
    net_peak: Frame,
    peak_variables: Frame,
    peak_model_coefficients: Frame,
    peak_model_statistics: Frame,
    peak_model_design: Frame,
    peak_model_fit: Frame,
    peak_model_covariance: Frame,
    peak_weather_years: Frame,
    peak_weather_normals: Frame,
    weather_year_peaks: Frame,
    weather_year_sales: Frame,
    class_forecast: Frame,
    heat_pump_stock: Frame,
    daily_weather: Frame,
    forecast_daily_weather: Frame,
    station_weights: Frame,
    weather: WeatherSettings,
    peak: PeakSettings,
    temperature_unit: TemperatureUnit,
    fuel: Fuel,
    findings: Findings,
) -> tuple[Frame, Frame]:
    models = restore(
        peak_model_coefficients, peak_model_statistics, peak_model_design, peak_model_fit, peak_model_covariance
    )
    design.require_plausible(peak.design_temperatures, len(net_peak) > 0, temperature_unit)
    if net_peak.empty:
        return empty(tables.PEAK_REPLAY), empty(tables.DESIGN_PEAKS)
    peak_weather_years = replay.scenario_years(peak_weather_years, weather, Findings())
    months, years = pd.DatetimeIndex(net_peak["month"]), replay.weather_years(peak_weather_years)
    given = normals.given_months(forecast_daily_weather, weather)
    limits, usual = Thresholds.of(peak, temperature_unit, fuel), peak_weather_normals
    if models:
        model, known = models[methods.MODEL], peak_variables.set_index("month")
        load_change = load_departures(class_forecast, weather_year_sales, years, peak.sensitive_commercial_share, fuel)
        change = replay.regression_departures(model, known, peak_weather_years, load_change, years, limits)
        response = partial(design.by_regression, model, known, load_change, peak_weather_years, limits)
    else:
        past = weather_year_peaks.set_index("month")["peak_mw"]
        ahead = partial(system_days, forecast_daily_weather, station_weights, fuel)
        change = replay.relative_departures(past, years, months) * net_peak["gross_mw"].to_numpy()
        response = partial(design.by_replay, change, peak_weather_years, ahead, usual, limits)
    if len(heat_pump_stock):
        days = system_days(daily_weather, station_weights, fuel)
        change = change + replay.heat_pump_departures(heat_pump_stock, net_peak, usual, days, years)
    peaks = net_peak["peak_mw"].to_numpy() + change * ~given
    index = pd.MultiIndex.from_product([years, months], names=["weather_year", "month"])
    designs = design.design_peaks(peak.design_temperatures, response, net_peak, usual, heat_pump_stock, limits)
    if models:
        reports.report_low_designs(designs, model, known, lambda at: pd.Series(response(at), months), findings)
    return Frame({"peak_mw": peaks.ravel()}, index).reset_index(), designs
