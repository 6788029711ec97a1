"""Class models and what they predict."""

from loadplan_schemas.columns import CLASS, MONTH, number, table

WEATHER_PARTS = {
    "heating_mwh": number("The part of calendar sales that is heating."),
    "cooling_mwh": number("The part of calendar sales that is cooling."),
    "base_mwh": number("The rest of calendar sales."),
}

CLASS_HISTORY = table(
    "class_history",
    "Each class's gross sales in history, restated to calendar months by its model.",
    {
        **CLASS,
        **MONTH,
        "billed_mwh": number("Gross billed sales."),
        "calendar_mwh": number("The same sales, in calendar-month weather and days."),
        "customers": number("Customers.", nullable=True),
        **WEATHER_PARTS,
    },
    key=["company", "class", "month"],
)

NORMALIZED_SALES = table(
    "normalized_sales",
    "What each class would have bought in normal weather.",
    {
        **CLASS,
        **MONTH,
        "actual_mwh": number("Billed sales as reported."),
        "normalized_mwh": number("Reported sales less the effect of the weather."),
        "calendar_mwh": number("Gross calendar sales in normal weather."),
        **WEATHER_PARTS,
    },
    key=["company", "class", "month"],
)

CLASS_FORECAST = table(
    "class_forecast",
    "What the class models predict for each forecast month, before any layer.",
    {
        **CLASS,
        **MONTH,
        "billed_mwh": number("Sales in billing-month weather and days.", low=0),
        "calendar_mwh": number("Sales in calendar-month weather and days.", low=0),
        "customers": number("Customers.", nullable=True, low=0),
        **WEATHER_PARTS,
        "embedded_savings_mwh": number("What calendar sales would gain if efficiency were frozen at the origin."),
    },
    key=["company", "class", "month"],
)
