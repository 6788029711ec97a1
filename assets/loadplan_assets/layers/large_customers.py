"""Large customers' forecast: the rows given for it, and otherwise the year before."""

import numpy as np
import pandas as pd

from loadplan_assets.layers.baseline import Baseline, Layer
from loadplan_assets.libraries.calendar.periods import WholeMonths
from loadplan_assets.libraries.classes.tables import class_totals
from loadplan_assets.libraries.loads import large_customers as large
from loadplan_assets.libraries.loads.large_customers import LAYER, usual_ratio
from loadplan_schemas.findings import Findings, refusal


def future_rows(
    history: pd.DataFrame,
    table: pd.DataFrame,
    classes: pd.MultiIndex,
    first: pd.Timestamp,
    clock: WholeMonths,
    findings: Findings,
) -> pd.DataFrame:
    """The rows of `large_customer_forecast`. The clock covers history too; `first` is the forecast's."""
    given = large.accounts(pd.concat([history, table[table["month"] >= first]]), classes, clock.months)
    mean, peak, coincident = given["sales_mwh"].div(clock.periods, axis=0), given["peak_mw"], given["coincident_mw"]
    large.refuse_other_units(mean[first:], peak[first:])
    mean = mean.fillna(peak * usual_ratio(mean, peak))
    for name, *_ in mean.columns[(mean.isna() & peak.notna()).any()]:
        message = (
            f'{LAYER}: "{name}" has demand but no sales. Give both in some month, so that its load factor is known.'
        )
        raise refusal("large_customer_no_sales", message, LAYER)
    coincident = coincident.fillna(peak * given["coincidence"].fillna(usual_ratio(coincident, peak)).fillna(1))
    sales = _extended(mean.mul(clock.periods, axis=0), clock.months.get_loc(first), findings)
    planned = sales.div(clock.periods, axis=0)
    demands = {"peak_mw": peak, "coincident_mw": coincident}
    demands = {name: own.fillna(planned * _latest_ratio(own, mean, first)) for name, own in demands.items()}
    return large.account_rows(sales_mwh=sales[first:], **demands)


def large_customer_layer(rows: pd.DataFrame, base: Baseline) -> Layer:
    sales, customers = class_totals(large.by_class(rows), ["sales_mwh", "customers"], base.classes, base.clock.months)
    return Layer(LAYER, large.laid(rows, base.load, base.clock), sales, customers)


def _latest_ratio(demand: pd.DataFrame, mean: pd.DataFrame, first: pd.Timestamp) -> pd.DataFrame:
    """Demand over mean load: as last planned for the same month, or else as is usual for the customer."""
    planned = (demand / mean).where(mean > 0)[first:].reindex(mean.index)
    return planned.groupby(mean.index.month).ffill().fillna(usual_ratio(demand, mean))


def _extended(given: pd.DataFrame, first: int, findings: Findings) -> pd.DataFrame:
    sales = given.apply(lambda own: _repeated(own.to_numpy(), first))
    if repeated := [key[0] for key in given.columns[(sales.where(given.isna()).iloc[first:] > 0).any()]]:
        message = (
            f"{LAYER}: forecast months with no row repeat the year before, for {', '.join(repeated)}. "
            "Add rows to forecast them by hand; a last row of 0 closes a customer."
        )
        findings.info("large_customer_extended", message, LAYER)
    return sales


def _repeated(given: np.ndarray, first: int) -> np.ndarray:
    """A month with no row repeats the year before, unless the last row was 0."""
    sales, latest = given.copy(), np.nan_to_num(given[first - 1])
    for month in range(first, len(sales)):
        if not np.isnan(given[month]):
            latest = given[month]
        else:
            sales[month] = sales[month - 12] if latest > 0 and month >= 12 and sales[month - 12] > 0 else latest
    return sales
