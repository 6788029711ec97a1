"""The variables that a class's terms can read: its weather, the drivers, its price and its SAE indices."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from loadplan_assets.end_use.x_variables import x_variables
from loadplan_assets.models.regression.variables import Variables, columns_on
from loadplan_assets.models.roster import ClassKey, class_keys, rows_by_class
from loadplan_assets.weather.by_class import class_weather

SAE_INDICES = ("heat_index", "cool_index", "light_index", "other_index")
SAE_VARIABLES = ("xheat", "xcool", "xlight", "xother", *SAE_INDICES)


def in_calendar_months(weather: pd.DataFrame) -> pd.DataFrame:
    """The same columns, with the calendar month's days and degree days in place of the billing month's."""
    names = [f"calendar_{name}" if name.startswith(("hdd_", "cdd_")) else name for name in weather.columns]
    positions = weather.columns.get_indexer(["calendar_days" if name == "billing_days" else name for name in names])
    return pd.DataFrame(weather.to_numpy()[:, positions], weather.index, weather.columns)


@dataclass(frozen=True)
class Sources:
    """History's tables, or a scenario's, to be laid on `months`."""

    months: np.ndarray
    degree_days: pd.DataFrame
    station_weights: pd.DataFrame
    billing_lags: pd.DataFrame
    drivers: pd.DataFrame
    prices: pd.DataFrame
    sae: pd.DataFrame

    def weather(self, key: ClassKey, calendar: bool) -> pd.DataFrame:
        if key not in self._weather:
            self._weather[key] = class_weather(self.degree_days, self.station_weights, *key)
        in_calendar = calendar or key in self.billed_by_calendar
        return in_calendar_months(self._weather[key]) if in_calendar else self._weather[key]

    def variables(self, key: ClassKey, calendar: bool = False) -> Variables:
        weather = self.weather(key, calendar)
        series = self._economy | self._prices.get(key, {}) | columns_on(weather, self.months)
        return Variables(self.months, series | self.sae_series(self.sae_rows.get(key), weather), calendar)

    def sae_series(self, rows: pd.DataFrame | None, weather: pd.DataFrame) -> dict[str, np.ndarray]:
        """A class's indices, and its X variables in this weather."""
        if rows is None:
            return {}
        return columns_on(rows.set_index("month"), self.months) | columns_on(x_variables(rows, weather), self.months)

    @cached_property
    def sae_rows(self) -> dict[ClassKey, pd.DataFrame]:
        return rows_by_class(self.sae)

    @cached_property
    def _weather(self) -> dict[ClassKey, pd.DataFrame]:
        return {}

    @cached_property
    def billed_by_calendar(self) -> set[ClassKey]:
        return set(class_keys(self.billing_lags[self.billing_lags["prior_share"] == 0]))

    @cached_property
    def _economy(self) -> dict[str, np.ndarray]:
        return columns_on(self.drivers.set_index("month"), self.months)

    @cached_property
    def _prices(self) -> dict[ClassKey, dict[str, np.ndarray]]:
        by_class = rows_by_class(self.prices)
        return {key: columns_on(rows.set_index("month"), self.months) for key, rows in by_class.items()}
