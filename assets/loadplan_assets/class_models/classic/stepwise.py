"""Ordinary least squares while terms are being tried, with or without AR(1) errors."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from loadplan_assets.libraries.regression.least_squares import inverse_moments, solve

SPARE_SHARE = 3
"""A fit keeps this many months for each coefficient."""
CORRELATIONS = (0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 0.99)


@dataclass(frozen=True)
class Trial:
    """`column` gives a term's values in the `months` of the `dependent`."""

    months: np.ndarray
    dependent: np.ndarray
    column: Callable[[str], np.ndarray]
    terms: tuple[str, ...]
    correlation: float = 0.0

    def _differenced(self, values: np.ndarray) -> np.ndarray:
        if not self.correlation:
            return values
        return np.asarray((values[1:] - self.correlation * values[:-1])[np.diff(self.months) == 1])

    def _matrix(self, terms: Iterable[str]) -> np.ndarray:
        return self._differenced(np.column_stack([self.column(term) for term in terms]))

    @cached_property
    def design(self) -> np.ndarray:
        return self._matrix(self.terms)

    @cached_property
    def coefficients(self) -> dict[str, float]:
        return dict(zip(self.terms, solve(self.design, self._differenced(self.dependent)).tolist(), strict=True))

    @cached_property
    def residuals(self) -> np.ndarray:
        return np.asarray(self._differenced(self.dependent) - self.design @ list(self.coefficients.values()))

    @cached_property
    def squares(self) -> float:
        """Never quite zero, so that rounding in a perfect fit is not taken for a pattern."""
        return float(self.residuals @ self.residuals + 1e-12 * self.dependent @ self.dependent + 1e-300)

    @cached_property
    def t(self) -> dict[str, float]:
        variances = inverse_moments(self.design).diagonal() * self.squares / max(np.subtract(*self.design.shape), 1)
        errors = np.sqrt(variances.clip(1e-300))
        return {term: value / error for (term, value), error in zip(self.coefficients.items(), errors, strict=True)}

    def grown(self, candidates: Sequence[str], least_t: float, most: int) -> Self:
        """Add the candidate with the largest t, while it reaches `least_t`. One that is collinear never enters."""
        if not candidates or most <= 0 or len(self.design) < SPARE_SHARE * (len(self.terms) + 1):
            return self
        columns, basis = self._matrix(candidates), np.linalg.qr(self.design).Q
        rest = columns - basis @ (basis.T @ columns)
        sizes = (rest**2).sum(axis=0)
        is_new = sizes > 1e-8 * (columns**2).sum(axis=0)
        gains = np.where(is_new, (self.residuals @ rest) ** 2 / np.where(is_new, sizes, 1), -1)
        best, spare = int(gains.argmax()), len(self.design) - len(self.terms) - 1
        if not is_new[best] or gains[best] * spare < least_t**2 * (self.squares - gains[best]):
            return self
        return replace(self, terms=(*self.terms, candidates[best])).grown(candidates, least_t, most - 1)

    def pruned(self, is_weak: Callable[[str, float], bool]) -> Self:
        """Drop the weakest of the terms that fail, given their t, until none does."""
        weak = [term for term in self.terms[1:] if is_weak(term, self.t[term])]
        if not weak:
            return self
        weakest = min(weak, key=lambda term: abs(self.t[term]))
        return replace(self, terms=tuple(term for term in self.terms if term != weakest)).pruned(is_weak)

    @property
    def is_correlated(self) -> bool:
        """Whether the Durbin-Watson statistic is under about 1.3."""
        return bool(self.residuals[1:] @ self.residuals[:-1] > 0.35 * self.squares)

    def forecast(self, months: np.ndarray, column: Callable[[str], np.ndarray]) -> np.ndarray:
        """In later months, whose terms `column` gives."""
        last_error = self.dependent[-1] - sum(
            value * self.column(term)[-1] for term, value in self.coefficients.items()
        )
        carried = last_error * self.correlation ** (months - self.months[-1])
        return np.asarray(sum((value * column(term) for term, value in self.coefficients.items()), carried))

    def with_ar(self) -> Self | None:
        """Hildreth and Lu's search. None where the errors never die away, or too few months follow one another."""
        if (np.diff(self.months) == 1).sum() < SPARE_SHARE * (len(self.terms) + 1):
            return None
        best = min((replace(self, correlation=value) for value in CORRELATIONS), key=lambda trial: trial.squares)
        return best if best.correlation < CORRELATIONS[-1] else None
