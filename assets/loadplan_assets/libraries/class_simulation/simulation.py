"""Run the fitted models on one set of variables, each after those that drive it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from loadplan_assets.libraries.class_simulation.actuals import USE_UNITS, Actuals, ratio
from loadplan_assets.libraries.class_simulation.roster import (
    ClassKey,
    Group,
    Reference,
    Roster,
    rows_by_class,
    series_by_class,
    setting_refusal,
)
from loadplan_assets.libraries.regression import FittedModel, Variables


@dataclass(frozen=True)
class ClassModels:
    """All that was learned from history."""

    roster: Roster
    fitted: Mapping[str, FittedModel]
    actuals: Actuals
    class_shares: pd.DataFrame

    def share(self, key: ClassKey, quantity: str) -> np.ndarray:
        """A class's part of its group: as it was in history, and as it is split in the forecast."""
        members, actuals = self.roster.group_of[key].members, self.actuals
        if len(members) == 1:
            return np.ones(len(actuals.months))
        split = self._shares[key]["sales_share" if quantity == "sales" else "customer_share"].to_numpy()
        actual = ratio(actuals.series[key][quantity], actuals.total(members, quantity))
        return np.where(np.isfinite(actual), actual, split[actuals.months % 12])

    @cached_property
    def _shares(self) -> dict[ClassKey, pd.DataFrame]:
        return rows_by_class(self.class_shares)


def supplied_in(class_forecast: pd.DataFrame, models: ClassModels) -> dict[Reference, np.ndarray]:
    """The supplied forecasts, read back from the class forecast that holds them."""
    predicted = series_by_class(class_forecast, models.actuals.months)
    return {
        (group.lead, quantity): np.sum([predicted[key][column] for key in group.members], axis=0)
        for group in models.roster.groups
        for quantity, column in (("sales", "billed_mwh"), ("customers", "customers"))
    }


@dataclass(frozen=True)
class Simulation:
    """Results run through history and the forecast, with any leading axes that the variables have."""

    models: ClassModels
    variables_for: Callable[[ClassKey], Variables]
    supplied: Mapping[Reference, np.ndarray] = field(default_factory=dict)
    _results: dict[Reference, np.ndarray] = field(default_factory=dict, init=False)

    def of_class(self, key: ClassKey, quantity: str) -> np.ndarray:
        if quantity == "use":
            return self.models.actuals.use(self.of_class(key, "sales"), self.of_class(key, "customers"))
        return self.of_group(self.models.roster.group_of[key], quantity) * self.models.share(key, quantity)

    def of_group(self, group: Group, quantity: str) -> np.ndarray:
        """Never negative in the forecast."""
        values = self.unbounded(group, quantity)
        return np.where(self.models.actuals.ahead, values.clip(0), values)

    def unbounded(self, group: Group, quantity: str) -> np.ndarray:
        if (group.lead, quantity) not in self._results:
            self._results[group.lead, quantity] = self._predicted(group, quantity)
        return self._results[group.lead, quantity]

    def variables(self, group: Group, quantity: str) -> Variables:
        """The class's own variables, and the results that this model reads."""
        roster = self.models.roster
        read = {name: self._read(*reference) for name, reference in roster.references(group, quantity).items()}
        if group.reads_own_customers(quantity):
            read["customers"] = self.of_group(group, "customers")
        return self.variables_for(group.lead).updated(read)

    def _read(self, key: ClassKey, quantity: str) -> np.ndarray:
        """Where a class is alone, its use is its model's, which need not wait for its customers."""
        group = self.models.roster.group_of[key]
        alone = len(group.members) == 1 and quantity in group.models
        return self.of_group(group, quantity) if alone else self.of_class(key, quantity)

    def _predicted(self, group: Group, quantity: str) -> np.ndarray:
        actuals = self.models.actuals
        if group.model_name(quantity) in self.models.fitted:
            return self.models.fitted[group.model_name(quantity)].simulate(self.variables(group, quantity))
        if quantity == "sales" and group.settings.use:
            if not group.settings.customers:
                problem = "it has too few months of customers to model use. Give a customers model, or model sales."
                raise setting_refusal("no_customers", group.lead, problem)
            return self.of_group(group, "use") * self.of_group(group, "customers") / USE_UNITS[actuals.fuel]
        future = self.supplied.get((group.lead, quantity), np.nan)
        return np.where(actuals.ahead, future, actuals.total(group.members, quantity))
