"""System energy at the generator."""

from loadplan_schemas.columns import MONTH, number, table

GROSS_ENERGY = table(
    "gross_energy",
    "System energy in each forecast month, before any layer.",
    {
        **MONTH,
        "sales_mwh": number("Calendar sales of all classes, times the alignment."),
        "energy_mwh": number("Energy at the generator.", low=0),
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
