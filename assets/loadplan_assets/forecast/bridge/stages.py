"""Each month's change from a year before, by cause: the causes are brought up to date one at a time."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from loadplan_assets.libraries.class_simulation.actuals import USE_UNITS, ratio
from loadplan_assets.libraries.class_simulation.causes import Cause, atoms, own_cause
from loadplan_assets.libraries.class_simulation.roster import Group
from loadplan_assets.libraries.class_simulation.simulation import Simulation
from loadplan_assets.libraries.regression import FittedModel, Variables
from loadplan_assets.libraries.regression.functions import BILLED_DEGREE_DAYS, days
from loadplan_assets.libraries.regression.terms import evaluate
from loadplan_schemas.settings.term_syntax import Node, parse

ORDER: tuple[Cause, ...] = ("weather", "days", "customers", "economy", "price", "efficiency", "drift", "events")


def yearly_changes(billed: Simulation, group: Group) -> dict[str, np.ndarray]:
    """What each cause adds to a group's sales in each month, against the same month a year before."""
    quantity = "use" if group.settings.use else "sales"
    model, actuals = billed.models.fitted.get(group.model_name(quantity)), billed.models.actuals
    if model is None:
        return dict.fromkeys(ORDER, np.zeros(len(actuals.months)))
    with np.errstate(all="ignore"):
        stages = _predictions(model, billed.variables(group, quantity))
        if quantity == "use":
            stages = stages * _staged(billed.of_group(group, "customers"), "customers") / USE_UNITS[actuals.fuel]
        changes = np.diff(np.where(actuals.ahead, stages.clip(0), stages), axis=0)
    return dict(zip(ORDER, np.where(np.isfinite(changes), changes, 0), strict=True))


def _staged(values: np.ndarray, cause: Cause) -> np.ndarray:
    """A row a stage: last year's values until the cause's turn, and then this year's. Any other cause has no turn."""
    turn = ORDER.index(cause) if cause in ORDER else len(ORDER)
    return np.where(np.arange(len(ORDER) + 1)[:, None] > turn, values, np.r_[values[:12], values[:-12]])


def _predictions(model: FittedModel, variables: Variables) -> np.ndarray:
    """History's residuals, and the error carried from them, are part of the drift."""
    equation = model.equation
    scale, columns = parse(equation.settings.scale or "1"), [node for _, node in equation.columns.values()]
    parts = dict(atom for node in (scale, *columns) for atom in atoms(node))
    staged = replace(
        variables, series={str(atom): _atom(atom, cause, variables) for atom, cause in parts.items()}, padded=True
    )
    terms = (
        value * evaluate(_named(node), staged) for value, node in zip(model.estimate.coefficients, columns, strict=True)
    )
    return equation.in_own_unit(
        sum(terms, _staged(model.errors(variables.months), "drift")), evaluate(_named(scale), staged)
    )


@lru_cache(maxsize=4096)
def _named(node: Node) -> Node:
    """The term with a name in place of each atom, so that it reads the atom's stages."""
    return Node("name", str(node)) if own_cause(node) else replace(node, arguments=tuple(map(_named, node.arguments)))


def _atom(atom: Node, cause: Cause, variables: Variables) -> np.ndarray:
    values = evaluate(atom, variables)
    if cause == "sae":  # one that came whole, in the economics file, cannot be split
        return (
            _sae_variable(atom.text, values, variables)
            if "market_response" in variables.series
            else _staged(values, "efficiency")
        )
    if atom.text in BILLED_DEGREE_DAYS:  # a leap day adds degree days, but is no change in the weather
        return _by_day(values, days(variables, *(float(weight.text) for weight in atom.arguments[1:])), "weather")
    return _staged(values, cause)


def _by_day(values: np.ndarray, day_count: np.ndarray, cause: Cause) -> np.ndarray:
    return _staged(values / day_count, cause) * _staged(day_count, "days")


def _sae_variable(name: str, values: np.ndarray, variables: Variables) -> np.ndarray:
    """X = equipment index × responses to price, the market and the economy × weather or days."""
    series, group = variables.series, name.removeprefix("x").removesuffix("_use")
    use = "other" if group == "light" else group
    price, market = series[f"{use}_price_response"], series["market_response"]
    economy = series[f"{use}_use"] / price / market
    response = _staged(price, "price") * _staged(market, "customers") * _staged(economy, "economy")
    if name.endswith("_use"):
        return response
    index = series[f"{group}_index"]
    rest = np.nan_to_num(ratio(values, index * series[f"{use}_use"]))
    return (
        response
        * _staged(index, "efficiency")
        * _by_day(rest, days(variables), "efficiency" if use == "other" else "weather")
    )
