"""Monthly, seasonal and yearly peaks."""

from loadplan_schemas.columns import DATE, MONTH, column, input_table, number, table, text

CENSORED = {
    "censored": column("flag", "Customers were cut off, so demand was at least this high.", default=False),
}
WHEN = {
    "date": column("day", "The local date of the peak.", nullable=True),
    "hour_ending": number("The local hour of the peak, 1 to 24.", nullable=True, low=1, high=24),
    "temperature": number("The temperature in the peak hour; for gas, the peak day's mean.", nullable=True),
}

INPUT_SYSTEM = input_table(
    "system",
    "Monthly system energy and peaks as metered, for the months that hourly load does not cover.",
    {
        **MONTH,
        "energy_mwh": number("Energy at the generator.", nullable=True, low=0),
        "peak_mw": number("The month's peak.", nullable=True, low=0, synonyms=["peak", "peak_demand", "peak_load"]),
        "peak_date": column("day", "The local date of the peak.", nullable=True, synonyms=["peak_day"]),
        "peak_hour": number(
            "The local hour ending of the peak.", nullable=True, low=1, high=24, synonyms=["peak_hour_ending"]
        ),
        **CENSORED,
    },
    role="history",
    key=["month"],
)

INPUT_SENDOUT = input_table(
    "sendout",
    "Gas delivered into the system each day.",
    {**DATE, "sendout_mwh": number("The day's sendout.", low=0), **CENSORED},
    role="history",
    key=["date"],
)

PEAK_HISTORY = table(
    "peak_history",
    "The peak of each whole month up to the forecast's origin, with its weather.",
    {
        **MONTH,
        "peak_mw": number("The gross peak: solar added back, large customers taken out."),
        **WHEN,
        "tavg": number("The peak day's mean temperature.", nullable=True),
        "metered_mw": number("The peak as metered."),
        "metered_date": column("day", "The local date of the metered peak.", nullable=True),
        "metered_hour_ending": number("The local hour of the metered peak.", nullable=True),
        **CENSORED,
        "source": text("The input that gave the peak.", choices=["hourly_load", "system", "sendout"]),
    },
    key=["month"],
)

GROSS_PEAK = table(
    "gross_peak",
    "The system peak in each forecast month, before any layer.",
    {**MONTH, "peak_mw": number("The peak.", low=0)},
    key=["month"],
)

NET_PEAK = table(
    "net_peak",
    "The system peak in each forecast month, read after the layers are summed.",
    {**MONTH, "peak_mw": number("The coincident net peak."), **WHEN},
    key=["month"],
    extra="One column for each component's part in the peak, named `COMPONENT_mw`.",
)
