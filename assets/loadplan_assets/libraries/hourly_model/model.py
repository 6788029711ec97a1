"""A fitted hourly model, run in any weather."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.days_off import DAY_TYPES, Calendar
from loadplan_assets.libraries.calendar.local_days import Clock
from loadplan_assets.libraries.calendar.periods import clock_for
from loadplan_assets.libraries.hourly_model import class_shapes, lagged, splines
from loadplan_schemas.columns import class_label
from loadplan_schemas.units import TemperatureUnit, fahrenheit_per_degree, from_fahrenheit

BASE, HEATING, COOLING = "base_mw", "heating_mw", "cooling_mw"
MILD = 60.0
MILD_SHARE_OF_DAYS = 0.1
FLOOR = 0.25
"""No hour is predicted below this share of the lowest hour of a mild day."""


def in_fahrenheit(hourly_temperature: pd.DataFrame, timezone: str, unit: TemperatureUnit) -> tuple[Clock, np.ndarray]:
    clock = Clock(hourly_temperature["hour_start_utc"], timezone)
    degrees = (hourly_temperature["temperature"].to_numpy() - from_fahrenheit(0, unit)) * fahrenheit_per_degree(unit)
    return clock, clock.filled_grid(degrees)


def class_column(company: str, name: str) -> str:
    return f"class_{class_label(company, name)}_mw"


def regression_load(
    model: pd.Series,
    coefficients: pd.DataFrame,
    clock: Clock,
    temperature: np.ndarray,
    calendar: Calendar,
    air: pd.DataFrame,
) -> np.ndarray:
    """`model` is the row of `hourly_model`."""
    if model["method"] == "lagged":
        return lagged.predict(coefficients, clock, temperature, calendar, model["last_date"])
    return splines.predict(coefficients, clock, temperature, calendar, air)


def mild_days(load: np.ndarray, clock: Clock, temperature: np.ndarray, calendar: Calendar) -> pd.DataFrame:
    """The mean load of each kind of day, on the tenth of them that are nearest to 60 °F."""
    distance, types = np.abs(temperature.mean(axis=1) - MILD), calendar.day_types(clock.days)
    means = []
    for kind in range(len(DAY_TYPES)):
        alike = (types == kind) | (kind not in types)
        means.append(load[alike & (distance <= np.quantile(distance[alike], MILD_SHARE_OF_DAYS))].mean(axis=0))
    index = pd.MultiIndex.from_product([DAY_TYPES, range(1, 25)], names=["day_type", "hour_ending"])
    return pd.DataFrame({"load_mw": np.concatenate(means)}, index).reset_index()


@dataclass(frozen=True)
class FittedModel:
    """The shared tables that hold the model. `year_shapes` has the 8,760 hours of classes without load research."""

    summary: pd.Series
    calendar: Calendar
    coefficients: pd.DataFrame
    mild_day_load: pd.DataFrame
    class_profiles: pd.DataFrame
    class_daily_models: pd.DataFrame
    year_shapes: dict[str, np.ndarray]
    air: pd.DataFrame = field(default_factory=pd.DataFrame)

    def components(self, clock: Clock, temperature: np.ndarray) -> dict[str, np.ndarray]:
        """The load of each component in each of the clock's hours."""
        if self.summary["method"] == "class_shapes":
            return self._classes(clock, temperature)
        mild = self.mild_day_load["load_mw"].to_numpy().reshape(-1, 24)
        load = regression_load(self.summary, self.coefficients, clock, temperature, self.calendar, self.air)
        load = np.maximum(load, max(FLOOR * mild.min(), 0))
        base = np.clip(mild[self.calendar.day_types(clock.days)], 0, load)
        cooling = (load - base) * np.clip((splines.smoothed(temperature, 8) - MILD) / 10 + 0.5, 0, 1)
        grids = {BASE: base, HEATING: load - base - cooling, COOLING: cooling}
        return {name: clock.hourly(grid) for name, grid in grids.items()}

    def _classes(self, clock: Clock, temperature: np.ndarray) -> dict[str, np.ndarray]:
        whole_months = clock_for(clock.months.index, clock.timezone)
        loads = {name: whole_months.read(shape) for name, shape in self.year_shapes.items()}
        profiles = self.class_profiles.groupby(["company", "class"])
        for key, daily in self.class_daily_models.groupby(["company", "class"]):
            grid = class_shapes.predict(profiles.get_group(key), daily, clock, temperature, self.calendar)
            loads[class_column(*key)] = clock.hourly(grid)
        return loads
