"""The peak at a design temperature."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from loadplan_assets.layers.heat_pumps import heat_pump_mw
from loadplan_assets.models.regression import FittedModel
from loadplan_assets.peak.methods import wrong
from loadplan_assets.peak.replay import departures, peak_temperatures, predicted, weather_years
from loadplan_assets.peak.weather import TEMPERATURES, Thresholds, extreme_weather
from loadplan_schemas.units import TemperatureUnit, from_fahrenheit

DESIGN_RANGE_F = (-80, 135)

Response = Callable[[float], np.ndarray]
"""What a peak temperature adds to the gross peak of each forecast month."""


def require_plausible(designs: Mapping[str, float], has_peak: bool, unit: TemperatureUnit) -> None:
    if designs and not has_peak:
        raise wrong("peak.design_temperatures needs a peak forecast. Add past peaks, or remove the setting.")
    low, high = (from_fahrenheit(degrees, unit) for degrees in DESIGN_RANGE_F)
    for name, degrees in designs.items():
        if not low <= degrees <= high:
            raise wrong(f"peak.design_temperatures.{name} = {degrees:g}: give from {low:.0f} to {high:.0f} °{unit}.")


def per_degree(change: np.ndarray, normal_years: pd.DataFrame, months: pd.DatetimeIndex) -> np.ndarray:
    """In each month, the slope of the normal years' `change` on their peak temperatures."""
    degrees = departures(normal_years.set_index("month")["peak_temperature"], weather_years(normal_years), months)
    return (degrees * change).sum(axis=0) / (degrees**2).sum(axis=0).clip(min=np.finfo(float).eps)


def by_regression(
    model: FittedModel,
    variables: pd.DataFrame,
    load_change: Mapping[str, np.ndarray],
    normal_years: pd.DataFrame,
    thresholds: Thresholds,
    design: float,
) -> np.ndarray:
    """The whole peak day moves with its peak hour, and the month's load as it has in the normal years.

    A colder peak day comes in a colder month, so a model that reads the month's load credits it with part of the cold.
    """
    future = variables.tail(load_change["load"].shape[1])
    months, shift = pd.DatetimeIndex(future.index), design - future["peak_temperature"].to_numpy()
    moved = {name: future[name].to_numpy() + shift for name in TEMPERATURES}
    for name, change in load_change.items():
        moved[name] = np.maximum(future[name].to_numpy() + per_degree(change, normal_years, months) * shift, 0)
    moved["max_hd"] = np.maximum(thresholds.heating - moved["peak_tavg"], 0)
    moved["max_cd3"] = np.maximum(future["max_cd3"].to_numpy() + 3 * shift, 0) * (design > thresholds.cooling)
    moved["cold_snap"] = (moved["peak_tmin"] < thresholds.freezing).astype(float)
    peaks = predicted(model, variables, {name: values[None] for name, values in moved.items()}, thresholds)
    return peaks[0] - model.predict(variables)[months].to_numpy()


def by_replay(
    change: np.ndarray,
    normal_years: pd.DataFrame,
    days: Callable[[], pd.DataFrame],
    normals: pd.DataFrame,
    thresholds: Thresholds,
    design: float,
) -> np.ndarray:
    """Along the straight line through each normal year's extreme temperature and its `change` in the peak.

    It starts from each month's extreme in the scenario's own `days`, so a warmer scenario's heat is not counted twice.
    """
    own = extreme_weather(days(), normals.loc[normals["cooling"], "month_of_year"].tolist(), thresholds)
    if len(weather_years(normal_years)) == 1:
        raise wrong("peak.design_temperatures needs several years of weather. Add them, or set peak.method.")
    return per_degree(change, normal_years, pd.DatetimeIndex(own.index)) * (design - own["peak_temperature"].to_numpy())


def design_peaks(
    designs: Mapping[str, float],
    response: Response,
    net_peak: pd.DataFrame,
    normals: pd.DataFrame,
    stock: pd.DataFrame,
    thresholds: Thresholds,
) -> pd.DataFrame:
    """The net peak at each temperature, in each year's month with the coldest peak days, or the hottest."""
    months, usual = pd.DatetimeIndex(net_peak["month"]), peak_temperatures(net_peak, normals)
    by_month = normals.set_index("month_of_year")["peak_temperature"]
    tables = []
    for name, design in designs.items():
        pumps = heat_pump_mw(stock, months, np.full(len(months), design)) - heat_pump_mw(stock, months, usual)
        peaks = net_peak[["month"]].assign(peak_mw=net_peak["peak_mw"] + response(design) + pumps)
        likeliest = by_month.idxmax() if design > thresholds.cooling else by_month.idxmin()
        tables.append(peaks[months.month == likeliest].assign(design=name, temperature=design))
    return pd.concat(tables) if tables else pd.DataFrame()
