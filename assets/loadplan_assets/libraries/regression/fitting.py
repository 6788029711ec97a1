"""Fit a model: choose its months, refuse what cannot be estimated, and call the estimator."""

from dataclasses import replace

import numpy as np
import pandas as pd

from loadplan_assets.libraries.regression.censored import censored_regression
from loadplan_assets.libraries.regression.equation import Equation
from loadplan_assets.libraries.regression.error_process import ErrorProcess, parameter_names
from loadplan_assets.libraries.regression.least_squares import NoConvergenceError, column_sizes, least_squares, solve
from loadplan_assets.libraries.regression.model import FittedModel, Observations
from loadplan_assets.libraries.regression.variables import Variables, in_period, month_numbers, month_text, on_months
from loadplan_schemas.findings import StudyError
from loadplan_schemas.settings.model import ModelSettings, lags_of

SPARE_MONTHS = 3
"""The fewest months by which a sample must outnumber its parameters."""
COLLINEAR = 1e-8
NOT_WITH_CENSORING = (
    "ar",
    "ma",
    "variance_harmonics",
    "level_drift",
    "seasonal_drift",
    "harmonic_drift",
    "monthly_variance",
    "priors",
    "half_life",
    "weights",
    "anchor_months",
)


class CollinearError(StudyError):
    """The months fitted cannot tell `column` from the columns before it."""

    column: str


def fit(
    name: str,
    settings: ModelSettings,
    actual: pd.Series,
    variables: pd.DataFrame | Variables,
    censored: pd.Series | None = None,
) -> FittedModel:
    """Fit `actual` to the terms. All are indexed by month; a month that lacks a value or a variable is left out.

    `censored` flags months as `settings.censored` does.
    """
    equation = Equation(name, settings)
    history = observe(equation, actual, Variables.of(variables))
    if censored is not None:
        flagged = on_months(censored.to_numpy(float), month_numbers(censored.index), history.months) == 1
        history = replace(history, censored=history.censored | (flagged & history.sample))
    _require_estimable(equation, history)
    try:
        return estimated(equation, history)
    except NoConvergenceError as error:
        raise equation.refusal("model_convergence", str(error)) from None


def observe(equation: Equation, actual: pd.Series, variables: Variables) -> Observations:
    settings, given = equation.settings, actual.dropna()
    if given.empty:
        raise equation.refusal("short_history", "there is no history to fit.")
    numbers = month_numbers(given.index)
    months = np.arange(numbers.min(), numbers.max() + 1)
    values = on_months(given.to_numpy(float), numbers, months)
    wanted = np.isfinite(values) & ~_in_periods(months, settings.exclude)
    wanted &= in_period(months, f"{settings.start or '1900-01'}..{settings.end or '2200-01'}")
    has_data = equation.has_data(variables)
    equation.require_values(variables, has_data & np.isin(variables.months, months[wanted]))
    sample = wanted & np.isin(months, variables.months[has_data])
    design = on_months(equation.design(variables).T, variables.months, months).T
    scale = on_months(equation.scale(variables), variables.months, months)
    design, scale = (np.where(np.isfinite(array), array, np.nan) for array in (design, scale))
    if (lacking := sample & np.isnan(equation.dependent(values, scale))).any():
        at = lacking.argmax()
        cause = f'scale = "{settings.scale}" is {scale[at]:g}' if scale[at] <= 0 else f"the value is {values[at]:g}"
        problem = "which has no logarithm" if settings.form == "log" else "and nothing can be divided by it"
        month = month_text(months[at])
        raise equation.refusal("model_value", f'in {month} {cause}, {problem}. Set exclude = ["{month}"].')
    return Observations(months, values, scale, design, sample, sample & _in_periods(months, settings.censored))


def imposed(equation: Equation) -> dict[str, float]:
    return equation.by_column("fixed", equation.settings.fixed, parameter_names(equation.settings))


