"""Growth that no driver explains: a lasting drift, weighed between history and what is usual, and a passing one."""

from dataclasses import dataclass, replace

import numpy as np

from loadplan_assets.class_models.auto.draft import Draft, Effect, rounded
from loadplan_assets.class_models.auto.sample import Sample
from loadplan_assets.libraries.regression.variables import month_text

FASTEST = 0.25
UNKNOWN_DEVIATION = 0.03
LONGEST_HALF_LIFE = 600
"""Months, as is the passing drift's."""
MOST_DRIFT, PROVEN_MONTHS = 1.4, 96
"""In the logarithm, over all the years to come: about fourfold. A shorter history is allowed its share of that."""
RECENT_YEARS, PASSING_DEVIATION, PASSING_HALF_LIFE = 5, 0.005, 24
LASTING_SHARE = 1 / 3
"""Of the level's variance. The rest is runs of odd weather and billing, which the likelihood takes for lasting."""


@dataclass(frozen=True)
class UsualDrift:
    """A yearly rate, and how readily a class's own history moves it."""

    rate: float
    deviation: float
    """How far ordinary classes of this kind differ from it for good."""
    proof: float
    """The standard errors by which history must differ from it for even odds that the class is not ordinary."""

    def moved_by(self, measured: float, error: float) -> float:
        """An ordinary departure seldom lasts another decade, so it counts for little. A plain one counts in full."""
        gap, error = measured - self.rate, max(error, 1e-9)
        ordinary = 1 / (1 + (gap / error / self.proof) ** 4)
        return measured - gap * ordinary * error**2 / (error**2 + self.deviation**2)


def drift(sample: Sample, mean: float, deviation: float = UNKNOWN_DEVIATION) -> Effect:
    """A steady yearly rate through history. It is the first of a draft's effects."""
    mean = float(np.clip(mean, -FASTEST, FASTEST))
    return Effect(_damped(sample, LONGEST_HALF_LIFE), mean, deviation, mean, -FASTEST, FASTEST)


def with_weighed_drift(draft: Draft, usual: UsualDrift) -> Draft:
    """Settle the lasting drift, and leave a passing one to take up what the last years did beyond it."""
    measured = np.median([draft.effects[0].value, _typical_drift(draft), usual.rate])  # the more cautious of the two
    rate = usual.moved_by(float(measured), draft.standard_errors[0])
    passing = Effect(f"max({_damped(draft.sample, PASSING_HALF_LIFE)}, -{RECENT_YEARS})", 0, PASSING_DEVIATION, 0)
    return replace(draft, effects=(drift(draft.sample, rate, 0), passing, *draft.effects[1:]))


def with_fading_drift(draft: Draft) -> Draft:
    """A steep drift fades sooner than a mild one."""
    lasting, *others = draft.effects
    most = MOST_DRIFT * min(len(draft.sample) / PROVEN_MONTHS, 1)
    half_life = min(12 * most * np.log(2) / max(abs(lasting.value), 1e-9), LONGEST_HALF_LIFE)
    return replace(draft, effects=(replace(lasting, column=_damped(draft.sample, round(half_life))), *others))


def steadied(draft: Draft) -> Draft:
    """With a level that the last few months move less."""
    return replace(draft, variances=replace(draft.variances, level=rounded(LASTING_SHARE * draft.variances.level)))


def _typical_drift(draft: Draft) -> float:
    """That of the median year, so that a jump which was not found as a level shift is no growth either."""
    level = draft.variances.level * draft.sample.unit_covariances[0] @ draft.scores
    return draft.effects[0].value + draft.sample.yearly_growth(np.exp(level))


def _damped(sample: Sample, half_life: int) -> str:
    return f"damped_trend({month_text(sample.months[-1])}, {half_life})"
