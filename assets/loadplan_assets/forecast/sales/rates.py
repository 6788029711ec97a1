"""The forecast allocated to rates and revenue classes by history's monthly ratios."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.classes.tables import CLASS_KEY
from loadplan_schemas.columns import class_label
from loadplan_schemas.findings import Findings

RATE = [*CLASS_KEY, "rate", "revenue_class"]
SEASON = [*CLASS_KEY, "month_of_year"]
MEASURES = ["sales_mwh", "customers", "billing_demand_mw"]
AMOUNTS = ["billed_mwh", "calendar_mwh", "customers", "billing_demand_mw"]


def _shares(amounts: pd.Series) -> pd.Series:
    """Each rate's share of its class in each month of the year; blank where the class has nothing."""
    totals = amounts.groupby(SEASON).transform("sum")
    return (amounts.fillna(0) / totals).where(totals > 0)


def allocation_ratios(rates: pd.DataFrame, years: int, findings: Findings) -> pd.DataFrame:
    """Shares of sales and customers, and billing demand for each unit sold, by rate and month of the year."""
    latest = rates.groupby(CLASS_KEY)["month"].transform("max")
    recent = rates[rates["month"] > latest - pd.DateOffset(years=years)]
    recent = recent.assign(
        revenue_class=recent["revenue_class"].mask(recent["revenue_class"] == "", recent["class"]),
        month_of_year=recent["month"].dt.month,
        sales_mwh=recent["sales_mwh"].clip(lower=0),
    )
    recent = recent.assign(demand_sales=recent["sales_mwh"].where(recent["billing_demand_mw"].notna()))
    measures = [*MEASURES, "demand_sales"]
    grid = recent[RATE].drop_duplicates().merge(pd.DataFrame({"month_of_year": range(1, 13)}), how="cross")
    monthly, whole = (
        grid.join(recent.groupby(key)[measures].sum(min_count=1), on=key).set_index(list(grid))
        for key in (list(grid), RATE)
    )
    sales = _shares(monthly["sales_mwh"])
    if sales.isna().any():
        labels = sorted({class_label(*key[:2]) for key in sales.index[sales.isna()]})
        message = f"rates: {', '.join(labels)} lack some months of the year. Those take the ratios of all months given."
        findings.info("rate_months_missing", message, "rates")
    sales = sales.fillna(_shares(whole["sales_mwh"])).fillna(_shares(whole["sales_mwh"] * 0 + 1))
    customers = _shares(monthly["customers"]).fillna(_shares(whole["customers"]))
    demand = [(sums["billing_demand_mw"] / sums["demand_sales"]).replace(np.inf, np.nan) for sums in (monthly, whole)]
    ratios = {"sales_share": sales, "customer_share": customers, "demand_ratio": demand[0].fillna(demand[1])}
    return pd.DataFrame(ratios).reset_index()


def by_rate(forecast: pd.DataFrame, ratios: pd.DataFrame) -> pd.DataFrame:
    rows = forecast.assign(month_of_year=forecast["month"].dt.month).merge(ratios, on=SEASON, how="left")
    whole = rows["rate"].isna()
    share = rows["sales_share"].fillna(1)
    return rows[[*CLASS_KEY, "month"]].assign(
        rate=rows["rate"].fillna(rows["class"]),
        revenue_class=rows["revenue_class"].fillna(rows["class"]),
        billed_mwh=rows["billed_mwh"] * share,
        calendar_mwh=rows["calendar_mwh"] * share,
        customers=rows["customers"] * rows["customer_share"].mask(whole, 1),
        billing_demand_mw=rows["billed_mwh"] * share * rows["demand_ratio"],
    )


def by_revenue_class(rates: pd.DataFrame) -> pd.DataFrame:
    """Customers are blank where any rate's are, since a partial count would mislead."""
    groups = rates.groupby(["company", "revenue_class", "month"])
    totals = groups[AMOUNTS].sum(min_count=1)
    return totals.assign(
        customers=totals["customers"].where(groups["customers"].count() == groups.size())
    ).reset_index()
