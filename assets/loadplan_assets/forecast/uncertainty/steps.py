"""Model errors, 1-in-N peaks and bands."""

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import Check, Verdict, step
from loadplan_assets.forecast.peaks.replay import scenario_years, weather_years
from loadplan_assets.forecast.peaks.sales_replay import sales_departures
from loadplan_assets.forecast.uncertainty import extremes, history, outlooks
from loadplan_assets.forecast.uncertainty.bands import band_tables
from loadplan_assets.forecast.uncertainty.errors import CLASS_DRIFT, measured_errors
from loadplan_assets.forecast.uncertainty.outlooks import ErrorTable
from loadplan_assets.libraries.calendar.local_days import months_of
from loadplan_assets.libraries.classes.tables import by_class
from loadplan_assets.libraries.peak_days.fitted import PeakRegression
from loadplan_assets.libraries.peak_days.scenario import ScenarioWeather
from loadplan_schemas.columns import empty
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.peak import PeakSettings
from loadplan_schemas.settings.uncertainty import UncertaintySettings
from loadplan_schemas.tables import uncertainty as tables


@step(tables.FORECAST_ERRORS, tables.ERROR_CORRELATIONS, serves="peak_forecast")
def forecast_errors(
    peak_regression: PeakRegression,
    normalized_sales: Frame,
    system_energy: Frame,
    peak_history: Frame,
    weather_year_peaks: Frame,
) -> tuple[Frame, Frame]:
    sales = history.daily_sales(normalized_sales)
    errors = measured_errors(sales, CLASS_DRIFT)
    system = history.system_history(sales, system_energy, peak_history, weather_year_peaks)
    return (
        history.error_table(sales.columns, errors, system, history.ratio_drift(system_energy), peak_regression),
        history.correlation_table(sales.columns, errors),
    )


def hours_top_out_at_peak(peak_forecast: Frame, hourly_forecast: Frame, timezone: str) -> Verdict:
    if hourly_forecast.empty:
        return Verdict(True, "There are no hours.")
    peaks = peak_forecast.set_index("month")["peak_mw"]
    gap = np.abs(months_of(hourly_forecast, timezone).peaks(hourly_forecast["load_mw"].to_numpy()) - peaks).max()
    return Verdict(gap <= 1e-9 * peaks.abs().max(), f"A month's highest hour is at most {gap:.2g} MW from its peak.")


def rarer_peaks_are_higher(peak_forecast: Frame, seasonal_peaks: Frame) -> Verdict:
    steps = [np.diff(table[["peak_mw", *tables.ONE_IN_N]].to_numpy()) for table in (peak_forecast, seasonal_peaks)]
    falls = sum(int((rise < 0).sum()) for rise in steps)
    return Verdict(not falls, f"{falls} peaks are below that of a more common year.")


@step(
    tables.PEAK_FORECAST,
    tables.SEASONAL_PEAKS,
    serves="peak_forecast",
    per_scenario=True,
    checks=[Check(tables.PEAK_FORECAST, hours_top_out_at_peak), Check(tables.SEASONAL_PEAKS, rarer_peaks_are_higher)],
)
def peak_forecast(
    net_peak: Frame,
    peak_replay: Frame,
    peak_weather_normals: Frame,
    forecast_errors: Frame,
    peak: PeakSettings,
    uncertainty: UncertaintySettings,
) -> tuple[Frame, Frame]:
    if net_peak.empty:
        return empty(tables.PEAK_FORECAST), empty(tables.SEASONAL_PEAKS)
    errors = ErrorTable(forecast_errors, pd.DatetimeIndex(net_peak["month"]), uncertainty.drift)
    outlook = outlooks.peak_outlook(net_peak, peak_replay, errors)
    monthly = extremes.monthly_extremes(net_peak, outlook, uncertainty)
    seasons = peak.seasons or extremes.usual_seasons(peak_weather_normals)
    return monthly, extremes.seasonal_extremes(monthly, outlook, seasons, uncertainty)


@step(tables.MONTHLY_BANDS, tables.YEARLY_BANDS, serves="monthly_bands", per_scenario=True)
def bands(
    days: ScenarioWeather,
    sales_forecast: Frame,
    class_forecast: Frame,
    energy_forecast: Frame,
    gross_energy: Frame,
    net_peak: Frame,
    peak_replay: Frame,
    forecast_errors: Frame,
    error_correlations: Frame,
    weather_year_sales: Frame,
    weather_year_peaks: Frame,
    peak_weather_years: Frame,
    heat_pump_stock: Frame,
    layer_energy: Frame,
    uncertainty: UncertaintySettings,
    findings: Findings,
) -> tuple[Frame, Frame]:
    months = pd.DatetimeIndex(energy_forecast["month"])
    years = weather_years(scenario_years(peak_weather_years, days.weather, findings))
    errors = ErrorTable(forecast_errors, months, uncertainty.drift)
    sales_change = sales_departures(class_forecast, weather_year_sales, years)
    energy_change = outlooks.energy_departures(gross_energy, weather_year_peaks, sales_change.sum(axis=0), years)
    if len(heat_pump_stock):
        pumps = outlooks.heat_pump_departures(heat_pump_stock, days.past, years, months)
        shares = outlooks.heat_pump_shares(
            layer_energy, heat_pump_stock, by_class(class_forecast, "billed_mwh").columns
        )
        sales_change, energy_change = sales_change + np.multiply.outer(shares, pumps), energy_change + pumps
    unknown = ~days.given
    billed_change = outlooks.as_billed(sales_change * unknown, class_forecast)
    series = outlooks.sales_outlooks(sales_forecast, class_forecast, billed_change, errors, error_correlations)
    net, gross = (table["energy_mwh"].to_numpy() for table in (energy_forecast, gross_energy))
    series[outlooks.ENERGY] = errors.outlook(outlooks.ENERGY, net, gross, energy_change * unknown)
    if len(net_peak):
        series[outlooks.PEAK] = outlooks.peak_outlook(net_peak, peak_replay, errors)
    return band_tables(series, months, days.fuel, uncertainty)
