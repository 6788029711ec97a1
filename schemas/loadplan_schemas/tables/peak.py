"""Monthly, seasonal and yearly peaks."""

from loadplan_schemas.columns import MONTH, number, table

GROSS_PEAK = table(
    "gross_peak",
    "The system peak in each forecast month, before any layer.",
    {**MONTH, "peak_mw": number("The peak.", low=0)},
    key=["month"],
)

NET_PEAK = table(
    "net_peak",
    "The system peak in each forecast month, read after the layers are summed.",
    {**MONTH, "peak_mw": number("The coincident net peak.")},
    key=["month"],
    extra="One column for each component's part in the peak, named `COMPONENT_mw`.",
)
