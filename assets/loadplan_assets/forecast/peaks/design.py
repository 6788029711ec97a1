"""The peak at a design temperature."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from loadplan_assets.forecast.peaks.response import ByRegression
from loadplan_assets.libraries.peak_days.fitted import wrong
from loadplan_assets.libraries.peak_days.weather import Thresholds
from loadplan_assets.libraries.regression import FittedModel
from loadplan_assets.libraries.regression.variables import month_index
from loadplan_schemas.findings import Findings
from loadplan_schemas.units import TemperatureUnit, from_fahrenheit

LEAST_DESIGN_RISE = 0.7
FEWEST_SEASON_PEAKS = 9
DESIGN_RANGE_F = (-80, 135)


def require_plausible(designs: Mapping[str, float], has_peak: bool, unit: TemperatureUnit) -> None:
    if designs and not has_peak:
        raise wrong("peak.design_temperatures needs a peak forecast. Add past peaks, or remove the setting.")
    low, high = (from_fahrenheit(degrees, unit) for degrees in DESIGN_RANGE_F)
    for name, degrees in designs.items():
        if not low <= degrees <= high:
            raise wrong(f"peak.design_temperatures.{name} = {degrees:g}: give from {low:.0f} to {high:.0f} °{unit}.")


def in_likeliest_month(peaks: pd.DataFrame, normals: pd.DataFrame, limits: Thresholds) -> pd.DataFrame:
    """The rows of each year's month with the coldest peak days or, for a hot design, the hottest."""
    usual = normals.set_index("month_of_year")["peak_temperature"]
    likeliest = np.where(peaks["temperature"] > limits.cooling, usual.idxmax(), usual.idxmin())
    return peaks[peaks["month"].dt.month == likeliest]


def report_low_designs(designs: pd.DataFrame, response: ByRegression, findings: Findings) -> None:
    """A design peak that rises much less than past peaks have with temperature: a slope may rest on few peaks."""
    for design in designs.drop_duplicates("design").itertuples():
        month = response.variables.loc[design.month]
        slope, error = _seasonal_slope(response.model, response.variables, design.month.month)
        degrees = design.temperature - month["peak_temperature"]
        expected, doubt = slope * degrees * month["annual_load"], 2 * error * abs(degrees) * month["annual_load"]
        rise = response.rise(design.temperature)[response.usual.index.get_loc(design.month)]
        if expected > doubt and rise < min(LEAST_DESIGN_RISE * expected, expected - doubt):
            findings.warn(
                "design_peak_low",
                f'The design peak "{design.design}" may be too low: the peak model adds {rise:,.0f} to the normal peak '
                f"of {design.month:%Y-%m}, where that season's past peaks imply {expected:,.0f} (limit "
                f"{LEAST_DESIGN_RISE:.0%} of that). Its temperature slope probably rests on few peaks. Compare it with "
                'peak.method = "monthly" or "end_use", with no terms.',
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
