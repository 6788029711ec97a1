"""A fitted model, and what it predicts."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from loadplan_assets.libraries.regression.equation import Equation
from loadplan_assets.libraries.regression.error_process import ErrorProcess
from loadplan_assets.libraries.regression.least_squares import Estimate
from loadplan_assets.libraries.regression.variables import Variables, month_index, month_numbers, on_months

CARRIED = "carried error"


@dataclass(frozen=True)
class Observations:
    """A model's history, on consecutive months from its first actual value to its last."""

    months: np.ndarray
    actual: np.ndarray
    scale: np.ndarray
    design: np.ndarray
    sample: np.ndarray
    censored: np.ndarray


@dataclass(frozen=True)
class FittedModel:
    """Its methods take variables indexed by month. Include history, so that lags reach back into it."""

    equation: Equation
    history: Observations
    estimate: Estimate
    _errors_ahead: dict[int, np.ndarray] = field(default_factory=dict, init=False, repr=False, compare=False)

    @property
    def coefficients(self) -> pd.Series:
        return pd.Series(self.estimate.coefficients, list(self.equation.columns))

    @cached_property
    def process(self) -> ErrorProcess:
        return ErrorProcess(self.equation.settings, self.estimate.parameters, self.history.months, self.history.sample)

    @cached_property
    def dependent(self) -> np.ndarray:
        return self.equation.dependent(self.history.actual, self.history.scale)

    @cached_property
    def residuals(self) -> np.ndarray:
        """The dependent less the terms, in each month of history."""
        return self.dependent - self.history.design @ self.estimate.coefficients

    @cached_property
    def standardized_errors(self) -> np.ndarray:
        """The errors whose squares the fit minimised, one for each of the process's rows."""
        return self.process.whiten(self.residuals)

    @cached_property
    def fitted(self) -> np.ndarray:
        """History less its shocks, in the actual's unit; where a month has no shock, the terms and the level."""
        values = self.history.design @ self.estimate.coefficients + self.process.level(self.residuals)
        values[self.process.rows] = self.dependent[self.process.rows] - self.process.shocks(self.residuals)
        return self.equation.in_own_unit(values, self.history.scale)

    def errors_ahead(self, horizon: int) -> np.ndarray:
        """What is added to the terms after history: the carried error and, in the log form, the bias correction."""
        if horizon not in self._errors_ahead:
            carried = self.process.carried(self.residuals, horizon)
            if self.equation.settings.form == "log":
                carried += self._bias((self.process.shock_responses(horizon) ** 2).sum(axis=1))
            self._errors_ahead[horizon] = carried
        return self._errors_ahead[horizon]

    def predict(self, variables: pd.DataFrame) -> pd.Series:
        """In history, the terms and the level; after it, the forecast, with the errors that carry into it."""
        known = Variables.of(variables)
        level = self.process.level(self.residuals) + self._bias(self.process.relative_variance(self.history.months))
        values = self._values(known, self._errors(known.months, level))
        return pd.Series(values[month_numbers(variables.index) - known.months[0]], variables.index)

    def simulate(self, variables: Variables) -> np.ndarray:
        """The forecast, after a history that keeps its own residuals: with the actual variables, the actual values."""
        return self._values(variables, self.errors(variables.months))

    def errors(self, months: np.ndarray) -> np.ndarray:
        """What `simulate` adds to the terms: history's residuals, and then the error carried from them."""
        return self._errors(months, self._filled_residuals)

    def contributions(self, variables: pd.DataFrame | Variables) -> pd.DataFrame:
        """A column for each written term, in the months after history.

        They sum to the prediction or, in the log form, to its logarithm; where the scale is zero it has none.
        """
        known = Variables.of(variables)
        ahead = known.months > self.history.months[-1]
        parts: dict[str, np.ndarray] = {}
        products = self.equation.design(known) * self.estimate.coefficients
        for (term, _), values in zip(self.equation.columns.values(), products.T, strict=True):
            parts[term] = parts.get(term, 0) + values[ahead]
        errors, scale = self.errors(known.months)[ahead], self.equation.scale(known)[ahead]
        parts |= {CARRIED: errors} if errors.any() else {}
        if self.equation.settings.form == "linear":
            parts = {term: values * scale for term, values in parts.items()}
        elif self.equation.settings.scale:
            parts["log of scale"] = np.log(np.where(scale > 0, scale, np.nan))
        return pd.DataFrame(parts, month_index(known.months[ahead]))

    def error_covariance(self, variables: pd.DataFrame | Variables) -> np.ndarray:
        """Of the forecast's errors in the consecutive months after history, given the variables.

        It holds new errors and doubt about the coefficients, less what the carried error makes up for.
        """
        known = Variables.of(variables)
        ahead = known.months > self.history.months[-1]
        steps = known.months[ahead] - self.history.months[-1] - 1
        if not len(steps):
            return np.zeros((0, 0))
        exposure = self.equation.design(known)[ahead] - self.process.carried(self.history.design, steps[-1] + 1)[steps]
        covariance = self.estimate.variance * self.process.forecast_covariance(steps[-1] + 1)[steps[0] :, steps[0] :]
        covariance += exposure @ self.estimate.covariance @ exposure.T
        units = (self.simulate(known) if self.equation.settings.form == "log" else self.equation.scale(known))[ahead]
        return covariance * np.outer(units, units)

    def residual_deviation(self, months: pd.DatetimeIndex) -> pd.Series:
        """The root MSE of each month, √(h σ²), in the unit that is regressed."""
        return pd.Series(
            np.sqrt(self.estimate.variance * self.process.relative_variance(month_numbers(months))), months
        )

    @cached_property
    def _filled_residuals(self) -> np.ndarray:
        known = np.isfinite(self.residuals)
        return np.interp(self.history.months, self.history.months[known], self.residuals[known])

    def _bias(self, relative_variance: np.ndarray) -> np.ndarray:
        """The mean of a lognormal is exp(μ + σ²/2)."""
        return relative_variance * self.estimate.variance / 2 * (self.equation.settings.form == "log")

    def _errors(self, months: np.ndarray, past: np.ndarray) -> np.ndarray:
        """What is added to the terms in each month: `past` in history, and the carried error after it."""
        horizon = int(months[-1] - self.history.months[-1])
        errors = np.concatenate([past, self.errors_ahead(horizon)]) if horizon > 0 else past
        return np.nan_to_num(on_months(errors, self.history.months[0] + np.arange(len(errors)), months), nan=past[0])

    def _values(self, variables: Variables, errors: np.ndarray) -> np.ndarray:
        known = replace(variables, padded=variables.months[0] <= self.history.months[0])
        with np.errstate(all="ignore"):
            total = sum(map(np.multiply, self.estimate.coefficients, self.equation.values(known)), errors)
        values = self.equation.in_own_unit(total, self.equation.scale(known))
        ahead = known.months > self.history.months[-1]
        if not np.isfinite(values[..., ahead]).all():
            self.equation.require_values(known, ahead)
            raise self.equation.refusal("model_overflow", "its forecast grows past any number. Check its terms' units.")
        return np.where(np.isfinite(values), values, np.nan)
