"""The peak at a design temperature."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from loadplan_assets.forecast.peaks.replay import departures, peak_temperatures, predicted, weather_years
from loadplan_assets.libraries.loads.heat_pumps import heat_pump_mw
from loadplan_assets.libraries.peak_days.fitted import wrong
from loadplan_assets.libraries.peak_days.weather import TEMPERATURES, Thresholds, extreme_weather
from loadplan_assets.libraries.regression import FittedModel
from loadplan_assets.libraries.regression.variables import month_index
from loadplan_schemas.findings import Findings
from loadplan_schemas.units import TemperatureUnit, from_fahrenheit

LEAST_DESIGN_RISE = 0.7
FEWEST_SEASON_PEAKS = 9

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


Rises = Callable[[float], pd.Series]
"""What a peak temperature adds to the gross peak, by forecast month."""


def report_low_designs(
    designs: pd.DataFrame, model: FittedModel, variables: pd.DataFrame, rises: Rises, findings: Findings
) -> None:
    """A design peak that rises much less than past peaks have with temperature: a slope may rest on few peaks."""
    for design in designs.drop_duplicates("design").itertuples() if len(designs) else ():
        month = variables.loc[design.month]
        slope, error = _seasonal_slope(model, variables, design.month.month)
        degrees = design.temperature - month["peak_temperature"]
        expected, doubt = slope * degrees * month["annual_load"], 2 * error * abs(degrees) * month["annual_load"]
        rise = rises(design.temperature)[design.month]
        if expected > doubt and rise < min(LEAST_DESIGN_RISE * expected, expected - doubt):
            findings.warn(
                "design_peak_low",
                f'The design peak "{design.design}" may be too low: the peak model adds {rise:,.0f} to the normal peak '
                f"of {design.month:%Y-%m}, where that season's past peaks, against temperature, imply {expected:,.0f}. "
                'Compare it with that of peak.method = "monthly" or "end_use", with no terms.',
            )


def _seasonal_slope(model: FittedModel, variables: pd.DataFrame, month_of_year: int) -> tuple[float, float]:
    """Peak over the year's mean load, for each degree, within a month and its neighbours; and its standard error."""
    sample = model.history.sample & ~model.history.censored
    past = variables.loc[month_index(model.history.months[sample])]
    past = past[["peak_temperature"]].assign(ratio=model.history.actual[sample] / past["annual_load"]).dropna()
    past = past[(past.index.month - month_of_year + 1) % 12 <= 2]
    degrees, ratio = (past - past.groupby(past.index.month).transform("mean")).to_numpy().T
    if len(past) < FEWEST_SEASON_PEAKS or not degrees.any():
        return 0.0, 0.0
    slope = degrees @ ratio / (degrees @ degrees)
    return slope, np.sqrt(((ratio - slope * degrees) ** 2).sum() / (len(past) - 4) / (degrees @ degrees))
