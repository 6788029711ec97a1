"""A finished draft as the settings that an analyst could have written."""

import numpy as np
import pandas as pd

from loadplan_assets.class_models.auto.breaks import shift_month
from loadplan_assets.class_models.auto.draft import HARMONIC_PRIOR, Draft, rounded
from loadplan_assets.class_models.auto.sample import periods
from loadplan_assets.libraries.regression.variables import month_numbers, month_text
from loadplan_schemas.settings.classes import ClassModel


def written(draft: Draft, recorded: pd.Series, terms: list[str], imposed: list[str]) -> ClassModel:
    """`terms` start with the base load; with none, a constant is the base."""
    months, variances, noise = draft.sample.months, draft.variances, draft.noise * draft.size
    seasons = {"fourier(2)": HARMONIC_PRIOR * (variances.harmonic > 0), "each_month": variances.months}
    priors = {term: (0.0, rounded(noise * np.sqrt(variance))) for term, variance in seasons.items() if variance}
    odd, left_out = draft.weights < 1, np.setdiff1d(month_numbers(recorded.index), months)
    return ClassModel(
        terms=[*terms, *priors],
        constant=not terms,
        scale=" * ".join([*imposed, *_factors(draft)]) or None,
        start=month_text(months[0]),
        exclude=periods(left_out[left_out > months[0]]),
        weights=dict(zip(map(month_text, months[odd]), draft.weights[odd].tolist(), strict=True)),
        priors=priors,
        monthly_variance=draft.monthly_variance.tolist() if np.ptp(draft.monthly_variance) else None,
        level_drift=variances.level,
        seasonal_drift=variances.seasonal,
        harmonic_drift=variances.harmonic,
    )


def _factors(draft: Draft) -> list[str]:
    """Level shifts come last, by date. A factor that rounds to 1 is left out."""
    effects = sorted(draft.effects, key=lambda effect: shift_month(effect) or 0)
    return [effect.factor for effect in effects if not effect.factor.startswith("1^")]
