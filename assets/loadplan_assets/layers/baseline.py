"""The forecast before any layer, and a layer to lay on it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Annotated

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import MadeBy
from loadplan_assets.layers.class_hours import ScenarioClassHours
from loadplan_assets.libraries.calendar.periods import WholeMonths, clock_for
from loadplan_assets.libraries.calendar.sun import sun_height
from loadplan_assets.libraries.calendar.timeline import whole_year_totals
from loadplan_assets.libraries.classes import sharing as classes
from loadplan_assets.libraries.classes.tables import class_totals, classes_of
from loadplan_assets.libraries.loads import shapes, solar
from loadplan_assets.libraries.loads.blocks import above_mean
from loadplan_assets.libraries.peak_days.scenario import ScenarioWeather, SystemWeather
from loadplan_assets.libraries.station_weather.bases import COOLING_BASE_F, HEATING_BASE_F
from loadplan_schemas.findings import wrong_setting
from loadplan_schemas.settings.layers import LayerSettings
from loadplan_schemas.units import Fuel, TemperatureUnit, from_fahrenheit

BUILT_IN_SHAPES = ("class", "flat", "heating", "cooling", "lighting")
LoadAt = Callable[[np.ndarray], np.ndarray]
NETTED_OUT = 0.01
"""A layer of which less than this share is counted is said to be netted to nothing."""


@dataclass(frozen=True)
class Layer:
    """`load` is at the meter, by period. `sales` and `customers` have a row a month and a column a class."""

    name: str
    load: np.ndarray
    sales: np.ndarray
    customers: np.ndarray | float = 0.0


@dataclass(frozen=True)
class Baseline:
    """`sales` has a row a month and a column a class; `layer_factor` is by month, and the other arrays by period."""

    clock: WholeMonths
    classes: pd.MultiIndex
    sales: np.ndarray
    layer_factor: np.ndarray
    load: np.ndarray
    temperature: np.ndarray
    unit: TemperatureUnit
    shapes: pd.DataFrame
    latitude: float
    class_hours: Callable[[str, str], np.ndarray | None] = lambda company, name: None
    given: np.ndarray | bool = False
    """Marks the months whose weather is not normal."""
    to_normal: Callable[[LoadAt], float] = lambda load_at: 1.0
    """A load's mean in the normal years over its mean in the scenario's weather."""

    def layer(self, name: str, load: np.ndarray, shares: np.ndarray) -> Layer:
        return Layer(name, load, np.outer(self.clock.sum(load), shares))

    def at_generator(self, layer: Layer) -> np.ndarray:
        return layer.load * self.layer_factor[self.clock.month]

    def shares(self, name: str | None, setting: str, *usual: tuple[str, ...]) -> np.ndarray:
        return classes.layer_shares(self.classes, self.sales[:12].sum(axis=0), name, setting, *usual)

    def yearly_sales(self, shares: np.ndarray) -> np.ndarray:
        """What the classes with a share buy in each month's year."""
        return whole_year_totals(self.sales @ (shares > 0), self.clock.months)

    def weights(self, shape: str, shares: np.ndarray, setting: str) -> np.ndarray:
        """The relative size of each period under a named shape. A study's own column outranks a default."""
        if shape in self.shapes or shape not in BUILT_IN_SHAPES:
            return self.clock.read(shapes.own_shape(self.shapes, shape, setting, BUILT_IN_SHAPES))
        if shape == "class":
            return self._class_load(shares)
        if shape == "heating":
            return np.maximum(from_fahrenheit(HEATING_BASE_F, self.unit) - self.temperature, 0)
        if shape == "cooling":
            return np.maximum(self.temperature - from_fahrenheit(COOLING_BASE_F, self.unit), 0)
        if shape == "lighting":
            darkness = 1 - 0.6 * np.clip(sun_height(self.latitude) / 0.2, 0, 1)
            return self.clock.read(darkness) * shapes.WAKING_HOURS[self.clock.hour]
        return np.ones(len(self.load))

    def _class_load(self, shares: np.ndarray) -> np.ndarray:
        """The sales of the classes with a share, on their own hours where those are known, else on the system's."""
        load, system = np.zeros(len(self.load)), np.maximum(self.load, 0)
        for key, sales in zip(self.classes[shares > 0], self.sales.T[shares > 0], strict=True):
            own = self.class_hours(*key)
            load += self.clock.spread(sales, system if own is None else own)
        return load

    def over_year(self, yearly: np.ndarray, weights: np.ndarray, setting: str) -> np.ndarray:
        """Load by period from each month's yearly rate of energy, in proportion to the weights over a whole year."""
        if not weights.any():
            raise wrong_setting("shape_empty", setting, "this shape is zero throughout the forecast. Choose another.")
        totals = whole_year_totals(self.clock.sum(weights), self.clock.months)
        return weights * np.divide(yearly, totals, out=np.zeros(len(totals)), where=totals > 0)[self.clock.month]


