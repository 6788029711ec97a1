"""What history says of the companies: whose weather each follows, and how their peaks coincide."""

import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.companies.weather_mix import best_mix
from loadplan_assets.declare import step
from loadplan_assets.libraries.calendar.local_days import Clock
from loadplan_assets.libraries.calendar.timeline import origin
from loadplan_assets.libraries.hourly_model.air import UnusualAir
from loadplan_assets.libraries.hourly_model.peaks import allowances
from loadplan_assets.libraries.station_weather.days import month_end
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.hourly import HourlySettings
from loadplan_schemas.tables.companies import COMPANY_COINCIDENCE, COMPANY_WEATHER
from loadplan_schemas.zones import local_clock


def _daily_means(hours: Frame, column: str, timezone: str) -> Frame:
    """Of whole days, with a column a company."""
    dates = local_clock(hours["hour_start_utc"], timezone).normalize()
    days = hours[column].groupby([dates, hours["company"].to_numpy()])
    return days.mean()[days.count() >= 23].unstack()


@step(COMPANY_WEATHER, serves="hourly_model")
def company_weather(
    load_companies: Frame,
    input_hourly_load: Frame,
    input_hourly_weather: Frame,
    daily_weather: Frame,
    station_weights: Frame,
    history_span: Frame,
    hourly: HourlySettings,
    timezone: str,
    findings: Findings,
) -> Frame:
    if load_companies.empty:
        return Frame()
    load = _daily_means(input_hourly_load, "load_mw", timezone)[: month_end(origin(history_span))]
    load = load.reindex(columns=load_companies["company"])
    given = station_weights.pivot_table("weight", "station", "company")
    given = given[given.any(axis=1)]
    stations = daily_weather.pivot(index="date", columns="station", values="tavg")[given.index]
    readings = _daily_means(input_hourly_weather, "temperature", timezone) if len(input_hourly_weather) else Frame()
    readings = readings.drop(columns="", errors="ignore")
    mixes = {}
    for company in load:
        days = load[company].dropna().tail(hourly.years * 365 * hourly.mix_weather)
        files = {"weather": (stations, given[company])}
        if company in readings:
            files["hourly_weather"] = readings, pd.Series(readings.columns == company, readings.columns, float)
        for name, (places, own) in files.items():
            mixes[company, name] = mix = best_mix(days, places, own)
        if mix is not own:
            shares = ", ".join(f"{place} {weight:.0%}" for place, weight in mix.sort_values(ascending=False).items())
            findings.info(
                "company_weather_mixed",
                f"The hours and peak of {company} follow the {name.replace('_', ' ')} of {shares}, which fits its load "
                "better on withheld fortnights than its own alone. hourly.mix_weather = false keeps its own.",
            )
    weights = pd.concat(mixes, names=["company", "input", "source"])
    return weights[weights > 0].rename("weight").reset_index()


@step(COMPANY_COINCIDENCE, serves="hourly_model")
def company_coincidence(
    air: UnusualAir,
    company_gross_load: Frame,
    company_hourly_fit: Frame,
    company_hourly_coefficients: Frame,
    company_peak_allowance: Frame,
    timezone: str,
) -> Frame:
    if company_gross_load.empty:
        return Frame()
    load = company_gross_load.pivot(index="hour_start_utc", columns="company", values="load_mw")
    allowed = company_peak_allowance.pivot(index="month_of_year", columns="company", values="allowance")
    own = allowed @ (load.mean() / load.mean().sum()).reindex(allowed.columns, fill_value=0)
    fits = company_hourly_fit.groupby("hour_start_utc")[["load_mw", "fitted_mw"]].sum(min_count=load.shape[1])
    fits = air.where_read(fits.dropna().reset_index(), company_hourly_coefficients["term"], timezone)
    summed = allowances(fits, timezone).set_index("month_of_year")["allowance"]
    noise = (summed / own).fillna(1.0)
    return Frame({"factor": _coincidence(load.dropna(), timezone), "noise_factor": noise}, noise.index).reset_index()


def _coincidence(load: Frame, timezone: str) -> pd.Series:
    if load.empty:
        return pd.Series(dtype=float)
    months = Clock(load.index, timezone).months
    factor = months.peaks(load.sum(axis=1).to_numpy()) / months.peaks(load.to_numpy()).sum(axis=1)
    whole = months.hours > 0.9 * 24 * months.index.days_in_month
    return pd.Series(factor[whole]).groupby(months.index.month[whole]).mean()
