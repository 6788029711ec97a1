"""The other names that people give to the columns that many inputs share."""

import re
from functools import lru_cache

from loadplan_assets.inputs.cells.names import heading
from loadplan_schemas.columns import Table, facts_of

FIRST_COLUMN, BLOCK = "(first column)", "(heading above)"
"""The headers given to a first column that has none, and to the headings of a table's blocks."""

SYNONYMS = {
    "month": (
        *("billing_month", "month_name", "bill_month", "revenue_month", "year_month", "month_year", "yyyymm", "mois"),
        *("mo", "mon", "period", "periode", "billing_period", "date", "observation_date", "month_start", "month_end"),
        *("month_ending", "time", "ref_date", "time_period"),
    ),
    "date": (
        "date_time",
        "date_heure",
        "observation_date",
        "obs_date",
        "gas_day",
        "day",
        "time",
        "timestamp",
        "yyyymmdd",
        "settlement_date",
        "trading_date",
        "delivery_date",
    ),
    "year": ("yr", "calendar_year", "annee"),
    "quarter": ("qtr", "year_quarter"),
    "day": ("day_of_month", "jour", "dy"),
    "class": (
        *("customer_class", "rate_class", "revenue_class", "class_name", "sector", "sector_name", "customer_type"),
        *("segment", "category", "rate_group", "rate"),
    ),
    "company": ("operating_company", "opco", "utility", "utility_name"),
    "price": ("average_price", "avg_price", "average_rate"),
    "state": ("state_code", "state_id", "province"),
    "zone": ("load_zone", "load_area", "region", "region_code", "balancing_authority", "station", "name"),
    "measure": ("metric", "variable", "item", "quantity"),
    "value": ("obs_value", "amount"),
}
ZONE_HEADERS = ("zone", "loadzone")
"""The spellings of a column whose zones may be the companies."""
ABBREVIATIONS = {
    "res": "residential",
    "com": "commercial",
    "ind": "industrial",
    "tra": "transportation",
    "oth": "other",
}
QUALIFIER = re.compile(r"^((total|avg|average|monthly|actual|billed|cumulative)_)+|_(total|actual|billed)$")
TOTAL = re.compile(
    r"(.*_)?(grand|sub)?totals?(_.*)?|tot|sum|all(_(classes|sectors|customers|companies|counties|rates))?"
)
BARE_TOTAL = re.compile(r"(grand_?|sub_?|system_)?totals?")
SUMMARY = re.compile(rf"{TOTAL.pattern}|(.*_)?(annual|ytd|year_to_date|average|avg|mean)(_.*)?|half\d|m13|max|min|peak")
TIME_HEADER = re.compile(
    r"(date|time|stamp|hours?|hr|he|hb|end(ing)?|begin(ning)?|start(ing)?|utc|gmt|local|interval|period|of|at|day|"
    r"oper(ating)?|opr|delivery|standard|prevailing|lst|dt|[ecmp][sdp]t|mtu|settlement|trading|valid|cet|cest){1,7}"
)


@lru_cache(maxsize=8192)
def spelling(name: str) -> str:
    """The form in which headers are compared: `Temperature, max. (°C)` and `MaxTemp` are the same."""
    joined = heading(name).name.replace("_", "").replace("temperature", "temp").replace("temp2m", "temp")
    joined = joined.removeprefix("daily")
    joined = joined.replace("maximum", "max").replace("minimum", "min").replace("average", "avg")
    return re.sub(r"^temp(max|min|avg|mean|high|low)$", r"\1temp", joined).removesuffix("s")


def names_for(schema: Table, column: str) -> list[str]:
    """What a column may be called, best first."""
    own = facts_of(schema.columns[column])["synonyms"] if column in schema.columns else ()
    return [spelling(name) for name in (column, *own, *SYNONYMS.get(column, ()))]
