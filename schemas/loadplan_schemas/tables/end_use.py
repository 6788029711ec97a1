"""Statistically adjusted end-use (SAE) indices."""

from loadplan_schemas.columns import CLASS, MONTH, column, number, renamed, table, text

SAE_HISTORY = table(
    "sae_history",
    "The SAE variables of each residential and commercial class, up to the forecast's origin.",
    {
        **CLASS,
        **MONTH,
        "heat_index": number("The heating equipment index; in the base year, its weight."),
        "cool_index": number("The cooling equipment index."),
        "light_index": number("The lighting index."),
        "other_index": number("The index of all other uses."),
        "heat_use": number("Heating's response to the economy and price; 1 in the base year."),
        "cool_use": number("Cooling's response to the economy and price."),
        "other_use": number("The response of lighting and other uses to the economy and price."),
        "xheat": number("XHeat, on billing-month weather."),
        "xcool": number("XCool, on billing-month weather."),
        "xlight": number("XLight, on billing days."),
        "xother": number("XOther, on billing days; lighting is not in it."),
    },
    key=["company", "class", "month"],
)
SAE_INDICES = renamed(SAE_HISTORY, "sae_indices", "The SAE variables through history and the scenario.")
FROZEN_SAE_INDICES = renamed(
    SAE_HISTORY, "frozen_sae_indices", "The SAE variables with efficiency held at its level at the forecast's origin."
)

END_USE_SHARES = table(
    "end_use_shares",
    "Each end use's share of its SAE variable, through history and the scenario.",
    {
        **CLASS,
        **MONTH,
        "group": text("The SAE variable that holds the end use.", choices=["heat", "cool", "light", "other"]),
        "end_use": text("The end use."),
        "share": column("share", "Its share; a group's shares sum to 1."),
    },
    key=["company", "class", "month", "end_use"],
)
