"""The path from billed sales to energy at the generator."""

from loadplan_schemas.columns import MONTH, number, table

CALENDARIZED_ENERGY = table(
    "calendarized_energy",
    "Billed sales calendarized to the months of use, and with losses added, in each forecast month before any layer.",
    {
        **MONTH,
        "billed_mwh": number("Sales as billed."),
        "calendar_mwh": number("Sales in the calendar month."),
        "energy_mwh": number("Energy at the generator."),
    },
    key=["month"],
)
