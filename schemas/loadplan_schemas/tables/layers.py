"""What is taken out of history before fitting, and what is added to the forecast after."""

from loadplan_schemas.columns import CLASS, HOUR, MONTH, column, number, renamed, table, text

LAYER = {"layer": text("The layer.")}

SOLAR_HISTORY = table(
    "solar_history",
    "Solar behind the meter in each month of history.",
    {
        **MONTH,
        "capacity_mw": number("Installed capacity.", low=0),
        "generation_mwh": number("Output in the calendar month.", low=0),
        "source": text("Where the capacity came from.", choices=["file", "settings", "extended"]),
    },
    key=["month"],
    extra="Where the solar file is by company, each one's capacity as `COMPANY_capacity_mw`.",
)
SOLAR_FORECAST = renamed(SOLAR_HISTORY, "solar_forecast", "Solar behind the meter in each forecast month.")

SOLAR_SHARES = table(
    "solar_shares",
    "Each class's share of solar output.",
    {**CLASS, "share": column("share", "Its share; they sum to 1.")},
    key=["company", "class"],
)

LAYER_HISTORY = table(
    "layer_history",
    "What solar, large customers and started projects did to each class's sales in history.",
    {
        **CLASS,
        **MONTH,
        **LAYER,
        "billed_mwh": number("Its part of billed sales; solar's is negative."),
        "sales_mwh": number("Its part of calendar sales."),
        "customers": number("Its part of the customers."),
    },
    key=["company", "class", "month", "layer"],
)

PEAK_ADD_BACK = table(
    "peak_add_back",
    "What turns each past month's metered peak into a gross one, where there is no hourly load.",
    {**MONTH, "peak_mw": number("Solar in the peak hour, less large customers and projects.")},
    key=["month"],
)

LAYER_LOSSES = table(
    "layer_losses",
    "The losses that solar and large loads carry between the meter and the generator, in history.",
    {
        "month_of_year": column("integer", "1 for January, to 12.", low=1, high=12),
        "factor": number("Energy at the generator for each unit at the meter."),
        "measured": column("flag", "Whether it is that of the last year's energy and sales, and not a set share."),
    },
    key=["month_of_year"],
)

GROSS_SALES = table(
    "gross_sales",
    "The sales that the class models fit: solar added back, large loads taken out.",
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
    "The hourly load that the models fit, up to the forecast's origin: solar added back, large loads taken out.",
    {**HOUR, "load_mw": number("Gross load."), "metered_mw": number("Load as metered.")},
    key=["hour_start_utc"],
)

LAYER_ENERGY = table(
    "layer_energy",
    "What each layer adds to a class in each forecast month; a saving is negative.",
    {
        **CLASS,
        **MONTH,
        **LAYER,
        "sales_mwh": number("The change in calendar sales, at the meter."),
        "energy_mwh": number("The change in energy, at the generator."),
        "customers": number("The change in customers."),
    },
    key=["company", "class", "month", "layer"],
)

LAYER_PEAKS = table(
    "layer_peaks",
    "What each layer adds to the monthly peak, in a study with no hourly load. `peak_shift` is the gross load given "
    "up when the layers move the peak to another hour.",
    {**MONTH, **LAYER, "peak_mw": number("The change in the peak.")},
    key=["month", "layer"],
)

HOURLY_FORECAST = table(
    "hourly_forecast",
    "Load at the generator in every forecast hour.",
    {**HOUR, "load_mw": number("Net load: the sum of the components."), "gross_mw": number("Load before any layer.")},
    key=["hour_start_utc"],
    extra="One column a layer, named `LAYER_mw`.",
)

LAYERED_HOURS = renamed(HOURLY_FORECAST, "layered_hours", "The same, before any calibration to a 1-in-N peak.")

UNCURTAILED_LOAD = table(
    "uncurtailed_load",
    "Net load before any dispatchable programme is called; empty where there is none.",
    {**HOUR, "load_mw": number("Load with every other layer.")},
    key=["hour_start_utc"],
)

HEAT_PUMP_STOCK = table(
    "heat_pump_stock",
    "The heat pumps added in each forecast month, with all that gives their load at any temperature.",
    {
        **MONTH,
        **LAYER,
        "units": number("Units beyond those in history and in the SAE indices."),
        "layer_factor": number("Load at the generator for each unit of load at the meter."),
        "heat_kw": number("One unit's full heat output, which it needs at the cold rating temperature."),
        "balance_temperature": number("Heating starts below this."),
        "cold_temperature": number("The cold rating temperature: 5 °F."),
        "mild_temperature": number("The mild rating temperature: 47 °F."),
        "cop_cold": number("The coefficient of performance at the cold rating temperature."),
        "cop_mild": number("The coefficient of performance at the mild one."),
        "switchover_temperature": number("Where half of the units have left all heating to the backup.", nullable=True),
        "switchover_range": number("The degrees between the first unit switching over and the last."),
        "resistance_backup": column("flag", "Whether the backup is electric."),
        "replaces_resistance": column("share", "The share of units that replace resistance heat."),
        "cooling_temperature": number("Cooling starts above this."),
        "cooling_kw_per_degree": number("One unit's new cooling load for each degree above it."),
    },
    key=["month", "layer"],
)
