"""Observed, normal and forecast weather."""

from loadplan_schemas.columns import CLASS, DATE, HOUR, MONTH, column, number, renamed, table, text

STATION = {"station": text("The weather station.")}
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
)

STATION_WEIGHTS = table(
    "station_weights",
    "How stations are weighted for each class. The rows with a blank class are the whole system's.",
    {**CLASS, **STATION, "weight": column("share", "The station's share; a class's weights sum to 1.")},
    key=["company", "class", "station"],
)

BILLING_DEGREE_DAYS = table(
    "billing_degree_days",
    "Observed degree days of each billing and calendar month, up to the forecast's origin.",
    {
        **STATION,
        **MONTH,
        "base": number("The base temperature."),
        "hdd": number("Heating degree days of the billing month.", low=0),
        "cdd": number("Cooling degree days of the billing month.", low=0),
        "billing_days": number("Days in the billing month, averaged over the cycles.", low=0),
        "calendar_hdd": number("Heating degree days of the calendar month.", low=0),
        "calendar_cdd": number("Cooling degree days of the calendar month.", low=0),
        "max_hd": number("The calendar month's most heating degrees in one day.", low=0),
        "max_cd3": number("The calendar month's most cooling degrees in three days running.", low=0),
    },
    key=["station", "month", "base"],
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
    {**STATION, **DATE, **TEMPERATURES},
    key=["station", "date"],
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
