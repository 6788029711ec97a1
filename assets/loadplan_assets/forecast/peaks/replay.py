"""The forecast peak in the weather of each normal year."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.timeline import month_of
from loadplan_assets.libraries.loads.heat_pumps import heat_pump_mw
from loadplan_assets.libraries.peak_days.normals import in_months
from loadplan_assets.libraries.peak_days.variables import weather_variables
from loadplan_assets.libraries.peak_days.weather import INDICES, Thresholds
from loadplan_assets.libraries.regression import FittedModel, Variables
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.weather import WeatherSettings

FEWEST_YEARS = 10


def weather_years(peak_weather_years: pd.DataFrame) -> np.ndarray:
    return np.unique(peak_weather_years["month"].dt.year)


def scenario_years(peak_weather_years: pd.DataFrame, weather: WeatherSettings, findings: Findings) -> pd.DataFrame:
    """The rows of the scenario's own normal years. Only the study's have been replayed, so it may get fewer, or all."""
    years = weather_years(peak_weather_years)
    first, last = weather.normal_years or years[[0, -1]]
    inside = years[(years >= first) & (years <= last)]
    used = inside if len(inside) >= FEWEST_YEARS else years
    if len(np.setxor1d(used, np.arange(first, last + 1))) > len(used) / 4:
        findings.info(
            "weather_spread_years",
            f"Bands and 1-in-N peaks take the spread of weather from {used[0]} to {used[-1]}, not {first} to {last}: "
            f"it needs {FEWEST_YEARS} whole years that are also among the whole study's normal years.",
        )
    return peak_weather_years[peak_weather_years["month"].dt.year.isin(used)]


def by_weather_year(monthly: pd.Series, years: np.ndarray) -> np.ndarray:
    """A past series by year and month of the year. A month that it lacks takes the mean of the other years."""
    numbers = (years[:, None] - 1970) * 12 + np.arange(12)
    values = monthly.reindex(numbers.ravel().astype("datetime64[M]").astype("datetime64[ns]")).to_numpy(float)
    grid = values.reshape(-1, 12)
    means = np.nansum(grid, axis=0) / np.maximum(np.isfinite(grid).sum(axis=0), 1)
    return np.where(np.isfinite(grid), grid, means)


def departures(monthly: pd.Series, years: np.ndarray, months: pd.DatetimeIndex) -> np.ndarray:
    """How far a past series lay from its mean, by weather year and forecast month."""
    grid = by_weather_year(monthly, years)
    return (grid - grid.mean(axis=0))[:, months.month - 1]


def relative_departures(monthly: pd.Series, years: np.ndarray, months: pd.DatetimeIndex) -> np.ndarray:
    """The same, as shares of the mean."""
    mean = by_weather_year(monthly, years).mean(axis=0)[months.month - 1]
    return departures(monthly, years, months) / np.where(mean > 0, mean, np.inf)


def predicted(
    model: FittedModel, variables: pd.DataFrame, ahead: Mapping[str, np.ndarray], thresholds: Thresholds
) -> np.ndarray:
    """The model's peaks with other values of some variables, each by case and forecast month."""
    known = Variables.of(variables)
    cases, months = next(iter(ahead.values())).shape
    past = {name: np.tile(known.series[name][:-months], (cases, 1)) for name in ahead}
    changed = known.updated({name: np.hstack([past[name], values]) for name, values in ahead.items()})
    peaks = model.simulate(changed.updated(weather_variables(changed.series, thresholds)))
    return np.broadcast_to(peaks[..., -months:], (cases, months))


def regression_departures(
    model: FittedModel,
    variables: pd.DataFrame,
    peak_weather_years: pd.DataFrame,
    load_change: Mapping[str, np.ndarray],
    years: np.ndarray,
    thresholds: Thresholds,
) -> np.ndarray:
    """What each year's weather does to the gross peak. `load_change` is what it does to each load."""
    future, weather = variables.tail(load_change["load"].shape[1]), peak_weather_years.set_index("month")
    moved = {name: future[name].to_numpy() + departures(weather[name], years, future.index) for name in weather}
    moved |= {name: moved[name].clip(min=0) for name in [*INDICES, "cold_snap"]}
    moved |= {name: future[name].to_numpy() + change for name, change in load_change.items()}
    peaks = predicted(model, variables, moved, thresholds)
    return peaks - peaks.mean(axis=0)


def peak_temperatures(net_peak: pd.DataFrame, normals: pd.DataFrame) -> np.ndarray:
    """The temperature at each net peak; with no hours, the month's normal."""
    normal = in_months(normals, pd.DatetimeIndex(net_peak["month"]))["peak_temperature"].to_numpy()
    return np.where(net_peak["temperature"].isna(), normal, net_peak["temperature"])


def heat_pump_departures(
    stock: pd.DataFrame, net_peak: pd.DataFrame, normals: pd.DataFrame, days: pd.DataFrame, years: np.ndarray
) -> np.ndarray:
    """What heat pumps add when a peak's temperature moves with each year's monthly low, or high."""
    months, temperature = pd.DatetimeIndex(net_peak["month"]), peak_temperatures(net_peak, normals)
    by_month = days.groupby(month_of(days.index))
    colder, hotter = departures(by_month["low"].min(), years, months), departures(by_month["high"].max(), years, months)
    in_cold = temperature < in_months(normals, months)["mean_temperature"].to_numpy()
    load = heat_pump_mw(stock, months, (temperature + np.where(in_cold, colder, hotter)).T).T
    return load - load.mean(axis=0)
