"""Monthly, seasonal and yearly peaks."""

from loadplan_schemas.columns import DATE, MONTH, column, input_table, number, renamed, table, text
from loadplan_schemas.tables.regression import regression_tables

WHEN = {
    "date": column("day", "The local date of the peak.", nullable=True),
    "hour_ending": number("The local hour of the peak, 1 to 24.", nullable=True, low=1, high=24),
    "temperature": number("The temperature in the peak hour; for gas, the peak day's mean.", nullable=True),
}


CENSORED = {
    "censored": column("flag", "Customers were cut off, so demand was at least this high.", default=False),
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

PEAK_WEATHER = {
    "peak_tavg": number("The peak day's mean temperature."),
    "peak_temperature": number("The temperature in the peak hour, or else the day's high or low; for gas, its mean."),
    "peak_tmin": number("The peak day's lowest temperature."),
    "peak_wind": number("How much colder wind makes the peak day feel; 0 where the weather has no wind."),
    "peak_humidity": number("The peak day's temperature-humidity index less its mean; 0 with no humidity."),
    "cold_snap": number("1 if it froze on the day before the peak; in a normal, how often it does."),
    "sum_cd": number("The month's cooling degree days."),
    "sum_xhd": number("The month's heating degree days."),
    "max_cd3": number("The most cooling degrees in three days running."),
    "max_hd": number("The most heating degrees in one day."),
}
WEEKDAY_COLUMNS = "`peak_mon` to `peak_sun`, and `peak_weekend`: 1 on that day; in a normal, its share of past peaks."

PEAK_WEATHER_HISTORY = table(
    "peak_weather_history",
    "The weather that the peak model sees in each month of history.",
    {**MONTH, **PEAK_WEATHER},
    key=["month"],
    extra=WEEKDAY_COLUMNS,
)

PEAK_WEATHER_YEARS = table(
    "peak_weather_years",
    "The peak-day weather of each month of the normal years; under `rank`, moved to the month of its rank.",
    {**MONTH, **PEAK_WEATHER},
    key=["month"],
)

PEAK_WEATHER_NORMALS = table(
    "peak_weather_normals",
    "Normal peak-day weather.",
    {
        "month_of_year": column("integer", "1 to 12.", low=1, high=12),
        "cooling": column("flag", "Whether the month peaks on a hot day."),
        "mean_temperature": number("The month's normal mean temperature."),
        "extreme_tavg": number("The normal mean temperature of its hottest or coldest day."),
        "extreme_temperature": number("That day's normal high or low."),
        "extreme_tmin": number("That day's normal low."),
        **PEAK_WEATHER,
    },
    key=["month_of_year"],
    extra=WEEKDAY_COLUMNS,
)

PEAK_MODEL = regression_tables("peak_model", "the monthly peak model")

PEAK_VARIABLE_HISTORY = table(
    "peak_variable_history",
    "What the peak model's terms can read in history. Empty where the peak comes from the hourly model.",
    MONTH,
    key=["month"],
    extra="One column a variable.",
)
PEAK_VARIABLES = renamed(
    PEAK_VARIABLE_HISTORY, "peak_variables", "What the peak model's terms can read, through history and the scenario."
)

GROSS_PEAK = table(
    "gross_peak",
    "The system peak in each forecast month, before any layer.",
    {**MONTH, "peak_mw": number("The peak.", low=0)},
    key=["month"],
)
