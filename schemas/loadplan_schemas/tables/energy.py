"""System energy at the generator."""

from loadplan_schemas.columns import CLASS, MONTH, column, number, table, text
from loadplan_schemas.tables.regression import regression_tables

SYSTEM_ENERGY = table(
    "system_energy",
    "Gross system energy in each month of history that has it, beside sales.",
    {
        **MONTH,
        "energy_mwh": number("Energy at the generator, with solar added back and large customers taken out."),
        "sales_mwh": number("Gross calendar sales; blank where a class has none.", nullable=True),
    },
    key=["month"],
)

LOSS_FACTORS = table(
    "loss_factors",
    "Energy at the generator for each unit of calendar sales, before any scenario's own loss share.",
    {
        "month_of_year": column("integer", "1 for January, to 12.", low=1, high=12),
        "method": text("The loss method."),
        "factor": number("Energy over sales.", low=0),
        "year_factor": number("The same over a whole year.", low=0),
        "months": column("integer", "The months of history behind the factor."),
        "deviation": number("The standard deviation of history's ratios about the factors.", nullable=True),
    },
    key=["month_of_year"],
)

ENERGY_MODEL = regression_tables("energy_model", "the direct model of system energy")

DIRECT_ENERGY = table(
    "direct_energy",
    "What the direct model of system energy predicts for each forecast month.",
    {
        **MONTH,
        "energy_mwh": number("Gross energy at the generator.", low=0),
        "class_energy_mwh": number(
            "In a scenario, the classes' sales and losses without the changes that this model cannot see.",
            nullable=True,
        ),
    },
    key=["month"],
)

HELD_SALES = table(
    "held_sales",
    "The class forecast with drivers, prices and end uses held at the origin, on which a year is shared among months.",
    {**CLASS, **MONTH, "calendar_mwh": number("Calendar sales."), "base_mwh": number("Less heating and cooling.")},
    key=["company", "class", "month"],
)

GROSS_ENERGY = table(
    "gross_energy",
    "System energy in each forecast month, before any layer.",
    {
        **MONTH,
        "sales_mwh": number("Calendar sales of all classes, times the alignment."),
        "energy_mwh": number("Energy at the generator.", low=0),
        "load_losses_mwh": number("The losses that rise with the square of load, under `rising_with_load`."),
        "class_energy_mwh": number("The classes' sales and losses before any alignment."),
        "alignment": number("The factor that scales the classes to a direct energy model; otherwise 1."),
        "layer_factor": number("Energy at the generator for each unit that a layer adds or saves at the meter."),
    },
    key=["month"],
)

ENERGY_FORECAST = table(
    "energy_forecast",
    "System energy in each forecast month, net of all layers.",
    {
        **MONTH,
        "sales_mwh": number("Net calendar sales of all classes."),
        "losses_mwh": number("Losses, and any other load that is not in sales."),
        "energy_mwh": number("Energy at the generator."),
    },
    key=["month"],
)
