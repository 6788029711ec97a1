"""All that a class's models may be chosen from."""

from dataclasses import dataclass

import pandas as pd

from loadplan_assets.libraries.class_simulation.actuals import USE_UNITS
from loadplan_schemas.columns import class_label
from loadplan_schemas.units import Fuel, TemperatureUnit


@dataclass(frozen=True)
class ClassHistory:
    """Series are indexed by month and end at the origin. A month with no value has no entry."""

    company: str
    name: str
    sales: pd.Series
    customers: pd.Series
    variables: pd.DataFrame
    """What terms can read, from ten years before sales; NaN where a series does not reach."""
    other_sales: dict[str, pd.Series]
    """By the label of each other class."""
    temperature_unit: TemperatureUnit
    fuel: Fuel
    billing_is_settled: bool
    """Whether the class is billed by calendar month, or the study sets `billing_weight`."""
    sae_per_customer: bool
    """Whether the SAE variables are in use per customer, and so hold no growth of the market."""

    @property
    def label(self) -> str:
        return class_label(self.company, self.name)

    @property
    def use(self) -> pd.Series:
        """kWh or therms for each customer."""
        return (self.sales / self.customers[self.customers > 0] * USE_UNITS[self.fuel]).dropna()
