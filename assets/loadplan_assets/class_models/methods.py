"""Fit each class's models. Smoothing, flat and tied forecasts are ARMA equations with imposed coefficients."""

import warnings
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from loadplan_assets.libraries.class_simulation.actuals import Actuals
from loadplan_assets.libraries.class_simulation.roster import Roster
from loadplan_assets.libraries.class_simulation.sources import Sources
from loadplan_assets.libraries.regression import FittedModel, Variables, fit
from loadplan_assets.libraries.regression.equation import Equation
from loadplan_assets.libraries.regression.fitting import has_enough_months, observe
from loadplan_assets.libraries.regression.functions import MONTH_NAMES
from loadplan_assets.libraries.regression.least_squares import at_limit
from loadplan_assets.libraries.regression.model import Observations
from loadplan_assets.libraries.regression.variables import month_number
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.classes import ClassModel
from loadplan_schemas.settings.model import ModelSettings
from loadplan_schemas.settings.term_syntax import quoted

SMOOTHING_MONTHS = 24
FIXED_MODEL_MISS = 0.1


def fit_classes(roster: Roster, actuals: Actuals, sources: Sources) -> list[FittedModel]:
    models = []
    for group in roster.groups:
        variables = sources.variables(group.lead)
        for quantity, settings in group.models.items():
            if settings.method == "supplied":
                continue
            read = {
                name: actuals.total((key,), kind) for name, (key, kind) in roster.references(group, quantity).items()
            }
            if group.reads_own_customers(quantity):
                read["customers"] = actuals.total(group.members, "customers")
            actual = actuals.observed(group.members, quantity)
            models.append(fit_quantity(group.model_name(quantity), settings, actual, variables.updated(read)))
    return models


def report_lost_months(models: list[FittedModel], findings: Findings) -> None:
    """The first month is not reported, since any one-month lag or blend may lose it."""
    lost = {}
    for model in models:
        history, start = model.history, month_number(model.equation.settings.start or "1900-01")
        lacking = np.isnan(history.design).any(axis=1) | np.isnan(history.scale)
        lost[model.equation.name] = (lacking & np.isfinite(history.actual) & (history.months >= start))[1:].sum()
    if listed := ", ".join(f"{name} ({count})" for name, count in lost.items() if count):
        findings.info("months_not_fitted", f"Months in which a term or its lag has no data are left out of: {listed}.")


def report_outdated_constants(models: list[FittedModel], findings: Findings) -> None:
    """A model with every coefficient fixed, as a small class's pinned one is, cannot follow new months."""
    for model in models:
        if not set(model.equation.columns) <= set(model.equation.settings.fixed):
            continue
        recent = np.flatnonzero(np.isfinite(model.history.actual) & np.isfinite(model.fitted))[-3:]
        if not len(recent):
            continue
        actual, fitted = np.median(model.history.actual[recent]), np.median(model.fitted[recent])
        if abs(actual - fitted) > FIXED_MODEL_MISS * abs(actual):
            message = (
                f"Model {model.equation.name} is fixed at about {fitted:,.0f}, and the last three months were about "
                f"{actual:,.0f} (limit {FIXED_MODEL_MISS:.0%} apart). It was probably pinned before they came in. In "
                "study.toml, change its fixed values, or remove it to have it chosen afresh."
            )
            findings.warn("fixed_model_outdated", message, "study.toml")


def report_unit_roots(models: list[FittedModel], findings: Findings) -> None:
    for model in models:
        for name in at_limit(model.process):
            value = model.estimate.parameters[name]
            meaning = (
                "its errors never die away and its t statistics cannot be trusted. A driver, trend or level shift is "
                "probably missing. Add it, or set level_drift in place of ar"
                if name.startswith("ar") and value > 0
                else "history cannot estimate it. The model probably has too many AR and MA terms: remove one"
            )
            message = f"study.toml, model {model.equation.name}: {name} stopped at its limit, {value:g}, so {meaning}."
            findings.warn("error_term_at_limit", message, "study.toml")


def fit_quantity(name: str, settings: ClassModel, actual: pd.Series, variables: Variables) -> FittedModel:
    """`actual` is named for its quantity."""
    if settings.method == "smoothing":
        return _smoothed(name, settings, actual, variables)
    if settings.method == "regression":
        return fit(name, settings, actual, variables)
    lag = 12
    if settings.tied_to:  # its ratio to the other class stays put; a count of customers stays at its last value
        settings = settings.model_copy(update={"scale": f"{actual.name}({quoted(settings.tied_to)})"})
        lag = 1 if actual.name == "customers" else 12
    equation = Equation(name, _repeating(settings, lag, []))
    history = observe(equation, actual, variables)
    repeats = has_enough_months(equation, history) or not history.sample.any()
    model = fit(name, equation.settings if repeats else _single_year(settings, history), actual, variables)
    return replace(model, estimate=replace(model.estimate, estimator=settings.method))


def _single_year(settings: ClassModel, history: Observations) -> ModelSettings:
    """With no second year to compare, each calendar month is fixed at its last value, or else at the mean."""
    values = (history.actual / history.scale)[history.sample]
    latest = dict(zip(history.months[history.sample] % 12, values, strict=True))
    fixed = {f"month({month})": latest.get(number, values.mean()) for number, month in enumerate(MONTH_NAMES)}
    return ModelSettings(**_window(settings), terms=["each_month"], constant=False, fixed=fixed)


def _window(settings: ClassModel) -> dict[str, Any]:
    return settings.model_dump(include=set(ModelSettings.model_fields), exclude_defaults=True)


def _repeating(settings: ClassModel, lag: int, moving_average: list[float]) -> ModelSettings:
    """y = y `lag` months before + shocks."""
    fixed = {"constant": 0.0, f"ar({lag})": 1.0} | {f"ma({n})": value for n, value in enumerate(moving_average, 1)}
    return ModelSettings(**_window(settings), ar=[lag], ma=len(moving_average), fixed=fixed)


def _smoothed(name: str, settings: ClassModel, actual: pd.Series, variables: Variables) -> FittedModel:
    """Additive Holt-Winters, started from the first year: y = y₋₁₂ + e + α(e₋₁ + … + e₋₁₁) + (α + γ - 1) e₋₁₂."""
    equation = Equation(name, settings)
    history = observe(equation, actual, variables)
    months, values = history.months[history.sample], (history.actual / history.scale)[history.sample]
    if len(months) < SMOOTHING_MONTHS:
        problem = f'smoothing needs {SMOOTHING_MONTHS} months, and it has {len(months)}. Use method = "flat".'
        raise equation.refusal("short_history", problem)
    level, seasonal = _smoothing_weights(np.interp(np.arange(months[0], months[-1] + 1), months, values))
    model = fit(name, _repeating(settings, 12, [level] * 11 + [level + seasonal - 1]), actual, variables)
    parameters = {"smoothing(level)": level, "smoothing(seasonal)": seasonal, **model.estimate.parameters}
    return replace(model, estimate=replace(model.estimate, estimator="exponential smoothing", parameters=parameters))


def _smoothing_weights(values: np.ndarray) -> tuple[float, float]:
    from statsmodels.tsa.holtwinters import ExponentialSmoothing

    values = values / (np.abs(values).mean() or 1)
    smoother = ExponentialSmoothing(
        values[12:],
        seasonal="add",
        seasonal_periods=12,
        initialization_method="known",
        initial_level=0,
        initial_seasonal=values[:12],
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a series that repeats exactly has no error to take the log of
        found = smoother.fit().params
    return float(found["smoothing_level"]), float(found["smoothing_seasonal"])
