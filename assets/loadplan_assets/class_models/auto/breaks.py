"""Level shifts and outliers: the parts of history that must not be projected."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from loadplan_assets.class_models.auto.draft import LEAST_NOISE, Draft, Effect, rounded
from loadplan_assets.libraries.regression.variables import month_number, month_text

SHIFT_T = 5.0
OUTLIER_T = 2.5
MOST_SHIFTS = 5
SPENT_SHIFT = 0.015
"""A step that shrinks below this once the others are fitted was only their echo."""
SETTLED_MONTHS = 3
"""A new level must have lasted this long, and the old one too."""
ShiftRule = Callable[[int, float], bool]
"""Whether a shift from this month, of this change in the logarithm, is to be believed."""


def shift_month(effect: Effect) -> int | None:
    """The first month at the new level, if the effect is a level shift."""
    return month_number(effect.column[6:-1]) + 1 if effect.column.startswith("until") else None


def misses(draft: Draft) -> tuple[np.ndarray, np.ndarray]:
    """How far each month is from what all the others predict: as a share of the series, and as a t statistic."""
    variance = 1 / draft.precision.diagonal()
    errors = draft.scores * variance
    at_full_weight = (variance - draft.noise_variances).clip(0) + draft.noise_variances * draft.weights
    standard = errors / np.sqrt(at_full_weight)
    return errors, standard / max(1.4826 * np.median(np.abs(standard)), draft.noise / 2, LEAST_NOISE)


def with_outliers(draft: Draft, least: float, beyond: float = OUTLIER_T) -> Draft:
    """Weigh down the months that miss by more than `least` and by more than `beyond` deviations."""
    errors, t = misses(draft)
    odd = (np.abs(t) > beyond) & (np.abs(errors) > least)
    weights = np.ones(len(t))
    weights[odd] = [rounded(max((OUTLIER_T / miss) ** 4, 1e-4), 1) for miss in t[odd]]
    return replace(draft, weights=np.where(weights > 0.7, 1, weights))


def with_shifts(draft: Draft, believed: ShiftRule) -> Draft:
    """Take the plainest break in turn, as a shift or else as one odd month, until none is left (Chen and Liu)."""
    for _ in range(2 * MOST_SHIFTS):
        shifts = sum(shift_month(effect) is not None for effect in draft.effects)
        t, shift = _plainest_shift(draft, believed) if shifts < MOST_SHIFTS else (0.0, None)
        spikes = np.abs(draft.scores) / np.sqrt(draft.precision.diagonal())
        if _studentized(draft, spikes.max()) > max(t, SHIFT_T):
            draft = replace(draft, weights=np.where(spikes == spikes.max(), 1e-4, draft.weights)).refitted()
        elif shift:
            draft = _settled(replace(draft, effects=(*draft.effects, shift)))
        else:
            break
    kept = [one for one in draft.effects if not (shift_month(one) and abs(one.value) < SPENT_SHIFT)]
    return replace(draft, effects=tuple(kept)).refitted() if len(kept) < len(draft.effects) else draft


def _studentized(draft: Draft, score: float) -> float:
    """A t statistic, with σ from what the break leaves unexplained."""
    left = (draft.target @ draft.scores - score**2) / max(draft.spare_months - 1, 1)
    return float(score / np.sqrt(max(left, LEAST_NOISE**2)))


def _plainest_shift(draft: Draft, believed: ShiftRule) -> tuple[float, Effect | None]:
    months, fit = draft.sample.months, draft.fit_so_far
    information = (draft.precision * np.outer(fit, fit)).cumsum(axis=0).cumsum(axis=1).diagonal().clip(1e-9)
    score = np.cumsum(draft.scores * fit)
    strength = np.abs(score) / np.sqrt(information)
    found = set(map(shift_month, draft.effects))
    for last in np.argsort(-strength):
        t = _studentized(draft, strength[last])
        if t < SHIFT_T:
            break
        if SETTLED_MONTHS <= last + 1 <= len(months) - SETTLED_MONTHS and months[last] + 1 not in found:
            size = _step_size(draft, last, float(np.clip(score[last] / information[last], -3, 3)))
            if believed(int(months[last]) + 1, -size):
                return t, Effect(f"until({month_text(months[last])})", size, 1.0, size, -7, 7)
    return 0.0, None


def _step_size(draft: Draft, last: int, linear: float) -> float:
    """The logarithm of the old level over the new. A large step is read off the year on each side of it."""
    values = draft.unscaled
    before, after = np.abs(values[max(last - 11, 0) : last + 1]).mean(), np.abs(values[last + 1 : last + 13]).mean()
    return linear if abs(linear) < 0.5 or not before * after else float(np.log(before / after))


def _settled(draft: Draft) -> Draft:
    """Refit until the newest shift stops moving. Nothing is believed of its size, so its prior follows it."""
    for _ in range(8):
        before, draft = draft.effects[-1].value, draft.refitted()
        effects = (replace(one, mean=one.value) if shift_month(one) else one for one in draft.effects)
        draft = replace(draft, effects=tuple(effects))
        if abs(draft.effects[-1].value - before) < draft.noise / 10:
            break
    return draft
