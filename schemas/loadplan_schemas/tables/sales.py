"""Billed and calendar sales, and their allocation."""

from loadplan_schemas.columns import CLASS, MONTH, number, table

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
