"""A class's own hours, for the layers that follow it."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pandas import DataFrame as Frame

from loadplan_assets.declare import MadeBy
from loadplan_assets.libraries.calendar.days_off import LocalCalendar
from loadplan_assets.libraries.hourly_model import class_shapes
from loadplan_assets.libraries.hourly_model.model import class_column, in_fahrenheit
from loadplan_schemas.units import TemperatureUnit


@dataclass(frozen=True)
class ClassHours:
    days_off: LocalCalendar
    hourly_shape: Frame
    input_class_load: Frame
    hourly_temperature: Frame
    forecast_hourly_temperature: Frame
    timezone: str
    temperature_unit: TemperatureUnit

    def of(self, company: str, name: str) -> np.ndarray | None:
        """Its shape in every forecast hour, on any scale: the hourly model's, or else one fitted to load research."""
        if class_column(company, name) in self.hourly_shape:
            return self.hourly_shape[class_column(company, name)].to_numpy()
        research = self.input_class_load[self.input_class_load["class"] == name]
        research = research[research["company"] == (company if (research["company"] == company).any() else "")]
        if research.empty or self.hourly_shape.empty:
            return None
        return self._fitted(research)

    def _fitted(self, research: Frame) -> np.ndarray | None:
        """None unless every month of the year has research."""
        hours, load = self.hourly_temperature["hour_start_utc"], research.set_index("hour_start_utc")["load_mw"]
        past = self.hourly_temperature[hours.between(load.index.min(), load.index.max())]
        if past.empty:
            return None
        clock, temperature = in_fahrenheit(past, self.timezone, self.temperature_unit)
        grid = clock.grid(load.reindex(clock.hours).to_numpy())
        if clock.days[class_shapes.usable_days(grid)].month.nunique() < 12:
            return None
        model = class_shapes.fit(clock, temperature, grid, self.days_off)
        clock, temperature = in_fahrenheit(self.forecast_hourly_temperature, self.timezone, self.temperature_unit)
        return clock.hourly(class_shapes.predict(*model, clock, temperature, self.days_off))


ScenarioClassHours = Annotated[ClassHours, MadeBy(ClassHours)]
