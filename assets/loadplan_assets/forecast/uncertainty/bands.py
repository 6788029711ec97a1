"""Tables of standard deviations and 95% limits."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from loadplan_assets.forecast.peaks.seasons import CALENDAR_YEAR, whole_periods
from loadplan_assets.forecast.uncertainty.spread import (
    LIMITS_95,
    Outlook,
    Series,
    highest_month,
    highest_quantiles,
    normal_quantiles,
    quantiles,
)
from loadplan_schemas.settings.uncertainty import UncertaintySettings
from loadplan_schemas.units import Fuel

Band = dict[str, np.ndarray]

UNITS = {"electric": ("MWh", "MW"), "gas": ("Dth", "Dth/day")}


def band(
    forecast: np.ndarray, model_sd: np.ndarray, weather_sd: np.ndarray, project_sd: np.ndarray, limits: np.ndarray
) -> Band:
    """The limits hold the forecast, and are negative only where it is."""
    return {
        "forecast": forecast,
        "model_sd": model_sd,
        "weather_sd": weather_sd,
        "sd": np.hypot(model_sd, weather_sd),
        "lower_95": np.clip(limits[0], np.where(forecast < 0, -np.inf, 0), forecast),
        "upper_95": np.maximum(limits[1], forecast),
        "project_sd": project_sd,
    }


def band_of(outlook: Outlook, uncertainty: UncertaintySettings) -> Band:
    lower, upper = quantiles(outlook, LIMITS_95, uncertainty)
    if uncertainty.method == "normal":
        # In a mild month weather can add far more than it can take away, which a symmetric band would not know.
        mildest = outlook.forecast + outlook.weather.min(axis=0).clip(max=0)
        lower = np.maximum(lower, normal_quantiles(mildest, outlook.model_sd, outlook.projects, LIMITS_95[:1])[0])
    project_sd = outlook.projects.std(axis=0)
    model_sd = np.hypot(outlook.model_sd, project_sd)
    return band(outlook.forecast, model_sd, outlook.weather_sd, project_sd, np.array([lower, upper]))


def band_of_highest(outlook: Outlook, periods: np.ndarray, uncertainty: UncertaintySettings) -> Band:
    """Of each period's peak. Its limits lie about the expected highest month, which is above the forecast."""
    limits, sd = highest_quantiles(outlook, periods, LIMITS_95, uncertainty)
    weather_sd = (outlook.forecast + outlook.weather)[:, periods].max(axis=-1).std(axis=0)
    model_sd = np.sqrt(np.maximum(sd**2 - weather_sd**2, 0))
    top = highest_month(outlook, periods)
    return band(outlook.forecast[top], model_sd, weather_sd, outlook.projects[:, top].std(axis=0), limits)


def band_tables(
    outlooks: Mapping[Series, Outlook], months: pd.DatetimeIndex, fuel: Fuel, uncertainty: UncertaintySettings
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The bands of each month, and of each whole year."""
    years = whole_periods(months, CALENDAR_YEAR)
    monthly = {series: band_of(outlook, uncertainty) for series, outlook in outlooks.items()}
    yearly = {
        series: band_of_highest(outlook, years, uncertainty)
        if series[0] == "peak"
        else band_of(outlook.summed(years), uncertainty)
        for series, outlook in outlooks.items()
    }
    return stacked(monthly, "month", months, fuel), stacked(yearly, "year", months.year[years[:, 0]], fuel)


def stacked(bands: Mapping[Series, Band], period: str, periods: pd.Index, fuel: Fuel) -> pd.DataFrame:
    labels = pd.DataFrame(list(bands), columns=["measure", "company", "class"])
    energy_unit, peak_unit = UNITS[fuel]
    labels["unit"] = np.where(labels["measure"] == "peak", peak_unit, energy_unit)
    figures = {name: np.concatenate([each[name] for each in bands.values()]) for name in next(iter(bands.values()))}
    rows = labels.loc[labels.index.repeat(len(periods))].reset_index(drop=True)
    return rows.assign(**{period: np.tile(periods, len(bands))}, **figures)
