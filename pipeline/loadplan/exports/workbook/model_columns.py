"""A fitted model as columns: its terms under their coefficients, its scale, its errors and what it predicts."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from loadplan.exports.workbook.grid import Array, Column, Formula, formula, joined
from loadplan.exports.workbook.term_formulas import Terms
from loadplan_assets.libraries.regression.equation import Equation
from loadplan_schemas.settings.model import lags_of
from loadplan_schemas.settings.term_syntax import Node, TermError, parse


@dataclass
class ModelColumns:
    """`coefficients` are indexed by term. `carried` is what the model's errors contribute to each forecast month."""

    terms: Terms
    band: str
    equation: Equation
    coefficients: pd.DataFrame
    carried: Array

    def gives(self, forecast: Array) -> bool:
        """Whether the stored variables and coefficients give this stored forecast."""
        ahead = self.terms.grid.forecast
        try:
            predicted = self.equation.in_own_unit(self._explained + self._errors, self._scale).clip(0)
        except (TermError, KeyError):
            return False
        return bool(np.allclose(predicted[ahead], forecast[ahead], 1e-8, 1e-8))

    def predict(self, heading: str, values: Array, code: str) -> Column:
        """Adds the model's columns. The last has these values: actuals, then the forecast that its formula gives."""
        ahead = self.terms.grid.forecast
        parts, scale = self._term_columns(), self._scale_column()
        result = self._add(heading, values, code)
        parts += self._error_columns(result, parts, scale)
        total = formula("EXP(@)" if self._logged else "(@)" if scale else "@", joined("+", parts or [0.0]))
        self.terms.grid.columns.sort(key=lambda column: column is result)
        return result.given_by(formula("MAX(@,0)", joined("*", [*scale, total])), ahead)

    @property
    def _logged(self) -> bool:
        return self.equation.settings.form == "log"

    @cached_property
    def _scale(self) -> Array:
        return self.terms.values(parse(self.equation.settings.scale or "1"))

    @cached_property
    def _explained(self) -> Array:
        columns = self.equation.columns.items()
        products = (self._parameters(label)[0] * self.terms.values(node) for label, (_, node) in columns)
        return sum(products, np.zeros(len(self.carried)))

    @cached_property
    def _errors(self) -> Array:
        """In the unit that is regressed. A linear model's contributions are stored times its scale."""
        return self.carried if self._logged else self.carried / np.where(self._scale == 0, 1, self._scale)

    def _parameters(self, term: str) -> list[float]:
        return list(self.coefficients.loc[term, ["coefficient", "std_error", "t_statistic"]])

    def _add(self, heading: str, values: Array, code: str = "") -> Column:
        return self.terms.grid.add(self.band, heading, values, code)

    def _term_columns(self) -> list[Column]:
        """A column a term; returns the one that sums their products, if there are any."""
        nodes = {label: node for label, (_, node) in self.equation.columns.items()}
        # Translating adds the columns that a term reads, which must not fall among the terms' own.
        made = {label: self.terms.formula(node) for label, node in nodes.items()}
        columns = [self._add(label, self.terms.values(node)).given_by(made[label]) for label, node in nodes.items()]
        for column in columns:
            column.parameters = self._parameters(column.heading)
        if not columns:
            return []
        first, last = columns[0], columns[-1]
        products = formula("SUMPRODUCT(@:@,@:@)", first.coefficient, last.coefficient, first, last)
        return [self._add("Terms × coefficients", self._explained).given_by(products)]

    def _scale_column(self) -> list[Column]:
        if not self.equation.settings.scale:
            return []
        factors = [self._factor(node) for node in _factors(parse(self.equation.settings.scale))]
        return [self._add("Scale", self._scale).given_by(joined("*", factors))]

    def _factor(self, node: Node) -> Formula:
        """The number in a power, such as an imposed elasticity or growth rate, goes where it can be changed."""
        numbers = [_number(side) for side in node.arguments] if (node.kind, node.text) == ("operator", "^") else []
        if sum(number is not None for number in numbers) != 1:
            return self.terms.operand(node)
        exponent = numbers[1] is not None
        other = self.terms.operand(node.arguments[not exponent])
        column = self._add(f"In the scale: {node}", self.terms.values(node), "0.0000")
        column.parameters = [number for number in numbers if number is not None]
        sides = (other, column.coefficient) if exponent else (column.coefficient, other)
        return formula("@", column.given_by(formula("@^@", *sides)))

    def _error_columns(self, result: Column, explained: list[Column], scale: list[Column]) -> list[Column]:
        """Autoregressive errors follow from the last residuals. Any other part is given as it was found."""
        ahead, settings = self.terms.grid.forecast, self.equation.settings
        ar = {lag: self._parameters(f"ar({lag})") for lag in lags_of(settings.ar)}
        errors = np.where(ahead, 0, self.equation.dependent(result.values, self._scale) - self._explained)
        for row in np.flatnonzero(ahead) if ar else ():
            errors[row] = sum(value * errors[row - lag] if lag <= row else np.nan for lag, (value, *_) in ar.items())
        columns, rest = [], self._errors - errors
        drifts = (settings.level_drift, settings.seasonal_drift, settings.harmonic_drift)
        # What is left of a log model's errors is half their variance, which is small and never negative.
        alone = (rest[ahead] >= 0).all() and not settings.ma if self._logged else np.allclose(rest[ahead], 0, atol=1e-6)
        if ar and alone and not any((settings.anchor_months, *drifts)):
            dependent = formula("LN(@)" if self._logged else "@", joined("/", [result, *scale]))
            columns.append(self._autoregression(errors, ar).given_by(joined("-", [dependent, *explained]), ~ahead))
        else:
            rest = self._errors
        if not np.allclose(rest[ahead], 0, atol=1e-9 * np.abs(self._explained + errors)[ahead].max(initial=0)):
            carried = "Level and errors carried from history" + ", and bias correction" * self._logged
            heading = "Bias correction for the logarithm" if columns else carried
            columns.append(self._add(heading, np.where(ahead, rest, np.nan)))
            columns[-1].role = "input"
        return columns

    def _autoregression(self, errors: Array, ar: dict[int, list[float]]) -> Column:
        ahead = self.terms.grid.forecast
        echoes = {lag: np.where(ahead, values[0] * np.roll(errors, lag), np.nan) for lag, values in ar.items()}
        columns = {lag: self._add(f"ar({lag}) × the error then", echo) for lag, echo in echoes.items()}
        error = self._add("Error: actual less terms, then carried forward", errors)
        for lag, column in columns.items():
            column.given_by(formula("@*@", column.coefficient, error.lagged(lag))).parameters = ar[lag]
        return error.given_by(joined("+", columns.values()), ahead)


def _factors(node: Node) -> Iterator[Node]:
    if (node.kind, node.text) == ("operator", "*"):
        for side in node.arguments:
            yield from _factors(side)
    else:
        yield node


def _number(node: Node) -> float | None:
    inner = node.arguments[0] if node.kind == "sign" else node
    return float(str(node)) if inner.kind == "number" else None
