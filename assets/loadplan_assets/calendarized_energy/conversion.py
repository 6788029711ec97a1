"""From billed to calendar sales, by any of the three methods."""

from typing import Annotated

import numpy as np
import pandas as pd

from loadplan_assets.calendarized_energy import cycles, ratios
from loadplan_assets.calendarized_energy.within_year import base_growth
from loadplan_assets.declare import MadeBy
from loadplan_assets.libraries.classes.sharing import by_calendar
from loadplan_assets.libraries.classes.tables import by_class, class_rows, class_totals, classes_of
from loadplan_schemas.findings import Findings, wrong_setting
from loadplan_schemas.settings.energy import MEASURED_LOSSES
from loadplan_schemas.settings.sales import SalesSettings


def recent_months(forecast: pd.DataFrame) -> pd.DatetimeIndex:
    """From January of the year before the forecast starts, to its end."""
    first = pd.Timestamp(forecast["month"].min().year - 1, 1, 1)
    return pd.date_range(first, forecast["month"].max(), freq="MS", unit="ns", name="month")


def ratio_shifts(
    class_forecast: pd.DataFrame,
    held_sales: pd.DataFrame,
    normalized_sales: pd.DataFrame,
    system_energy: pd.DataFrame,
    loss_factors: pd.DataFrame,
    billing_lags: pd.DataFrame,
    sales: SalesSettings,
    findings: Findings,
) -> pd.DataFrame | None:
    """What `ratios` adds to each class in each forecast month."""
    if sales.calendar_method != "ratios":
        if "ratio_years" in sales.model_fields_set:
            raise wrong_setting(
                "setting_unused", "sales.ratio_years", 'it applies only with calendar_method = "ratios".'
            )
        return None
    modelled, normal = ratios.model_year(held_sales, normalized_sales), by_class(normalized_sales, "calendar_mwh")
    system = system_energy.set_index("month")
    metered = system["energy_mwh"] * (normal.sum(axis=1) / system["sales_mwh"]).reindex(system.index)
    if loss_factors["method"].iloc[0] in MEASURED_LOSSES:
        metered = metered[:0]  # losses measured by month already give energy the metered pattern
    passes = by_calendar(modelled.columns, sales.calendar_classes)
    shifts = ratios.shifts(modelled, normal, metered, passes, sales.ratio_years)
    growth = base_growth(by_class(class_forecast, "base_mwh"), by_class(held_sales, "base_mwh"))
    last = by_class(normalized_sales, "actual_mwh").iloc[-1]
    unbilled = ratios.least_unbilled(modelled, last, billing_lags["prior_share"].to_numpy(), class_forecast, growth)
    return growth * ratios.within_unbilled(shifts, unbilled, growth.index[0].month, findings)[growth.index.month - 1]


RatioShifts = Annotated[pd.DataFrame | None, MadeBy(ratio_shifts)]


def convert(
    forecast: pd.DataFrame,
    history: pd.DataFrame,
    coverage: np.ndarray,
    shifts: pd.DataFrame | None,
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
    passes = by_calendar(classes, settings.calendar_classes)
    parts = cycles.split_bills(billed.to_numpy(), np.array(uses), coverage)
    if settings.calendar_method == "cycles":
        calendar = cycles.calendar_of(parts)
    elif shifts is not None:
        calendar = (modelled + shifts.reindex(months, fill_value=0)).clip(lower=0).to_numpy()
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
