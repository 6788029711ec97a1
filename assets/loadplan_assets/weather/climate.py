"""The years that normals are taken from, and the warming that carries them to other years."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from loadplan_assets.libraries.station_weather.days import (
    MONTH_STARTS,
    MONTHS,
    TAVG,
    Days,
    date_of_year,
    is_leap_day,
    mean_of_known,
)
from loadplan_schemas.findings import Findings, refusal, wrong_setting
from loadplan_schemas.settings.weather import WeatherSettings

DEFAULT_YEARS = 20
FEW_YEARS = 10
TREND_YEARS, LEAST_TREND_YEARS = 50, 20
MOST_MISSING_DAYS = 5
"""A month that lacks more days than this is not whole, nor is its year."""


@dataclass(frozen=True)
class Climate:
    """The normal years, warmed to `year`. `values` is by year, date, station and temperature; NaN where unobserved."""

    years: np.ndarray
    stations: tuple[str, ...]
    values: np.ndarray
    weights: np.ndarray
    year: int
    warming_per_year: float

    def warming(self, years: np.ndarray | int) -> np.ndarray:
        return self.warming_per_year * (np.asarray(years) - self.year)

    @cached_property
    def missing_days(self) -> np.ndarray:
        """By year and month."""
        return missing_by_month(self.values)

    @cached_property
    def whole_months(self) -> np.ndarray:
        return self.missing_days <= MOST_MISSING_DAYS

    @cached_property
    def whole_years(self) -> np.ndarray:
        return np.asarray(self.whole_months.all(axis=1))

    @cached_property
    def months(self) -> tuple[np.ndarray, ...]:
        """Each month's whole examples, by example, day, station and temperature, with their few gaps bridged."""
        return tuple(_bridged(self.values[self.whole_months[:, month], days]) for month, days in enumerate(MONTHS))


def climate_of(history: Days, weights: np.ndarray, settings: WeatherSettings, findings: Findings) -> Climate:
    """`history` ends at the origin, so that no later weather shapes a normal."""
    years, values = by_year(history)
    missing = missing_by_month(values)
    whole = missing.max(axis=1) <= MOST_MISSING_DAYS
    if settings.normal_years:
        chosen = (years >= settings.normal_years[0]) & (years <= settings.normal_years[1])
    else:
        chosen = np.isin(years, years[whole][-DEFAULT_YEARS:] if whole.any() else years)
    _require_every_month(missing[chosen], history, settings)
    _report_period(years[chosen], whole[chosen], history, settings, findings)
    if settings.warming_per_decade == "estimated":
        rate = _trend(years[whole], values[whole][..., TAVG] @ weights, findings)
    else:
        rate = settings.warming_per_decade / 10
    year = (history.dates[-1] + pd.Timedelta(days=1)).year
    warmed = values[chosen] + rate * (year - years[chosen])[:, None, None, None]
    return Climate(years[chosen], history.stations, warmed, weights, year, rate)


def by_year(days: Days) -> tuple[np.ndarray, np.ndarray]:
    """The years, and their known days by year, date, station and temperature, without 29 February."""
    year = days.dates.year.to_numpy()
    years = np.arange(year[0], year[-1] + 1)
    rows = days.known & ~is_leap_day(days.dates)
    values = np.full((len(years), 365, *days.values.shape[1:]), np.nan)
    values[year[rows] - year[0], date_of_year(days.dates)[rows]] = days.values[rows]
    return years, values


def missing_by_month(values: np.ndarray) -> np.ndarray:
    return np.add.reduceat(np.isnan(values[:, :, 0, TAVG]).astype(int), MONTH_STARTS, axis=1)


def _bridged(examples: np.ndarray) -> np.ndarray:
    day = np.arange(examples.shape[1])
    gaps = np.isnan(examples).sum(axis=1)
    for example, station, temperature in np.argwhere((gaps > 0) & (gaps <= MOST_MISSING_DAYS)):
        series = examples[example, :, station, temperature]
        series[:] = np.interp(day, day[np.isfinite(series)], series[np.isfinite(series)])
    return examples


def _trend(years: np.ndarray, tavg: np.ndarray, findings: Findings) -> float:
    """The least-squares slope of the system's yearly mean, in degrees a year."""
    recent = years > years.max(initial=0) - TREND_YEARS
    if recent.sum() < LEAST_TREND_YEARS:
        raise refusal(
            "warming_history",
            f'study.toml, weather.warming_per_decade = "estimated": a trend needs {LEAST_TREND_YEARS} whole years of '
            f"weather before sales end, and there are {recent.sum()}. Add earlier years, or give the rate.",
            "study.toml",
        )
    years, tavg = years[recent], tavg[recent]
    rate = float(np.polyfit(years, np.nanmean(tavg - mean_of_known(tavg), axis=1), 1)[0])
    message = f"Normals warm by {10 * rate:.2f} degrees a decade, the trend of {years[0]} to {years[-1]}."
    findings.info("warming_estimated", message)
    return rate


def _require_every_month(missing: np.ndarray, history: Days, settings: WeatherSettings) -> None:
    if (missing <= MOST_MISSING_DAYS).any(axis=0).all():
        return
    known = history.dates[history.known]
    record = f"Before sales end, the weather runs from {known[0]:%Y-%m-%d} to {known[-1]:%Y-%m-%d}."
    if settings.normal_years:
        problem = f"these years lack a whole example of some month. {record} Choose years within that."
        raise wrong_setting("normal_years", f"weather.normal_years = {list(settings.normal_years)}", problem)
    raise refusal("weather_too_short", f"Normals need a whole example of every month. {record} Add earlier years.")


def _report_period(
    years: np.ndarray, whole: np.ndarray, history: Days, settings: WeatherSettings, findings: Findings
) -> None:
    first, last = settings.normal_years or (years[0], years[-1])
    count = int(whole.sum())
    if settings.normal_years and count <= last - first:
        findings.warn(
            "normal_years_incomplete",
            f"weather.normal_years = [{first}, {last}], but only {count} of those years are whole before sales "
            f"end in {history.dates[-1]:%Y-%m}. Normals average the days observed from {years[0]} to {years[-1]}.",
        )
    elif not settings.normal_years:
        message = f"Normals average the weather of {first} to {last}, which holds {count} whole years."
        if count < FEW_YEARS:
            findings.warn("normal_years_few", f"{message} So few may be far from normal; add weather for 20 years.")
        else:
            findings.info("normal_years", f"{message} weather.normal_years changes that.")
