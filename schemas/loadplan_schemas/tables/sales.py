"""Billed and calendar sales, and their allocation."""

from loadplan_schemas.columns import CLASS, MONTH, column, number, table

BILLING_LAGS = table(
    "billing_lags",
    "How far each class's bills lag its use.",
    {**CLASS, "prior_share": column("share", "The share of a month's use that is billed in the next month.")},
    key=["company", "class"],
)

CALENDAR_SALES = table(
    "calendar_sales",
    "Forecast sales before any layer, converted from billing to calendar months.",
    {
        **CLASS,
        **MONTH,
        "billed_mwh": number("Sales on the month's bills."),
        "calendar_mwh": number("Sales used in the calendar month."),
        "customers": number("Customers.", nullable=True),
    },
    key=["company", "class", "month"],
)

SALES_FORECAST = table(
    "sales_forecast",
    "Forecast sales, net of all layers and adjustments.",
    CALENDAR_SALES.columns,
    key=["company", "class", "month"],
)
