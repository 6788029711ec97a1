"""The variables that a class's terms can read: its weather, the drivers, its price and its SAE indices."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress

import numpy as np
import pandas as pd

from loadplan_assets.libraries.class_simulation.roster import ClassKey, class_keys, rows_by_class, series_by_class
from loadplan_assets.libraries.class_simulation.x_variables import x_variables
from loadplan_assets.libraries.regression.variables import Variables, columns_on
from loadplan_assets.libraries.station_weather.by_class import class_weather

SAE_INDICES = ("heat_index", "cool_index", "light_index", "other_index")
SAE_VARIABLES = ("xheat", "xcool", "xlight", "xother", *SAE_INDICES)
FORECAST_SOURCES = ("forecast_degree_days", "station_weights", "driver_forecast", "price_forecast", "sae_indices")
"""The stored tables that make a scenario's `Sources`, in order."""


def in_calendar_months(weather: pd.DataFrame) -> pd.DataFrame:
    """The same columns, with the calendar month's days and degree days in place of the billing month's."""
    columns = weather.columns.tolist()
    names = [f"calendar_{name}" if name.startswith(("hdd_", "cdd_")) else name for name in columns]
    positions = [columns.index("calendar_days" if name == "billing_days" else name) for name in names]
    return pd.DataFrame(weather.to_numpy()[:, positions], weather.index, weather.columns)


@dataclass(frozen=True)
class Sources:
    """History's tables, or a scenario's, to be laid on `months`."""

    months: np.ndarray
    degree_days: pd.DataFrame
    station_weights: pd.DataFrame
    drivers: pd.DataFrame
    prices: pd.DataFrame
    sae: pd.DataFrame
    _weather: dict[tuple[ClassKey, bool], pd.DataFrame] = field(default_factory=dict, init=False)
    _variables: dict[tuple[ClassKey, bool], Variables] = field(default_factory=dict, init=False)

    def weather(self, key: ClassKey, calendar: bool) -> pd.DataFrame:
        if (key, calendar) not in self._weather:
            billed = class_weather(self.degree_days, self.station_weights, *key)
            self._weather.update({(key, False): billed, (key, True): in_calendar_months(billed)})
        return self._weather[key, calendar]

    def variables(self, key: ClassKey, calendar: bool = False) -> Variables:
        """A class that is billed by calendar month has no delay to undo, so its variables are the same either way."""
        calendar = calendar and key not in self.billed_by_calendar
        if (key, calendar) not in self._variables:
            weather = self.weather(key, calendar)
            series = self._economy | self._by_class.get(key, {}) | columns_on(weather, self.months)
            if key in self.sae_rows:
                series |= columns_on(x_variables(self.sae_rows[key], weather), self.months)
            self._variables[key, calendar] = Variables(self.months, series, calendar)
        return self._variables[key, calendar]

    @cached_property
    def sae_rows(self) -> dict[ClassKey, pd.DataFrame]:
        return rows_by_class(self.sae)

    @cached_property
    def billed_by_calendar(self) -> set[ClassKey]:
        return set(compress(class_keys(self.station_weights), self.station_weights["calendar_billed"]))

    @cached_property
    def _economy(self) -> dict[str, np.ndarray]:
        return columns_on(self.drivers.set_index("month"), self.months)

    @cached_property
    def _by_class(self) -> dict[ClassKey, dict[str, np.ndarray]]:
        prices, indices = (series_by_class(table, self.months) for table in (self.prices, self.sae))
        return {key: prices.get(key, {}) | indices.get(key, {}) for key in prices.keys() | indices.keys()}