def estimated(equation: Equation, history: Observations) -> FittedModel:
    settings, fixed = equation.settings, imposed(equation)
    free = np.array([label not in fixed for label in equation.columns], bool)
    coefficients = np.array([fixed.get(label, 0.0) for label in equation.columns])
    dependent = equation.dependent(history.actual, history.scale) - history.design @ coefficients
    design, sample = history.design[:, free], history.sample
    if history.censored.any():
        estimate = censored_regression(design[sample], dependent[sample], history.censored[sample])
    else:
        held = {name: value for name, value in fixed.items() if name not in equation.columns}
        labels = [label for label in equation.columns if label not in fixed]
        priors = {labels.index(label): prior for label, prior in _priors(equation).items() if label in labels}
        estimate = least_squares(design, dependent, ErrorProcess(settings, held, history.months, sample), priors)
    coefficients[free] = estimate.coefficients
    covariance = np.zeros((len(free), len(free)))
    covariance[np.ix_(free, free)] = estimate.covariance
    return FittedModel(equation, history, replace(estimate, coefficients=coefficients, covariance=covariance))


def has_enough_months(equation: Equation, history: Observations) -> bool:
    return _months_fitted(equation, history) >= _months_needed(equation)


def _priors(equation: Equation) -> dict[str, tuple[float, float]]:
    return equation.by_column("priors", equation.settings.priors, [])


def _in_periods(months: np.ndarray, periods: list[str]) -> np.ndarray:
    chosen = np.zeros(len(months), bool)
    for period in periods:
        chosen |= in_period(months, period)
    return chosen


def _left_to_data(equation: Equation) -> list[str]:
    settled = {*imposed(equation), *_priors(equation)}
    return [label for label in (*equation.columns, *parameter_names(equation.settings)) if label not in settled]


def _months_fitted(equation: Equation, history: Observations) -> int:
    return len(ErrorProcess(equation.settings, {}, history.months, history.sample & ~history.censored).rows)


def _months_needed(equation: Equation) -> int:
    return len(_left_to_data(equation)) + SPARE_MONTHS


def _require_estimable(equation: Equation, history: Observations) -> None:
    settings = equation.settings
    if not equation.columns:
        raise equation.refusal("model_term", "it has no terms and no constant. Give it one or the other.")
    if both := sorted(imposed(equation).keys() & _priors(equation).keys()):
        raise equation.refusal("model_term", f'"{both[0]}" is in both fixed and priors. Keep one of them.')
    if history.censored.any() and (used := [name for name in NOT_WITH_CENSORING if getattr(settings, name)]):
        problem = f"censored months cannot be fitted with {used[0]}. Remove it, or exclude those months."
        raise equation.refusal("model_setting", problem)
    if not has_enough_months(equation, history):
        lost = " once its AR lags are taken" if lags_of(settings.ar) else ""
        lacking = [
            label for label, values in zip(equation.columns, history.design.T, strict=True) if np.isnan(values).any()
        ]
        raise equation.refusal(
            "short_history",
            f"it has {_months_fitted(equation, history)} months to fit{lost}, and needs at least "
            f"{_months_needed(equation)} for {len(_left_to_data(equation))} parameters. "
            + (f'Some months lack "{lacking[0]}". ' if lacking else "")
            + "Give it more history, widen start and end, or use fewer terms.",
        )
    _require_independent(equation, history)


def _require_independent(equation: Equation, history: Observations) -> None:
    """Name the first column that those before it can reproduce."""
    left = set(_left_to_data(equation))
    labels = [label for label in equation.columns if label in left]
    design = history.design[history.sample & ~history.censored][:, [label in left for label in equation.columns]]
    design = design / column_sizes(design)
    repeated = np.abs(np.linalg.qr(design).R.diagonal()) < COLLINEAR
    if not repeated.any():
        return
    at = int(repeated.argmax())
    first, last = (month_text(month) for month in history.months[history.sample][[0, -1]])
    weights = solve(design[:, :at], design[:, at])
    partners = ", ".join(f'"{label}"' for label, weight in zip(labels, weights, strict=False) if abs(weight) > 1e-6)
    problem = f"is collinear with {partners}" if partners else "is zero"
    refusal = equation.refusal(
        "collinear_terms",
        f'the term "{labels[at]}" {problem} in the months fitted, {first} to {last}, so it cannot be estimated. '
        "Drop it, or give its coefficient under fixed.",
    )
    error = CollinearError(refusal.findings)
    error.column = labels[at]
    raise error
