"""Billed, calendar and unbilled sales, and their allocation."""

import pandas as pd

from loadplan_assets import timeline
from loadplan_assets.declare import asset
from loadplan_assets.sales import lags
from loadplan_schemas.settings.sales import SalesSettings
from loadplan_schemas.tables import sales as tables


@asset(tables.BILLING_LAGS)
def billing_lags(
    customer_classes: pd.DataFrame, input_read_schedule: pd.DataFrame, history_span: pd.DataFrame, sales: SalesSettings
) -> pd.DataFrame:
    schedule = input_read_schedule[input_read_schedule["month"] <= timeline.origin(history_span)]
    share = lags.scheduled_share(schedule) if len(schedule) else 0.25
    return lags.class_lags(customer_classes, share, sales.calendar_classes)