def period_temperature(hourly: pd.DataFrame, weather: SystemWeather, clock: WholeMonths) -> np.ndarray:
    """The system's temperature: by hour if it is forecast so, else each day's mean with a swing between extremes."""
    if clock.hourly and len(hourly):
        return hourly["temperature"].to_numpy()
    days = weather.ahead.reindex(clock.dates)
    return _day_by_hour(days)[clock.day, clock.hour] if clock.hourly else days["tavg"].to_numpy()


def _day_by_hour(days: pd.DataFrame) -> np.ndarray:
    swing = (days["tmax"] - days["tmin"]) / 2
    return days[["tavg"]].to_numpy() + np.outer(swing, np.cos(2 * np.pi * (np.arange(24) - 16) / 24))


def stylised_load(
    sales: pd.DataFrame,
    energy: pd.DataFrame,
    peak: pd.DataFrame,
    temperature: np.ndarray,
    unit: TemperatureUnit,
    clock: WholeMonths,
) -> np.ndarray:
    """Stands in for hourly load, to find when the peak falls: base use on a typical day, plus heating and cooling.

    Each month holds its gross energy, and is stretched to its gross peak if there is one.
    """
    day_shape = shapes.MILD_DAY[clock.hour] if clock.hourly else np.ones(len(temperature))
    felt = (temperature + clock.daily_mean(temperature)) / 2
    # The bases overlap, so that a mild month's little heating or cooling does not fall in a few hours.
    cold, warm = from_fahrenheit(65, unit) - felt, felt - from_fahrenheit(60, unit)
    timing = {"base_mwh": 1.0, "heating_mwh": cold.clip(0), "cooling_mwh": warm.clip(0)}
    uses = sales.groupby("month")[list(timing)].sum()
    parts = (clock.spread(uses[use].clip(lower=0).to_numpy(), day_shape * when) for use, when in timing.items())
    load = clock.spread(energy["energy_mwh"].to_numpy(), np.sum(list(parts), axis=0))
    if peak.empty:
        return load
    mean = clock.mean(load)
    return mean[clock.month] + above_mean(load, clock) * (peak["peak_mw"].to_numpy() - mean).clip(0)[clock.month]


def _to_normal(weather: SystemWeather, normal_years: Frame, clock: WholeMonths, load_at: LoadAt) -> float:
    """Both are from the daily record, since the hours may be on another station's footing."""
    spans = weather.past[weather.past.index.year.isin(normal_years["year"])], weather.ahead.reindex(clock.dates)
    normal, own = (load_at(_day_by_hour(days) if clock.hourly else days["tavg"].to_numpy()).mean() for days in spans)
    return float(normal / own) if own else 1.0


def _baseline(
    class_hours: ScenarioClassHours,
    days: ScenarioWeather,
    normal_years: Frame,
    class_forecast: Frame,
    calendar_sales: Frame,
    gross_energy: Frame,
    gross_peak: Frame,
    gross_hourly: Frame,
    forecast_hourly_temperature: Frame,
    scenario_shapes: Frame,
    layers: LayerSettings,
    timezone: str,
    temperature_unit: TemperatureUnit,
    fuel: Fuel,
) -> Baseline:
    clock = clock_for(pd.DatetimeIndex(gross_energy["month"]), timezone, fuel)
    temperature = period_temperature(forecast_hourly_temperature, days, clock)
    load = gross_hourly["load_mw"].to_numpy()
    if gross_hourly.empty:
        load = stylised_load(class_forecast, gross_energy, gross_peak, temperature, temperature_unit, clock)
    keys = classes_of(calendar_sales)
    (sales,) = class_totals(calendar_sales, ["calendar_mwh"], keys, clock.months)
    return Baseline(
        clock=clock,
        classes=keys,
        sales=sales * gross_energy[["alignment"]].to_numpy(),
        layer_factor=gross_energy["layer_factor"].to_numpy(),
        load=load,
        temperature=temperature,
        unit=temperature_unit,
        shapes=scenario_shapes,
        latitude=solar.latitude_of(layers.solar, timezone),
        class_hours=cache(class_hours.of),
        given=days.given,
        to_normal=partial(_to_normal, days, normal_years, clock),
    )


ScenarioBaseline = Annotated[Baseline, MadeBy(_baseline)]
