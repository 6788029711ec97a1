"""What is taken out of history before fitting, and what is added to the forecast after."""

from loadplan_schemas.columns import CLASS, HOUR, MONTH, number, table, text

GROSS_SALES = table(
    "gross_sales",
    "The sales that the class models fit: solar added back, large customers taken out.",
    {
        **CLASS,
        **MONTH,
        "sales_mwh": number("Gross billed sales."),
        "reported_mwh": number("Billed sales as reported."),
        "customers": number("Customers.", nullable=True),
    },
    key=["company", "class", "month"],
)

GROSS_LOAD = table(
    "gross_load",
    "The hourly load that the models fit, up to the forecast's origin: solar added back, large customers taken out.",
    {**HOUR, "load_mw": number("Gross load."), "metered_mw": number("Load as metered.")},
    key=["hour_start_utc"],
)

LAYER_ENERGY = table(
    "layer_energy",
    "What each layer adds to a class in each forecast month; a saving is negative.",
    {
        **CLASS,
        **MONTH,
        "layer": text("The layer."),
        "sales_mwh": number("The change in calendar sales, at the meter."),
        "energy_mwh": number("The change in energy, at the generator."),
    },
    key=["company", "class", "month", "layer"],
)

LAYER_PEAKS = table(
    "layer_peaks",
    "What each layer adds to the monthly peak, in a study with no hourly load.",
    {**MONTH, "layer": text("The layer."), "peak_mw": number("The change in the peak.")},
    key=["month", "layer"],
)

HOURLY_FORECAST = table(
    "hourly_forecast",
    "Load at the generator in every forecast hour.",
    {**HOUR, "load_mw": number("Net load: the sum of the components."), "gross_mw": number("Load before any layer.")},
    key=["hour_start_utc"],
    extra="One column a layer, named `LAYER_mw`.",
)
