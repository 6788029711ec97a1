"""One penalised regression for each hour of the day, and its table of coefficients."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

Variables = Mapping[str, np.ndarray]
"""Each variable is a value for each day, or a grid of days by hours."""


@dataclass(frozen=True)
class Term:
    """A variable held between two bounds. The segments of a spline are terms with the same variable.

    `shrink` penalises the square of the coefficient, and `smooth` that of its change from the segment before.
    """

    variable: str
    shrink: float = 0.0
    low: float = -np.inf
    high: float = np.inf
    smooth: float = 0.0


def design(terms: Sequence[Term], variables: Variables) -> np.ndarray:
    """The value of each term, by hour, term and day."""
    values = np.empty((24, len(terms), len(variables[terms[0].variable])))
    for position, term in enumerate(terms):
        values[:, position] = np.clip(variables[term.variable], term.low, term.high).T
    return values


def penalty(terms: Sequence[Term]) -> np.ndarray:
    changes = np.diff(np.eye(len(terms)), axis=0)
    smooth = np.array([term.smooth for term in terms[1:]])
    return np.diag([term.shrink for term in terms]) + changes.T @ (changes * smooth[:, None])


def solve(values: np.ndarray, load: np.ndarray, weights: np.ndarray, penalties: np.ndarray) -> np.ndarray:
    """Coefficients by hour and term that minimise the weighted mean square error plus the penalties.

    `load` and `weights` are grids. An hour with no load has no weight.
    """
    weights = np.where(np.isnan(load), 0, weights)
    weighted = values * (weights / weights.sum(axis=0)).T[:, None, :]
    normal = weighted @ values.transpose(0, 2, 1) + penalties
    return np.linalg.solve(normal, weighted @ np.nan_to_num(load).T[:, :, None])[..., 0]


def fitted(values: np.ndarray, coefficients: np.ndarray) -> np.ndarray:
    return (coefficients[:, None, :] @ values)[:, 0].T


def coefficient_table(terms: Sequence[Term], coefficients: np.ndarray) -> pd.DataFrame:
    bounds = np.array([(term.low, term.high) for term in terms])
    low, high = np.where(np.isinf(bounds), np.nan, bounds).T
    return pd.DataFrame(
        {
            "hour_ending": np.repeat(np.arange(1, 25), len(terms)),
            "term": [term.variable for term in terms] * 24,
            "low": np.tile(low, 24),
            "high": np.tile(high, 24),
            "coefficient": coefficients.ravel(),
        }
    )


def predict(table: pd.DataFrame, variables: Variables) -> np.ndarray:
    """The grid that a table of coefficients gives."""
    terms = table[table["hour_ending"] == 1]
    coefficients = table["coefficient"].to_numpy().reshape(24, -1).T
    bounds = zip(terms["term"], terms["low"].fillna(-np.inf), terms["high"].fillna(np.inf), strict=True)
    by_hour, daily, daily_coefficients = np.zeros(24), [], []
    for (name, low, high), coefficient in zip(bounds, coefficients, strict=True):
        value = np.clip(variables[name], low, high)
        if value.ndim == 2:
            value *= coefficient
            value += by_hour
            by_hour = value
        else:
            daily.append(value)
            daily_coefficients.append(coefficient)
    return by_hour + np.array(daily, float).T @ np.array(daily_coefficients)
