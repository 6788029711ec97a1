"""The sales books."""

import pandas as pd

from loadplan_assets.declare import Verdict
from loadplan_assets.layers.checks import agree
from loadplan_assets.layers.classes import CLASS_KEY
from loadplan_assets.layers.history import CLASS_MONTH
from loadplan_schemas.settings.sales import SalesSettings

Frame = pd.DataFrame


def _change(balances: Frame) -> pd.Series:
    return balances.set_index(CLASS_MONTH)["unbilled_mwh"].groupby(CLASS_KEY).diff()


def cycles_agree_with_unbilled(calendar_sales: Frame, gross_unbilled: Frame, sales: SalesSettings) -> Verdict:
    if sales.calendar_method != "cycles":
        return Verdict(True, "Bills are not spread by cycle.")
    rows = calendar_sales.set_index(CLASS_MONTH)
    booked = rows["billed_mwh"] + _change(gross_unbilled).dropna()
    return agree(booked, rows["calendar_mwh"], "Calendar sales and billed plus the change in unbilled")


def billed_plus_unbilled_is_calendar(sales_forecast: Frame, unbilled_sales: Frame) -> Verdict:
    rows, balances = sales_forecast.set_index(CLASS_MONTH), unbilled_sales.set_index(CLASS_MONTH)
    change = _change(unbilled_sales).fillna(balances["unbilled_mwh"] - balances["opening_mwh"])
    return agree(
        rows["billed_mwh"] + change, rows["calendar_mwh"], "Calendar sales and billed plus the change in unbilled"
    )


def classes_sum_to_system_sales(sales_forecast: Frame, gross_energy: Frame, layer_energy: Frame) -> Verdict:
    system = pd.concat([gross_energy, layer_energy]).groupby("month")["sales_mwh"].sum()
    return agree(sales_forecast.groupby("month")["calendar_mwh"].sum(), system, "The classes and the system's sales")


def _sums_to_classes(parts: Frame, sales_forecast: Frame, key: list[str], what: str) -> Verdict:
    if parts.empty:
        return Verdict(True, "Nothing is allocated.")
    found = parts.groupby(key)[["billed_mwh", "calendar_mwh", "customers"]].sum(min_count=1)
    expected = sales_forecast.groupby(key)[list(found)].sum().reindex(found.index)
    # Customers are allocated only where the input counts them.
    found["customers"] = found["customers"].fillna(expected["customers"])
    return agree(found.to_numpy(), expected.to_numpy(), what)


def rates_sum_to_classes(rate_forecast: Frame, sales_forecast: Frame) -> Verdict:
    return _sums_to_classes(rate_forecast, sales_forecast, CLASS_MONTH, "The rates and their classes")


def revenue_classes_sum_to_sales(revenue_class_forecast: Frame, sales_forecast: Frame) -> Verdict:
    energy = revenue_class_forecast.assign(customers=float("nan"))
    return _sums_to_classes(energy, sales_forecast, ["company", "month"], "The revenue classes and total sales")


def counties_sum_to_classes(county_forecast: Frame, sales_forecast: Frame) -> Verdict:
    return _sums_to_classes(county_forecast, sales_forecast, CLASS_MONTH, "The counties and their classes")
