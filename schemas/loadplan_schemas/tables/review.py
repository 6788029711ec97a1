"""Yearly totals, the checks that a reviewer would make, and actuals against frozen budgets."""

from loadplan_schemas.columns import CLASS, MONTH, YEAR, column, number, renamed, table, text
from loadplan_schemas.tables.weather import BILLING_DEGREE_DAYS

VINTAGE = {"vintage": text("The frozen forecast's name.")}

YEARLY_FORECAST = table(
    "yearly_forecast",
    "The net forecast by calendar year.",
    {
        **YEAR,
        "months": column("integer", "The months forecast: fewer than 12 in a year that is partly history."),
        "billed_mwh": number("Billed sales."),
        "sales_mwh": number("Calendar sales."),
        "energy_mwh": number("Energy at the generator."),
        "peak_mw": number("The highest monthly peak.", nullable=True),
        "customers": number("Customers, on average over the months.", nullable=True),
        "peak_1_in_2_mw": number("The annual peak exceeded in one year in 2; blank in a part year.", nullable=True),
    },
    key=["year"],
)

FORECAST_REVIEW = table(
    "forecast_review",
    "The forecast against history and the previous vintage. A check that fails is a reason to look, not an error.",
    {
        "check_name": text("The check."),
        "subject": text("The class, model or total that is checked."),
        "passed": column("flag", "Whether it is within the check's limit."),
        "detail": text("The figures compared and the limit; where it is not passed, the advice too."),
        "advice": text("The likely cause and the remedy; blank where it is passed."),
    },
    key=["check_name", "subject"],
)
MODEL_REVIEW = renamed(FORECAST_REVIEW, "model_review", "Each class model's signs, SAE coefficients and residuals.")

VINTAGE_SALES = table(
    "vintage_sales",
    "The base sales forecast of each frozen vintage.",
    {
        **VINTAGE,
        "frozen_utc": column("hour", "When it was frozen."),
        **CLASS,
        **MONTH,
        "billed_mwh": number("Billed sales."),
        "customers": number("Customers.", nullable=True),
    },
    key=["vintage", "company", "class", "month"],
)

VINTAGE_DEGREE_DAYS = table(
    "vintage_degree_days",
    "The weather and billing days that each frozen vintage assumed.",
    {**VINTAGE, **BILLING_DEGREE_DAYS.columns},
    key=["vintage", "station", "month", "base"],
)

BUDGET_VARIANCE = table(
    "budget_variance",
    "Actual less budget, in each month that a vintage forecast and that now has sales. The four parts sum to it.",
    {
        **VINTAGE,
        **CLASS,
        **MONTH,
        "budget_mwh": number("The vintage's billed sales."),
        "actual_mwh": number("Billed sales as reported."),
        "variance_mwh": number("Actual less budget."),
        "weather_mwh": number("The part due to weather that differed from the budget's, by today's model."),
        "billing_days_mwh": number("The part due to a longer or shorter billing month."),
        "customers_mwh": number("The part due to more or fewer customers."),
        "use_per_customer_mwh": number("The rest: use for each customer and day, in the budget's weather."),
    },
    key=["vintage", "company", "class", "month"],
)
