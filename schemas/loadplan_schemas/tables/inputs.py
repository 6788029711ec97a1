"""The main input files, once read and cleaned."""

from loadplan_schemas.columns import CLASS, DATE, HOUR, MONTH, YEAR, column, input_table, number, table, text

SALES = ("billed_sales", "retail_sales", "billed", "usage", "consumption", "energy", "deliveries", "volume", "sold")
CUSTOMERS = ("customer_count", "number_of_customers", "no_of_customers", "custs", "cust", "accounts", "meters")
REVENUE = ("billed_revenue", "rev", "sales")
TAVG = (
    *("tmean", "mean_temp", "avg_temp", "avg_air_temp", "temp_moy", "mean", "avg", "average", "temperature", "temp"),
    *("avg_value", "mean_value", "tg", "tmk"),
)
TMAX = ("max_temp", "max_air_temp", "high_temp", "max", "maximum", "high", "hi", "max_value", "tx", "txk", "t2m_max")
TMIN = ("min_temp", "min_air_temp", "low_temp", "min", "minimum", "low", "lo", "min_value", "tn", "tnk", "t2m_min")
STATION = ("station_id", "climate_id", "id_climatologique", "stn_id", "station_name", "site", "location", "city")
AREA = ("county", "industry", "region", "geo_name", "geography")
LOAD = (
    *("rt_demand", "demand", "system_load", "actual_load", "total_load", "native_load", "net_load", "energy", "power"),
    *("actual", "metered", "integrated_load"),
)
TEMPERATURE = ("temp", "dry_bulb", "dry_bulb_temp", "hourly_dry_bulb_temp", "air_temp", "tmpf", "t2m")
CAPACITY = ("installed_capacity", "solar_capacity", "installed", "solar", "pv", "total")

SERIES = {"company": text("The company or zone; blank where one series covers the system.", default="")}
AIR = {
    "dew_point": number("The mean dew point, in the study's unit.", nullable=True),
    "humidity": number("Mean relative humidity, in percent.", nullable=True, low=0, high=100),
    "wind_mph": number("Mean wind speed. `wind_speed` with another unit is converted.", nullable=True, low=0),
}

EXAMPLE_STATION = "synthetic_example"
"""The station in the weather file that `loadplan init` writes, by which a run knows that it is still there."""

INPUT_SALES = input_table(
    "sales",
    "Monthly sales by class, or in a study with load alone its monthly sums. A month with no usable bill has no row.",
    {
        **CLASS,
        **MONTH,
        "sales_mwh": number("Billed sales.", synonyms=SALES),
        "customers": number("Customers billed.", nullable=True, low=0, synonyms=CUSTOMERS),
        "revenue_usd": number("Revenue, in the dollars of the day.", nullable=True, synonyms=REVENUE),
    },
    role="history",
    key=["company", "class", "month"],
    required=True,
)

INPUT_WEATHER = input_table(
    "weather",
    "Daily temperatures in the study's unit. A day with no reading has no row.",
    {
        "station": text("The weather station.", default="station", synonyms=STATION),
        **DATE,
        "tavg": number("The day's mean: as given, or else halfway between its extremes.", nullable=True, synonyms=TAVG),
        "tmax": number("The day's highest temperature.", nullable=True, synonyms=TMAX),
        "tmin": number("The day's lowest temperature.", nullable=True, synonyms=TMIN),
        **AIR,
    },
    role="history",
    key=["station", "date"],
    required=True,
)

INPUT_ECONOMICS = input_table(
    "economics",
    "Economic drivers, a row for each value.",
    {
        "driver": text(
            "The driver's name.", synonyms=["series", "series_id", "variable", "indicator", "measure", "description"]
        ),
        "area": text(
            "The county or industry that the value is for; blank for the whole territory.", default="", synonyms=AREA
        ),
        "month": column("month", "The first month of the period."),
        "months": column("integer", "The length of the period: 12, 3 or 1."),
        "value": number("The driver's mean over the period."),
    },
    role="both",
    key=["driver", "area", "month"],
)

