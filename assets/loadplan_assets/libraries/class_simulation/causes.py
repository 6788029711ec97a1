"""What each part of a term stands for: customers, the economy, price, equipment, weather, a drift or an event."""

from collections.abc import Iterator
from functools import lru_cache
from math import prod
from typing import Literal

from loadplan_assets.libraries.regression.functions import DEGREE_DAYS, FUNCTIONS
from loadplan_schemas.settings.term_syntax import Node

Cause = Literal[
    "weather", "days", "customers", "economy", "price", "efficiency", "drift", "events", "other", "season", "sae"
]
"""A `season` is the same every year. An `sae` variable holds several of the others."""

NAMED: dict[Cause, tuple[str, ...]] = {
    "weather": DEGREE_DAYS,
    "days": ("days", "billing_days", "calendar_days", "weekdays", "weekend_days"),
    "customers": ("customers", "population", "households"),
    "efficiency": ("heat_index", "cool_index", "light_index", "other_index", "light_multiplier", "other_multiplier"),
    "drift": ("trend", "damped_trend"),
    "events": ("year", "from", "until", "between"),
    "other": ("sales", "use"),
    "season": ("month", "months", "each_month", "pattern", "sin", "cos", "fourier"),
    "sae": ("xheat", "xcool", "xlight", "xother", "heat_use", "cool_use", "other_use"),
}
CAUSE_OF = {name: cause for cause, names in NAMED.items() for name in names}


@lru_cache(maxsize=4096)
def atoms(node: Node) -> tuple[tuple[Node, Cause], ...]:
    """The smallest parts of a term that each have one cause, in the order written."""
    if cause := own_cause(node):
        return ((node, cause),)
    return tuple(atom for argument in node.arguments for atom in atoms(argument))


def causes_of(node: Node) -> set[Cause]:
    return {cause for _, cause in atoms(node)}


def own_cause(node: Node) -> Cause | None:
    """None for a number, and for arithmetic whose parts have causes of their own."""
    if node.kind == "operator":
        left, right = node.arguments
        if node.text == "/" and causes_of(left) == {"economy"} and causes_of(right) == {"customers"}:
            return "economy"  # output a head
        return "events" if node.text == "*" and own_cause(left) == "events" and right.text in ("min", "max") else None
    if node.kind == "call" and node.text in FUNCTIONS and "series" in FUNCTIONS[node.text].takes:
        return None
    if node.kind not in ("name", "call"):
        return None
    if node.text in ("month", "months") and any(argument.kind == "month" for argument in node.arguments):
        return "events"
    name = node.text.rpartition("_")[0] if node.text.rpartition("_")[0] in DEGREE_DAYS else node.text
    return CAUSE_OF.get(node.text) or CAUSE_OF.get(name) or ("price" if "price" in name else "economy")


def factors(node: Node) -> Iterator[Node]:
    """The parts of a product."""
    if node.kind == "operator" and node.text == "*" and not own_cause(node):
        for side in node.arguments:
            yield from factors(side)
    else:
        yield node


def blended_bases(node: Node) -> list[tuple[float, Node]]:
    """Each weight and call of a weighted sum of one kind of degree day; nothing for any other term."""
    if node.kind == "operator" and node.text == "+":
        left, right = map(blended_bases, node.arguments)
        return left + right if left and right and left[0][1].text == right[0][1].text else []
    *weights, call = factors(node)
    if call.kind != "call" or call.text not in DEGREE_DAYS or any(weight.kind != "number" for weight in weights):
        return []
    return [(prod(float(weight.text) for weight in weights), call)]
