"""Billed, calendar and unbilled sales, and their allocation."""

import pandas as pd

from loadplan_assets.declare import asset
from loadplan_assets.sales import lags
from loadplan_schemas.settings.sales import SalesSettings
from loadplan_schemas.tables import sales as tables

Frame = pd.DataFrame


@asset(tables.BILLING_LAGS)
def billing_lags(
    customer_classes: Frame, billing_calendar: Frame, history_cycles: Frame, sales: SalesSettings
) -> Frame:
    return lags.class_lags(customer_classes, lags.prior_share(billing_calendar, history_cycles), sales.calendar_classes)
