"""What a reviewer reads beside a model: its fit, its residuals' behaviour and each coefficient's weight."""

from typing import Any

import numpy as np

from loadplan_assets.libraries.regression.equation import CONSTANT
from loadplan_assets.libraries.regression.error_process import arma_names
from loadplan_assets.libraries.regression.fitting import estimated, has_enough_months, imposed
from loadplan_assets.libraries.regression.least_squares import NoConvergenceError, column_sizes, inverse_moments, rank
from loadplan_assets.libraries.regression.model import FittedModel, Observations
from loadplan_assets.libraries.regression.variables import month_index
from loadplan_schemas.settings.term_syntax import Node

LJUNG_BOX_LAGS = 24
BINARIES = {"month", "months", "year", "from", "until", "between", "pattern", "sin", "cos", "trend", "damped_trend"}


def information_criteria(observations: int, parameters: int, sse: float) -> dict[str, float]:
    """In the per-observation convention of utility filings, which is not statsmodels'."""
    n, k = observations, parameters
    log_variance = np.log(sse / n) if sse > 0 else np.nan
    return {
        "aic": log_variance + 2 * k / n,
        "bic": log_variance + k * np.log(n) / n,
        "log_likelihood": -n / 2 * (1 + np.log(2 * np.pi) + log_variance),
        "mse": sse / (n - k) if n > k else np.nan,
    }


