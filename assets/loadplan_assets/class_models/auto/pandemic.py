"""The pandemic: a level for each phase, which is no evidence of growth, and of which the last partly stays."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from loadplan_assets.class_models.auto.draft import Draft, Effect, probabilities
from loadplan_assets.libraries.regression.variables import month_number, month_text

PANDEMIC_START, PANDEMIC_END = month_number("2020-03"), month_number("2021-12")
STEPS = {"2020-04": 1.0, "2020-07": 0.5, "2021-01": 0.25, "2021-07": 0.25, "2022-01": 0.25}
"""The first month of each phase, and the likely size of the step into it against that of the first."""
FIRST_STEPS = np.array([0.0, 0.02, 0.06, 0.2])
"""The standard deviations of the first step that history chooses among."""
LEAST_STEP = 0.02
UNMOVED_ODDS = 3.0


def is_pandemic(effect: Effect) -> bool:
    return effect.column.lstrip("(").startswith(("between", "from"))


def with_pandemic(draft: Draft) -> Draft:
    """A step into each phase, as free as history shows that it needs to be."""
    months = draft.sample.months
    steps = {start: share for start, share in STEPS.items() if month_number(start) <= months[-1]}
    if (months < PANDEMIC_START).sum() < 12 or not steps:
        return draft
    weights = np.where((months >= PANDEMIC_START) & (months <= PANDEMIC_END), 1, draft.weights)

    def stepping(deviation: float) -> Draft:
        effects = (Effect(f"from({start})", 0.0, deviation * share, 0.0) for start, share in steps.items())
        return replace(draft, weights=weights, effects=(*draft.effects, *effects))

    evidence = np.array([stepping(deviation).log_likelihood(draft.variances) for deviation in FIRST_STEPS])
    deviation = float(probabilities(evidence + np.log(UNMOVED_ODDS) * (FIRST_STEPS == 0)) @ FIRST_STEPS) - LEAST_STEP
    return stepping(deviation).refitted().refitted() if deviation > 0 else draft


def kept_share(origin: int, kept_by_2021: float) -> float:
    """The longer a change has stayed, the more of it is taken to last: none in the lockdown, all after three years."""
    shares = {"2020-06": 0.0, "2020-12": kept_by_2021, "2023-06": 1.0}
    return round(float(np.interp(origin, list(map(month_number, shares)), list(shares.values()))), 2)


def in_phases(draft: Draft, kept_by_2021: float) -> Draft:
    """The steps as levels. The last runs on into the forecast, and falls within a year to the share that is kept."""
    levels = np.cumsum([effect.value for effect in draft.effects if is_pandemic(effect)])
    if not len(levels):
        return draft
    starts, origin = list(STEPS)[: len(levels)], int(draft.sample.months[-1])
    ended = [f"between({start}, {month_text(month_number(following) - 1)})" for start, following in pairwise(starts)]
    last, kept = f"from({starts[-1]})", kept_share(origin, kept_by_2021)
    columns = [*ended, last if kept == 1 else f"({last} * max(1 - trend({month_text(origin)}), {kept:g}))"]
    phases = (Effect(column, level, 0.0, level) for column, level in zip(columns, levels, strict=True))
    return replace(draft, effects=(*(effect for effect in draft.effects if not is_pandemic(effect)), *phases))
