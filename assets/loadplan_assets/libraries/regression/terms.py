"""From a written term to its columns of the design matrix."""

import calendar
from collections.abc import Iterator
from functools import lru_cache, reduce
from itertools import product
from math import prod
from typing import Any

import numpy as np

from loadplan_assets.libraries.regression.functions import DEGREE_DAYS, FUNCTIONS, MONTH_NAMES
from loadplan_assets.libraries.regression.variables import Variables, month_number
from loadplan_schemas.findings import did_you_mean
from loadplan_schemas.settings.term_syntax import Node, TermError, parse

MOST_COLUMNS = 150
OPERATORS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power}
WHOLE_NUMBERS = {"count": (1, 240), "degree": (0, 6), "harmonic": (1, 6), "year": (1900, 2200)}
FULL_MONTH_NAMES = {name.lower(): short for name, short in zip(calendar.month_name[1:], MONTH_NAMES, strict=True)}
BILLED_LATE = {*DEGREE_DAYS, "xheat", "xcool", "xlight", "xother", "days", "billing_days", "calendar_days"}
SAE_HINT = "SAE variables need inputs/end_uses.csv and a residential or commercial class."
HINTS = {
    "price": "A price needs revenue_usd in the sales file.",
    "customers": "It needs customers in the sales file, and a customer model cannot read its own result.",
    **dict.fromkeys(("xheat", "xcool", "xlight", "xother"), SAE_HINT),
}


@lru_cache(maxsize=4096)
def columns_of(term: str) -> dict[str, Node]:
    """A term's columns by name. Most terms have one; `fourier`, `pdl`, `months` and `each_month` have several."""
    return {str(node): node for node in _expanded(parse(term))}


def parts_of(node: Node) -> Iterator[Node]:
    yield node
    for argument in node.arguments:
        yield from parts_of(argument)


def evaluate(node: Node, variables: Variables) -> np.ndarray:
    """The value of one column in every month. Arithmetic with no answer gives NaN or infinity."""
    if node.kind == "number":
        return np.full(len(variables.months), float(node.text))
    if node.kind == "sign":
        return -evaluate(node.arguments[0], variables)
    if node.kind == "operator":
        return OPERATORS[node.text](*(evaluate(side, variables) for side in node.arguments))
    if node.kind == "name" and node.text in variables.series:
        return variables.series[node.text]
    if node.kind in ("month", "pair"):
        raise TermError(f"{node} belongs inside a function, as in month(2008-08) or pattern(dec=1).")
    if node.text not in FUNCTIONS or (node.kind == "name" and node.text in HINTS):
        raise TermError(_unknown(node, variables))
    if variables.calendar and _is_billing_delay(node):
        return evaluate(node.arguments[0], variables)
    return FUNCTIONS[node.text].compute(variables, *_arguments(node, variables))


def lacks_data(node: Node, variables: Variables) -> np.ndarray:
    """The months in which a column has no value for want of data, and not through its arithmetic."""
    missing = np.isnan(evaluate(node, variables))
    if not missing.any() or not node.arguments:
        return missing
    if node.kind != "call":
        return reduce(np.logical_or, (lacks_data(argument, variables) for argument in node.arguments))
    function, arguments = FUNCTIONS[node.text], _arguments(node, variables)
    for at, kind in enumerate(function.takes):
        if kind == "series":  # every function has a value at 1, so only the gaps in the data come through it
            arguments[at] = np.where(lacks_data(node.arguments[at], variables), np.nan, 1.0)
    return np.isnan(function.compute(variables, *arguments))


def _is_billing_delay(node: Node) -> bool:
    """Last month's weather is in a sales model because bills lag use."""
    if node.text != "lag" or [str(months) for months in node.arguments[1:]] not in ([], ["1"]):
        return False
    return any(part.text in BILLED_LATE for part in parts_of(node))


def _unknown(node: Node, variables: Variables) -> str:
    if node.kind == "call":
        return f"there is no function {node.text}. {did_you_mean(node.text, [*FUNCTIONS, 'fourier', 'each_month'])}"
    names = [name for name in variables.series if name.rpartition("_")[0] not in DEGREE_DAYS]
    names += ["trend", "days", "weekdays", "weekend_days", "months", "each_month"]
    return f'there is no variable "{node.text}". {HINTS.get(node.text) or did_you_mean(node.text, names)}'


def _arguments(node: Node, variables: Variables) -> list[Any]:
    function, given = FUNCTIONS[node.text], len(node.arguments)
    kinds = function.takes + function.takes[-1:] * (given - len(function.takes)) * function.repeats
    if not len(kinds) - function.optional <= given <= len(kinds):
        raise TermError(f"{node} has the wrong number of arguments. Write it as in {function.example}.")
    return [
        evaluate(argument, variables) if kind == "series" else _constant(argument, kind, function.example)
        for argument, kind in zip(node.arguments, kinds, strict=False)
    ]


def _constant(node: Node, kind: str, example: str) -> Any:
    """An argument that is not a series."""
    month_name = FULL_MONTH_NAMES.get(node.text, node.text)
    if kind == "class" and node.kind in ("name", "number"):
        return node.text
    if kind in ("month", "any month") and node.kind == "month":
        return month_number(node.text)
    if kind in ("month name", "any month") and node.kind == "name" and month_name in MONTH_NAMES:
        return month_name
    if kind == "pair" and node.kind == "pair" and month_name in MONTH_NAMES:
        return month_name, _constant(node.arguments[0], "number", example)
    if kind == "number" and node.kind == "sign":
        return -_constant(node.arguments[0], kind, example)
    value = float(node.text) if node.kind == "number" else np.nan
    if kind in WHOLE_NUMBERS:
        low, high = WHOLE_NUMBERS[kind]
        if value.is_integer() and low <= value <= high:
            return int(value)
        raise TermError(f"{node} should be a whole number from {low} to {high}, as in {example}.")
    if {"number": value >= 0, "share": 0 <= value <= 1, "positive": value > 0}.get(kind):
        return value
    wanted = {"share": "a share from 0 to 1", "positive": "above zero", "pair": "a month's name and its value"}
    raise TermError(f"{node} should be {wanted.get(kind, 'a ' + kind.removeprefix('any '))}, as in {example}.")


def _expanded(node: Node) -> list[Node]:
    name, arguments = node.text if node.kind in ("name", "call") else "", node.arguments
    if name == "fourier":
        order = _constant(arguments[0] if len(arguments) == 1 else node, "harmonic", "fourier(2)")
        waves = [parse(f"{wave}({cycles})") for cycles in range(1, order + 1) for wave in ("sin", "cos")]
        return waves[:11]  # cos(6) is zero in the middle of every month
    if name == "each_month" or (name == "months" and not arguments):
        chosen = [_constant(month, "month name", "each_month(jun, jul)") for month in arguments]
        return [parse(f"month({month})") for month in chosen or MONTH_NAMES[name == "months" :]]
    choices = [_expanded(argument) for argument in arguments]
    if name == "pdl" and len(arguments) == 3:
        degree = _constant(arguments[2], "degree", FUNCTIONS["pdl"].example)
        choices.append([Node("number", str(power)) for power in range(degree + 1)])
    if prod(map(len, choices)) > MOST_COLUMNS:
        raise TermError(f"it has more than {MOST_COLUMNS} columns.")
    return [Node(node.kind, node.text, chosen) for chosen in product(*choices)]
