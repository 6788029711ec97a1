"""The weather of peak days, and the monthly weather indices of a peak model."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.timeline import month_of
from loadplan_assets.libraries.peak_days.top import top_rows
from loadplan_assets.libraries.station_weather.by_class import system_daily
from loadplan_schemas.settings.peak import PeakSettings
from loadplan_schemas.units import Fuel, TemperatureUnit, from_fahrenheit

# A degree of heat adds about twice the load that a degree of cold does.
COOLING_WEIGHT = 2.0
HEATING_BASE_F = {"electric": 55, "gas": 65}
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
TEMPERATURES = ["peak_tavg", "peak_temperature", "peak_tmin"]
DAYS_OF_WEEK = ["peak_weekend", *(f"peak_{day}" for day in WEEKDAYS)]
INDICES = ["sum_cd", "sum_xhd", "max_cd3", "max_hd"]


@dataclass(frozen=True)
class Thresholds:
    """Temperatures, in the study's unit."""

    heating: float
    cooling: float
    freezing: float
    unit: TemperatureUnit

    @classmethod
    def of(cls, peak: PeakSettings, unit: TemperatureUnit, fuel: Fuel) -> "Thresholds":
        heating = from_fahrenheit(HEATING_BASE_F[fuel], unit) if peak.heating_base is None else peak.heating_base
        cooling = from_fahrenheit(65, unit) if peak.cooling_base is None else peak.cooling_base
        return cls(heating, cooling, from_fahrenheit(32, unit), unit)


def system_days(daily: pd.DataFrame, station_weights: pd.DataFrame, fuel: Fuel) -> pd.DataFrame:
    """The system's temperatures by date. `high` and `low` are those of a peak, which for gas lasts all day."""
    days = system_daily(daily, station_weights).dropna(subset="tavg")
    days = days.fillna({"tmax": days["tavg"], "tmin": days["tavg"]})
    return days.assign(high=days["tavg" if fuel == "gas" else "tmax"], low=days["tavg" if fuel == "gas" else "tmin"])


def weather_indices(days: pd.DataFrame, thresholds: Thresholds) -> pd.DataFrame:
    """SumCD, SumXHD, MaxCD3 and MaxHD of each whole month. A run of three days lies within its month."""
    months = month_of(days.index)
    cooling = (days["tavg"] - thresholds.cooling).clip(lower=0)
    heating = (thresholds.heating - days["tavg"]).clip(lower=0)
    three_days = cooling.rolling(3).sum().where(days.index.day >= 3)
    grouped = pd.DataFrame({"sum_cd": cooling, "sum_xhd": heating, "max_cd3": three_days, "max_hd": heating})
    by_month = grouped.set_axis(months).groupby(level="month")
    indices = by_month.sum()[INDICES[:2]].join(by_month.max()[INDICES[2:]])
    return indices[by_month.size() == indices.index.days_in_month]


def months_peaking_in_heat(days: pd.DataFrame, peak_history: pd.DataFrame, thresholds: Thresholds) -> list[int]:
    """The months of the year whose peak comes on a hot day: by their dated peaks, or else by their extremes."""
    by_month = days["tavg"].groupby(month_of(days.index))
    heat = COOLING_WEIGHT * (by_month.max() - thresholds.cooling) - (thresholds.heating - by_month.min())
    lean = heat.groupby(heat.index.month).mean()
    dated = peak_history.set_index("month")["tavg"].dropna()
    warmer = np.sign(dated - by_month.mean().reindex(dated.index)).groupby(dated.index.month).sum()
    lean.update(warmer[warmer.abs() > 1])
    return [int(month) for month in lean.index[lean > 0]]


def extreme_days(days: pd.DataFrame, cooling_months: list[int]) -> pd.Series:
    """The date of each month's hottest day in a cooling month, and of its coldest in any other."""
    severity = days["tavg"].to_numpy() * np.where(days.index.month.isin(cooling_months), 1, -1)
    top = top_rows(severity, month_of(days.index))
    return pd.Series(days.index[top], top.index)


def weather_on(dates: pd.Series, days: pd.DataFrame, cooling_months: list[int], freezing: float) -> pd.DataFrame:
    """The weather of one date in each month. The day's high or low stands for the peak hour's temperature."""
    day, before = (days.reindex(dates - pd.Timedelta(days=back)).set_axis(dates.index) for back in (0, 1))
    weekday = dates.dt.day_of_week
    return pd.DataFrame(
        {
            "peak_tavg": day["tavg"],
            "peak_temperature": day["high"].where(dates.index.month.isin(cooling_months), day["low"]),
            "peak_tmin": day["tmin"],
            "peak_wind": day["tavg"] - day.get("wind_tavg", day["tavg"]),
            "peak_humidity": day.get("thi", day["tavg"]) - day["tavg"],
            "cold_snap": before["tmin"] < freezing,
            "peak_weekend": weekday >= 5,
            **{f"peak_{name}": weekday == number for number, name in enumerate(WEEKDAYS)},
        }
    ).astype(float)


def extreme_weather(days: pd.DataFrame, cooling_months: list[int], thresholds: Thresholds) -> pd.DataFrame:
    """Each whole month's weather indices, and the weather of its extreme day."""
    extremes = weather_on(extreme_days(days, cooling_months), days, cooling_months, thresholds.freezing)
    # The day that feels most extreme may be another.
    by_month = days.groupby(month_of(days.index))
    if "wind_tavg" in days:
        extremes["peak_wind"] = by_month["tavg"].min() - by_month["wind_tavg"].min()
    if "thi" in days:
        extremes["peak_humidity"] = by_month["thi"].max() - by_month["tavg"].max()
    return weather_indices(days, thresholds).join(extremes)


def observed_weather(
    peak_history: pd.DataFrame, days: pd.DataFrame, cooling_months: list[int], freezing: float
) -> pd.DataFrame:
    """The weather on the days when peaks really came, for the peaks that have a date."""
    dated = peak_history.dropna(subset=["date", "tavg"]).set_index("month")
    weather = weather_on(dated["date"], days, cooling_months, freezing)
    return weather.assign(peak_temperature=dated["temperature"].fillna(weather["peak_temperature"]))
