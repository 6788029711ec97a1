"""Normal temperatures and degrees for each day. Degrees are averaged, never taken from the average temperature."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from loadplan_assets.libraries.station_weather.days import TAVG, Days, date_of_year, days_between, mean_of_known
from loadplan_assets.weather.bases import standard_base
from loadplan_assets.weather.climate import Climate, by_year
from loadplan_assets.weather.degree_days import Degrees, cooling_degrees, heating_degrees, three_day_sums
from loadplan_assets.weather.felt import Air
from loadplan_assets.weather.simulation import simulated_days
from loadplan_assets.weather.smoothing import smoothed_degrees, smoothed_temperature
from loadplan_assets.weather.typical_days import ranked_temperatures, typical_ranks
from loadplan_schemas.units import TemperatureUnit, fahrenheit_per_degree, from_fahrenheit

ENSEMBLE_YEARS = 100
BALANCE_F = 57
"""About where a day needs neither heating nor cooling."""


def balance_point(unit: TemperatureUnit) -> float:
    return from_fahrenheit(BALANCE_F, unit)


def normal_degrees(
    climate: Climate,
    dates: pd.DatetimeIndex,
    bases: np.ndarray,
    method: str,
    unit: TemperatureUnit,
    air: Air | None = None,
) -> Degrees:
    """The normal degrees of these whole months, each year in its own climate. With `air`, those that are felt."""
    climate, air = _averaged(climate, method), _averaged_air(air, method)
    warmings, warming = np.unique(climate.warming(dates.year.to_numpy()), return_inverse=True)

    def warmed(shift: float) -> tuple[list[np.ndarray], list[tuple[np.ndarray, np.ndarray]]]:
        own, shift = (air.felt_climate(climate, shift), 0) if air else (climate, shift)
        return _daily_degrees(own, bases, method, unit, shift), _monthly_maxima(own, bases - shift)

    daily, maxima = map(np.array, zip(*map(warmed, warmings), strict=True))
    place, firsts = _places(climate, dates, method, unit), dates.day == 1
    month = dates.month.to_numpy()[firsts] - 1
    heating, cooling = (daily[warming, kind, place] for kind in (0, 1))
    return Degrees(dates, heating, cooling, maxima[warming[firsts], month, 0], maxima[warming[firsts], month, 1])


def normal_table(
    climate: Climate, bases: np.ndarray, method: str, unit: TemperatureUnit, air: Air | None = None
) -> pd.DataFrame:
    """A row for each station on each of 366 days. With `air`, temperatures and degrees are those that are felt."""
    climate, air = _averaged(climate, method), _averaged_air(air, method)
    year = days_between(pd.Timestamp(climate.year, 1, 1), pd.Timestamp(climate.year, 12, 31))
    leap_year = days_between(pd.Timestamp(2000, 1, 1), pd.Timestamp(2000, 12, 31))
    place = _places(climate, year, method, unit)
    place = place if year[0].is_leap_year else place[date_of_year(leap_year)]
    climate = air.felt_climate(climate) if air else climate
    table = Days(leap_year, climate.stations, _temperatures(climate, method, unit)[place], np.ones(366, bool)).table()
    columns = {"month_of_year": table["date"].dt.month, "day": table["date"].dt.day}
    for name, degrees in zip(("hdd", "cdd"), _daily_degrees(climate, bases, method, unit), strict=True):
        columns |= {f"{name}_{base:g}": degrees[place, :, i].T.ravel() for i, base in enumerate(bases)}
        columns[name] = columns[f"{name}_{standard_base(unit):g}"]
    return pd.concat([table.drop(columns="date"), pd.DataFrame(columns)], axis=1)


def _averaged(climate: Climate, method: str) -> Climate:
    """The years that the method averages: the normal years, or an ensemble simulated from them."""
    if method != "simulated":
        return climate
    dates = days_between(pd.Timestamp(2001, 1, 1), pd.Timestamp(2000 + ENSEMBLE_YEARS, 12, 31))
    years, values = by_year(simulated_days(replace(climate, warming_per_year=0), dates, seed=0))
    return replace(climate, years=years, values=values)


def _averaged_air(air: Air | None, method: str) -> Air | None:
    return replace(air, climate=_averaged(air.climate, method)) if air else None


def _places(climate: Climate, dates: pd.DatetimeIndex, method: str, unit: TemperatureUnit) -> np.ndarray:
    return typical_ranks(climate, dates, balance_point(unit)) if method == "rank_and_average" else date_of_year(dates)


def _temperatures(climate: Climate, method: str, unit: TemperatureUnit) -> np.ndarray:
    if method == "rank_and_average":
        return ranked_temperatures(climate)
    by_date = _by_date(climate.values)
    if method == "smoothed":
        zero = from_fahrenheit(0, unit)
        return zero + _in_whole_fahrenheit(smoothed_temperature, by_date - zero, unit)
    return by_date


def _daily_degrees(
    climate: Climate, bases: np.ndarray, method: str, unit: TemperatureUnit, warming: float = 0
) -> list[np.ndarray]:
    """Heating, then cooling: each by date or rank, station and base. To warm the weather is to lower the base."""
    if method == "smoothed":
        # 18.3333 °C stands for 65 °F, and the difference could tip a total that lies on a half.
        bases = np.round(bases * fahrenheit_per_degree(unit), 3) / fahrenheit_per_degree(unit)
    bases = bases - warming
    kinds = (heating_degrees, cooling_degrees)
    if method == "rank_and_average":
        ranked = [np.sort(month[..., TAVG], axis=1) for month in climate.months]
        return [np.concatenate([degrees(month, bases).mean(axis=0) for month in ranked]) for degrees in kinds]
    by_date = [_by_date(degrees(climate.values[..., TAVG], bases)) for degrees in kinds]
    if method == "smoothed":
        return [_in_whole_fahrenheit(smoothed_degrees, degrees, unit) for degrees in by_date]
    return by_date


def _by_date(values: np.ndarray) -> np.ndarray:
    """The mean over the years. A date that no year observed lies between its neighbours."""
    mean = mean_of_known(values)
    if not np.isnan(mean).any():
        return mean
    return pd.DataFrame(mean.reshape(365, -1)).interpolate(limit_direction="both").to_numpy().reshape(mean.shape)


def _in_whole_fahrenheit(
    smooth: Callable[[np.ndarray], np.ndarray], by_date: np.ndarray, unit: TemperatureUnit
) -> np.ndarray:
    """Whole Celsius degrees would be coarser, and give a °C study another forecast."""
    scale = fahrenheit_per_degree(unit)
    return np.apply_along_axis(smooth, 0, by_date * scale) / scale


def _monthly_maxima(climate: Climate, bases: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """Each month's MaxHD and MaxCD3, averaged over the years."""
    months = [examples[..., TAVG].swapaxes(0, 1) for examples in climate.months]
    return [
        (
            heating_degrees(tavg.min(axis=0), bases).mean(axis=0),
            three_day_sums(cooling_degrees(tavg, bases)).max(axis=0).mean(axis=0),
        )
        for tavg in months
    ]
