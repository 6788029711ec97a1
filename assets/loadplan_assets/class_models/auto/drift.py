"""Growth that no driver explains: what is usual, what history shows and what its last years show, each weighed."""

from dataclasses import dataclass, replace

import numpy as np

from loadplan_assets.class_models.auto.breaks import shift_month
from loadplan_assets.class_models.auto.draft import Draft, Effect, rounded
from loadplan_assets.class_models.auto.reclassification import LEAST_SHIFT
from loadplan_assets.class_models.auto.sample import Sample
from loadplan_assets.libraries.regression.variables import month_text

FASTEST = 0.25
UNKNOWN_DEVIATION = 0.03
LONGEST_HALF_LIFE = 6000
"""Months, as is the passing drift's. This one is too long to matter."""
MILD_DRIFT, MOST_DRIFT, PROVEN_MONTHS = 0.01, 1.4, 96
"""What a drift beyond the mild may add up to, in the logarithm: about fourfold, or less with a shorter history."""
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


def own_drift(draft: Draft, usual: UsualDrift) -> float:
    """That of history's mean year or of its median year, whichever is nearer the usual.

    A level shift that only just counted as one is part of history, so that little turns on whether it was found. The
    median year leaves such shifts out again if they are few.
    """
    sample, fitted = draft.sample, draft.effects[0].value
    small = [one for one in draft.effects if shift_month(one) and abs(one.value) < 2 * LEAST_SHIFT]
    steps = sum((one.value * sample.term(one.column) for one in small), np.zeros(len(sample)))
    level = draft.variances.level * sample.unit_covariances[0] @ draft.scores
    mean, median = fitted - 12 * steps[0] / len(sample), fitted + sample.yearly_growth(np.exp(level + steps))
    return float(np.median([mean, median, usual.rate]))


def with_weighed_drift(draft: Draft, own: float, usual: UsualDrift, half_life: int) -> Draft:
    """Settle the lasting drift. The rest of history's own has this `half_life`, and the last years' is estimated."""
    rate = usual.moved_by(own, draft.standard_errors[0])
    rest = [Effect(_damped(draft.sample, half_life), own - rate, 0, own - rate)] if half_life else []
    passing = Effect(f"max({_damped(draft.sample, PASSING_HALF_LIFE)}, -{RECENT_YEARS})", 0, PASSING_DEVIATION, 0)
    return replace(draft, effects=(drift(draft.sample, rate, 0), *rest, passing, *draft.effects[1:]))


def with_fading_drift(draft: Draft) -> Draft:
    """A steep drift fades. A mild one does not, since growth would then bend upwards for no reason."""
    lasting, *others = draft.effects
    most = MOST_DRIFT * min(len(draft.sample) / PROVEN_MONTHS, 1)
    half_life = min(12 * most * np.log(2) / max(abs(lasting.value) - MILD_DRIFT, 1e-9), LONGEST_HALF_LIFE)
    return replace(draft, effects=(replace(lasting, column=_damped(draft.sample, round(half_life))), *others))


def steadied(draft: Draft) -> Draft:
    """With a level that the last few months move less."""
    return replace(draft, variances=replace(draft.variances, level=rounded(LASTING_SHARE * draft.variances.level)))


def _damped(sample: Sample, half_life: int) -> str:
    return f"damped_trend({month_text(sample.months[-1])}, {half_life})"
