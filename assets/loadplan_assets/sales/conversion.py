"""From billed to calendar sales, by any of the three methods, and from gross to net."""

import numpy as np
import pandas as pd

from loadplan_assets.layers.classes import by_class, class_rows, class_totals, classes_of
from loadplan_assets.layers.history import as_billed
from loadplan_assets.layers.large_customers import LAYER as LARGE_CUSTOMERS
from loadplan_assets.sales import cycles, lags
from loadplan_assets.sales.ratios import by_ratios
from loadplan_schemas.columns import class_label
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.sales import SalesSettings


def recent_months(forecast: pd.DataFrame) -> pd.DatetimeIndex:
    """From January of the year before the forecast starts, to its end."""
    first = pd.Timestamp(forecast["month"].min().year - 1, 1, 1)
    return pd.date_range(first, forecast["month"].max(), freq="MS", unit="ns", name="month")


def convert(
    forecast: pd.DataFrame,
    history: pd.DataFrame,
    coverage: np.ndarray,
    system_energy: pd.Series,
    settings: SalesSettings,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Calendar sales in the forecast's months, and unbilled sales from the month before."""
    months = recent_months(forecast)
    ahead = months >= forecast["month"].min()
    both = pd.concat([history, forecast])
    classes = classes_of(forecast)
    known = class_totals(both.assign(rows=1.0), ["rows"], classes, months)[0] > 0
    # A month of history with no bill takes its neighbour's, which matters only to the months around the origin.
    billed, modelled, *uses = (
        pd.DataFrame(totals, months, classes).where(known).ffill().bfill()
        for totals in class_totals(both, ["billed_mwh", "calendar_mwh", *cycles.USES], classes, months)
    )
    passes = lags.by_calendar(classes, settings.calendar_classes)
    parts = cycles.split_bills(billed.to_numpy(), np.array(uses), coverage)
    if settings.calendar_method == "cycles":
        calendar = cycles.calendar_of(parts)
    elif settings.calendar_method == "ratios":
        past = by_class(history, "calendar_mwh").reindex(columns=classes)
        calendar = by_ratios(billed, past, system_energy, passes, settings.ratio_years)
    else:
        calendar = modelled.to_numpy()
    columns = {"billed_mwh": billed, "calendar_mwh": np.where(passes, billed, calendar)}
    columns["customers"] = class_totals(forecast, ["customers"], classes, months)[0]
    from_origin = slice(ahead.argmax() - 1, None)
    return (
        class_rows(classes, months[ahead], **{name: values[ahead] for name, values in columns.items()}),
        class_rows(
            classes, months[from_origin], unbilled_mwh=np.where(passes, 0, cycles.unbilled_of(parts))[from_origin]
        ),
    )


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
