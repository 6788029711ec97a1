"""What a classic model takes from the default one: its drivers, degree days, breaks and outlook."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from loadplan_assets.class_models.auto.sample import Sample
from loadplan_assets.libraries.class_simulation.causes import blended_bases, causes_of, factors
from loadplan_assets.libraries.regression import fit
from loadplan_assets.libraries.regression.terms import evaluate, parts_of
from loadplan_assets.libraries.regression.variables import (
    Variables,
    in_period,
    month_number,
    month_numbers,
    month_text,
)
from loadplan_schemas.settings.classes import ClassModel
from loadplan_schemas.settings.term_syntax import Node, parse

OUTLOOK_MONTHS = 120
SAME_LEVEL = 0.015
NO_WEIGHT = 0.01
SAE_NAMES = {"heat_index": "xheat", "cool_index": "xcool", "xother": "xother + xlight"}


@dataclass(frozen=True)
class Outline:
    sample: Sample
    drivers: list[str]
    """The factors of the scale that are neither drifts nor events."""
    forms: list[tuple[str, ...]]
    """Base load, heating and cooling: on the study's own billing months and SAE variables, and on the class's."""
    steps: dict[int, float]
    """The change in the logarithm at each level shift, by its first month."""
    binaries: list[str]
    """For the pandemic."""
    trend: float
    """The default model's mean drift over its outlook, in the logarithm a year."""
    outlook: Sample
    """Its forecast, were the last year's weather and drivers to repeat."""

    @classmethod
    def of(cls, default: ClassModel, series: pd.Series, variables: Variables) -> "Outline":
        months = month_numbers(series.index)
        kept = months >= month_number(default.start or "1900-01")
        for period in (*default.exclude, *(period for period, weight in default.weights.items() if weight < NO_WEIGHT)):
            kept &= ~in_period(months, period)
        scale, origin = list(factors(parse(default.scale or "1"))), int(months[-1])
        variables = _repeated(variables)
        ahead = Variables(np.arange(months[0], origin + OUTLOOK_MONTHS + 1), {})
        forecast = fit("", default, series, variables).simulate(variables)
        dated = {one: np.log(evaluate(one, ahead)) for one in scale if causes_of(one) in ({"drift"}, {"events"})}
        drift = sum(path[-1] - path[-1 - OUTLOOK_MONTHS] for one, path in dated.items() if causes_of(one) == {"drift"})
        events = [path for one, path in dated.items() if causes_of(one) == {"events"}]
        steps = {int(ahead.months[path != 0][-1]) + 1: -float(path[0]) for path in events if path[0]}
        episodes = sum((path for path in events if not path[0]), np.zeros(len(ahead.months)))
        terms = [parse(term) for term in default.terms if causes_of(parse(term)) != {"season"}]
        return cls(
            Sample(months, series.to_numpy(float), variables).where(kept),
            [one.bracketed(2) for one in scale if one not in dated and str(one) != "1"],
            list(dict.fromkeys([tuple(map(_plain, terms)), tuple(str(_one_base(term)) for term in terms)])),
            steps,
            _binaries(ahead.months, episodes, origin),
            float(drift) * 12 / OUTLOOK_MONTHS,
            Sample(variables.months[-OUTLOOK_MONTHS:], forecast[-OUTLOOK_MONTHS:], variables),
        )


def _repeated(variables: Variables) -> Variables:
    series = {name: np.r_[values, np.resize(values[-12:], OUTLOOK_MONTHS)] for name, values in variables.series.items()}
    return Variables(np.arange(variables.months[0], variables.months[-1] + OUTLOOK_MONTHS + 1), series)


def _binaries(months: np.ndarray, effects: np.ndarray, origin: int) -> list[str]:
    """One for each run of months at about one level. The last goes on if the default model keeps most of it."""
    starts, level = [], 0.0
    for month, effect in zip(months[months <= origin], effects, strict=False):
        if abs(effect - level) > SAME_LEVEL or (effect == 0) != (level == 0):
            starts.append((int(month), effect != 0))
            level = effect
    lasts, ends = abs(effects[-1]) > abs(level) / 2, [*(start - 1 for start, _ in starts[1:]), origin]
    return [
        f"from({month_text(start)})" if end == origin and lasts else f"between({month_text(start)}, {month_text(end)})"
        for (start, moved), end in zip(starts, ends, strict=False)
        if moved
    ]


def _one_base(node: Node) -> Node:
    """A blend of bases becomes the one nearest to its middle."""
    if not (blend := blended_bases(node)):
        return replace(node, arguments=tuple(map(_one_base, node.arguments)))
    bases = np.array([float(str(call.arguments[0])) for _, call in blend])
    return blend[np.abs(bases - np.average(bases, weights=[weight for weight, _ in blend])).argmin()][1]


def _plain(term: Node) -> str:
    """XHeat, XCool or XOther itself; or else the term without a billing weight of its own."""
    return next(
        (SAE_NAMES[part.text] for part in parts_of(term) if part.text in SAE_NAMES), str(_unweighted(_one_base(term)))
    )


def _unweighted(node: Node) -> Node:
    if node.text == "days":
        return Node("name", "days")
    if node.kind == "call" and blended_bases(node):
        return replace(node, arguments=node.arguments[:1])
    return replace(node, arguments=tuple(map(_unweighted, node.arguments)))
