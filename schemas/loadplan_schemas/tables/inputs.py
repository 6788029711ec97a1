"""The main input files, once read and cleaned."""

from loadplan_schemas.columns import CLASS, DATE, HOUR, MONTH, YEAR, column, input_table, number, table, text

INPUT_SALES = input_table(
    "sales",
    "Monthly sales by class. Every class ends in the same month; a month with no usable bill has no row.",
    {
        **CLASS,
        **MONTH,
        "sales_mwh": number("Billed sales."),
        "customers": number("Customers billed.", nullable=True, low=0),
        "revenue_usd": number("Revenue, in the dollars of the day.", nullable=True),
    },
    role="history",
    key=["company", "class", "month"],
    required=True,
)

INPUT_WEATHER = input_table(
    "weather",
    "Daily temperatures in the study's unit. A day with no reading has no row.",
    {
        "station": text("The weather station.", default="station"),
        **DATE,
        "tavg": number("The day's mean: as given, or else halfway between its extremes."),
        "tmax": number("The day's highest temperature.", nullable=True),
        "tmin": number("The day's lowest temperature.", nullable=True),
    },
    role="history",
    key=["station", "date"],
    required=True,
)

INPUT_ECONOMICS = input_table(
    "economics",
    "Economic drivers, a row for each value.",
    {
        "driver": text("The driver's name."),
        "area": text("The county or industry that the value is for; blank for the whole territory.", default=""),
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
        "sector": text("residential or commercial."),
        "building_type": text("A commercial building type; blank for the whole sector.", default=""),
        "end_use": text("The end use or type of equipment."),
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
        "cycle": text("The cycle's number or name."),
        "start": column("day", "The first day billed."),
        "end": column("day", "The last day billed."),
    },
    role="history",
    key=["month", "cycle"],
)

INPUT_HOURLY_LOAD = input_table(
    "hourly_load",
    "System load, without its spikes, dropouts and clock-change patches. An hour with no usable reading has no row.",
    {**HOUR, "load_mw": number("Mean load over the hour.")},
    role="history",
    key=["hour_start_utc"],
)

INPUT_HOURLY_WEATHER = input_table(
    "hourly_weather",
    "Hourly temperatures for the whole territory. An hour with no reading has no row.",
    {**HOUR, "temperature": number("The temperature, in the study's unit.")},
    role="history",
    key=["hour_start_utc"],
)

INPUT_SOLAR = input_table(
    "solar",
    "Solar capacity behind the meter, past and, if known, future.",
    {**MONTH, "capacity_mw": number("Installed capacity.", low=0)},
    role="both",
    key=["month"],
)

INPUT_SHAPES = input_table(
    "shapes",
    "Hourly shapes of a 365-day year, in local standard time.",
    {"hour_of_year": column("integer", "1 to 8,760.", low=1, high=8760)},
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

CUSTOMER_CLASSES = table("customer_classes", "The classes that have sales.", CLASS, key=["company", "class"])
