"""Sales net of layers, billed and calendar."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.classes.tables import as_billed, class_rows, class_totals, classes_of
from loadplan_assets.libraries.loads.large_customers import LAYER as LARGE_CUSTOMERS
from loadplan_schemas.columns import class_label
from loadplan_schemas.findings import Findings


def net_sales(
    gross: pd.DataFrame,
    unbilled: pd.DataFrame,
    alignment: pd.Series,
    layers: pd.DataFrame,
    past_layers: pd.DataFrame,
    billing_lags: pd.DataFrame,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Aligned sales plus layers, which reach the bills with their class's lag; and the unbilled balances."""
    classes, months = classes_of(billing_lags), pd.DatetimeIndex(alignment.index)
    from_origin = months.insert(0, months[0] - pd.offsets.MonthBegin())
    scale, lag = alignment.to_numpy()[:, None], billing_lags["prior_share"].to_numpy()
    billed, calendar, customers = class_totals(gross, ["billed_mwh", "calendar_mwh", "customers"], classes, months)
    added, joined = class_totals(layers, ["sales_mwh", "customers"], classes, months)
    before, after = (
        class_totals(rows[rows["layer"] != LARGE_CUSTOMERS], ["sales_mwh"], classes, from_origin)[0]
        for rows in (past_layers, layers)
    )
    lagged = before + after
    billed = billed * scale + added - lagged[1:] + as_billed(lagged[1:], lagged[0], lag)
    calendar = calendar * scale + added
    direct = class_totals(unbilled, ["unbilled_mwh"], classes, from_origin)[0] * np.vstack([[1], scale]) + lag * lagged
    balance = direct[0] + np.vstack([np.zeros(len(classes)), np.cumsum(calendar - billed, axis=0)])
    return (
        class_rows(classes, months, billed_mwh=billed, calendar_mwh=calendar, customers=(customers + joined).clip(0)),
        class_rows(classes, months, opening_mwh=balance[:-1], unbilled_mwh=balance[1:], direct_mwh=direct[1:]),
    )


def report_negative(sales: pd.DataFrame, findings: Findings) -> None:
    below = sales[sales["calendar_mwh"] < 0]
    if len(below):
        first = below.loc[below["month"].idxmin()]
        findings.warn(
            "net_sales_negative",
            f"Net sales are negative in {len(below)} class months, first for "
            f"{class_label(first['company'], first['class'])} in {first['month']:%Y-%m}. Check the layers.",
        )
