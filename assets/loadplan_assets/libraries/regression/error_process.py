"""How a model's errors behave: AR and MA terms, a seasonal variance, a wandering level and an anchor.

With u the residual from the terms, u = level + v; v follows the ARMA process, whose shocks have variance h σ².
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from loadplan_assets.libraries.regression.functions import harmonic
from loadplan_assets.libraries.regression.variables import in_period
from loadplan_schemas.settings.model import ModelSettings, lags_of

WAVES = {"sin": np.sin, "cos": np.cos}


def variance_terms(harmonics: int, months: np.ndarray) -> dict[str, np.ndarray]:
    cycles = range(1, harmonics + 1)
    return {f"variance({name}({n}))": harmonic(wave, months, n) for n in cycles for name, wave in WAVES.items()}


def arma_names(settings: ModelSettings) -> list[str]:
    return [*(f"ar({lag})" for lag in lags_of(settings.ar)), *(f"ma({lag})" for lag in lags_of(settings.ma))]


def parameter_names(settings: ModelSettings) -> list[str]:
    return [*arma_names(settings), *variance_terms(settings.variance_harmonics, np.arange(0))]


def wander_covariance(
    these: np.ndarray, those: np.ndarray, level: float, seasonal: float, harmonic: float
) -> np.ndarray:
    """Of the three random walks, over σ², in two sets of months counted from the first one fitted."""
    apart = np.arange(12)
    waves = np.cos(np.pi * apart / 6) + np.cos(np.pi * apart / 3) / 2
    step = level + (seasonal * (apart == 0) + harmonic * waves) / 12
    return np.asarray((np.minimum.outer(these, those) + 1).clip(0) * step[np.subtract.outer(these, those) % 12])


@dataclass(frozen=True)
class ErrorProcess:
    """`sample` marks the fitted ones among the consecutive `months` of history."""

    settings: ModelSettings
    parameters: Mapping[str, float]
    months: np.ndarray
    sample: np.ndarray

    @cached_property
    def ar(self) -> dict[int, float]:
        return {lag: self.parameters[f"ar({lag})"] for lag in lags_of(self.settings.ar)}

    @cached_property
    def ma(self) -> dict[int, float]:
        return {lag: self.parameters[f"ma({lag})"] for lag in lags_of(self.settings.ma)}

    @cached_property
    def rows(self) -> np.ndarray:
        """The months that enter the sum of squares: those whose AR lags are all in the sample."""
        rows = np.flatnonzero(self.sample)
        for lag in lags_of(self.settings.ar):
            rows = rows[np.isin(rows - lag, np.flatnonzero(self.sample))]
        return rows

    def relative_variance(self, months: np.ndarray) -> np.ndarray:
        """h = exp(Σ a sin + b cos), times any variance imposed on the month."""
        imposed = np.array(self.settings.monthly_variance or [1.0] * 12)[months % 12]
        terms = variance_terms(self.settings.variance_harmonics, months)
        return imposed * np.exp(
            sum((self.parameters[name] * wave for name, wave in terms.items()), np.zeros(len(months)))
        )

    @cached_property
    def weights(self) -> np.ndarray:
        """Of each row: recency, which averages 1, times any weight set for it, over the relative variance."""
        recency = 0.5 ** ((self.rows[-1] - self.rows) / (self.settings.half_life or np.inf))
        months, chosen = self.months[self.rows], np.ones(len(self.rows))
        for period, weight in self.settings.weights.items():
            chosen[in_period(months, period)] = weight
        return chosen * recency / recency.mean() / self.relative_variance(months)

    @cached_property
    def shock_filter(self) -> np.ndarray:
        """The matrix from v in every month to the shock in each row. Shocks outside the rows are taken as zero."""
        distance = self.rows[:, None] - np.arange(len(self.months))
        differenced = (distance == 0) - sum((value * (distance == lag) for lag, value in self.ar.items()), 0.0)
        if not self.ma:
            return differenced
        apart = distance[:, self.rows]
        return np.linalg.solve(
            (apart == 0) + sum(value * (apart == lag) for lag, value in self.ma.items()), differenced
        )

    @property
    def wanders(self) -> bool:
        return bool(self.settings.level_drift or self.settings.seasonal_drift or self.settings.harmonic_drift)

    def _wander_covariance(self, these: np.ndarray, those: np.ndarray) -> np.ndarray:
        """Of the level in two sets of months, over σ². It starts from zero before the first fitted month."""
        first, settings = self.months[self.sample.argmax()], self.settings
        drifts = (settings.level_drift, settings.seasonal_drift, settings.harmonic_drift)
        return wander_covariance(these - first, those - first, *drifts)

    @cached_property
    def _whitening(self) -> tuple[np.ndarray, np.ndarray]:
        """The matrix that whitens, and the standard deviation, over σ, of each row's error given those before it."""
        weighted = np.sqrt(self.weights)[:, None] * self.shock_filter
        if not self.wanders:
            return weighted, self.weights**-0.5
        wander = weighted @ self._wander_covariance(self.months, self.months) @ weighted.T
        root = np.linalg.cholesky(np.eye(len(self.rows)) + wander)
        return np.linalg.solve(root, weighted), root.diagonal() * self.weights**-0.5

    @property
    def log_determinant(self) -> float:
        """Of the errors' covariance over σ²."""
        return float(2 * np.log(self._whitening[1]).sum())

    def whiten(self, values: np.ndarray) -> np.ndarray:
        """Transform a series, or a matrix with a row a month, so that its errors are independent with variance σ²."""
        return self._whitening[0] @ self._in_sample(values)

    def level(self, residuals: np.ndarray, months: np.ndarray | None = None) -> np.ndarray:
        """The best estimate of the wandering level, with its monthly pattern, in history or in other months."""
        months = self.months if months is None else months
        if not self.wanders:
            return np.zeros((len(months), *residuals.shape[1:]))
        return self._wander_covariance(months, self.months) @ (self._whitening[0].T @ self.whiten(residuals))

    def shocks(self, residuals: np.ndarray) -> np.ndarray:
        """What is left in each row once the level and the AR and MA terms have had their say."""
        return self.shock_filter @ self._in_sample(residuals - self.level(residuals))

    def one_step_errors(self, residuals: np.ndarray) -> np.ndarray:
        """The shocks, with each row's level estimated from the earlier months alone."""
        return self.whiten(residuals) * self._whitening[1]

    def carried(self, residuals: np.ndarray, horizon: int) -> np.ndarray:
        """The expected error in each month after history. It is linear, so it also takes a matrix."""
        rest = self._in_sample(residuals - self.level(residuals))
        recent = np.flatnonzero(self.sample)[::-1][: self.settings.anchor_months]
        anchor = rest[recent].sum(axis=0) / max(len(recent), 1)
        held = self.level(residuals, self._ahead(horizon)) + np.multiply.outer(self._fading(horizon), anchor)
        return held + self._arma_forecast(rest - anchor, horizon) if self.ar or self.ma else held

    def shock_responses(self, horizon: int) -> np.ndarray:
        """How each month after history (a row) moves with a shock of one σ in each month since the fit (a column)."""
        steps = self._steps(horizon)
        response = np.zeros(steps[-1])
        response[0] = 1
        for step in range(1, len(response) if self.ar or self.ma else 0):
            echoes = (value * response[step - lag] for lag, value in self.ar.items() if lag <= step)
            response[step] = self.ma.get(step, 0) + sum(echoes)
        since = np.arange(1, steps[-1] + 1)
        distance = steps[:, None] - since
        deviation = np.sqrt(self.relative_variance(self.months[self.rows[-1]] + since))
        return np.where(distance >= 0, response[distance.clip(0)], 0) * deviation

    def forecast_covariance(self, horizon: int) -> np.ndarray:
        """Of the errors after history, over σ²: new shocks, new drift, and doubt about the level and the anchor."""
        responses, ahead, fading = self.shock_responses(horizon), self._ahead(horizon), self._fading(horizon)
        covariance = responses @ responses.T
        if self.wanders:
            learned = self.whiten(self._wander_covariance(self.months, ahead))
            covariance += self._wander_covariance(ahead, ahead) - learned.T @ learned
        if self.settings.anchor_months:
            covariance += np.outer(fading, fading) / min(self.settings.anchor_months, self.sample.sum())
        return covariance

    def _ahead(self, horizon: int) -> np.ndarray:
        return self.months[-1] + 1 + np.arange(horizon)

    def _steps(self, horizon: int) -> np.ndarray:
        """Months from the last row to each month after history."""
        return len(self.months) - self.rows[-1] + np.arange(horizon)

    def _fading(self, horizon: int) -> np.ndarray:
        return 0.5 ** (self._steps(horizon) / (self.settings.anchor_half_life or np.inf))

    def _in_sample(self, values: np.ndarray) -> np.ndarray:
        return np.where(self.sample, values.T, 0).T

    def _arma_forecast(self, rest: np.ndarray, horizon: int) -> np.ndarray:
        known = len(self.months)
        errors, shocks = np.zeros((2, known + horizon, *rest.shape[1:]))
        errors[:known] = self._in_sample(rest)
        shocks[self.rows] = self.shock_filter @ errors[:known]
        for month in [*np.flatnonzero(~self.sample), *range(known, known + horizon)]:
            echoes = [value * errors[month - lag] for lag, value in self.ar.items() if lag <= month]
            errors[month] = sum(echoes) + sum(
                value * shocks[month - lag] for lag, value in self.ma.items() if lag <= month
            )
        return errors[known:]
