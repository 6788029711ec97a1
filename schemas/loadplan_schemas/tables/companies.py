"""Companies or zones that have their own hourly load."""

from loadplan_schemas.columns import MONTH, column, number, table, text

LOAD_COMPANIES = table(
    "load_companies",
    "The companies that `hourly_load` names. It is empty where the load is the whole system's.",
    {"company": text("The company."), "share": column("share", "Its share of the system's mean load, to 0.1%.")},
    key=["company"],
)

COMPANY_WEATHER = table(
    "company_weather",
    "The weather behind each company's hours and peak. Its class models and layers keep the stations that were set.",
    {
        "company": text("The company."),
        "input": text("The file that the weather comes from.", choices=["weather", "hourly_weather"]),
        "source": text("A station of `weather`, or a company of `hourly_weather`."),
        "weight": column("share", "They sum to 1 for each company and file."),
    },
    key=["company", "input", "source"],
)

COMPANY_COINCIDENCE = table(
    "company_coincidence",
    "How far the companies' gross peaks have coincided in history.",
    {
        "month_of_year": column("integer", "1 for January, to 12.", low=1, high=12),
        "factor": number("The system's peak over the sum of their own; blank if never seen.", nullable=True),
        "noise_factor": number("The peak allowance of their summed hours over the mean of their own allowances."),
    },
    key=["month_of_year"],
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
