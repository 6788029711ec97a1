"""The pandemic: a level for each phase, which is no evidence of growth, and of which the last partly stays."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from loadplan_assets.class_models.auto.draft import Draft, Effect
from loadplan_assets.libraries.regression.variables import month_number, month_text

PANDEMIC_START, PANDEMIC_END = month_number("2020-03"), month_number("2021-12")
PHASE_STARTS = tuple(map(month_number, ("2020-04", "2020-07", "2021-01", "2021-07", "2022-01")))
DEVIATION = 0.12
LEAST_STEP, STEP_SHARE = 0.005, 0.25
"""A phase is expected to differ from the one before by the first, plus this share of that one's effect."""
EVIDENCE = 1.0
"""The gain in log likelihood that shows that the pandemic moved a class."""


def is_pandemic(effect: Effect) -> bool:
    return effect.column.lstrip("(").startswith(("between", "from"))


def with_pandemic(draft: Draft, settling_months: int) -> Draft:
    """Give each phase its own level, where that explains history better."""
    months = draft.sample.months
    if (months < PANDEMIC_START).sum() < 12 or months[-1] < PHASE_STARTS[0]:
        return draft
    plain = replace(draft, weights=np.where((months >= PANDEMIC_START) & (months <= PANDEMIC_END), 1, draft.weights))

    def having(columns: list[str], deviation: float) -> Draft:
        effects = (Effect(column, 0.0, deviation, 0.0) for column in columns if draft.sample.term(column).any())
        return replace(plain, effects=(*draft.effects, *effects))

    phased = having(_phases(int(months[-1]), settling_months), DEVIATION)
    wholes = [_between(PHASE_STARTS[0], PANDEMIC_END), f"from({month_text(PHASE_STARTS[0])})"]
    rivals = [phased, *(having([column], DEVIATION / 2) for column in wholes)]  # a small change is plainer in one piece
    gain = max(one.log_likelihood(draft.variances) for one in rivals) - plain.log_likelihood(draft.variances)
    return _chained(phased.refitted().refitted(), len(draft.effects)).refitted() if gain > EVIDENCE else draft


def kept_share(origin: int, settling_months: int) -> float:
    """The longer a change has stayed, the more of it is taken to last."""
    return round(min((origin - PANDEMIC_START) / settling_months, 1) ** 2, 2)


def _phases(origin: int, settling_months: int) -> list[str]:
    """The last one runs on into the forecast, and falls within a year to the share that is kept."""
    starts, kept = [start for start in PHASE_STARTS if start <= origin], kept_share(origin, settling_months)
    last = f"from({month_text(starts[-1])})"
    ended = [_between(start, following - 1) for start, following in pairwise(starts)]
    return [*ended, last if kept == 1 else f"({last} * max(1 - trend({month_text(origin)}), {kept:g}))"]


def _between(first: int, last: int) -> str:
    return f"between({month_text(first)}, {month_text(last)})"


def _chained(draft: Draft, first: int) -> Draft:
    """Each phase starts from the level of the one before, so that a few new months cannot set it alone."""
    phases = draft.effects[first:]
    later = (
        replace(phase, mean=before.value, deviation=LEAST_STEP + STEP_SHARE * abs(before.value))
        for before, phase in pairwise(phases)
    )
    return replace(draft, effects=(*draft.effects[: first + 1], *later))
