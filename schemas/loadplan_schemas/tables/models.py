"""Class models and what they predict."""

from loadplan_schemas.columns import CLASS, MONTH, column, input_table, number, table, text
from loadplan_schemas.tables.regression import MODEL, regression_tables

INPUT_SUPPLIED_FORECAST = input_table(
    "supplied_forecast",
    "Monthly forecasts made elsewhere, for the classes whose method is `supplied`.",
    {
        **CLASS,
        **MONTH,
        "sales_mwh": number("Billed sales, before any layer.", nullable=True, low=0),
        "customers": number("Customers.", nullable=True, low=0),
    },
    role="assumption",
    key=["company", "class", "month"],
)

MODEL_SPECIFICATIONS = table(
    "model_specifications",
    "Each class's models, as given or as chosen. Pasted into `study.toml`, the text gives the same forecast.",
    {
        **CLASS,
        "automatic": column("flag", "Whether any of them was chosen from history."),
        "uses_sae": column("flag", "Whether its sales follow the SAE indices."),
        "toml": text("Its `[classes]` settings, with each model in words as comments."),
    },
    key=["company", "class"],
)

MODEL_DESCRIPTIONS = table(
    "model_descriptions",
    "Each class model in words, as in the comments of `models.toml`.",
    {
        **MODEL,
        "style": text("The style in which it was chosen; blank if it was written by hand."),
        "description": text("What drives it, and what is estimated, imposed and set aside, a line each."),
        "holdout_mape": number(
            "If it was chosen, the MAPE of its last year by a choice made without it.", nullable=True
        ),
    },
    key=["model"],
)

CROSS_CHECK_MODELS = table(
    "cross_check_models",
    "The models that `models.cross_check` chooses for every class.",
    {**MODEL_SPECIFICATIONS.columns, "style": text("Their style.")},
    key=["company", "class"],
)

CROSS_CHECK_FORECAST = table(
    "cross_check_forecast",
    "What those models predict, before any layer.",
    {**CLASS, **MONTH, "billed_mwh": number("Sales in billing-month weather and days.", low=0)},
    key=["company", "class", "month"],
)

MODEL_TABLES = regression_tables("model", "the class models")

CLASS_SHARES = table(
    "class_shares",
    "How the forecast of classes that are modelled together is split among them.",
    {
        **CLASS,
        "month_of_year": column("integer", "1 to 12.", low=1, high=12),
        "sales_share": column("share", "The class's share of its group's sales."),
        "customer_share": column("share", "Its share of the group's customers.", nullable=True),
    },
    key=["company", "class", "month_of_year"],
)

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
        "deviation_mwh": number("The standard deviation of the models' error, given weather and drivers.", low=0),
        "year_deviation_mwh": number("The same, for the sum of the year's forecast months.", low=0),
    },
    key=["company", "class", "month"],
)

WEATHER_YEAR_SALES = table(
    "weather_year_sales",
    "The heating and cooling that each class would use, as it stands at the origin, in each past month's weather.",
    {**CLASS, **MONTH, "heating_mwh": WEATHER_PARTS["heating_mwh"], "cooling_mwh": WEATHER_PARTS["cooling_mwh"]},
    key=["company", "class", "month"],
)

END_USE_SALES = table(
    "end_use_sales",
    "Each class's forecast calendar sales by end use, before any layer. The end uses sum to the prediction.",
    {**CLASS, **MONTH, "end_use": text("The end use."), "sales_mwh": number("Its calendar sales.")},
    key=["company", "class", "month", "end_use"],
)

TERM_CONTRIBUTIONS = table(
    "term_contributions",
    "What each term adds to its model's forecast, in billing months.",
    {
        **MODEL,
        **MONTH,
        "term": text("The term as written, or the error carried from history."),
        "contribution": number("A month's contributions sum to the prediction or, in the log form, to its logarithm."),
    },
    key=["model", "month", "term"],
)
