"""What each class and group has bought, and how a group's forecast is split."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from loadplan_assets.libraries.class_simulation.roster import ClassKey, Group, Roster, series_by_class, setting_refusal
from loadplan_assets.libraries.regression.variables import month_index, month_numbers
from loadplan_schemas.units import Fuel

USE_UNITS = {"electric": 1000.0, "gas": 10.0}
"""kWh in a MWh, and therms in a dekatherm."""
LEAD_MONTHS = 120
"""How far before the first sales a lag may look."""
COLUMNS = {"sales": "sales_mwh", "customers": "customers", "reported": "reported_mwh"}


def model_months(gross_sales: pd.DataFrame, last: pd.Timestamp | None = None) -> np.ndarray:
    """The months that the models work on: to `last`, or else to the origin."""
    sold = month_numbers(gross_sales["month"])
    return np.arange(sold.min() - LEAD_MONTHS, (sold.max() if last is None else month_numbers(pd.Index([last]))[0]) + 1)


def ratio(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
    """NaN where the whole is zero or missing."""
    return part / np.where(whole != 0, whole, np.nan)


@dataclass(frozen=True)
class Actuals:
    """Each class's sales, reported sales and customers on `months`; NaN where there are none."""

    months: np.ndarray
    origin: int
    series: dict[ClassKey, dict[str, np.ndarray]]
    fuel: Fuel

    @classmethod
    def of(cls, gross_sales: pd.DataFrame, fuel: Fuel, last: pd.Timestamp | None = None) -> "Actuals":
        months = model_months(gross_sales, last)
        by_class = series_by_class(gross_sales, months).items()
        series = {key: {name: columns[column] for name, column in COLUMNS.items()} for key, columns in by_class}
        return cls(months, int(month_numbers(gross_sales["month"]).max()), series, fuel)

    @property
    def ahead(self) -> np.ndarray:
        return self.months > self.origin

    def use(self, sales: np.ndarray, customers: np.ndarray) -> np.ndarray:
        return ratio(sales, customers) * USE_UNITS[self.fuel]

    def total(self, members: tuple[ClassKey, ...], quantity: str) -> np.ndarray:
        """A class counts as nothing before it starts, as when it is carved out of another; a later gap is a gap."""
        if quantity == "use":
            return self.use(self.total(members, "sales"), self.total(members, "customers"))
        started = np.logical_or.accumulate([np.isfinite(self.series[key]["sales"]) for key in members], axis=1)
        summed = np.where(started, [self.series[key][quantity] for key in members], 0).sum(axis=0)
        return np.where(started.any(axis=0), summed, np.nan)

    def observed(self, members: tuple[ClassKey, ...], quantity: str) -> pd.Series:
        return pd.Series(self.total(members, quantity), month_index(self.months), name=quantity).dropna()


def split_shares(roster: Roster, actuals: Actuals) -> pd.DataFrame:
    """Sales are split by their recent sums, and customers as they last stood."""
    rows = []
    for group in (group for group in roster.groups if len(group.members) > 1):
        stated = {roster.find(name, group.lead): share for name, share in group.settings.shares.items()}
        sales = np.tile([stated[key] for key in group.members], (12, 1)).T if stated else _sales_shares(group, actuals)
        for key, by_month, customers in zip(group.members, sales, _customer_shares(group, actuals), strict=True):
            rows += [(*key, month, share, customers) for month, share in enumerate(by_month, 1)]
    return pd.DataFrame(rows, columns=["company", "class", "month_of_year", "sales_share", "customer_share"])


def _sales_shares(group: Group, actuals: Actuals) -> np.ndarray:
    """A row a class and a column a calendar month."""
    recent = np.flatnonzero(np.isfinite(actuals.total(group.members, "sales")))[-group.settings.split_months :]
    sales = np.nan_to_num([actuals.series[key]["sales"][recent] for key in group.members])
    counted = np.equal.outer(actuals.months[recent] % 12, np.arange(12)) | (not group.settings.split_by_month)
    sums = (sales @ counted).clip(0)
    if not sums.any(axis=0).all():
        problem = "the last split_months have no sales to split by, in some month. Raise it, or give shares."
        raise setting_refusal("class_group", group.lead, problem)
    return sums / sums.sum(axis=0)


def _customer_shares(group: Group, actuals: Actuals) -> np.ndarray:
    counted = np.flatnonzero(actuals.total(group.members, "customers") > 0)
    if not len(counted):
        return np.full(len(group.members), np.nan)
    customers = np.nan_to_num([actuals.series[key]["customers"][counted[-1]] for key in group.members])
    return customers / customers.sum()