def ljung_box(errors: np.ndarray, arma_terms: int) -> tuple[float, float]:
    from scipy.special import chdtrc

    n, centred = len(errors), errors - errors.mean()
    lags = np.arange(1, min(LJUNG_BOX_LAGS, n // 4) + 1)
    if len(lags) <= arma_terms:
        return np.nan, np.nan
    correlations = np.correlate(centred, centred, "full")[n - 1 + lags] / (centred @ centred)
    q = n * (n + 2) * np.sum(correlations**2 / (n - lags))
    return q, chdtrc(len(lags) - arma_terms, q)


def percentage_error(actual: np.ndarray, fitted: np.ndarray) -> float:
    counted = (actual != 0) & np.isfinite(fitted)
    return float(100 * np.abs(fitted[counted] / actual[counted] - 1).mean()) if counted.any() else np.nan


def holdout_mape(model: FittedModel) -> float:
    """Refit on history cut short, and forecast the rest with its actual variables."""
    history, withheld = model.history, model.equation.settings.holdout_months
    cut = np.flatnonzero(history.sample)[-1] + 1 - withheld
    if not withheld or cut < 1:
        return np.nan
    earlier = Observations(*(values[:cut] for values in vars(history).values()))
    if not has_enough_months(model.equation, earlier):
        return np.nan
    try:
        refitted = estimated(model.equation, earlier)
    except NoConvergenceError:
        return np.nan
    terms = history.design[cut:] @ refitted.estimate.coefficients
    forecast = model.equation.in_own_unit(terms + refitted.errors_ahead(len(terms)), history.scale[cut:])
    scored = (history.sample & ~history.censored)[cut:]
    return percentage_error(history.actual[cut:][scored], forecast[scored])


def summary(model: FittedModel) -> dict[str, Any]:
    """The figures of the fit itself, for one row of the statistics table."""
    history, rows, estimate = model.history, model.process.rows, model.estimate
    errors, fitted = model.standardized_errors, model.fitted
    n, sse, spare = len(rows), errors @ errors, estimate.degrees_of_freedom
    k, weights, dependent = round(n - spare), model.process.weights, model.dependent[rows]
    total = weights @ (dependent - np.average(dependent, weights=weights)) ** 2
    unexplained = weights @ (dependent - model.equation.dependent(fitted, history.scale)[rows]) ** 2
    surprises = model.process.one_step_errors(model.residuals)
    foreseen = model.equation.in_own_unit(dependent - surprises, history.scale[rows])
    first, last = month_index(history.months[history.sample][[0, -1]])
    with np.errstate(all="ignore"):
        r_squared = 1 - unexplained / total
        q, q_probability = ljung_box(errors, len(arma_names(model.equation.settings)))
        f_statistic = r_squared / np.float64(k - 1) / ((1 - r_squared) / spare)
        return {
            **information_criteria(n, k, sse),
            "estimator": estimate.estimator,
            "first_month": first,
            "last_month": last,
            "observations": n,
            "parameters": k,
            "degrees_of_freedom": spare,
            "r_squared": r_squared,
            "adjusted_r_squared": 1 - (1 - r_squared) * (n - 1) / spare,
            "f_statistic": f_statistic if CONSTANT in model.equation.columns else np.nan,
            "model_sum_of_squares": total - unexplained,
            "sse": sse,
            "standard_error": np.sqrt(estimate.variance),
            "mad": np.abs(history.actual - fitted)[rows].mean(),
            "mape": percentage_error(history.actual[rows], fitted[rows]),
            "one_step_r_squared": 1 - weights @ surprises**2 / total,
            "one_step_mape": percentage_error(history.actual[rows], foreseen),
            "durbin_watson": np.sum(np.diff(errors) ** 2) / sse,
            "ljung_box": q,
            "ljung_box_p_value": q_probability,
        }


def variance_inflation(design: np.ndarray, weights: np.ndarray, centred: bool) -> np.ndarray:
    """1 / (1 - R²) of each column on the others; about zero, not the mean, in a model with no constant."""
    columns = (design - np.average(design, axis=0, weights=weights) * centred) * np.sqrt(weights)[:, None]
    varies = np.linalg.norm(columns, axis=0) > 1e-9 * column_sizes(design)
    factors = np.full(design.shape[1], np.nan)
    if rank(columns[:, varies]) == varies.sum():
        factors[varies] = inverse_moments(columns[:, varies]).diagonal() * (columns[:, varies] ** 2).sum(axis=0)
    return factors


def elasticity(node: Node, coefficient: float, mean: float, mean_dependent: float) -> float:
    """b x̄ / ȳ, where a logarithm on either side replaces that side's mean with 1."""
    while node.kind == "call" and node.text in ("lag", "moving_average", "pdl"):
        if node.text == "pdl" and node.arguments[-1].text != "0":
            return np.nan  # it shapes the lag and adds nothing in the long run
        node = node.arguments[0]
    if node.kind == "number" or node.text in BINARIES or not mean_dependent:
        return np.nan
    return coefficient * (1 if node.text == "log" else mean) / mean_dependent


def coefficient_rows(model: FittedModel) -> list[dict[str, Any]]:
    from scipy.special import stdtr

    equation, estimate, rows = model.equation, model.estimate, model.process.rows
    design, fixed = model.history.design[rows], imposed(equation)
    free = np.array([label not in fixed for label in equation.columns])
    inflation = np.full(len(free), np.nan)
    inflation[free] = variance_inflation(design[:, free], model.process.weights, CONSTANT in equation.columns)
    mean_dependent = 1 if equation.settings.form == "log" else model.dependent[rows].mean()
    table = [
        {
            "term": label,
            "kind": "fixed" if label in fixed else "term",
            "coefficient": value,
            "std_error": np.sqrt(variance) if variance > 0 else np.nan,
            "vif": vif,
            "mean": mean,
            "contribution": value * mean,
            "elasticity": elasticity(node, value, mean, mean_dependent),
        }
        for (label, (_, node)), value, variance, vif, mean in zip(
            equation.columns.items(),
            estimate.coefficients,
            estimate.covariance.diagonal(),
            inflation,
            design.mean(axis=0),
            strict=True,
        )
    ]
    for name, value in estimate.parameters.items():
        kind = "smoothing" if name.startswith("smoothing") else "error"
        error = estimate.parameter_errors.get(name) or np.nan
        table.append({"term": name, "kind": kind, "coefficient": value, "std_error": error})
    for row in table:
        row["t_statistic"] = row["coefficient"] / row["std_error"]
        row["p_value"] = 2 * stdtr(estimate.degrees_of_freedom, -abs(row["t_statistic"]))
    return table
