"""Large customers' forecast: the rows given for it, and otherwise the year before."""

import numpy as np
import pandas as pd

from loadplan_assets.layers.baseline import Baseline, Layer
from loadplan_assets.libraries.calendar.periods import WholeMonths
from loadplan_assets.libraries.classes.tables import class_totals
from loadplan_assets.libraries.loads import large_customers as large
from loadplan_assets.libraries.loads.large_customers import LAYER, usual_ratio
from loadplan_schemas.findings import Findings, refusal

UNKEPT_CHANGE = 1.25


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
    planned = _extended(mean, clock.months.get_loc(first), findings)
    _report_unkept(mean[first:], planned, findings)
    demands = {"peak_mw": peak, "coincident_mw": coincident}
    demands = {name: own.fillna(planned * _latest_ratio(own, mean, first)) for name, own in demands.items()}
    return large.account_rows(sales_mwh=planned.mul(clock.periods, axis=0)[first:], **demands)


def large_customer_layer(rows: pd.DataFrame, profiles: pd.DataFrame, base: Baseline) -> Layer:
    sales, customers = class_totals(large.by_class(rows), ["sales_mwh", "customers"], base.classes, base.clock.months)
    return Layer(LAYER, large.laid(rows, profiles, base.load, base.clock), sales, customers)


def _latest_ratio(demand: pd.DataFrame, mean: pd.DataFrame, first: pd.Timestamp) -> pd.DataFrame:
    """Demand over mean load: as last planned for the same month, or else as is usual for the customer."""
    planned = (demand / mean).where(mean > 0)[first:].reindex(mean.index)
    return planned.groupby(mean.index.month).ffill().fillna(usual_ratio(demand, mean))


def _extended(given: pd.DataFrame, first: int, findings: Findings) -> pd.DataFrame:
    """Mean load repeats, and not sales, so that a leap February keeps its demand."""
    load = given.apply(lambda own: _repeated(own.to_numpy(), first))
    if repeated := [key[0] for key in given.columns[(load.where(given.isna()).iloc[first:] > 0).any()]]:
        message = (
            f"{LAYER}: forecast months with no row repeat the year before, for {', '.join(repeated)}. "
            "Add rows to forecast them by hand; a last row of 0 closes a customer."
        )
        findings.info("large_customer_extended", message, LAYER)
    return load


def _report_unkept(given: pd.DataFrame, load: pd.DataFrame, findings: Findings) -> None:
    """A planned change that the next month, which has no row and repeats an earlier year, does not share."""

    def far(ratio: pd.DataFrame) -> pd.DataFrame:
        return (ratio > UNKEPT_CHANGE) | (ratio < 1 / UNKEPT_CHANGE)

    change = load / load.shift(12).fillna(0)
    shared = np.isfinite(change) & np.isfinite(before := change.shift(11)) & ~far(change / before)
    unkept = (far(change) & far(load.shift(-1) / load) & ~shared).loc[given.index] & given.notna()
    unkept &= given.shift(-1).isna()
    for key in unkept.columns[unkept.any()]:
        month = unkept[key].idxmax()
        message = (
            f'{LAYER}: the row of "{key[0]}" for {month:%Y-%m} changes its load, but the next month has no row and '
            f"repeats the year before, at {load[key].shift(-1)[month] / load[key][month]:.0%} of that. A row changes "
            "only its own month of each later year. For a lasting change, give twelve months at the new level."
        )
        findings.warn("large_customer_reverts", message, LAYER)


def _repeated(given: np.ndarray, first: int) -> np.ndarray:
    """A month with no row repeats the year before, unless the last row was 0."""
    load, latest = given.copy(), np.nan_to_num(given[first - 1])
    for month in range(first, len(load)):
        if not np.isnan(given[month]):
            latest = given[month]
        else:
            load[month] = load[month - 12] if latest > 0 and month >= 12 and load[month - 12] > 0 else latest
    return load
