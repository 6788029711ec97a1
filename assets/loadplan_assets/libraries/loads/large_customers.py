"""Customers that are taken out of a class's history and forecast by hand. They are billed by calendar month."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.classes.tables import CLASS_KEY, refuse_unknown
from loadplan_schemas.findings import Findings

LAYER = "large_customers"
ACCOUNT = ["customer", *CLASS_KEY]


def _accounts(table: pd.DataFrame, classes: pd.MultiIndex, months: pd.DatetimeIndex) -> pd.DataFrame:
    """Sales with a row a month and a column a customer."""
    refuse_unknown(table, classes, LAYER)
    return table.pivot(index="month", columns=ACCOUNT, values="sales_mwh").reindex(months)


def _by_class(accounts: pd.DataFrame) -> pd.DataFrame:
    sales = accounts.fillna(0).rename_axis("month").T
    parts = {"sales_mwh": sales, "customers": (sales > 0).astype(float)}
    summed = {name: part.groupby(CLASS_KEY).sum().stack() for name, part in parts.items()}
    return pd.DataFrame(summed).reset_index().assign(layer=LAYER)


def past_sales(
    table: pd.DataFrame, classes: pd.MultiIndex, months: pd.DatetimeIndex, findings: Findings
) -> pd.DataFrame:
    """Their sales and number in each class and month of history."""
    given = _accounts(table, classes, months).dropna(axis=1, how="all")
    if given.empty:
        return pd.DataFrame()
    accounts = given.interpolate(limit_area="inside")
    if gaps := int((given.isna() & accounts.notna()).sum().sum()):
        message = f"large_customers: {gaps} missing months are filled from the months around them. Write 0 for none."
        findings.warn("large_customer_gaps", message, LAYER)
    if late := [key[0] for key in accounts if np.isnan(accounts[key].iloc[0])]:
        message = (
            f"large_customers: the rows of {', '.join(late)} start after sales do, so they count as new customers "
            "from then. If they were served earlier, give those months too."
        )
        findings.info("large_customer_joined", message, LAYER)
    if gone := [key[0] for key in accounts if np.isnan(accounts[key].iloc[-1])]:
        message = (
            f"large_customers: the rows of {', '.join(gone)} end before sales do, so they count as having left. If "
            f"they are still served, give every month to {months[-1]:%Y-%m}."
        )
        findings.warn("large_customer_left", message, LAYER)
    rows = _by_class(accounts)
    return rows.assign(billed_mwh=rows["sales_mwh"])


def future_sales(
    history: pd.DataFrame, table: pd.DataFrame, classes: pd.MultiIndex, months: pd.DatetimeIndex, findings: Findings
) -> pd.DataFrame:
    """The rows given for forecast months. A month with none repeats the year before, unless the last row was 0."""
    if history.empty and table.empty:
        return pd.DataFrame()
    last_year = pd.date_range(end=months[0], periods=13, freq="MS", unit="ns")[:-1]
    rows = pd.concat([history[history["month"] < months[0]], table[table["month"] >= months[0]]])
    if rows.empty:
        return pd.DataFrame()
    given = _accounts(rows, classes, last_year.append(months))
    given.iloc[11] = given.iloc[11].fillna(0)
    accounts = given.apply(lambda sales: _repeated(sales.to_numpy())).iloc[12:]
    if repeated := [key[0] for key in accounts if (accounts[key][given[key].iloc[12:].isna()] > 0).any()]:
        message = (
            f"large_customers: forecast months with no row repeat the year before, for {', '.join(repeated)}. "
            "Add rows to forecast them by hand; a last row of 0 closes a customer."
        )
        findings.info("large_customer_extended", message, LAYER)
    return _by_class(accounts)


def _repeated(given: np.ndarray) -> np.ndarray:
    sales, latest = given.copy(), given[11]
    for month in range(12, len(sales)):
        if not np.isnan(given[month]):
            latest = given[month]
        else:
            sales[month] = sales[month - 12] if latest > 0 and sales[month - 12] > 0 else latest
    return sales
