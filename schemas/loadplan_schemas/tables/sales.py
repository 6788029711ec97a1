"""Billed and calendar sales, and their allocation."""

from loadplan_schemas.columns import CLASS, MONTH, YEAR, column, input_table, number, table, text

AMOUNTS = {
    "billed_mwh": number("Sales on the month's bills."),
    "calendar_mwh": number("Sales used in the calendar month."),
    "customers": number("Customers.", nullable=True),
}
DEMAND = {"billing_demand_mw": number("The sum of the demands billed in the month.", nullable=True)}

INPUT_RATES = input_table(
    "rates",
    "Each class's past sales by rate and revenue class, which give the ratios that allocate its forecast.",
    {
        **CLASS,
        **MONTH,
        "rate": text("The rate or rate group.", synonyms=["tariff", "rate_group", "rate_code"]),
        "revenue_class": text("The revenue class; by default the same as the class.", default=""),
        "sales_mwh": number("Billed sales."),
        "customers": number("Customers billed.", nullable=True, low=0),
        **DEMAND,
    },
    role="history",
    key=["company", "class", "rate", "revenue_class", "month"],
)

INPUT_COUNTIES = input_table(
    "counties",
    "Each class's past customers by county. A county's drivers are the rows of `economics` with its name as the area.",
    {
        **CLASS,
        **YEAR,
        "county": text("The county."),
        "customers": number("Mean customers in the year.", low=0),
        "sales_mwh": number(
            "The year's sales. Without them, every county's customers use alike.", nullable=True, low=0
        ),
    },
    role="history",
    key=["company", "class", "county", "year"],
)

BILLING_LAGS = table(
    "billing_lags",
    "How far each class's bills lag its use.",
    {**CLASS, "prior_share": column("share", "The share of a month's use that is billed in the next month.")},
    key=["company", "class"],
)

CALENDAR_SALES = table(
    "calendar_sales",
    "Forecast sales before any layer, converted from billing to calendar months.",
    {**CLASS, **MONTH, **AMOUNTS},
    key=["company", "class", "month"],
)

SALES_FORECAST = table(
    "sales_forecast",
    "Forecast sales, net of all layers and adjustments.",
    CALENDAR_SALES.columns,
    key=["company", "class", "month"],
)

GROSS_UNBILLED = table(
    "gross_unbilled",
    "Unbilled sales before any layer, estimated directly for the last month of sales and each forecast month.",
    {**CLASS, **MONTH, "unbilled_mwh": number("The part of later bills that is used by the month's end.")},
    key=["company", "class", "month"],
)

UNBILLED_SALES = table(
    "unbilled_sales",
    "Sales used but not yet billed, net of all layers. Billed sales plus the change in unbilled is calendar sales.",
    {
        **CLASS,
        **MONTH,
        "opening_mwh": number("The balance at the start of the month."),
        "unbilled_mwh": number("The balance at its end, carried forward from the direct estimate at the origin."),
        "direct_mwh": number("The same balance, estimated afresh from the next bills."),
    },
    key=["company", "class", "month"],
)

RATE_FORECAST = table(
    "rate_forecast",
    "The net forecast by rate and revenue class. A class that `rates` lacks is one rate, under its own name.",
    {**CLASS, **MONTH, "rate": text("The rate."), "revenue_class": text("The revenue class."), **AMOUNTS, **DEMAND},
    key=["company", "class", "rate", "revenue_class", "month"],
)

REVENUE_CLASS_FORECAST = table(
    "revenue_class_forecast",
    "The net forecast by revenue class.",
    {"company": CLASS["company"], "revenue_class": text("The revenue class."), **MONTH, **AMOUNTS, **DEMAND},
    key=["company", "revenue_class", "month"],
)

COUNTY_FORECAST = table(
    "county_forecast",
    "The net forecast by county, for the classes in `counties`.",
    {**CLASS, **MONTH, "county": text("The county."), **AMOUNTS},
    key=["company", "class", "county", "month"],
)
