"""Monthly economic drivers and real prices."""

from loadplan_schemas.columns import CLASS, MONTH, YEAR, input_table, number, renamed, table, text

INPUT_PRICES = input_table(
    "prices",
    "Yearly prices. Their changes give the future of every class named, and the past of one that has no revenue.",
    {
        "company": text("The company; blank for all.", default=""),
        "class": text("The customer class; blank for all.", default=""),
        **YEAR,
        "price": number("The real price, in any one unit or as an index.", low=1e-9, synonyms=["real_price", "rate"]),
    },
    role="both",
    key=["company", "class", "year"],
)

DRIVER_HISTORY = table(
    "driver_history", "Monthly drivers up to the forecast's origin.", MONTH, key=["month"], extra="One column a driver."
)
DRIVER_FORECAST = renamed(DRIVER_HISTORY, "driver_forecast", "Monthly drivers through history and the scenario.")

PRICE_HISTORY = table(
    "price_history",
    "Each class's real price up to the forecast's origin.",
    {
        **CLASS,
        **MONTH,
        "price": number(
            "The smoothed real price, in the origin's dollars for each MWh or Dth. For a class with no revenue it is "
            "an index, 1 at the origin.",
            low=0,
        ),
        "long_run_price": number("The price's trailing ten-year average.", low=0),
        "price_ratio": number("The price over its average one, two and three years before.", low=0),
    },
    key=["company", "class", "month"],
)
PRICE_FORECAST = renamed(PRICE_HISTORY, "price_forecast", "Each class's real price through history and the scenario.")
