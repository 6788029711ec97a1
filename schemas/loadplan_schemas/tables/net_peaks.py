"""The net peak, in normal weather and in other weather, and who causes it."""

from loadplan_schemas.columns import CLASS, MONTH, column, number, renamed, table, text
from loadplan_schemas.tables.hourly import HOUR_ENDING, MONTH_OF_YEAR
from loadplan_schemas.tables.peak import WHEN

WEATHER_YEAR = {"weather_year": column("integer", "The year whose weather is replayed.")}

USUAL_HIGHS = table(
    "usual_highs",
    "In months of normal weather: the highest gross load at each hour of the day, on average over the normal years.",
    {**MONTH, **HOUR_ENDING, "load_mw": number("Before the peak allowance.")},
    key=["month", "hour_ending"],
)
NET_PEAK = table(
    "net_peak",
    "The system peak in each forecast month, read after the layers are summed.",
    {**MONTH, "peak_mw": number("The coincident net peak."), **WHEN},
    key=["month"],
    extra="One column for each component's part in the peak, named `COMPONENT_mw`.",
)
NORMAL_PEAK = renamed(NET_PEAK, "normal_peak", "The net peak before any calibration to a 1-in-N peak.")
PEAK_REPLAY = table(
    "peak_replay",
    "The net peak of each forecast month in the weather of each normal year.",
    {**MONTH, **WEATHER_YEAR, "peak_mw": number("The peak.")},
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
NORMALIZED_PEAKS = table(
    "normalized_peaks",
    "The peak of each whole past season and year, as metered and as it would have been in 1-in-2 weather.",
    {
        "season": text("The season, or `year` for the calendar year."),
        "year": column("integer", "The year in which the season begins."),
        "actual_mw": number("The peak as metered."),
        "normalized_mw": number("Its median in the weather of the normal years. It compares with `peak_1_in_2_mw`."),
    },
    key=["season", "year"],
)
NORMALIZED_ENERGY = table(
    "normalized_energy",
    "System energy in each past month, as metered and as it would have been in normal weather.",
    {
        **MONTH,
        "actual_mwh": number("Energy at the generator, as metered."),
        "normalized_mwh": number("The same, less the effect of the weather."),
    },
    key=["month"],
)
CLASS_PEAK_RATIOS = table(
    "class_peak_ratios",
    "From load research: each class's load on the system's highest days, over its mean load in the month.",
    {**CLASS, **MONTH_OF_YEAR, **HOUR_ENDING, "ratio": number("The mean over those days, in this hour.", low=0)},
    key=["company", "class", "month_of_year", "hour_ending"],
)
AT_PEAK = {"peak_mw": number("Its load at the generator in the hour of the system's net peak.")}
PEAK_BY_CLASS = table(
    "peak_by_class",
    "Each class's part in each month's net peak, with its layers. The parts sum to `peak_forecast`.",
    {
        **CLASS,
        **MONTH,
        **AT_PEAK,
        "basis": text("Whether the share rests on the class's own hourly load.", choices=["load research", "estimate"]),
    },
    key=["company", "class", "month"],
)
PEAK_BY_END_USE = table(
    "peak_by_end_use",
    "Each end use's and each layer's estimated part in each month's net peak. A class's sum to `peak_by_class`.",
    {
        **CLASS,
        **MONTH,
        "kind": text("What the part is.", choices=["end use", "layer"]),
        "end_use": text("The end use, or the layer."),
        **AT_PEAK,
    },
    key=["company", "class", "month", "kind", "end_use"],
)
