"""The sales books."""

import numpy as np
import pandas as pd

from loadplan_assets.declare import Verdict
from loadplan_assets.layers.checks import agree
from loadplan_assets.layers.classes import class_totals, classes_of
from loadplan_assets.layers.history import CLASS_MONTH
from loadplan_schemas.settings.sales import SalesSettings


def _books(sales: pd.DataFrame, balances: pd.DataFrame, opening: np.ndarray) -> Verdict:
    classes, months = classes_of(sales), pd.DatetimeIndex(sales["month"].unique())
    billed, calendar = class_totals(sales, ["billed_mwh", "calendar_mwh"], classes, months)
    change = np.diff(class_totals(balances, ["unbilled_mwh"], classes, months)[0], axis=0, prepend=opening[None])
    return agree(billed + change, calendar, "Calendar sales and billed plus the change in unbilled")


def _first(balances: pd.DataFrame, column: str) -> np.ndarray:
    return class_totals(balances, [column], classes_of(balances), pd.DatetimeIndex([balances["month"].min()]))[0, 0]


def cycles_agree_with_unbilled(
    calendar_sales: pd.DataFrame, gross_unbilled: pd.DataFrame, sales: SalesSettings
) -> Verdict:
    if sales.calendar_method != "cycles":
        return Verdict(True, "Bills are not spread by cycle.")
    return _books(calendar_sales, gross_unbilled, _first(gross_unbilled, "unbilled_mwh"))


def billed_plus_unbilled_is_calendar(sales_forecast: pd.DataFrame, unbilled_sales: pd.DataFrame) -> Verdict:
    return _books(sales_forecast, unbilled_sales, _first(unbilled_sales, "opening_mwh"))


def classes_sum_to_system_sales(
    sales_forecast: pd.DataFrame, gross_energy: pd.DataFrame, layer_energy: pd.DataFrame
) -> Verdict:
    system = pd.concat([gross_energy, layer_energy]).groupby("month")["sales_mwh"].sum()
    return agree(sales_forecast.groupby("month")["calendar_mwh"].sum(), system, "The classes and the system's sales")


def _sums_to_classes(parts: pd.DataFrame, sales_forecast: pd.DataFrame, key: list[str], what: str) -> Verdict:
    if parts.empty:
        return Verdict(True, "Nothing is allocated.")
    found = parts.groupby(key)[["billed_mwh", "calendar_mwh", "customers"]].sum(min_count=1)
    expected = sales_forecast.groupby(key)[list(found)].sum().reindex(found.index)
    # Customers are allocated only where the input counts them.
    found["customers"] = found["customers"].fillna(expected["customers"])
    return agree(found.to_numpy(), expected.to_numpy(), what)


def rates_sum_to_classes(rate_forecast: pd.DataFrame, sales_forecast: pd.DataFrame) -> Verdict:
    return _sums_to_classes(rate_forecast, sales_forecast, CLASS_MONTH, "The rates and their classes")


def revenue_classes_sum_to_sales(revenue_class_forecast: pd.DataFrame, sales_forecast: pd.DataFrame) -> Verdict:
    energy = revenue_class_forecast.assign(customers=float("nan"))
    return _sums_to_classes(energy, sales_forecast, ["company", "month"], "The revenue classes and total sales")


def counties_sum_to_classes(county_forecast: pd.DataFrame, sales_forecast: pd.DataFrame) -> Verdict:
    return _sums_to_classes(county_forecast, sales_forecast, CLASS_MONTH, "The counties and their classes")
