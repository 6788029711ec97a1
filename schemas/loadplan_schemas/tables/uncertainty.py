"""How far the forecast may miss: bands and 1-in-N peaks."""

from loadplan_schemas.columns import CLASS, MONTH, YEAR, column, number, table, text
from loadplan_schemas.tables.net_peaks import WEATHER_YEAR
from loadplan_schemas.tables.peak import WHEN

RETURN_PERIODS = (5, 10, 20, 40)
ONE_IN_N = {f"peak_1_in_{n}_mw": number(f"The peak exceeded in one year in {n}.") for n in RETURN_PERIODS}
SERIES = {
    "measure": text("What is forecast; sales are as billed.", choices=["sales", "energy", "peak"]),
    "company": text("The company; blank for a total, and in a study that has only one."),
    "class": text("The customer class; blank for total sales, energy and peak."),
}
BAND = {
    "unit": text("The unit of the figures in the row."),
    "forecast": number("The forecast, net of all layers."),
    "model_sd": number("The standard deviation from all but weather: monthly error, drift and projects.", low=0),
    "weather_sd": number("The standard deviation from weather; 0 where the weather is observed.", low=0),
    "sd": number("The standard deviation from both.", low=0),
    "lower_95": number("The lower 95% limit."),
    "upper_95": number("The upper 95% limit."),
    "project_sd": number("The part of `model_sd` that is the chance that projects come or not.", low=0),
}

FORECAST_ERRORS = table(
    "forecast_errors",
    "The model errors measured on history, as shares of the load.",
    {
        **SERIES,
        "month_of_year": column("integer", "1 to 12.", low=1, high=12),
        "noise": number("The standard deviation of one month's error; 0 where its model gives that.", low=0),
        "drift": number("The standard deviation of a year's change in the level.", low=0),
        "persistence": column("share", "For the peak: the share of the noise's variance that a season's months share."),
    },
    key=[*SERIES, "month_of_year"],
)

ERROR_CORRELATIONS = table(
    "error_correlations",
    "How the classes' model errors move together.",
    {
        **CLASS,
        "other_company": text("The second class's company."),
        "other_class": text("The second class."),
        "noise": number("The correlation of their monthly errors."),
        "drift": number("The correlation of their changes in level."),
    },
    key=["company", "class", "other_company", "other_class"],
)

DIRECT_ENERGY_ERRORS = table(
    "direct_energy_errors",
    "The direct energy model's own error in each forecast month, given weather and drivers.",
    {
        **MONTH,
        "deviation_mwh": number("Its standard deviation.", low=0),
        "year_deviation_mwh": number("The same, for the sum of the year's forecast months.", low=0),
    },
    key=["month"],
)

DIRECT_ENERGY_REPLAY = table(
    "direct_energy_replay",
    "What the direct energy model predicts for each forecast month in the weather of each normal year.",
    {**MONTH, **WEATHER_YEAR, "energy_mwh": number("Gross energy at the generator.")},
    key=["month", "weather_year"],
)

PEAK_FORECAST = table(
    "peak_forecast",
    "The coincident net peak of each forecast month, and the peaks of rarer years.",
    {
        **MONTH,
        "peak_mw": number("The peak in the scenario's weather, or as `hourly.calibrate_to` raises it."),
        **ONE_IN_N,
        **WHEN,
    },
    key=["month"],
)

SEASONAL_PEAKS = table(
    "seasonal_peaks",
    "The net peak of each whole season and each whole year in the forecast.",
    {
        "season": text("The season, or `year` for the calendar year."),
        "year": column("integer", "The year in which the season begins."),
        "month": column("month", "The month with the highest forecast peak."),
        "peak_mw": number("That month's peak."),
        "peak_1_in_2_mw": number("The peak exceeded in one year in 2. It is higher: any of the months may set it."),
        **ONE_IN_N,
        **WHEN,
    },
    key=["season", "year"],
)

MONTHLY_BANDS = table(
    "monthly_bands",
    "Standard deviations and 95% limits of sales, energy and peak in each forecast month.",
    {**SERIES, **MONTH, **BAND},
    key=[*SERIES, "month"],
)

YEARLY_BANDS = table(
    "yearly_bands",
    "Standard deviations and 95% limits of sales, energy and peak in each whole forecast year.",
    {**SERIES, **YEAR, **BAND},
    key=[*SERIES, "year"],
)
