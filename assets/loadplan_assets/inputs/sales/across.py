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
GLUED = {
    "sales": r"sales|usage|energy|use",
    "customers": r"customers?|custs?|accounts|accts?|count|cnt|number|num|bills|meters|connections|premises",
    "revenue": r"revenues?|rev",
    "price": r"price",
    "peak": r"kw|demand|dmd|upc|avguse",
}
"""Words that name a measure only beside another column of the same class. Nothing under `peak` is read."""

NOT_A_CLASS = re.compile(
    r"(.*_)?(days|[hc]dd\d*|degree_days|temp(erature)?|peak|losses|fiscal_year|fy)(_\d+)?|"
    r"(.*_)?(kva|kvarh?|upc|per_cust(omer)?|avg_use|average_use|load_factor)"
)
REGRESSOR = re.compile(
    r"(bill(ing)?|cal|cycle|[nb])_?days?|.*[hc]dd(_?\d+)?|[hc]dd.*|x_?(heat|cool|other)|(.*_)?(dummy|flag|trend)|"
    r"pop(ulation)?|(real_|personal_)?income|employment|households|gdp|grp|cpi|index|obs|id|quarter|qtr"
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
    given, words = heading(header), words_of(header)
    if NOT_A_CLASS.fullmatch(given.name) or given.unit:
        return not NOT_A_CLASS.fullmatch(given.name) and given.unit in QUANTITIES | MONEY
    is_flag = set(columns.sheet.cells[header].unique()) == {"0", "1"}
    is_code = is_part(header) and re.search(r"zip|postal|cycle|code|_id|number", words)
    return not (is_flag or is_code or NOT_A_CLASS.fullmatch(words) or REGRESSOR.fullmatch(words))


def _unglued(headers: list[str]) -> dict[str, Heading]:
    """`ResSales` beside `ResCust` is a class and two measures. With no such pair, a header is its class's name."""
    headings = {header: heading(header) for header in headers}
    glued = {header: found for header, each in headings.items() if (found := _stem_and_measure(each))}
    sold = {stem: header for header, (stem, measure) in glued.items() if measure == "sales"}
    plain = {_class_and_measure(each) for header, each in headings.items() if header not in glued}
    for header, (stem, measure) in glued.items():
        if measure != "sales" and stem in sold:
            # Sales that have a unit were never in doubt, so their class keeps its whole name.
            own = heading(sold[stem])
            name = own.name if own.unit else stem
            headings[sold[stem]], headings[header] = (
                replace(own, name=name),
                replace(headings[header], name=f"{name}_{measure}"),
            )
        elif measure not in ("sales", "peak") and (stem, "sales_mwh") in plain:
            headings[header] = replace(headings[header], name=f"{stem}_{measure}")
    return {header: each for header, each in headings.items() if not NOT_A_CLASS.fullmatch(each.name)}


def _stem_and_measure(header: Heading) -> tuple[str, str] | None:
    if _class_and_measure(header)[0] != header.name:
        return None
    for measure, words in reversed(GLUED.items()):
        found = re.fullmatch(rf"(.{{2,}}?)_?(?:{words})", header.name) or re.fullmatch(
            rf"(?:{words})_?(.{{2,}})", header.name
        )
        if found and (measure == "sales" or header.unit not in QUANTITIES):
            return found[1], measure
    return None


def _class_and_measure(header: Heading) -> tuple[str, str]:
    implied = "price" if header.per else "revenue_usd" if header.unit in MONEY else ""
    for measure, words in MEASURES.items():
        pattern = rf"^({words})(_|$)|_({words})$"
        if re.search(pattern, header.name) and (header.unit not in QUANTITIES or measure == "sales_mwh"):
            return re.sub(pattern, "", header.name, count=1), implied or measure
    return header.name, implied or "sales_mwh"
