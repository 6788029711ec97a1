"""Companies or zones that have their own hourly load."""

from loadplan_schemas.columns import MONTH, column, number, table, text

LOAD_COMPANIES = table(
    "load_companies",
    "The companies that `hourly_load` names. It is empty where the load is the whole system's.",
    {"company": text("The company."), "share": column("share", "Its share of the system's mean load, to 0.1%.")},
    key=["company"],
)

COMPANY_PEAKS = table(
    "company_peaks",
    "Each company's net energy and peak. A study with one hourly load has one company, whose name is blank.",
    {
        **MONTH,
        "company": text("The company."),
        "energy_mwh": number("Energy at the generator; the companies sum to `energy_forecast`."),
        "peak_mw": number("Its own peak, whenever that falls."),
        "coincident_mw": number("Its load in the system's peak hour; the companies sum to `peak_forecast`."),
        "diversity_mw": number("Its own peak less its coincident peak."),
    },
    key=["month", "company"],
)
