"""Statistically adjusted end-use (SAE) indices."""

from loadplan_schemas.columns import CLASS, MONTH, YEAR, column, input_table, number, renamed, table, text

INPUT_HOMES = input_table(
    "homes",
    "The size and thermal shell of the average home, for the structural index.",
    {
        **YEAR,
        "square_feet": number(
            "Floor area.", nullable=True, low=100, synonyms=["square_footage", "square_footage_sqft_per_home"]
        ),
        "heating_shell": number(
            "An index of heat loss: lower is better.", nullable=True, low=1e-9, synonyms=["heating_shell_index"]
        ),
        "cooling_shell": number(
            "An index of heat gain: lower is better.", nullable=True, low=1e-9, synonyms=["cooling_shell_index"]
        ),
    },
    role="both",
    key=["year"],
)

INPUT_FLOOR_SPACE = input_table(
    "floor_space",
    "Commercial floor space, which weights the building types in `end_uses`.",
    {
        **YEAR,
        "building_type": text("The building type."),
        "floor_space": number(
            "Floor space, in any one unit.", low=0, synonyms=["floorspace", "floorspace_million_sqft"]
        ),
    },
    role="both",
    key=["building_type", "year"],
)

INPUT_END_USE_SURVEY = input_table(
    "end_use_survey",
    "The territory's own saturations and unit consumptions. The paths in `end_uses` are scaled to pass through them.",
    {
        **YEAR,
        "sector": text("residential or commercial.", default="residential"),
        "end_use": text("The end use, named as in `end_uses`."),
        "saturation": column("share", "Units for each household, or the share of floor space.", nullable=True, high=5),
        "uec": number("Unit energy consumption, kWh (gas: therms) a year.", nullable=True, low=0),
        "consumption_mmbtu": number("The yearly use of a stock of `units`, in place of `uec`.", nullable=True, low=0),
        "units": number("The size of that stock.", nullable=True, low=1),
    },
    role="history",
    key=["sector", "end_use", "year"],
)

GROUP = {"group": text("The SAE variable that holds the end use.", choices=["heat", "cool", "light", "other"])}
WEATHER_BASIS = {
    "heating_base": number("The base temperature of XHeat's degree days."),
    "cooling_base": number("The base temperature of XCool's degree days."),
    "base_year_hdd": number("The yearly heating degree days that XHeat is set against.", low=0),
    "base_year_cdd": number("The yearly cooling degree days that XCool is set against.", low=0),
}
PER_CUSTOMER = {
    "per_customer": column("flag", "Whether the units are kWh (gas: therms) a customer, or else total MWh (Dth).")
}

SAE_CALIBRATION = table(
    "sae_calibration",
    "How each class's intensities are scaled to its observed use.",
    {
        **CLASS,
        "sector": text("The sector whose end uses the class takes."),
        "base_month": column("month", "The first month of the base year."),
        **PER_CUSTOMER,
        **WEATHER_BASIS,
        "cooling_share": column("share", "The cooling part of equipment that both heats and cools."),
        "heat_factor": number("The factor on heating intensities.", low=0),
        "cool_factor": number("The factor on cooling intensities.", low=0),
        "other_factor": number("The factor on lighting and other intensities.", low=0),
        "customers": number("Customers at the origin.", nullable=True),
    },
    key=["company", "class"],
)

SAE_WEIGHTS = table(
    "sae_weights",
    "Each end use in the base year.",
    {
        **CLASS,
        **GROUP,
        "end_use": text("The end use."),
        "intensity": number("Its intensity before calibration.", low=0),
        "weight": number("Its calibrated yearly use, in the units of the class's SAE variables.", low=0),
    },
    key=["company", "class", "end_use"],
)

SAE_HISTORY = table(
    "sae_history",
    "The SAE variables of each residential and commercial class, up to the forecast's origin.",
    {
        **CLASS,
        **MONTH,
        "heat_index": number("The heating equipment index, a yearly rate; its base-year mean is its weight."),
        "cool_index": number("The cooling equipment index."),
        "light_index": number("The lighting index."),
        "other_index": number("The index of all other uses."),
        "heat_use": number("Heating's response to the economy and price; 1 in the base year."),
        "cool_use": number("Cooling's response to the economy and price."),
        "other_use": number("The response of lighting and other uses to the economy and price."),
        "heat_price_response": number("The part of `heat_use` that is prices."),
        "cool_price_response": number("The part of `cool_use` that is prices."),
        "other_price_response": number("The part of `other_use` that is prices."),
        "market_response": number("The part of `other_use` that is growth of the market; 1 for use per customer."),
        "xheat": number("XHeat, on billing-month weather."),
        "xcool": number("XCool, on billing-month weather."),
        "xlight": number("XLight, on billing days."),
        "xother": number("XOther, on billing days; lighting is not in it."),
        "light_multiplier": number("Lighting's monthly multiplier."),
        "other_multiplier": number("The monthly multiplier of other uses."),
        **PER_CUSTOMER,
        **WEATHER_BASIS,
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
        **GROUP,
        "end_use": text("The end use."),
        "share": column("share", "Its share; a group's shares sum to 1."),
    },
    key=["company", "class", "month", "end_use"],
)
END_USE_SHARE_HISTORY = renamed(
    END_USE_SHARES, "end_use_share_history", "Each end use's share of its SAE variable, up to the forecast's origin."
)

SAE_ELECTRIFICATION = table(
    "sae_electrification",
    "The growth in heat pumps and electric vehicles since the origin that the SAE indices already hold.",
    {
        **CLASS,
        **MONTH,
        "technology": text("The kind of equipment.", choices=["heat_pump", "vehicle"]),
        "added_mwh": number("The use that higher saturation adds, as a yearly rate."),
        "added_units": number("The units that it adds, where a household saturation is given.", nullable=True),
    },
    key=["company", "class", "month", "technology"],
)
