"""The hourly model, and hourly load before any layer."""

from loadplan_schemas.columns import CLASS, HOUR, MONTH, column, input_table, number, renamed, table, text
from loadplan_schemas.tables.models import WEATHER_PARTS

HOUR_ENDING = {"hour_ending": column("integer", "The hour of the local day, 1 to 24.", low=1, high=24)}
MONTH_OF_YEAR = {"month_of_year": column("integer", "1 for January, to 12.", low=1, high=12)}
DAY_TYPE = {"day_type": text("The kind of day; a holiday is a Sunday.", choices=["weekday", "saturday", "sunday"])}
FIT = {
    "hours": column("integer", "The hours fitted."),
    "r_squared": number("The share of the variance of load that is explained.", nullable=True),
    "mape": number("The mean absolute error, in percent of load.", nullable=True),
    "rmse_mw": number("The root mean square error.", nullable=True),
}

INPUT_CLASS_LOAD = input_table(
    "class_load",
    "Each class's hourly load from load research. Only its shape counts, so it may be a sample or a customer's mean.",
    {**CLASS, **HOUR, "load_mw": number("Mean load over the hour.", low=0)},
    role="history",
    key=["company", "class", "hour_start_utc"],
)

HOURLY_MODEL = table(
    "hourly_model",
    "The hourly model in use, and how well it fits. It has one row, or none in a study with no hourly model.",
    {
        "method": text("The method.", choices=["splines", "lagged", "class_shapes"]),
        "holidays": text("Whose public holidays apply."),
        "first_date": column("day", "The first day fitted.", nullable=True),
        "last_date": column("day", "The last day fitted.", nullable=True),
        **FIT,
    },
)

HOURLY_COEFFICIENTS = table(
    "hourly_coefficients",
    "The regression for each hour of the day: load is the sum of each coefficient times its term.",
    {
        **HOUR_ENDING,
        "term": text("The variable. Temperatures are in °F, whatever the study's unit."),
        "low": number("The variable, or T in a month's terms, is held at or above this.", nullable=True),
        "high": number("It is held at or below this.", nullable=True),
        "coefficient": number("MW for each unit of the variable."),
    },
)

HOURLY_STATISTICS = table(
    "hourly_statistics",
    "How well the hourly model fits each hour of the day, from weather and the calendar alone.",
    {**HOUR_ENDING, **FIT},
    key=["hour_ending"],
)

HOURLY_FIT = table(
    "hourly_fit",
    "The hours that the hourly model was fitted to.",
    {**HOUR, "load_mw": number("Gross load."), "fitted_mw": number("What the model gives from weather and calendar.")},
    key=["hour_start_utc"],
)

MILD_DAY_LOAD = table(
    "mild_day_load",
    "The hourly regression's load on mild days. Load above it counts as heating or cooling.",
    {**DAY_TYPE, **HOUR_ENDING, "load_mw": number("Mean load.")},
    key=["day_type", "hour_ending"],
)

CLASS_PROFILES = table(
    "class_profiles",
    "Each class's average day, by month and kind of day.",
    {**CLASS, **MONTH_OF_YEAR, **DAY_TYPE, **HOUR_ENDING, "ratio": number("The hour's load over the day's mean.")},
    key=["company", "class", "month_of_year", "day_type", "hour_ending"],
)

CLASS_DAILY_MODELS = table(
    "class_daily_models",
    "Each class's mean daily load in each month, from the kind of day and the weather, in the unit of its load file.",
    {
        **CLASS,
        **MONTH_OF_YEAR,
        "weekday": number("Load on a weekday with no heating or cooling."),
        "saturday": number("The same on a Saturday."),
        "sunday": number("The same on a Sunday or holiday."),
        "heating": number("Load for each degree that the day's mean is below 60 °F."),
        "cooling": number("Load for each degree that it is above 65 °F."),
        "days": column("integer", "The days fitted."),
        "mape": number("The mean absolute error, in percent of daily load."),
    },
    key=["company", "class", "month_of_year"],
)

PEAK_ALLOWANCE = table(
    "peak_allowance",
    "How a month's actual peak compares with its highest fitted hour.",
    {
        **MONTH_OF_YEAR,
        "allowance": number("The expected peak over the highest predicted hour.", low=0),
        "deviation": number("The standard deviation of that ratio.", low=0),
        "rivals": number(
            "What the days near the highest usually add to it, as a ratio. It is in the allowance.", low=1
        ),
    },
    key=["month_of_year"],
)

WEATHER_YEAR_PEAKS = table(
    "weather_year_peaks",
    "What the hourly model gives, at its latest level, in the weather of each past month.",
    {
        **MONTH,
        "energy_mwh": number("Gross energy."),
        "heating_mwh": number("The part that is heating; 0 for class shapes."),
        "cooling_mwh": number("The part that is cooling; 0 for class shapes."),
        "peak_mw": number("The expected gross peak."),
    },
    key=["month"],
)

HOURLY_SHAPE = table(
    "hourly_shape",
    "What the hourly model predicts in the scenario's weather, before growth and calibration.",
    {**HOUR, "load_mw": number("Predicted load.", low=0)},
    key=["hour_start_utc"],
    extra="One column a component of the load: `base_mw`, `heating_mw` and `cooling_mw`, or `class_CLASS_mw`.",
)

NORMAL_CLASS_FORECAST = table(
    "normal_class_forecast",
    "The class forecast in the normal weather of the origin, whatever the scenario's. Peaks grow with its parts.",
    {**CLASS, **MONTH, "calendar_mwh": number("Gross calendar sales."), **WEATHER_PARTS},
    key=["company", "class", "month"],
)
ORIGIN_YEAR_SALES = renamed(
    NORMAL_CLASS_FORECAST,
    "origin_year_sales",
    "The first twelve forecast months with drivers, prices and end uses held. The hours' growth is measured from it.",
)

SHAPE_GROWTH = table(
    "shape_growth",
    "How each component of the hourly shape is scaled in each forecast month, to follow the class forecasts.",
    {
        **MONTH,
        "component": text("The column of `hourly_shape`."),
        "factor": number("What the component is multiplied by.", low=0),
        "energy_mwh": number("The component's energy, once grown."),
    },
    key=["month", "component"],
)

NORMAL_YEAR_HOURS = table(
    "normal_year_hours",
    "The hours that could be each month's peak, as the hourly model gives them in the weather of each normal year.",
    {**MONTH, "rank": column("integer", "0 for the mean; 1 to 24 for each hour's highest day, and so on.", low=0)},
    key=["month", "rank"],
    extra="Each component of `hourly_shape`, what one more °F adds as `COMPONENT_per_degree`, and `temperature` in °F.",
)

NORMAL_YEAR_WARMING = table(
    "normal_year_warming",
    "How much warmer the scenario's normal weather is than the years in `normal_year_hours`, in °F.",
    {
        **MONTH,
        "high": number("In the month's hottest hour."),
        "low": number("In its coldest."),
        "mean": number("On average."),
    },
    key=["month"],
)

SHAPE_PEAK = table(
    "shape_peak",
    "The gross monthly peak that the hourly model implies for the scenario's energy.",
    {
        **MONTH,
        "peak_mw": number("The expected peak.", low=0),
        "normal_mw": number("The same in the weather of the normal years as it was, with no warming.", low=0),
    },
    key=["month"],
)

GROSS_HOURLY = table(
    "gross_hourly",
    "Hourly load calibrated to monthly energy and peak, before layers.",
    {**HOUR, "load_mw": number("Gross load at the generator.", low=0)},
    key=["hour_start_utc"],
)
