"""The net peak, in normal weather and in other weather."""

from loadplan_schemas.columns import MONTH, column, number, table, text
from loadplan_schemas.tables.peak import WHEN

NET_PEAK = table(
    "net_peak",
    "The system peak in each forecast month, read after the layers are summed.",
    {**MONTH, "peak_mw": number("The coincident net peak."), **WHEN},
    key=["month"],
    extra="One column for each component's part in the peak, named `COMPONENT_mw`.",
)
PEAK_REPLAY = table(
    "peak_replay",
    "The net peak of each forecast month in the weather of each normal year.",
    {**MONTH, "weather_year": column("integer", "The year whose weather is replayed."), "peak_mw": number("The peak.")},
    key=["month", "weather_year"],
)
DESIGN_PEAKS = table(
    "design_peaks",
    "The net peak at each design temperature, in the month of each year that is most likely to see it.",
    {
        "design": text("The design temperature's name."),
        **MONTH,
        "temperature": number("The design temperature."),
        "peak_mw": number("The peak at that temperature."),
    },
    key=["design", "month"],
)
