"""Growth that no driver explains, as factors of the scale: a lasting drift, and those that pass."""

from dataclasses import replace

import numpy as np

from loadplan_assets.class_models.auto.draft import Draft, Effect, rounded
from loadplan_assets.class_models.auto.sample import Sample
from loadplan_assets.class_models.auto.views import Measured, UsualDrift, recent_change
from loadplan_assets.libraries.regression.variables import month_text

FASTEST = 0.25
UNKNOWN_DEVIATION = 0.03
LONGEST_HALF_LIFE = 6000
"""Months, as are the others. This one is too long to matter."""
MILD_DRIFT, MOST_DRIFT, PROVEN_MONTHS = 0.01, 1.4, 96
"""What a drift beyond the mild may add up to, in the logarithm: about fourfold, or less with a shorter history."""
RECENT_YEARS, PASSING_DEVIATION, FEWEST_MONTHS_FOR_A_TURN = 5, 0.005, 84
PASSING_HALF_LIVES = (24, 72)
"""Of an ordinary change in the last years' growth, and of a plain one."""
LASTING_SHARE = 1 / 3
"""Of the level's variance. The rest is runs of odd weather and billing, which the likelihood takes for lasting."""


def drift(sample: Sample, mean: float, deviation: float = UNKNOWN_DEVIATION) -> Effect:
    """A steady yearly rate through history. It is the first of a draft's effects."""
    mean = float(np.clip(mean, -FASTEST, FASTEST))
    return Effect(_damped(sample, LONGEST_HALF_LIFE), mean, deviation, mean, -FASTEST, FASTEST)


def with_weighed_drift(draft: Draft, own: Measured, usual: UsualDrift, half_life: int) -> Draft:
    """Settle the lasting drift. The rest of history's own has this `half_life`, and the last years' is estimated."""
    rate, others = usual.moved_by(own), draft.effects[1:]
    lasting = drift(draft.sample, rate, 0)
    rest = Effect(_damped(draft.sample, half_life or 1), own.rate - rate, 0, own.rate - rate)
    passing = _passing(replace(draft, effects=(lasting, rest, *others)), usual)
    return replace(draft, effects=(lasting, *[rest] * bool(half_life), passing, *others))


def _passing(draft: Draft, usual: UsualDrift) -> Effect:
    """What the last years did beyond history's drift. An ordinary change counts for little, and is soon over."""

    def recent(mean: float, deviation: float, half_life: float) -> Effect:
        return Effect(f"max({_damped(draft.sample, round(half_life))}, -{RECENT_YEARS})", mean, deviation, mean)

    if len(draft.sample) <= FEWEST_MONTHS_FOR_A_TURN:
        return recent(0, PASSING_DEVIATION, PASSING_HALF_LIVES[0])
    free = replace(draft, effects=(*draft.effects, recent(0, UNKNOWN_DEVIATION, 1))).refitted()
    change = recent_change(free.tuned(draft.variances, "level").refitted(), RECENT_YEARS)
    belief = 1 - 1 / (1 + usual.odds_of_size(change.rate, change.error))
    half_life = min(np.interp(belief, [0, 1], PASSING_HALF_LIVES), _half_life(belief * change.rate, MOST_DRIFT / 2))
    return recent(belief * change.rate, PASSING_DEVIATION, half_life)


def passing_rate(draft: Draft) -> float:
    return next(effect.value for effect in draft.effects if effect.column.startswith("max"))


def with_fading_drift(draft: Draft) -> Draft:
    """A steep drift fades. A mild one does not, since growth would then bend upwards for no reason."""
    lasting, *others = draft.effects
    half_life = _half_life(lasting.value, MOST_DRIFT * min(len(draft.sample) / PROVEN_MONTHS, 1))
    return replace(draft, effects=(replace(lasting, column=_damped(draft.sample, round(half_life))), *others))


def steadied(draft: Draft) -> Draft:
    """With a level that the last few months move less."""
    return replace(draft, variances=replace(draft.variances, level=rounded(LASTING_SHARE * draft.variances.level)))


def _half_life(rate: float, most: float) -> float:
    """With which the part of a rate beyond the mild adds up to `most`."""
    return float(min(12 * most * np.log(2) / max(abs(rate) - MILD_DRIFT, 1e-9), LONGEST_HALF_LIFE))


def _damped(sample: Sample, half_life: int) -> str:
    return f"damped_trend({month_text(sample.months[-1])}, {half_life})"
