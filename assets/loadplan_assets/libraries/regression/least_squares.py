"""Least squares under an error process, and the search for that process's parameters."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from loadplan_assets.libraries.regression.error_process import ErrorProcess, arma_names, parameter_names, variance_terms

LARGEST_ROOT = 0.999
LARGEST_VARIANCE_TERM = 5.0
Priors = Mapping[int, tuple[float, float]]
"""The mean and standard deviation believed of the coefficients at some positions."""


class NoConvergenceError(Exception):
    """The search ended without a usable answer. The message says which setting to change."""


@dataclass(frozen=True)
class Estimate:
    coefficients: np.ndarray
    covariance: np.ndarray
    variance: float
    """σ²."""
    degrees_of_freedom: float
    parameters: Mapping[str, float]
    """Those of the error process."""
    parameter_errors: Mapping[str, float]
    estimator: str


def column_sizes(design: np.ndarray) -> np.ndarray:
    """Dividing by these puts GDP and a binary on one footing, which keeps the algebra accurate."""
    sizes = np.linalg.norm(design, axis=0)
    return np.where(sizes > 0, sizes, 1)


def solve(design: np.ndarray, dependent: np.ndarray) -> np.ndarray:
    sizes = column_sizes(design)
    return np.linalg.lstsq(design / sizes, dependent, rcond=1e-11)[0] / sizes


def rank(design: np.ndarray) -> int:
    """NumPy before 2.4.5 refuses a matrix with no columns."""
    return int(np.linalg.matrix_rank(design / column_sizes(design))) if design.size else 0


def inverse_moments(design: np.ndarray) -> np.ndarray:
    """(X'X)⁻¹."""
    sizes = column_sizes(design)
    inverse = np.linalg.pinv(design / sizes, rcond=1e-11) / sizes[:, None]
    return inverse @ inverse.T


def with_priors(design: np.ndarray, dependent: np.ndarray, priors: Priors) -> tuple[np.ndarray, np.ndarray]:
    """Theil's mixed estimation: each prior is one more observation, weighted by σ from the data alone."""
    if not priors:
        return design, dependent
    spare = len(dependent) - rank(design)
    residuals = dependent - design @ solve(design, dependent)
    sigma = np.sqrt(residuals @ residuals / spare) if spare > 0 else dependent.std()
    sigma = max(sigma, 1e-7 * np.abs(dependent).mean())  # a perfect fit still leaves the priors to break its ties
    means, deviations = np.array(list(priors.values())).T
    rows = np.eye(design.shape[1])[list(priors)] * (sigma / deviations)[:, None]
    return np.vstack([design, rows]), np.concatenate([dependent, means * sigma / deviations])


def least_squares(design: np.ndarray, dependent: np.ndarray, process: ErrorProcess, priors: Priors) -> Estimate:
    """Estimate the coefficients, and whichever of the process's parameters it does not hold already."""
    free = [name for name in parameter_names(process.settings) if name not in process.parameters]
    if free:
        process = _best_process(design, dependent, process, priors, free)
    _require_stable(process)
    white, target = process.whiten(design), process.whiten(dependent)
    stacked, stacked_target = with_priors(white, target, priors)
    estimator = _estimator(process, priors)
    ordinary = estimator in ("OLS", "WLS") and design.shape[1] > 1
    coefficients = _ordinary(white, target) if ordinary else solve(stacked, stacked_target)
    arma = [name for name in free if name in arma_names(process.settings)]
    inside = [name for name in arma if name not in at_limit(process)]  # one held at its limit has no standard error
    slopes = _shock_slopes(process, dependent - design @ coefficients, inside)
    inverse = inverse_moments(np.hstack([stacked, np.pad(slopes, ((0, len(priors)), (0, 0)))]))
    effective = np.sum(white @ inverse_moments(stacked) * white) if priors else design.shape[1]
    spare = len(target) - effective - len(arma)
    variance = float(np.sum((target - white @ coefficients) ** 2) / max(spare, 1))
    count = design.shape[1]
    errors = dict(zip(inside, np.sqrt(variance * inverse.diagonal()[count:]), strict=True))
    errors |= _variance_term_errors(process, white, free)
    covariance = variance * inverse[:count, :count]
    return Estimate(coefficients, covariance, variance, float(spare), process.parameters, errors, estimator)


def at_limit(process: ErrorProcess) -> list[str]:
    """The AR and MA parameters that the search would have taken past their bounds."""
    names = arma_names(process.settings)
    return [name for name in names if process.parameters[name] in _bounds(name, process)]


def _ordinary(design: np.ndarray, dependent: np.ndarray) -> np.ndarray:
    from statsmodels.regression.linear_model import OLS

    sizes = column_sizes(design)
    kept = design.any(axis=0)  # a holdout fit may lose all of a binary's months
    coefficients = np.zeros(len(sizes))
    if kept.any():
        coefficients[kept] = OLS(dependent, (design / sizes)[:, kept], hasconst=False).fit().params
    return coefficients / sizes


def _estimator(process: ErrorProcess, priors: Priors) -> str:
    settings = process.settings
    uses = {
        "conditional least squares": arma_names(settings),
        "REML": settings.variance_harmonics,
        "regression with a time-varying level (state space)": process.wanders,
    }
    method = ", ".join(name for name, used in uses.items() if used) or (
        "WLS" if settings.half_life or settings.weights or settings.monthly_variance else "OLS"
    )
    return f"{method}, with priors" if priors else method


def _best_process(
    design: np.ndarray, dependent: np.ndarray, process: ErrorProcess, priors: Priors, free: list[str]
) -> ErrorProcess:
    """Minimise -2 log likelihood with the coefficients and σ² concentrated out.

    For AR and MA terms alone that is the conditional sum of squares. A seasonal variance adds REML's ln|X'WX|.
    """
    restricted = process.settings.variance_harmonics > 0

    def trial(values: np.ndarray) -> ErrorProcess:
        return replace(process, parameters={**process.parameters, **dict(zip(free, values.tolist(), strict=True))})

    def deviance(values: np.ndarray) -> float:
        errors = trial(values)
        white, target = with_priors(errors.whiten(design), errors.whiten(dependent), priors)
        squares = np.sum((target - white @ solve(white, target)) ** 2) + 1e-20 * (target @ target) + 1e-300
        count = len(target) - design.shape[1] * restricted
        singular = np.linalg.svd(white / column_sizes(design[process.sample]), compute_uv=False) if restricted else 1
        moments = 2 * np.log(np.maximum(singular, 1e-12)).sum()
        return float(count * np.log(squares) + errors.log_determinant + moments) / len(target)

    bounds = [_bounds(name, process) for name in free]
    starts = [np.zeros(len(free))]
    if free[0].startswith("ar"):  # persistent errors often have a second, better minimum near 1
        starts.append(0.9 * np.eye(len(free))[0])
    return trial(_minimum(deviance, starts, bounds, free))


def _bounds(name: str, process: ErrorProcess) -> tuple[float, float]:
    order = sum(other[:2] == name[:2] for other in arma_names(process.settings))
    limit = LARGEST_VARIANCE_TERM if name.startswith("variance") else LARGEST_ROOT * min(order, 2)
    return -limit, limit


def _minimum(
    deviance: Callable[[np.ndarray], float],
    starts: list[np.ndarray],
    bounds: list[tuple[float, float]],
    free: list[str],
) -> np.ndarray:
    from scipy.optimize import minimize

    def bounded(values: np.ndarray) -> float:
        try:
            with np.errstate(all="ignore"):
                return float(np.nan_to_num(deviance(values), nan=1e6, posinf=1e6))
        except np.linalg.LinAlgError:  # an explosive trial overflows
            return 1e6

    options = {"ftol": 1e-13, "gtol": 1e-7, "maxiter": 200}
    results = [minimize(bounded, x, method="L-BFGS-B", jac="3-point", bounds=bounds, options=options) for x in starts]
    best = min(results, key=lambda result: result.fun)
    at_limit = np.abs(best.x) >= np.array(bounds)[:, 1]
    for name, stuck, slope in zip(free, at_limit, best.jac, strict=True):
        if name.startswith("variance") if stuck else abs(slope) > 1e-2:
            setting = "variance_harmonics" if name.startswith("variance") else name[:2]
            raise NoConvergenceError(f"the search for {name} does not converge. Lower {setting}, or fit more months.")
    return best.x


def _require_stable(process: ErrorProcess) -> None:
    for setting, sign, lags in (("ar", -1, process.ar), ("ma", 1, process.ma)):
        polynomial = [1, *(sign * lags.get(lag, 0) for lag in range(1, max(lags, default=0) + 1))]
        if lags and np.abs(np.roots(polynomial)).max() > 1 + 1e-9:
            found = ", ".join(f"{setting}({lag}) = {value:.3f}" for lag, value in lags.items())
            raise NoConvergenceError(f"{found} makes its errors grow without limit. Lower {setting}, or add a trend.")


def _shock_slopes(process: ErrorProcess, residuals: np.ndarray, names: list[str]) -> np.ndarray:
    """How the whitened residuals fall with each AR or MA parameter: its column in the Gauss-Newton regression."""
    step, slopes = 1e-6, np.zeros((len(process.rows), len(names)))
    for position, name in enumerate(names):
        moved = replace(process, parameters={**process.parameters, name: process.parameters[name] + step})
        slopes[:, position] = (process.whiten(residuals) - moved.whiten(residuals)) / step
    return slopes


def _variance_term_errors(process: ErrorProcess, white: np.ndarray, free: list[str]) -> dict[str, float]:
    """From REML's expected information, ½ Z'(M∘M)Z, where M makes residuals and Z holds 1 and the waves."""
    terms = variance_terms(process.settings.variance_harmonics, process.months[process.rows])
    names = [name for name in terms if name in free]
    if not names:
        return {}
    waves = np.column_stack([np.ones(len(white)), *(terms[name] for name in names)])
    maker = np.eye(len(white)) - white @ inverse_moments(white) @ white.T
    return dict(zip(names, np.sqrt(np.linalg.pinv(waves.T @ maker**2 @ waves / 2).diagonal()[1:]), strict=True))
