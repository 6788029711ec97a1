"""How the gross peak answers to weather: by the peak regression, or else by the hourly model.

`change` is what each normal year's weather adds, by year and month. `rise` is what a peak temperature adds, by month.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import MadeBy
from loadplan_assets.forecast.peaks.replay import NormalYears
from loadplan_assets.forecast.peaks.sales_replay import load_departures
from loadplan_assets.libraries.classes.tables import by_class
from loadplan_assets.libraries.peak_days.fitted import PeakRegression, wrong
from loadplan_assets.libraries.peak_days.normals import by_month_of_year, in_months
from loadplan_assets.libraries.peak_days.scenario import PeakLimits
from loadplan_assets.libraries.peak_days.variables import class_loads, weather_variables
from loadplan_assets.libraries.peak_days.weather import INDICES, TEMPERATURES, Thresholds
from loadplan_assets.libraries.regression import FittedModel, Variables
from loadplan_assets.libraries.weather_years import relative_departures
from loadplan_schemas.settings.peak import PeakSettings
from loadplan_schemas.units import Fuel

HELD = ["sum_cd", "sum_xhd", "peak_wind", "peak_humidity"]
"""A design peak takes these as they are in normal weather."""


@dataclass(frozen=True)
class ByRegression:
    """`variables` end with the months of `load_change`, which is what each year's weather does to each load."""

    model: FittedModel
    variables: Frame
    load_change: Mapping[str, np.ndarray]
    normal: NormalYears
    limits: Thresholds
    normal_loads: Frame | None = None
    """The loads in the study's normal weather, where the scenario's may differ."""

    @cached_property
    def usual(self) -> Frame:
        return self.variables.tail(self.load_change["load"].shape[1])

    def peaks(self) -> np.ndarray:
        names = self.normal.peak_weather_years.columns.drop("month")
        moved = {name: self.usual[name].to_numpy() + self.normal.departures(name, self.usual.index) for name in names}
        moved |= {name: moved[name].clip(min=0) for name in [*INDICES, "cold_snap"]}
        moved |= {name: self.usual[name].to_numpy() + change for name, change in self.load_change.items()}
        return self._predicted(moved)

    def change(self) -> np.ndarray:
        peaks = self.peaks()
        return peaks - peaks.mean(axis=0)

    def rise(self, design: float) -> np.ndarray:
        """The whole peak day moves with its peak hour, and the month's load as it has in the normal years.

        A colder peak day comes in a colder month, so a model that reads the month's load credits it with some cold.
        """
        usual, limits = self._unwarmed(), self.limits
        months, shift = pd.DatetimeIndex(usual.index), design - usual["peak_temperature"].to_numpy()
        moved = {name: usual[name].to_numpy() + shift for name in TEMPERATURES}
        for name, change in self.load_change.items():
            moved[name] = np.maximum(usual[name].to_numpy() + self.normal.per_degree(change, months) * shift, 0)
        moved["max_hd"] = np.maximum(limits.heating - moved["peak_tavg"], 0)
        moved["max_cd3"] = np.maximum(usual["max_cd3"].to_numpy() + 3 * shift, 0) * (design > limits.cooling)
        moved["cold_snap"] = (moved["peak_tmin"] < limits.freezing).astype(float)
        moved |= {name: usual[name].to_numpy() for name in HELD}
        peaks = self._predicted({name: values[None] for name, values in moved.items()})
        return peaks[0] - self.model.predict(self.variables)[months].to_numpy()

    def _unwarmed(self) -> Frame:
        """The variables as they would be in normal weather, so that a design peak does not count warming twice."""
        normal = in_months(self.normal.peak_weather_normals, pd.DatetimeIndex(self.usual.index))
        warming = self.usual["peak_tavg"] - normal["peak_tavg"]
        unwarmed = self.usual.assign(**self.usual[TEMPERATURES].sub(warming, axis=0))
        unwarmed["max_cd3"] -= 3 * warming
        unwarmed[HELD] = normal[HELD]
        return unwarmed if self.normal_loads is None else unwarmed.assign(**self.normal_loads)

    def _predicted(self, moved: Mapping[str, np.ndarray]) -> np.ndarray:
        """The peaks with other values of some variables, each by case and month."""
        known = Variables.of(self.variables)
        cases, months = next(iter(moved.values())).shape
        past = {name: np.tile(known.series[name][:-months], (cases, 1)) for name in moved}
        changed = known.updated({name: np.hstack([past[name], values]) for name, values in moved.items()})
        peaks = self.model.simulate(changed.updated(weather_variables(changed.series, self.limits)))
        return np.broadcast_to(peaks[..., -months:], (cases, months))


@dataclass(frozen=True)
class ByHours:
    weather_year_peaks: Frame
    normal_peak: Frame
    shape_peak: Frame
    normal: NormalYears

    def change(self) -> np.ndarray:
        past, gross = self.weather_year_peaks.set_index("month")["peak_mw"], self.normal_peak["gross_mw"].to_numpy()
        return relative_departures(past, self.normal.years, pd.DatetimeIndex(self.normal_peak["month"])) * gross

    def rise(self, design: float) -> np.ndarray:
        """Along the straight line through each normal year's extreme temperature and its peak.

        The scenario's own weather is taken out first, so a warmer one's heat is not counted twice.
        """
        if len(self.normal.years) == 1:
            raise wrong("peak.design_temperatures needs several years of weather. Add them, or set peak.method.")
        months, shape = pd.DatetimeIndex(self.normal_peak["month"]), self.shape_peak
        extremes = by_month_of_year(self.normal.peak_weather_years.set_index("month"))["peak_temperature"]
        along_line = self.normal.per_degree(self.change(), months) * (design - extremes[months.month].to_numpy())
        unwarmed = (shape["normal_mw"] / shape["peak_mw"]).fillna(1.0).to_numpy()
        return np.asarray(along_line * unwarmed + self.normal_peak["gross_mw"].to_numpy() * (unwarmed - 1))


def _by_regression(
    model: PeakRegression,
    normal: NormalYears,
    limits: PeakLimits,
    peak_variables: Frame,
    normal_class_forecast: Frame,
    weather_year_sales: Frame,
    peak: PeakSettings,
    fuel: Fuel,
) -> ByRegression | None:
    if model is None:
        return None
    loads = load_departures(
        normal_class_forecast, weather_year_sales, normal.years, peak.sensitive_commercial_share, fuel
    )
    in_normal = class_loads(by_class(normal_class_forecast, "calendar_mwh"), peak.sensitive_commercial_share, fuel)
    return ByRegression(model, peak_variables.set_index("month"), loads, normal, limits, in_normal)


def _response(
    regression: Annotated[ByRegression | None, MadeBy(_by_regression)], hours: Annotated[ByHours, MadeBy(ByHours)]
) -> ByRegression | ByHours:
    return regression or hours


PeakResponse = Annotated[ByRegression | ByHours, MadeBy(_response)]
