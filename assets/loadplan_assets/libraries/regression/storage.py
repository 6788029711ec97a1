"""Fitted models to plain tables, and back."""

import tomllib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from loadplan_assets.libraries.regression.equation import Equation
from loadplan_assets.libraries.regression.least_squares import Estimate
from loadplan_assets.libraries.regression.model import FittedModel, Observations
from loadplan_assets.libraries.regression.settings_text import toml_lines
from loadplan_assets.libraries.regression.statistics import coefficient_rows, holdout_mape, summary
from loadplan_assets.libraries.regression.variables import month_index, month_numbers
from loadplan_schemas.settings.model import ModelSettings
from loadplan_schemas.tables.regression import COEFFICIENTS, COVARIANCE, DESIGN, FIT, STATISTICS

Columns = dict[str, np.ndarray]


def store(models: Iterable[FittedModel], holdouts: Mapping[str, float] | None = None) -> tuple[pd.DataFrame, ...]:
    """The five tables of `regression_tables`, in its order. With no models they are empty.

    `holdouts` has the holdout MAPE of any model for which a refit of the same terms would not do.
    """
    named = {model.equation.name: model for model in models}
    coefficients = [{"model": name, **row} for name, model in named.items() for row in coefficient_rows(model)]
    mapes = {name: holdout_mape(model) for name, model in named.items() if name not in (holdouts or {})} | dict(
        holdouts or {}
    )
    statistics = [
        {"model": name, **summary(model), "holdout_mape": mapes[name], "equation": _equation(model)}
        for name, model in named.items()
    ]
    return (
        pd.DataFrame(coefficients, columns=list(COEFFICIENTS)).replace([np.inf, -np.inf], np.nan),
        pd.DataFrame(statistics, columns=list(STATISTICS)).replace([np.inf, -np.inf], np.nan),
        _stacked({name: _design(model) for name, model in named.items()}, DESIGN),
        _stacked({name: _fit(model) for name, model in named.items()}, FIT),
        _stacked({name: _covariance(model) for name, model in named.items()}, COVARIANCE),
    )


def restore(
    coefficients: pd.DataFrame,
    statistics: pd.DataFrame,
    design: pd.DataFrame,
    fit: pd.DataFrame,
    covariance: pd.DataFrame,
) -> dict[str, FittedModel]:
    """The models by name, which predict just as they did when they were stored."""
    tables = [_by_model(table) for table in (coefficients, design, fit, covariance)]
    rows = statistics[["model", "equation", "standard_error", "degrees_of_freedom", "estimator"]].to_dict("records")
    return {row["model"]: _restored(row, *(table[row["model"]] for table in tables)) for row in rows}


def _equation(model: FittedModel) -> str:
    written = model.equation.settings.model_dump(include=set(ModelSettings.model_fields), exclude_defaults=True)
    return toml_lines(written)


def _design(model: FittedModel) -> Columns:
    rows, columns = np.nonzero(np.isfinite(model.history.design))
    return {
        "month": month_index(model.history.months).to_numpy()[rows],
        "term": np.array(list(model.equation.columns), object)[columns],
        "value": model.history.design[rows, columns],
    }


def _fit(model: FittedModel) -> Columns:
    history = model.history
    weights = np.zeros(len(history.months))
    weights[model.process.rows] = model.process.weights
    fitted = np.where(history.sample & (weights == 0), np.nan, model.fitted)  # such months only start AR errors off
    return {
        "month": month_index(history.months).to_numpy(),
        "actual": history.actual,
        "scale": history.scale,
        "dependent": model.dependent,
        "in_sample": history.sample,
        "censored": history.censored,
        "weight": weights,
        "fitted": fitted,
        "residual": history.actual - fitted,
    }


def _covariance(model: FittedModel) -> Columns:
    labels = np.array(list(model.equation.columns), object)
    return {
        "term": np.repeat(labels, len(labels)),
        "other_term": np.tile(labels, len(labels)),
        "covariance": model.estimate.covariance.ravel(),
    }


def _stacked(parts: dict[str, Columns], names: Iterable[str]) -> pd.DataFrame:
    frames = [pd.DataFrame({"model": name, **columns}) for name, columns in parts.items()]
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=list(names))


def positions(table: pd.DataFrame, *labels: str) -> dict[tuple[str, ...], np.ndarray]:
    """The rows that have each combination of labels: `groupby(...).indices` at a fraction of its cost."""
    if table.empty:
        return {}
    codes, names = zip(*(table[label].factorize() for label in labels), strict=True)
    texts = [index.tolist() for index in names]
    group = np.ravel_multi_index(codes, [len(text) for text in texts])
    order = np.argsort(group, kind="stable")
    runs = np.split(order, np.flatnonzero(np.diff(group[order])) + 1)
    return {tuple(text[code[rows[0]]] for text, code in zip(texts, codes, strict=True)): rows for rows in runs}


def _by_model(table: pd.DataFrame) -> dict[str, Columns]:
    columns = {name: table[name].to_numpy() for name in table if name != "model"}
    groups = positions(table, "model")
    return {model: {name: values[rows] for name, values in columns.items()} for (model,), rows in groups.items()}


def _restored(row: dict[str, Any], terms: Columns, design: Columns, fit: Columns, pairs: Columns) -> FittedModel:
    equation = Equation(row["model"], ModelSettings.model_validate(tomllib.loads(row["equation"])))
    labels, months = {label: at for at, label in enumerate(equation.columns)}, month_numbers(fit["month"])
    matrix = np.full((len(months), len(labels)), np.nan)
    matrix[month_numbers(design["month"]) - months[0], [labels[term] for term in design["term"]]] = design["value"]
    covariance = np.zeros((len(labels), len(labels)))
    covariance[[labels[term] for term in pairs["term"]], [labels[term] for term in pairs["other_term"]]] = pairs[
        "covariance"
    ]
    values = dict(zip(terms["term"], terms["coefficient"], strict=True))
    coefficients = np.array([values.pop(label) for label in labels])
    errors = {name: error for name, error in zip(terms["term"], terms["std_error"], strict=True) if name in values}
    variance, spare = row["standard_error"] ** 2, row["degrees_of_freedom"]
    history = Observations(months, fit["actual"], fit["scale"], matrix, fit["in_sample"], fit["censored"])
    return FittedModel(
        equation, history, Estimate(coefficients, covariance, variance, spare, values, errors, row["estimator"])
    )
