"""The net peak, in the scenario's weather, in that of other years and at design temperatures."""

import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import step
from loadplan_assets.forecast.peaks import design, net
from loadplan_assets.forecast.peaks.hour_replay import NetChange
from loadplan_assets.forecast.peaks.replay import HeatPumps, NormalYears
from loadplan_assets.forecast.peaks.response import ByRegression, PeakResponse
from loadplan_assets.libraries.peak_days.scenario import PeakLimits, ScenarioWeather
from loadplan_assets.libraries.weather_years import long_form
from loadplan_schemas.columns import empty
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.peak import PeakSettings
from loadplan_schemas.tables.net_peaks import DESIGN_PEAKS, NORMAL_PEAK, PEAK_REPLAY


@step(NORMAL_PEAK, serves="net_peak", per_scenario=True)
def normal_peak(
    gross_peak: Frame, layer_peaks: Frame, layered_hours: Frame, forecast_hourly_temperature: Frame, timezone: str
) -> Frame:
    if layered_hours.empty:
        return net.peaks_of_months(gross_peak, layer_peaks)
    months = pd.DatetimeIndex(gross_peak["month"])
    return net.peaks_of_hours(layered_hours, forecast_hourly_temperature, months, timezone)


@step(PEAK_REPLAY, serves="peak_forecast", per_scenario=True)
def peak_replay(
    response: PeakResponse,
    change: NetChange,
    pumps: HeatPumps,
    normal: NormalYears,
    days: ScenarioWeather,
    normal_peak: Frame,
) -> Frame:
    if normal_peak.empty:
        return empty(PEAK_REPLAY)
    if change is None or isinstance(response, ByRegression):
        change = response.change() + pumps.change()
    peaks = normal_peak["peak_mw"].to_numpy() + change * ~days.given
    return long_form(peaks, normal.years, pd.DatetimeIndex(normal_peak["month"]), "peak_mw")


@step(DESIGN_PEAKS, serves="design_peaks", per_scenario=True)
def design_peaks(
    response: PeakResponse,
    pumps: HeatPumps,
    limits: PeakLimits,
    normal_peak: Frame,
    peak_weather_normals: Frame,
    peak: PeakSettings,
    findings: Findings,
) -> Frame:
    design.require_plausible(peak.design_temperatures, len(normal_peak) > 0, limits.unit)
    if not peak.design_temperatures:
        return empty(DESIGN_PEAKS)
    months, usual = normal_peak[["month"]], normal_peak["peak_mw"]
    peaks = pd.concat(
        months.assign(design=name, temperature=degrees, peak_mw=usual + response.rise(degrees) + pumps.rise(degrees))
        for name, degrees in peak.design_temperatures.items()
    )
    designs = design.in_likeliest_month(peaks, peak_weather_normals, limits)
    if isinstance(response, ByRegression):
        design.report_low_designs(designs, response, findings)
    return designs
