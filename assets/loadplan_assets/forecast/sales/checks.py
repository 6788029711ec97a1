"""The sales books."""

import pandas as pd

from loadplan_assets.declare import Verdict
from loadplan_assets.libraries.books import agree, first_balance, sales_balance
from loadplan_assets.libraries.classes.tables import CLASS_MONTH


def billed_plus_unbilled_is_calendar(sales_forecast: pd.DataFrame, unbilled_sales: pd.DataFrame) -> Verdict:
    return sales_balance(sales_forecast, unbilled_sales, first_balance(unbilled_sales, "opening_mwh"))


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
