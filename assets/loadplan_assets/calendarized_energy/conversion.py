"""From billed to calendar sales, by any of the three methods."""

import numpy as np
import pandas as pd

from loadplan_assets.calendarized_energy import cycles
from loadplan_assets.calendarized_energy.ratios import by_ratios
from loadplan_assets.libraries.classes.sharing import by_calendar
from loadplan_assets.libraries.classes.tables import by_class, class_rows, class_totals, classes_of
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
    passes = by_calendar(classes, settings.calendar_classes)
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
