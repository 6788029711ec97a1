"""The net peak, in normal weather and in the weather of other years."""

from functools import partial

import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import step
from loadplan_assets.forecast.peaks import design, net, replay
from loadplan_assets.forecast.peaks.design import report_low_designs
from loadplan_assets.forecast.peaks.sales_replay import load_departures
from loadplan_assets.libraries.peak_days.fitted import PeakRegression
from loadplan_assets.libraries.peak_days.scenario import PeakLimits, ScenarioWeather
from loadplan_schemas.columns import empty
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.peak import PeakSettings
from loadplan_schemas.tables.net_peaks import DESIGN_PEAKS, NET_PEAK, PEAK_REPLAY


@step(NET_PEAK, serves="net_peak", per_scenario=True)
def net_peak(
    gross_peak: Frame, layer_peaks: Frame, hourly_forecast: Frame, forecast_hourly_temperature: Frame, timezone: str
) -> Frame:
    if hourly_forecast.empty:
        return net.peaks_of_months(gross_peak, layer_peaks)
    months = pd.DatetimeIndex(gross_peak["month"])
    return net.peaks_of_hours(hourly_forecast, forecast_hourly_temperature, months, timezone)


@step(PEAK_REPLAY, DESIGN_PEAKS, serves="design_peaks", per_scenario=True)
def peaks_in_other_weather(
    model: PeakRegression,
    days: ScenarioWeather,
    limits: PeakLimits,
    net_peak: Frame,
    peak_variables: Frame,
    peak_weather_years: Frame,
    peak_weather_normals: Frame,
    weather_year_peaks: Frame,
    weather_year_sales: Frame,
    class_forecast: Frame,
    heat_pump_stock: Frame,
    peak: PeakSettings,
    findings: Findings,
) -> tuple[Frame, Frame]:
    design.require_plausible(peak.design_temperatures, len(net_peak) > 0, limits.unit)
    if net_peak.empty:
        return empty(PEAK_REPLAY), empty(DESIGN_PEAKS)
    peak_weather_years = replay.scenario_years(peak_weather_years, days.weather, Findings())
    months, years = pd.DatetimeIndex(net_peak["month"]), replay.weather_years(peak_weather_years)
    usual = peak_weather_normals
    if model:
        known = peak_variables.set_index("month")
        load_change = load_departures(
            class_forecast, weather_year_sales, years, peak.sensitive_commercial_share, days.fuel
        )
        change = replay.regression_departures(model, known, peak_weather_years, load_change, years, limits)
        response = partial(design.by_regression, model, known, load_change, peak_weather_years, limits)
    else:
        past = weather_year_peaks.set_index("month")["peak_mw"]
        change = replay.relative_departures(past, years, months) * net_peak["gross_mw"].to_numpy()
        response = partial(design.by_replay, change, peak_weather_years, lambda: days.ahead, usual, limits)
    if len(heat_pump_stock):
        change = change + replay.heat_pump_departures(heat_pump_stock, net_peak, usual, days.past, years)
    peaks = net_peak["peak_mw"].to_numpy() + change * ~days.given
    index = pd.MultiIndex.from_product([years, months], names=["weather_year", "month"])
    designs = design.design_peaks(peak.design_temperatures, response, net_peak, usual, heat_pump_stock, limits)
    if model:
        report_low_designs(designs, model, known, lambda at: pd.Series(response(at), months), findings)
    return Frame({"peak_mw": peaks.ravel()}, index).reset_index(), designs
