"""Large projects and large customers, which are forecast one by one."""

from loadplan_schemas.columns import CLASS, HOUR, MONTH, column, input_table, number, renamed, table, text
from loadplan_schemas.tables.hourly import HOUR_ENDING, MONTH_OF_YEAR

PROJECT = {"project": text("The project's name.", synonyms=["project_name", "name", "customer", "site", "project_id"])}
CUSTOMER = {"customer": text("The customer's name.", synonyms=["name", "account"])}
STATUS = {
    "status": text(
        "`begun` before sales end, `committed` by its stage or a likelihood of 1, or else `uncommitted`.",
        choices=["begun", "committed", "uncommitted"],
    )
}
PHASE = "_phase_"
"""Joins a project's name to its phase's."""
CASES = ("none", "committed", "expected", "all")

INPUT_PROJECTS = input_table(
    "projects",
    "The queue of large new loads, a row a project or phase. A column `phase` tells a project's rows apart.",
    {
        **PROJECT,
        "company": CLASS["company"],
        "class": text("Its class; by default the industrial or else the commercial one.", default=""),
        "start": column(
            "month",
            "Its first month of service, as requested.",
            synonyms=[
                *("start_date", "in_service", "in_service_date", "service_date", "energization_date"),
                *("requested_in_service", "requested_in_service_date", "requested_start", "requested_date"),
            ],
        ),
        "peak_mw": number("Its full demand, as requested.", low=0, synonyms=["requested_mw", "capacity_mw", "load_mw"]),
        "load_factor": column(
            "share", "Its mean demand over its peak; by default 0.8.", nullable=True, low=0.01, synonyms=["lf"]
        ),
        "ramp_months": number("Months from `start` to full demand, in equal steps.", default=0.0, low=0, high=600),
        "likelihood": column(
            "share",
            "The chance that it is built; by default its stage's.",
            nullable=True,
            synonyms=[
                *("probability", "prob", "likely", "chance", "probability_of_completion", "completion_probability"),
                *("probability_of_success", "likelihood_of_completion"),
            ],
        ),
        "stage": text(
            "`inquiry`, `study`, `signed`, `building`, `operating`, `withdrawn` or a stage of your own.",
            default="",
            synonyms=["status"],
        ),
        "realised": column(
            "share",
            "The share of its request that it will use, in place of the queue's.",
            nullable=True,
            synonyms=[
                *("realized", "realization", "realisation", "realization_rate", "realisation_rate"),
                *("realization_factor", "realisation_factor"),
            ],
        ),
        "delay_months": number("How late it will start, in place of the queue's.", nullable=True, low=0, high=600),
        "end": column("month", "Its last month of service.", nullable=True, synonyms=["end_date"]),
    },
    role="both",
    key=["project"],
)

PROJECT_QUEUE = table(
    "project_queue",
    "Each large project as the forecast takes it, from `projects` and `[layers.projects]`, unless it is withdrawn.",
    {
        **PROJECT,
        **CLASS,
        "stage": text("Its stage."),
        **STATUS,
        "start": column("month", "Its first month, as requested."),
        "expected_start": column("month", "Its first month, after any delay."),
        "requested_mw": number("Its full demand at the meter, as requested. Classes that share it have a row each."),
        "likelihood": column("share", "The chance that it is built."),
        "realised": column("share", "The share of its request that it uses if it is."),
        "expected_mw": number("The product of those three."),
    },
    key=["project", "company", "class"],
)

PROJECT_LOAD = table(
    "project_load",
    "Each project's load at the meter in the months that have any. The forecast carries it times `likelihood`.",
    {
        **PROJECT,
        **CLASS,
        **MONTH,
        "layer": text("The layer that holds it: `projects`, or its own name if it is in `study.toml`."),
        "shape": text("Its column of `shapes`; blank where it peaks with the system."),
        **STATUS,
        "likelihood": column("share", "The chance that it is built; 1 once it has begun."),
        "realised": column("share", "The share of its request that it uses if it is."),
        "peak_mw": number("Its demand if it is built, after the delay and the share realised."),
        "sales_mwh": number("Its calendar sales, likewise."),
        "requested_mw": number("Its demand in full and on time."),
        "requested_mwh": number("Its calendar sales, likewise."),
        "delay_months": number("How much later than requested it starts."),
    },
    key=["project", "company", "class", "month"],
)
PROJECT_HISTORY = renamed(PROJECT_LOAD, "project_history", "The planned load of projects that have begun, in history.")

PROJECT_CASES = table(
    "project_cases",
    "The forecast with `none` of the projects that have yet to begin, with the `committed` ones or `all` of them as "
    "requested, and with the `expected` load, which is the forecast itself.",
    {
        "year": column("integer", "The calendar year."),
        "projects": text("Which projects come.", choices=CASES),
        "projects_mw": number("Their demand at the meter in December, with those that have begun."),
        "energy_mwh": number("System energy in the year's forecast months."),
        "peak_mw": number("The year's peak in normal weather.", nullable=True),
        "peak_1_in_2_mw": number("The year's 1-in-2 peak.", nullable=True),
    },
    key=["year", "projects"],
)

INPUT_LARGE_CUSTOMERS = input_table(
    "large_customers",
    "Customers that are taken out of their class's history and forecast by hand, in rows after sales end.",
    {
        **CUSTOMER,
        **CLASS,
        **MONTH,
        "sales_mwh": number("Its sales in the month. Where blank, they follow its demand.", low=0, nullable=True),
        "peak_mw": number(
            "Its own highest demand in the month, as billed.",
            low=0,
            nullable=True,
            synonyms=["billing_demand_mw", "billing_peak_mw", "demand_mw"],
        ),
        "coincidence": column("share", "The share of that demand that falls on the system's peak.", nullable=True),
    },
    role="both",
    key=["customer", "company", "class", "month"],
)

INPUT_LARGE_CUSTOMER_LOAD = input_table(
    "large_customer_load",
    "The metered hours of any of the customers in `large_customers`.",
    {**CUSTOMER, **HOUR, "load_mw": number("Mean load over the hour.", low=0)},
    role="history",
    key=["customer", "hour_start_utc"],
)

LARGE_CUSTOMER_HISTORY = table(
    "large_customer_history",
    "Each large customer's past sales and demand, at the meter.",
    {
        **CUSTOMER,
        **CLASS,
        **MONTH,
        "sales_mwh": number("Its sales."),
        "peak_mw": number("Its own highest demand.", nullable=True),
        "coincident_mw": number("What it adds to the system's peak; blank where it is taken as flat.", nullable=True),
    },
    key=["customer", "company", "class", "month"],
)
LARGE_CUSTOMER_PROFILES = table(
    "large_customer_profiles",
    "The usual week of each large customer that has metered hours, over the last three years of them.",
    {
        **CUSTOMER,
        **MONTH_OF_YEAR,
        "weekday": column("integer", "1 for Monday, to 7.", low=1, high=7),
        **HOUR_ENDING,
        "ratio": number("The hour's load over the month's mean.", low=0),
    },
    key=["customer", "month_of_year", "weekday", "hour_ending"],
)
LARGE_CUSTOMER_FORECAST = renamed(
    LARGE_CUSTOMER_HISTORY, "large_customer_forecast", "Each large customer's forecast sales and demand, at the meter."
)
