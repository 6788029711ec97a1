"""Views of a class's drift: what is usual, what its history shows, and how far each is believed."""

from dataclasses import dataclass

import numpy as np

from loadplan_assets.class_models.auto.breaks import SHIFT_T, shift_month
from loadplan_assets.class_models.auto.draft import Draft


@dataclass(frozen=True)
class Measured:
    """A yearly rate, with its standard error."""

    rate: float
    error: float


@dataclass(frozen=True)
class UsualDrift:
    """A yearly rate, and how readily a class's own history moves it."""

    rate: float
    deviation: float
    """How far ordinary classes of this kind differ from it for good."""
    proof: float
    """The standard errors by which history must differ from it for even odds that the class is not ordinary."""
    widest: float
    """The widest gap that an ordinary class shows for some years."""

    def odds_of_size(self, gap: float, error: float) -> float:
        """That a gap is too wide to be ordinary, however unsteady. They are even at two errors beyond the widest."""
        return (gap / (self.widest + 2 * error)) ** 8

    def moved_by(self, own: Measured) -> float:
        """An ordinary departure seldom lasts another decade, so it counts for little. A plain one counts in full."""
        gap, error = own.rate - self.rate, max(own.error, 1e-9)
        ordinary = 1 / (1 + (gap / error / self.proof) ** 4 + self.odds_of_size(gap, error))
        return own.rate - gap * ordinary * error**2 / (error**2 + self.deviation**2)


def own_drift(draft: Draft, usual: UsualDrift) -> Measured:
    """That of history's mean year or of its median year, whichever is nearer the usual.

    A level shift that only just passed its test stays partly in history, so that little turns on whether it was found.
    """
    sample, fitted, errors = draft.sample, draft.effects[0].value, draft.standard_errors
    values = np.array([effect.value if shift_month(effect) else 0.0 for effect in draft.effects])
    doubtful = values * (2 - np.abs(values) / errors.clip(1e-9) / SHIFT_T).clip(0, 1)
    level, spread = _level(draft) + doubtful @ draft.columns, 12 * doubtful / len(sample)
    rate = np.median([fitted - spread.sum(), fitted + sample.yearly_growth(np.exp(level)), usual.rate])
    return Measured(float(rate), float(np.sqrt(errors[0] ** 2 + spread @ spread)))


def recent_change(draft: Draft, years: int) -> Measured:
    """From a draft whose last effect is a further drift in its last years.

    It is the least of their mean, median and latest year's, so that load which has finished arriving is no trend.
    """
    sample, mean = draft.sample, draft.effects[-1].value
    path = np.exp(_level(draft) + mean * draft.columns[-1])
    since = [sample.months > sample.months[-1] - 12 * (back + 1) for back in (years, 1)]
    rates = [mean, *(sample.where(kept).yearly_growth(path[kept]) for kept in since)]
    return Measured(float(np.median([min(rates), 0, max(rates)])), draft.standard_errors[-1])


def _level(draft: Draft) -> np.ndarray:
    return np.asarray(draft.variances.level * draft.sample.unit_covariances[0] @ draft.scores)
