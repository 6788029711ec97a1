"""Observed, normal and forecast weather."""

from loadplan_schemas.columns import CLASS, DATE, HOUR, MONTH, YEAR, column, number, renamed, table, text

STATION = {"station": text("The weather station.")}
BASE = {"base": number("The base temperature.")}
MONTH_OF_YEAR = {"month_of_year": column("integer", "1 for January to 12 for December.", low=1, high=12)}
TEMPERATURES = {
    "tavg": number("The day's mean temperature."),
    "tmax": number("The day's highest temperature.", nullable=True),
    "tmin": number("The day's lowest temperature.", nullable=True),
}

DAILY_WEATHER = table(
    "daily_weather",
    "Each station's daily temperatures, with gaps filled and flagged.",
    {**STATION, **DATE, **TEMPERATURES, "filled_from": text("Where a missing day came from; blank if observed.")},
    key=["station", "date"],
    extra="Where the weather has them: `humidity` in percent, with `thi`, the temperature-humidity index; and "
    "`wind_mph`, with `wind_tavg`, the wind-adjusted mean. Normals and replays take the `drawn_` twin of each, whose "
    "gaps have a real day's scatter.",
)

STATION_WEIGHTS = table(
    "station_weights",
    "How stations are weighted for each class. The rows with a blank class are the whole system's.",
    {
        **CLASS,
        **STATION,
        "weight": column("share", "The station's share; a class's weights sum to 1."),
        "calendar_billed": column("flag", "Whether the class is billed by calendar month, and so takes its weather."),
    },
    key=["company", "class", "station"],
)

DEGREE_DAY_BASES = table("degree_day_bases", "The bases at which degree days are counted.", BASE, key=["base"])

HISTORY_CYCLES = table(
    "history_cycles",
    "The days that each cycle bills in each month of the weather record. Empty without a read schedule.",
    {
        **MONTH,
        "cycle": text("The cycle's number or name."),
        "start": column("day", "The first day billed."),
        "end": column("day", "The last day billed."),
        "generated": column("flag", "Whether the read schedule lacks this month, so that its dates are generated."),
    },
    key=["month", "cycle"],
)
CYCLE_PERIODS = renamed(
    HISTORY_CYCLES,
    "cycle_periods",
    "The days that each cycle bills in each month of history and the forecast. Empty without a read schedule.",
)

BILLING_CALENDAR = table(
    "billing_calendar",
    "The length of each billing month of the weather record, up to the forecast's origin.",
    {
        **MONTH,
        "billing_days": number("Days in the billing month, averaged over the cycles.", low=0),
        "calendar_days": column("integer", "Days in the calendar month."),
        "cycles": column("integer", "The number of cycles read; 0 without a read schedule."),
        "weight": column("share", "Without a read schedule, this month's share of the billing month.", nullable=True),
        "weight_is_set": column("flag", "The study sets the weight, so automatic models keep to it."),
    },
    key=["month"],
)
FORECAST_BILLING_CALENDAR = renamed(
    BILLING_CALENDAR, "forecast_billing_calendar", "The length of each billing month of the forecast."
)

NORMAL_YEARS = table(
    "normal_years",
    "The whole years of weather in the period that normals are taken from.",
    {**YEAR, "missing_days": column("integer", "Days that no station observed, which normals leave out.", low=0)},
    key=["year"],
)

NORMAL_WEATHER = table(
    "normal_weather",
    "Normals for 366 days; 28 February stands in for the 29th. With warming, those of the first forecast year.",
    {
        **STATION,
        **MONTH_OF_YEAR,
        "day": column("integer", "The day of the month.", low=1, high=31),
        **TEMPERATURES,
        "hdd": number("The average of the day's heating degrees, at base 65 °F or 18 °C.", low=0),
        "cdd": number("The average of the day's cooling degrees, at base 65 °F or 18 °C.", low=0),
    },
    key=["station", "month_of_year", "day"],
    extra="`hdd_BASE` and `cdd_BASE` for every base. With humidity, `thi` and `cdd_thi`; with wind, `wind_tavg` and "
    "`hdd_wind`.",
)

BILLING_DEGREE_DAYS = table(
    "billing_degree_days",
    "Observed degree days of each billing and calendar month, up to the forecast's origin.",
    {
        **STATION,
        **MONTH,
        **BASE,
        "hdd": number("Heating degree days of the billing month.", low=0),
        "cdd": number("Cooling degree days of the billing month.", low=0),
        "billing_days": number("Days in the billing month, averaged over the cycles.", low=0),
        "calendar_hdd": number("Heating degree days of the calendar month.", low=0),
        "calendar_cdd": number("Cooling degree days of the calendar month.", low=0),
        "max_hd": number("The calendar month's most heating degrees in one day.", low=0),
        "max_cd3": number("The calendar month's most cooling degrees in three days running.", low=0),
    },
    key=["station", "month", "base"],
    extra="With humidity, `cdd_thi` and `calendar_cdd_thi`; with wind, `hdd_wind` and `calendar_hdd_wind`.",
)
NORMAL_DEGREE_DAYS = renamed(
    BILLING_DEGREE_DAYS, "normal_degree_days", "The degree days that history's months would have had in normal weather."
)
FORECAST_DEGREE_DAYS = renamed(
    BILLING_DEGREE_DAYS, "forecast_degree_days", "Degree days as observed in history, then in the scenario's weather."
)

FORECAST_DAILY_WEATHER = table(
    "forecast_daily_weather",
    "The scenario's temperatures for each forecast day, with a typical year's extremes.",
    {**STATION, **DATE, **TEMPERATURES, "observed": column("flag", "Whether this is the date's actual weather.")},
    key=["station", "date"],
    extra="`thi` and `wind_tavg`, as in `daily_weather`.",
)

HOURLY_SPAN = table(
    "hourly_span",
    "The months that need hourly temperatures. It has no row in a study that forecasts no hours.",
    {
        "first_month": column("month", "The first month of the normal years, sales or hourly load."),
        "last_month": column("month", "The forecast's origin."),
    },
)

HOURLY_TEMPERATURE = table(
    "hourly_temperature",
    "The system's temperature in every hour of the normal years and of history, up to the forecast's origin.",
    {**HOUR, "temperature": number("The temperature: observed, or else drawn between the daily extremes.")},
    key=["hour_start_utc"],
)
FORECAST_HOURLY_TEMPERATURE = renamed(
    HOURLY_TEMPERATURE, "forecast_hourly_temperature", "The system's temperature in every forecast hour."
)

HOURLY_OFFSETS = table(
    "hourly_offsets",
    "What puts hours drawn from daily extremes on the footing of the hourly station. Empty without hourly weather.",
    {
        **MONTH_OF_YEAR,
        "hour": column("integer", "The hour's start, in local standard time.", low=0, high=23),
        "offset": number("Observed less drawn temperature, on average before the forecast's origin."),
    },
    key=["month_of_year", "hour"],
)
