"""Temperatures as they are felt: a temperature-humidity index for cooling, and a wind-adjusted mean for heating."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.libraries.station_weather.bases import DRAWN
from loadplan_assets.libraries.station_weather.days import Days, date_of_year, mean_of_known, seasonal_mean
from loadplan_assets.libraries.station_weather.humidity import relative_humidity
from loadplan_assets.weather.climate import Climate
from loadplan_schemas.findings import Findings
from loadplan_schemas.units import TemperatureUnit, from_fahrenheit

THI_BASE_F, WIND_BASE_F = 58, 65
FEWEST_DAYS = 365
SEASON_DAYS = 31


def temperature_humidity_index(tavg: np.ndarray, humidity: np.ndarray, unit: TemperatureUnit) -> np.ndarray:
    """THI = T - 0.55 (1 - RH) (T - 58 °F) above 58 °F, with humidity in percent."""
    return tavg - 0.55 * (1 - humidity / 100) * np.maximum(tavg - from_fahrenheit(THI_BASE_F, unit), 0)


def wind_adjusted(tavg: np.ndarray, wind_mph: np.ndarray, unit: TemperatureUnit) -> np.ndarray:
    """The mean whose heating degrees at 65 °F are the day's, times (152 + W) / 160 up to 8 mph, or (72 + W) / 80."""
    factor = np.maximum((152 + wind_mph) / 160, (72 + wind_mph) / 80)
    return tavg - (factor - 1) * np.maximum(from_fahrenheit(WIND_BASE_F, unit) - tavg, 0)


FORMULAS = {"wind_mph": ("wind_tavg", wind_adjusted), "humidity": ("thi", temperature_humidity_index)}
"""Each reading's felt mean, and how that follows from it and the temperature."""


@dataclass(frozen=True)
class Air:
    """Humidity or wind, held as temperatures are, so that it is replayed and simulated with them.

    It never warms: a felt mean is worked out after its temperature has been warmed.
    """

    name: str
    days: Days
    climate: Climate
    unit: TemperatureUnit

    def felt(self, temperatures: np.ndarray, readings: np.ndarray) -> np.ndarray:
        return FORMULAS[self.name][1](temperatures, readings.clip(0, 100), self.unit)

    def felt_climate(self, plain: Climate, warming: float = 0) -> Climate:
        return replace(plain, values=self.felt(plain.values + warming, self.climate.values), warming_per_year=0)


def daily_air(daily: Frame, hourly: Frame, hourly_dates: pd.DatetimeIndex, unit: TemperatureUnit) -> dict[str, Frame]:
    """`humidity` and `wind_mph` by date and station. The means of hourly readings stand under a blank station."""
    daily, hourly = (
        rows.assign(humidity=rows["humidity"].fillna(relative_humidity(rows[name], rows["dew_point"], unit)))
        for rows, name in ((daily, "tavg"), (hourly, "temperature"))
    )
    air = {}
    for name in ("humidity", "wind_mph"):
        if daily[name].notna().any():
            air[name] = daily.pivot(index="date", columns="station", values=name)
        elif hourly[name].notna().any():
            air[name] = hourly[name].groupby(hourly_dates).mean().to_frame("")
    return air


def with_felt(
    days: Frame, air: dict[str, Frame], last_day: pd.Timestamp, unit: TemperatureUnit, findings: Findings
) -> Frame:
    """`daily_weather` with its humidity and wind, and what they make of each day's mean."""
    tavg = days.pivot(index="date", columns="station", values="tavg")
    for name, given in air.items():
        (mean, formula), words = FORMULAS[name], name.removesuffix("_mph")
        if (known := given[given.index <= last_day].notna().any(axis=1).sum()) < FEWEST_DAYS:
            message = f"The weather has {words} on {known} days before sales end (at least {FEWEST_DAYS} are needed)"
            findings.info("air_too_short", f"{message}, so it is not used. Add earlier readings.", "weather")
            continue
        for prefix, filled in zip(("", DRAWN), _filled(given, tavg, last_day, words, findings), strict=True):
            values = filled.clip(0, 100).T.ravel()
            days = days.assign(**{prefix + name: values, prefix + mean: formula(days["tavg"].to_numpy(), values, unit)})
    return days


def _filled(
    given: Frame, tavg: Frame, last_day: pd.Timestamp, words: str, findings: Findings
) -> tuple[np.ndarray, np.ndarray]:
    """A gap takes the other stations' mean, or else what is usual before the origin for the date and temperature.

    The second fill adds a real day's departure from the usual, without which no filled day would be muggy or windy.
    """
    own = given.reindex(index=tavg.index, columns=tavg.columns).to_numpy()
    others = mean_of_known(given.reindex(tavg.index).to_numpy().T)
    values = np.where(np.isnan(own), others[:, None], own)
    date, past = date_of_year(tavg.index), np.asarray(tavg.index <= last_day)
    read, expected = past & np.isfinite(others), np.empty_like(values)
    for station, (column, temperature) in enumerate(zip(values.T, tavg.to_numpy().T, strict=True)):
        usual, normal = (seasonal_mean(series[read], date[read], SEASON_DAYS)[date] for series in (column, temperature))
        warmth = temperature - normal
        slope = seasonal_mean(((column - usual) * warmth)[read], date[read], 3 * SEASON_DAYS)
        slope /= seasonal_mean(warmth[read] ** 2, date[read], 3 * SEASON_DAYS) + 1e-9
        expected[:, station] = usual + slope[date] * warmth
    if borrowed := int((np.isnan(own) & np.isfinite(others)[:, None]).sum()) * ("" not in given):
        findings.info("air_filled", f"On {borrowed:,} station days, {words} is the mean of the other stations'.")
    if lacking := int(np.isnan(others).sum()):
        message = f"No station has {words} on {lacking:,} of {len(others):,} days"
        findings.info("air_filled", f"{message}. They take what is usual for the date and its temperature.")
    departures = np.nan_to_num(values - expected)[_stand_ins(tavg.index, read, past & ~read)]
    return np.where(np.isnan(values), expected, values), np.where(np.isnan(values), expected + departures, values)


def _stand_ins(dates: pd.DatetimeIndex, read: np.ndarray, lacking: np.ndarray) -> np.ndarray:
    """Each day's own row, or if it is lacking, one read in that month of some year. Runs of days stay whole."""
    rows, month = np.arange(len(dates)), dates.month.to_numpy()
    period = dates.to_period("M").factorize()[0]
    chance = np.random.default_rng(0).random(period[-1] + 1)[period]
    for each in np.unique(month[read]):
        pool, gaps = np.flatnonzero(read & (month == each)), lacking & (month == each)
        rows[gaps] = pool[((chance * len(pool)).astype(int) + dates.day.to_numpy())[gaps] % len(pool)]
    return rows
