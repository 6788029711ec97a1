"""Monthly economic drivers and real prices."""

from loadplan_schemas.columns import CLASS, MONTH, number, renamed, table

DRIVER_HISTORY = table(
    "driver_history", "Monthly drivers up to the forecast's origin.", MONTH, key=["month"], extra="One column a driver."
)
DRIVER_FORECAST = renamed(DRIVER_HISTORY, "driver_forecast", "Monthly drivers through history and the scenario.")

PRICE_HISTORY = table(
    "price_history",
    "Each class's real price up to the forecast's origin.",
    {**CLASS, **MONTH, "price": number("The smoothed real price, in dollars for each unit sold.", low=0)},
    key=["company", "class", "month"],
)
PRICE_FORECAST = renamed(PRICE_HISTORY, "price_forecast", "Each class's real price through history and the scenario.")
