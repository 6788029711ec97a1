"""Censored (Tobit) regression, where some true values were at least as high as the recorded ones."""

import numpy as np

from loadplan_assets.libraries.regression.least_squares import Estimate, NoConvergenceError, column_sizes, solve


def censored_regression(design: np.ndarray, dependent: np.ndarray, censored: np.ndarray) -> Estimate:
    """Maximum likelihood in Olsen's terms, β/σ and 1/σ, in which it has a single peak."""
    from scipy.optimize import minimize
    from scipy.special import log_ndtr

    exact = ~censored
    start = solve(design[exact], dependent[exact])
    spread = np.sqrt(np.mean((dependent - design @ start)[exact] ** 2)) or 1.0
    sizes = column_sizes(design)
    # A row times the parameters is (fitted - recorded) / σ. Working from the plain fit keeps them near 0 and 1.
    rows = np.column_stack([design / sizes, -(dependent - design @ start) / spread])
    last = np.eye(rows.shape[1])[-1]

    def hazard(gaps: np.ndarray) -> np.ndarray:
        return np.exp(-(gaps**2) / 2 - np.log(2 * np.pi) / 2 - log_ndtr(gaps))

    def cost(parameters: np.ndarray) -> float:
        gaps = rows @ parameters
        precision = np.log(max(parameters[-1], 1e-300))
        return np.sum(gaps[exact] ** 2 / 2 - precision) - log_ndtr(gaps[censored]).sum()

    def slope(parameters: np.ndarray) -> np.ndarray:
        gaps = rows @ parameters
        return rows.T @ np.where(exact, gaps, -hazard(gaps)) - last * exact.sum() / parameters[-1]

    def curvature(parameters: np.ndarray) -> np.ndarray:
        gaps = rows @ parameters
        weights = np.where(exact, 1, hazard(gaps) * (gaps + hazard(gaps)))
        return rows.T * weights @ rows + np.outer(last, last) * exact.sum() / parameters[-1] ** 2

    found = minimize(cost, last, jac=slope, hess=curvature, method="trust-exact", options={"gtol": 1e-8})
    if not np.abs(found.jac).max() < 1e-4:
        raise NoConvergenceError("the censored fit does not converge. Censor fewer months, or use fewer terms.")
    sigma = spread / found.x[-1]
    change = found.x[:-1] * sigma / sizes
    derivatives = np.column_stack([np.diag(sigma / sizes), -change / found.x[-1]])
    covariance = derivatives @ np.linalg.pinv(curvature(found.x)) @ derivatives.T
    spare = len(dependent) - design.shape[1]
    return Estimate(start + change, covariance, sigma**2, spare, {}, {}, "censored maximum likelihood")
