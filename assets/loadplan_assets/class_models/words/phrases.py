"""Terms, and the factors of a scale, as phrases."""

import calendar
from collections.abc import Iterable

from loadplan_assets.libraries.class_simulation.causes import blended_bases, causes_of
from loadplan_assets.libraries.regression.functions import MONTH_NAMES
from loadplan_assets.libraries.regression.variables import month_number, month_text
from loadplan_schemas.settings.term_syntax import Node

DEGREE_DAYS = {
    "hdd": "heating degree days",
    "cdd": "cooling degree days",
    "hdd_wind": "wind-adjusted heating degree days",
    "cdd_thi": "cooling degree days of the temperature-humidity index",
    "max_hd": "the coldest day's heating degrees",
    "max_cd3": "the hottest three days' cooling degrees",
}
NAMES = {
    "days": "days billed",
    "gdp": "GDP",
    "cpi": "the CPI",
    "price": "the real price",
    "long_run_price": "the ten-year average real price",
    "price_ratio": "the real price against the prior three years",
    "xheat": "XHeat (SAE heating)",
    "xcool": "XCool (SAE cooling)",
    "xlight": "XLight (SAE lighting)",
    "xother": "XOther (SAE other uses)",
    "heat_index": "the SAE heating index",
    "cool_index": "the SAE cooling index",
    "light_index": "the SAE lighting index",
    "other_index": "the SAE index of other uses",
    "heat_use": "heating's response to price and the economy",
    "cool_use": "cooling's response to price and the economy",
    "other_use": "other uses' response to price and the economy",
    "trend": "a linear trend",
    "months": "monthly binaries",
    "each_month": "monthly binaries",
    "constant": "a constant",
}
CALLS = {
    ("log", 1): "the logarithm of {}",
    ("lag", 1): "last month's {}",
    ("lag", 2): "{} lagged {} months",
    ("blend", 2): "{}",
    ("days", 1): "days billed",
    ("moving_average", 2): "the {1}-month average of {0}",
    ("growth", 1): "yearly growth in {}",
    ("growth", 2): "{1}-month growth in {0}",
    ("pdl", 3): "{} over lags 0 to {} (a polynomial distributed lag)",
    ("min", 2): "the lesser of {} and {}",
    ("max", 2): "the greater of {} and {}",
    ("trend", 1): "a linear trend from {}",
    ("damped_trend", 2): "a trend whose slope halves every {1} months after {0}",
    ("fourier", 1): "smooth seasonal waves",
    ("from", 1): "a step from {} on",
    ("until", 1): "a binary for the months to {}",
    ("between", 2): "a binary for {} to {}",
    ("customers", 1): "{} customers",
    ("sales", 1): "{} sales",
    ("use", 1): "{} use per customer",
}
LISTS = {"month": "a binary for", "months": "a binary for", "year": "a binary for", "each_month": "binaries for"}
OPERATORS = {"+": "plus", "-": "less", "*": "times", "/": "over", "^": "to the power"}
MONTHS = dict(zip(MONTH_NAMES, calendar.month_name[1:], strict=True))
LASTING_MONTHS = 2400
MARKET = ("population", "households")


def listed(items: Iterable[str]) -> str:
    *first, last = list(items) or [""]
    return f"{', '.join(first)} and {last}" if first else last


def phrase(node: Node, degrees: str) -> str:
    """What has no plainer name is given as it was written."""
    if parts := [call for _, call in blended_bases(node) if call.arguments]:
        bases = listed(dict.fromkeys(str(part.arguments[0]) for part in parts))
        return f"{DEGREE_DAYS[parts[0].text.removeprefix('calendar_')]} at {bases} {degrees}"
    if node.kind == "name":
        return NAMES.get(node.text, node.text.replace("_", " "))
    if node.kind == "operator":
        return _arithmetic(node, degrees)
    if node.text == "pattern":
        return f"a monthly pattern ({', '.join(map(str, node.arguments))})"
    if node.text in LISTS:
        return f"{LISTS[node.text]} {listed(MONTHS.get(one.text, one.text) for one in node.arguments)}"
    if template := CALLS.get((node.text, len(node.arguments))):
        return template.format(*(phrase(argument, degrees) for argument in node.arguments))
    return str(node)


def _arithmetic(node: Node, degrees: str) -> str:
    """A change of unit, or of billing days, says nothing of what drives a term."""
    left, right = node.arguments
    if node.text in "*/" and right.kind == "number":
        return phrase(left, degrees)
    if node.text == "*" and left.kind == "number":
        return phrase(right, degrees)
    if node.text == "/" and right.text == "days":
        retimed = left.text == "*" and left.arguments[1].text == "days"
        return phrase(left.arguments[0], degrees) if retimed else f"{phrase(left, degrees)} a day"
    if node.text == "/" and right.text in MARKET and left.kind != "number":
        return f"{phrase(left, degrees)} per {'household' if right.text == 'households' else 'person'}"
    sides = [
        f"({phrase(side, degrees)})"
        if side.bracketed(2 * (node.text not in "+-")) != str(side) and not blended_bases(side)
        else phrase(side, degrees)
        for side in node.arguments
    ]
    return f" {OPERATORS[node.text]} ".join(sides)


def factor_phrase(node: Node, degrees: str) -> str:
    """One factor of a scale; blank for a mere change of unit."""
    if not causes_of(node):
        return ""
    if node.text == "months" and causes_of(node) == {"season"}:
        return f"nothing outside {listed(MONTHS.get(month.text, month.text) for month in node.arguments)}"
    if node.kind == "operator":
        left, right = node.arguments
        if node.text == "^" and not causes_of(right):
            return f"an elasticity of {right} to {phrase(left, degrees)}"
        if node.text == "^" and left.kind == "number" and float(left.text) and (rate := _rate(float(left.text), right)):
            return rate
        if node.text == "/" and left.kind == "number":
            return f"an elasticity of -1 to {phrase(right, degrees)}"
    return f"a level in proportion to {phrase(node, degrees)}"


def _rate(base: float, power: Node) -> str:
    """A number to the power of a trend or a binary."""
    change, given = f"{base - 1:+.1%}", [argument.text for argument in power.arguments]
    match power:
        case Node(_, "trend"):
            return f"a trend of {base - 1:+.2%} a year{''.join(f' from {month}' for month in given)}"
        case Node("call", "damped_trend", (_, Node("number", months))):
            fading = f"halves every {_years(months)} ahead" if float(months) < LASTING_MONTHS else "lasts"
            return f"an unexplained drift of {base - 1:+.2%} a year, which {fading}"
        case Node(
            "call", "max", (Node("call", "damped_trend", (_, Node("number", months))), Node("sign", _, (years,)))
        ):
            return f"a further {base - 1:+.2%} a year in the last {years} years, which halves every {_years(months)}"
        case Node("call", "until", (Node("month", last),)):
            return f"a step of {1 / base - 1:+.1%} in {month_text(month_number(last) + 1)}"
        case Node("call", "between"):
            return f"{change} from {' to '.join(given)}"
        case Node("call", "from", (first,)):
            return f"a lasting {change} from {first}"
        case Node(
            "operator",
            "*",
            (
                Node("call", "from", (first,)),
                Node(
                    "call",
                    "max",
                    (Node("operator", "-", (Node("number", "1"), Node("call", "trend"))), Node("number", kept)),
                ),
            ),
        ):
            return f"{change} from {first}, of which {float(kept):.0%} stays after the first forecast year"
    return ""


def _years(months: str) -> str:
    return f"{float(months) / 12:.3g} years" if float(months) >= 24 else f"{months} months"
