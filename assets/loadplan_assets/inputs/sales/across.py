"""Sales with the classes across the page: which columns are a class's sales, and which are something else."""

import re
from dataclasses import replace

from loadplan_assets.inputs.cells.names import MONEY, POWER, QUANTITIES, Heading, heading, words_of
from loadplan_assets.inputs.cells.numbers import looks_numeric
from loadplan_assets.inputs.layout.columns import Columns
from loadplan_assets.inputs.layout.parts import is_part
from loadplan_assets.inputs.layout.vocabulary import ABBREVIATIONS, TOTAL
from loadplan_assets.inputs.reading import quoted

MEASURES = {
    "price": r"(avg_|average_)?price",
    "customers": r"(number_of_|no_of_)?(customers?|custs?|cons|consumers|accounts|accts?|meters)(_count|_cnt)?|count",
    "revenue_usd": r"revenues?|rev",
    "sales_mwh": r"(billed_)?(sales|usage|consumption|deliveries|energy)",
}
GLUED = r"sales|usage|customers?|custs?|accounts|accts?|count|revenues?|rev|price"
NOT_A_CLASS = re.compile(
    r"(.*_)?(b?days|[a-z]?[hc]dd\d*|degree_days|temp(erature)?|peak|losses|fiscal_year|fy)(_\d+)?|"
    r"(bill(ing)?|cal|cycle|[nb])_?days?|(.*_)?(kva|kvarh?|upc|per_cust(omer)?|avg_use|average_use|load_factor)|"
    r"(.*_)?(dummy|binary|flag|index|trend)|[hc]dd.*|x_?(heat|cool|other)|"
    r"pop(ulation)?|(real_|personal_)?income|employment|emp|households|hh|gdp|grp|cpi|obs|id|quarter|qtr"
)
"""What a regression's worksheet holds beside sales. A class with such a name is kept if its header has a unit."""


def classes_across(columns: Columns) -> dict[str, dict[str, str | None]]:
    """The header of each class's sales, customers, revenue and price, as in `Residential MWh` or `RES_REV`."""
    sheet = columns.sheet
    numeric = [
        header for header in columns.rest if looks_numeric(sheet.cells[header]) and _may_be_a_class(columns, header)
    ]
    headings = _unglued(numeric)
    has_energy = any(each.unit not in POWER for each in headings.values())
    classes: dict[str, dict[str, str | None]] = {}
    for header, parted in headings.items():
        name, measure = _class_and_measure(parted)
        name = ABBREVIATIONS.get(name, name) if sheet.published else name
        if has_energy and parted.unit in POWER:  # billing demand
            continue
        if classes.setdefault(name, {}).setdefault(measure, header) != header:
            problem = f"{quoted(header)} and {quoted(str(classes[name][measure]))} seem to hold the same. Keep one."
            raise sheet.refusal("two_columns", problem)
    classes = {name: headers for name, headers in classes.items() if "sales_mwh" in headers}
    if classes.keys() & {"", "value"} or (columns.peek("sales_mwh") and not any(map(TOTAL.fullmatch, classes))):
        return {}
    if (
        any(heading(str(headers["sales_mwh"])).unit for headers in classes.values())
        and not columns.reading.options.unit
    ):
        # Beside columns that have a unit, one without is something else, such as billing days.
        classes = {name: headers for name, headers in classes.items() if heading(str(headers["sales_mwh"])).unit}
    for name, headers in classes.items():
        for measure, taken in headers.items():
            columns.take(taken, f"{measure} of {name}")
    return classes


def _may_be_a_class(columns: Columns, header: str) -> bool:
    given = heading(header)
    if given.unit in QUANTITIES or given.unit in MONEY:
        return not re.fullmatch(r"(.*_)?(peak|losses|upc|per_cust(omer)?|avg_use|average_use)|average|avg", given.name)
    is_flag = set(columns.sheet.cells[header].unique()) == {"0", "1"}
    is_code = is_part(header) and re.search(r"zip|postal|cycle|code|_id|number", words_of(header))
    return not (is_flag or is_code or given.unit or any(map(NOT_A_CLASS.fullmatch, (given.name, words_of(header)))))


def _unglued(headers: list[str]) -> dict[str, Heading]:
    """`ResSales` beside `ResCust` is a class and two measures. With no such pair, a header is its class's name."""
    headings = {header: heading(header) for header in headers}
    for pattern in (rf"(?P<stem>.{{2,}}?)_?(?P<measure>{GLUED})", rf"(?P<measure>{GLUED})_?(?P<stem>.{{2,}})"):
        found = {header: match for header, each in headings.items() if (match := re.fullmatch(pattern, each.name))}
        stems = [found[header]["stem"] if header in found else each.name for header, each in headings.items()]
        for header, match in found.items():
            if stems.count(match["stem"]) > 1 and not re.fullmatch("|".join(MEASURES.values()), headings[header].name):
                headings[header] = replace(headings[header], name=f"{match['stem']}_{match['measure']}")
    return headings


def _class_and_measure(header: Heading) -> tuple[str, str]:
    implied = "price" if header.per else "revenue_usd" if header.unit in MONEY else ""
    for measure, words in MEASURES.items():
        pattern = rf"^({words})(_|$)|_({words})$"
        if re.search(pattern, header.name) and (header.unit not in QUANTITIES or measure == "sales_mwh"):
            return re.sub(pattern, "", header.name, count=1), implied or measure
    return header.name, implied or "sales_mwh"