INPUT_END_USES = input_table(
    "end_uses",
    "End-use paths: an intensity, or a saturation with an efficiency or a unit energy consumption.",
    {
        **YEAR,
        "sector": text("residential or commercial.", synonyms=["class"]),
        "building_type": text("A commercial building type; blank for the whole sector.", default=""),
        "end_use": text("The end use or type of equipment.", synonyms=["equipment", "appliance"]),
        "intensity": number("kWh a year for each household, or each square foot.", nullable=True, low=0),
        "saturation": column("share", "Units for each household, or the share of floor space.", nullable=True, high=5),
        "efficiency": number("Output for each unit of energy, such as SEER: higher is better.", nullable=True, low=0),
        "uec": number("Unit energy consumption, kWh a year: lower is better.", nullable=True, low=0),
    },
    role="both",
    key=["sector", "building_type", "end_use", "year"],
)

INPUT_READ_SCHEDULE = input_table(
    "read_schedule",
    "The days that each meter-read cycle bills in each month.",
    {
        **MONTH,
        "cycle": text(
            "The cycle's number or name.",
            synonyms=["read_cycle", "billing_cycle", "bill_cycle", "cycle_number", "cycle_no"],
        ),
        "start": column(
            "day",
            "The first day billed.",
            synonyms=["start_date", "from", "from_date", "first_day", "begin", "previous_read", "prior_read"],
        ),
        "end": column(
            "day",
            "The last day billed.",
            synonyms=["end_date", "to", "to_date", "last_day", "through", "read_date", "read"],
        ),
    },
    role="history",
    key=["month", "cycle"],
)

INPUT_HOURLY_LOAD = input_table(
    "hourly_load",
    "System load, without its spikes, dropouts and clock-change patches. An hour with no usable reading has no row.",
    {**HOUR, "load_mw": number("Mean load over the hour.", synonyms=LOAD), **SERIES},
    role="history",
    key=["company", "hour_start_utc"],
)

INPUT_HOURLY_WEATHER = input_table(
    "hourly_weather",
    "Hourly weather of the whole territory, or of each company. An hour with no temperature has no row.",
    {**HOUR, "temperature": number("The temperature, in the study's unit.", synonyms=TEMPERATURE), **AIR, **SERIES},
    role="history",
    key=["company", "hour_start_utc"],
)

INPUT_SOLAR = input_table(
    "solar",
    "Solar capacity behind the meter, past and, if known, future.",
    {**SERIES, **MONTH, "capacity_mw": number("Installed capacity.", low=0, synonyms=CAPACITY)},
    role="both",
    key=["company", "month"],
)

INPUT_SHAPES = input_table(
    "shapes",
    "Hourly shapes of a 365-day year, in local standard time.",
    {"hour_of_year": column("integer", "1 to 8,760.", low=1, high=8760, synonyms=["hour_of_the_year", "hoy"])},
    role="both",
    key=["hour_of_year"],
    extra="One column a shape.",
)

HISTORY_SPAN = table(
    "history_span",
    "The months that sales cover. The forecast starts in the month after, and nothing later shapes a model.",
    {
        "first_month": column("month", "The first month of sales."),
        "last_month": column("month", "The last month of sales: the forecast's origin."),
    },
)

SALES_BASIS = table(
    "sales_basis",
    "Where the sales history comes from.",
    {"load_alone": column("flag", "The study has no sales, so system load by calendar month stands for them.")},
)

LOAD_COVERAGE = table(
    "load_coverage",
    "The hours that the load of the system, or of each company, covers.",
    {
        **SERIES,
        "first_hour_utc": column("hour", "The start of its first hour."),
        "last_hour_utc": column("hour", "The start of its last hour."),
        "hours": column("integer", "The hours with a usable reading."),
    },
    key=["company"],
)

WEATHER_AGREEMENT = table(
    "weather_agreement",
    "Hourly temperatures against daily ones, in each month that has both.",
    {
        **SERIES,
        **MONTH,
        "days": column("integer", "The days that have both."),
        "hourly_mean": number("Their mean from the hourly input."),
        "daily_mean": number("Their mean from the daily input, at the station that is closest to the hourly one."),
    },
    key=["company", "month"],
)

CUSTOMER_CLASSES = table("customer_classes", "The classes that have sales.", CLASS, key=["company", "class"])

WEATHER_COVERAGE = table(
    "weather_coverage",
    "How far each station's readings cover the sales history.",
    {
        "station": text("The weather station."),
        "first_date": column("day", "Its first reading."),
        "last_date": column("day", "Its last reading."),
        "sales_share": column("share", "The share of the days with sales on which it has a reading."),
    },
    key=["station"],
)
