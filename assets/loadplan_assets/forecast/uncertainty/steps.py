"""Model errors, 1-in-N peaks and bands."""

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import Check, Verdict, step
from loadplan_assets.forecast.peaks.replay import NormalYears
from loadplan_assets.forecast.peaks.seasons import Seasons
from loadplan_assets.forecast.uncertainty import extremes, history
from loadplan_assets.forecast.uncertainty.bands import band_tables
from loadplan_assets.forecast.uncertainty.errors import measured_errors, usual_drifts
from loadplan_assets.forecast.uncertainty.outlooks import Outlooks, PeakRisk
from loadplan_assets.libraries.peak_days.fitted import PeakRegression
from loadplan_assets.libraries.peak_days.scenario import ScenarioWeather
from loadplan_schemas.columns import empty
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.hourly import HourlySettings
from loadplan_schemas.settings.uncertainty import UncertaintySettings
from loadplan_schemas.tables import uncertainty as tables
from loadplan_schemas.units import Fuel


@step(tables.FORECAST_ERRORS, tables.ERROR_CORRELATIONS, serves="peak_forecast")
def forecast_errors(
    peak_regression: PeakRegression,
    own_noise: history.OwnNoise,
    normalized_sales: Frame,
    system_energy: Frame,
    peak_history: Frame,
    weather_year_peaks: Frame,
) -> tuple[Frame, Frame]:
    sales = history.daily_sales(normalized_sales)
    errors = measured_errors(sales, usual_drifts(sales.columns))
    system = history.system_history(sales, system_energy, peak_history, weather_year_peaks)
    rows = history.error_rows_of(sales.columns, errors, system, history.ratio_drift(system_energy), peak_regression)
    table = pd.concat(own.assign(noise=0.0) if series in own_noise else own for series, own in rows.items())
    return table, history.correlation_table(sales.columns, errors)


def rarer_peaks_are_higher(peak_forecast: Frame, seasonal_peaks: Frame, hourly: HourlySettings) -> Verdict:
    names = [*["peak_mw"] * (hourly.calibrate_to == "normal"), *tables.ONE_IN_N]
    falls = sum(int((np.diff(table[names].to_numpy()) < 0).sum()) for table in (peak_forecast, seasonal_peaks))
    return Verdict(not falls, f"{falls} peaks are below that of a more common year.")


@step(
    tables.PEAK_FORECAST,
    tables.SEASONAL_PEAKS,
    serves="peak_forecast",
    per_scenario=True,
    checks=[Check(tables.SEASONAL_PEAKS, rarer_peaks_are_higher)],
)
def peak_forecast(
    risk: PeakRisk,
    seasons: Seasons,
    days: ScenarioWeather,
    normal_peak: Frame,
    hourly: HourlySettings,
    uncertainty: UncertaintySettings,
) -> tuple[Frame, Frame]:
    if risk is None:
        return empty(tables.PEAK_FORECAST), empty(tables.SEASONAL_PEAKS)
    monthly = extremes.monthly_extremes(normal_peak, risk, uncertainty)
    seasonal = extremes.seasonal_extremes(monthly, risk, seasons, uncertainty)
    if hourly.calibrate_to == "normal":
        return monthly, seasonal
    # A month whose weather is given has the peak of that weather.
    raised = extremes.raised_peaks(monthly, seasonal, f"peak_{hourly.calibrate_to}_mw")
    monthly["peak_mw"] = raised.where(~days.given, monthly["peak_mw"])
    return monthly, extremes.seasonal_extremes(monthly, risk, seasons, uncertainty)


@step(tables.MONTHLY_BANDS, tables.YEARLY_BANDS, serves="monthly_bands", per_scenario=True)
def bands(
    outlooks: Outlooks,
    normal: NormalYears,
    energy_forecast: Frame,
    uncertainty: UncertaintySettings,
    fuel: Fuel,
    findings: Findings,
) -> tuple[Frame, Frame]:
    normal.report_other_years(findings)
    return band_tables(outlooks, pd.DatetimeIndex(energy_forecast["month"]), fuel, uncertainty)
