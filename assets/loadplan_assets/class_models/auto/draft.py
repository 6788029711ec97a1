"""A model while it is being chosen, and its estimation.

With u the series over its scale, u = base + weather + monthly pattern + wandering level + noise. Every part is
normal, so one covariance matrix holds them all, and a test or an estimate is a product with its inverse.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from loadplan_assets.class_models.auto.sample import Sample

UNKNOWN = 1e5
"""The prior variance, over σ², of a coefficient that is left to the data."""
LEAST_NOISE = 2e-4
HARMONIC_PRIOR = 3.0
"""The prior variance, over σ², of each wave in the monthly pattern."""


@dataclass(frozen=True)
class Effect:
    """A factor of the scale, exp(value × column), with what is believed of its value."""

    column: str
    mean: float
    deviation: float
    value: float
    low: float = -np.inf
    high: float = np.inf

    @property
    def factor(self) -> str:
        if self.column.startswith("log"):
            series = self.column[4:-1]
            return f"({series})^{self.value:.2f}" if " " in series else f"{series}^{self.value:.2f}"
        return f"{np.exp(self.value):.5g}^{self.column}"


@dataclass(frozen=True)
class Variances:
    """Each over that of the noise: the steps of the three walks, and the prior of a month's own effect."""

    level: float
    seasonal: float = 0.0
    harmonic: float = 0.0
    months: float = 0.0


@dataclass(frozen=True)
class Draft:
    """Arrays have a value for each month of the sample."""

    sample: Sample
    imposed: np.ndarray
    """The part of the scale that is not estimated."""
    base: np.ndarray
    variances: Variances
    monthly_variance: np.ndarray
    weights: np.ndarray
    effects: tuple[Effect, ...] = ()
    weather: tuple[np.ndarray, ...] = ()
    noise: float = 0.025
    """σ, as a share of the series."""
    expected: np.ndarray | None = None
    """The last fit, about which the effects are linearised."""

    @cached_property
    def columns(self) -> np.ndarray:
        """A row an effect."""
        return np.array([self.sample.term(effect.column) for effect in self.effects]).reshape(-1, len(self.sample))

    @cached_property
    def unscaled(self) -> np.ndarray:
        """The dependent, in its own unit."""
        values = np.array([effect.value for effect in self.effects])
        return np.asarray(self.sample.values / self.imposed / np.exp(values @ self.columns))

    @cached_property
    def size(self) -> float:
        return float(np.average(np.abs(self.unscaled), weights=self.weights))

    @cached_property
    def fit_so_far(self) -> np.ndarray:
        return np.ones(len(self.sample)) if self.expected is None else self.expected

    @cached_property
    def slopes(self) -> np.ndarray:
        """How the dependent moves with each effect. Centring leaves the level to the base."""
        return np.asarray((self.columns - self.columns.mean(axis=1, keepdims=True)) * self.fit_so_far)

    @cached_property
    def target(self) -> np.ndarray:
        """The dependent about 1, had every effect the value first believed of it."""
        gaps = np.array([effect.mean - effect.value for effect in self.effects])
        return np.asarray(self.unscaled / self.size - gaps @ self.slopes)

    @cached_property
    def effect_variances(self) -> np.ndarray:
        return np.array([(effect.deviation / self.noise) ** 2 for effect in self.effects]).clip(0, UNKNOWN)

    @cached_property
    def noise_variances(self) -> np.ndarray:
        return np.asarray(self.monthly_variance[self.sample.months % 12] / self.weights)

    @cached_property
    def _other_covariance(self) -> np.ndarray:
        free = np.array([column / np.abs(column).max() for column in (self.base, *self.weather)])
        return np.asarray(
            np.diag(self.noise_variances)
            + UNKNOWN * free.T @ free
            + self.slopes.T * self.effect_variances @ self.slopes
        )

    def covariance(self, variances: Variances) -> np.ndarray:
        waves = HARMONIC_PRIOR * (variances.harmonic > 0)
        sizes = np.array([variances.level, variances.seasonal, variances.harmonic, variances.months, waves])
        return np.asarray(self._other_covariance + np.tensordot(sizes, self.sample.unit_covariances, 1))

    @cached_property
    def precision(self) -> np.ndarray:
        return np.linalg.inv(self.covariance(self.variances))

    @cached_property
    def scores(self) -> np.ndarray:
        return np.asarray(self.precision @ self.target)

    @property
    def standard_errors(self) -> np.ndarray:
        """Of the effects."""
        information = (self.slopes @ self.precision * self.slopes).sum(axis=1)
        left = self.effect_variances * (1 - self.effect_variances * information)
        return np.asarray(self.noise * np.sqrt(left.clip(0)))

    @property
    def spare_months(self) -> int:
        return max(len(self.sample) - 1 - len(self.weather), 1)

    def log_likelihood(self, variances: Variances) -> float:
        """With σ² concentrated out. Bordering the matrix with the target makes one factorisation give both parts."""
        bordered = np.full((len(self.sample) + 1,) * 2, 1e3)
        bordered[:-1, :-1], bordered[-1, :-1], bordered[:-1, -1] = self.covariance(variances), self.target, self.target
        root = np.linalg.cholesky(bordered)
        squares = max(float(root[-1, :-1] @ root[-1, :-1]), self.spare_months * LEAST_NOISE**2)
        return float(-self.spare_months / 2 * np.log(squares) - np.log(root.diagonal()[:-1]).sum())

    def refitted(self) -> Self:
        """One Gauss-Newton step for the effects, with σ and the fit that go with it."""
        moves = self.effect_variances * (self.slopes @ self.scores)
        effects = tuple(
            replace(effect, value=float(np.clip(effect.mean + move, effect.low, effect.high)))
            for effect, move in zip(self.effects, moves, strict=True)
        )
        noise = max(np.sqrt(max(float(self.target @ self.scores), 0) / self.spare_months), LEAST_NOISE)
        expected = self.target - moves @ self.slopes - self.noise_variances * self.scores
        return replace(self, effects=effects, noise=float(noise), expected=expected)

    def tuned(self, usual: Variances, *names: str) -> Self:
        """Move each named variance to its posterior mean, under a heavy-tailed prior about its usual value."""
        variances, steps = self.variances, np.array([-6, -3, -1.5, 0, 1.5, 3, 5, 8])
        for name in names:
            trials = getattr(usual, name) * np.exp(steps)
            evidence = [self.log_likelihood(replace(variances, **{name: trial})) for trial in trials]
            posterior = probabilities(np.array(evidence) - 2.5 * np.log1p(steps**2 / 4))
            variances = replace(variances, **{name: min(rounded(np.exp(posterior @ np.log(trials))), 1e4)})
        return replace(self, variances=variances)


def probabilities(log_weights: np.ndarray) -> np.ndarray:
    weights = np.exp(log_weights - log_weights.max())
    return np.asarray(weights / weights.sum())


def rounded(value: float, figures: int = 2) -> float:
    return float(f"{value:.{figures}g}")
