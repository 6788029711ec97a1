"""Peak-day weather, the peak model, and the gross peak."""

import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import step
from loadplan_assets.libraries.calendar.days_off import LocalCalendar
from loadplan_assets.libraries.calendar.timeline import origin
from loadplan_assets.libraries.classes.tables import by_class
from loadplan_assets.libraries.loads.losses import physical_factors
from loadplan_assets.libraries.peak_days import normals, variables
from loadplan_assets.libraries.peak_days.fitted import PeakRegression
from loadplan_assets.libraries.peak_days.scenario import ScenarioWeather
from loadplan_assets.libraries.peak_days.weather import (
    WEEKDAYS,
    Thresholds,
    extreme_weather,
    months_peaking_in_heat,
    observed_weather,
    system_days,
)
from loadplan_assets.libraries.regression import store
from loadplan_assets.libraries.station_weather.bases import as_drawn
from loadplan_assets.peak import methods, reports
from loadplan_assets.peak.assembly import Assembly
from loadplan_assets.peak.floor import above_mean_load
from loadplan_schemas.columns import empty
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.energy import EnergySettings
from loadplan_schemas.settings.peak import PeakSettings
from loadplan_schemas.settings.prices import PriceSettings
from loadplan_schemas.settings.sae import SaeSettings
from loadplan_schemas.settings.weather import WeatherSettings
from loadplan_schemas.tables.peak import (
    GROSS_PEAK,
    PEAK_MODEL,
    PEAK_VARIABLE_HISTORY,
    PEAK_VARIABLES,
    PEAK_WEATHER,
    PEAK_WEATHER_HISTORY,
    PEAK_WEATHER_NORMALS,
    PEAK_WEATHER_YEARS,
)
from loadplan_schemas.units import Fuel, TemperatureUnit


@step(PEAK_WEATHER_HISTORY, PEAK_WEATHER_YEARS, PEAK_WEATHER_NORMALS, serves="gross_peak")
def peak_days(
    days_off: LocalCalendar,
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
    drawn = system_days(as_drawn(daily_weather), station_weights, fuel).loc[days.index]
    years = normals.whole_years(extreme_weather(drawn, cooling, limits), normal_years["year"])
    past = extremes.loc[history_span["first_month"].iloc[0] :].copy()
    observed = observed_weather(peak_history, days, cooling, limits.freezing)
    if methods.uses_observed_days(peak):
        past.update(observed)
    past["peak_weekend"] = past[[f"peak_{WEEKDAYS[day]}" for day in days_off.weekend]].sum(axis=1)
    with_peaks = past[past.index.isin(peak_history["month"])]
    if methods.uses_ranks(peak):
        years = normals.ranked(years, cooling)
    elif methods.uses_observed_days(peak):
        years = normals.on_usual_peak_days(years, with_peaks, extremes, cooling)
    usual = normals.normals_of(years, extremes, with_peaks, days, cooling)
    return past.reset_index(), years[list(PEAK_WEATHER)].reset_index(), usual.reset_index()


@step(PEAK_VARIABLE_HISTORY, *PEAK_MODEL, serves="gross_peak")
def peak_model(
    assembly: Assembly,
    peak_history: Frame,
    peak_weather_history: Frame,
    class_history: Frame,
    end_use_share_history: Frame,
    sae_history: Frame,
    driver_history: Frame,
    hourly_model: Frame,
    peak: PeakSettings,
    findings: Findings,
) -> tuple[Frame, ...]:
    peaks = peak_history[peak_history["month"] >= assembly.history_span["first_month"].iloc[0]]
    method = methods.method_of(peak, len(peaks), len(hourly_model) > 0, assembly.fuel)
    if not method:
        reports.report_no_peak(len(peaks), assembly.fuel, findings)
    if method in ("", "hourly"):
        return empty(PEAK_VARIABLE_HISTORY), *store([])
    sales, weather = variables.continuous(class_history, "calendar_mwh"), peak_weather_history.set_index("month")
    known = assembly.of(sales, weather, driver_history, (end_use_share_history, sae_history), None)
    peaks = methods.comparable_peaks(peaks, variables.first_whole_month(sales), peak, findings)
    model = methods.fitted_model(
        method, peak, peaks, known, assembly.peak_weather_normals, assembly.limits.unit, findings
    )
    reports.report_model(method, peak, model, peaks, findings)
    reports.report_doubtful_peaks(model, known["load"], findings)
    return known.reset_index(), *store([model])


@step(PEAK_VARIABLES, serves="gross_peak", per_scenario=True)
def peak_variables(
    assembly: Assembly,
    days: ScenarioWeather,
    peak_variable_history: Frame,
    class_forecast: Frame,
    normal_class_forecast: Frame,
    end_use_shares: Frame,
    sae_indices: Frame,
    driver_forecast: Frame,
) -> Frame:
    if peak_variable_history.empty:
        return empty(PEAK_VARIABLES)
    usual, ranks = assembly.peak_weather_normals, methods.uses_ranks(assembly.peak)
    weather = normals.scenario_weather(days.ahead, days.given, usual, assembly.limits, ranks)
    sales = by_class(class_forecast, "calendar_mwh")
    ahead = assembly.of(sales, weather, driver_forecast, (end_use_shares, sae_indices), normal_class_forecast)
    return pd.concat([peak_variable_history.set_index("month"), ahead]).reset_index()


@step(GROSS_PEAK, serves="gross_peak", per_scenario=True)
def gross_peak(
    model: PeakRegression,
    shape_peak: Frame,
    gross_energy: Frame,
    loss_factors: Frame,
    peak_variables: Frame,
    energy: EnergySettings,
    sae: SaeSettings,
    prices: PriceSettings,
    weather: WeatherSettings,
    timezone: str,
    fuel: Fuel,
    findings: Findings,
) -> Frame:
    if model is None:
        reports.report_ranked_hours(weather, findings)
        return shape_peak[["month", "peak_mw"]]
    reports.report_sales_ignored(model, sae, prices, findings)
    peaks = model.predict(peak_variables.set_index("month"))
    if energy.loss_share is not None and energy.model is None:
        # The regression holds the study's losses, and a scenario may have others.
        peaks = peaks * (physical_factors(energy, fuel) / loss_factors["factor"].to_numpy())[peaks.index.month - 1]
    return above_mean_load(peaks, gross_energy, timezone, fuel, findings)
