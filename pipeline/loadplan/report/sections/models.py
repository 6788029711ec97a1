"""Each model's equation, coefficients, statistics, fit and residuals."""

import calendar
import math
import tomllib
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from loadplan.report import charts
from loadplan.report.blocks import Block, Chart, Code, Fold, Point, Points, Table, Text
from loadplan.report.formulas import equation
from loadplan.report.outlook import Outlook
from loadplan.report.sections import cross_check
from loadplan.report.source import Source
from loadplan.report.wording import day, figure, figures, significant, words

STATISTICS = {
    "observations": "Observations",
    "parameters": "Parameters",
    "degrees_of_freedom": "Degrees of freedom",
    "r_squared": "R², in sample",
    "adjusted_r_squared": "Adjusted R²",
    "standard_error": "Standard error",
    "mad": "Mean absolute deviation",
    "mape": "MAPE (%), in sample",
    "one_step_r_squared": "R², one month ahead",
    "one_step_mape": "MAPE (%), one month ahead",
    "holdout_mape": "Holdout MAPE (%)",
    "durbin_watson": "Durbin-Watson",
    "ljung_box": "Ljung-Box Q",
    "ljung_box_p_value": "Ljung-Box p",
    "f_statistic": "F",
    "aic": "AIC",
    "bic": "BIC",
    "log_likelihood": "Log likelihood",
    "sse": "Sum of squared errors",
    "mse": "Mean squared error",
}
FAMILIES = ("model", "energy_model", "peak_model")

Columns = dict[str, np.ndarray]


def blocks(outlook: Outlook) -> Iterator[Block]:
    source = outlook.source
    yield Text(
        "The holdout MAPE is the error in the last year of history, in actual weather and drivers, when that year is "
        "left out of the fit and of any automatic choice. R² and MAPE are one month ahead, so a level that follows the "
        "data gets no credit for the month that it is judged on. The tables model_design and model_fit hold the data."
    )
    described = (
        source["model_descriptions"].set_index("model")["description"] if source.has("model_descriptions") else {}
    )
    families = [family for family in FAMILIES if source.has(f"{family}_statistics")]
    if families:
        yield _overview(pd.concat([source[f"{family}_statistics"] for family in families]))
    for family in families:
        coefficients, fits = (_by_model(source[f"{family}_{part}"]) for part in ("coefficients", "fit"))
        for row in source[f"{family}_statistics"].to_dict("records"):
            name, unit = row["model"], _unit(source, family, row["model"])
            lines = [Point(line) for line in described.get(name, "").splitlines()]
            in_words = [Points("In words", lines, "brief", "full")] if lines else []
            yield Fold(name, [*in_words, *_model(row, coefficients.get(name), fits[name], unit)])
    if source.has("hourly_model"):
        yield Fold("The hourly model", list(_hourly(source)))
    if source.has("loss_factors"):
        yield Fold("Losses", [_losses(source)])
    specifications = source["model_specifications"]
    chosen = f"{specifications['automatic'].sum()} of {len(specifications)} classes have a model chosen from history"
    code = Code(f"{chosen}. Pasted into study.toml, this gives the same forecast.", "\n".join(specifications["toml"]))
    yield Fold("The class models as study.toml text", [code])
    yield from cross_check.blocks(outlook)


def _by_model(table: pd.DataFrame) -> dict[str, Columns]:
    columns = {name: table[name].to_numpy() for name in table}
    places = table.groupby("model").indices
    return {model: {name: values[rows] for name, values in columns.items()} for model, rows in places.items()}


def _unit(source: Source, family: str, model: str) -> str:
    if family == "peak_model":
        return source.peak_unit
    units = {"customers": "Customers", "use": f"{source.use_unit} a customer"}
    return units.get(model.rpartition(".")[2], source.stored_unit)


def _overview(statistics: pd.DataFrame) -> Table:
    spans = zip(statistics["first_month"], statistics["last_month"], strict=True)
    columns = {
        "Model": statistics["model"],
        "Estimator": statistics["estimator"],
        "Fitted on": [f"{first:%Y-%m} to {last:%Y-%m}" for first, last in spans],
        "R², one month ahead": figures(statistics.get("one_step_r_squared", []), 3),
        "MAPE (%), one month ahead": figures(statistics.get("one_step_mape", []), 2),
        "Holdout MAPE (%)": figures(statistics["holdout_mape"], 2),
        "Durbin-Watson": figures(statistics["durbin_watson"], 2),
    }
    return Table.of("The monthly models", columns, labels=2)


def _model(row: dict[str, Any], coefficients: Columns | None, fit: Columns, unit: str) -> Iterator[Block]:
    if coefficients is not None:
        terms = zip(coefficients["term"], coefficients["kind"], coefficients["coefficient"], strict=True)
        yield Code("Equation", equation(row["model"].rpartition(".")[2], tomllib.loads(row["equation"]), terms))
    # The months that only start the AR errors off have no fitted value to speak of.
    starting = fit["in_sample"] & (fit["weight"] == 0) & ~fit["censored"]
    fit = fit | {name: np.where(starting, np.nan, fit[name]) for name in ("fitted", "residual")}
    months, axis = fit["month"], {"hoverformat": "%b %Y"}
    traces = [
        charts.line("Actual", months, fit["actual"], charts.INK, width=1.2),
        charts.line("Fitted", months, fit["fitted"], charts.BLUE, width=1.5),
    ]
    yield Chart("Actual and fitted", charts.plot(traces, unit, xaxis=axis))
    residuals = [
        charts.bars(name, months, np.where(fit["in_sample"] == fitted, fit["residual"], np.nan), colour)
        for name, fitted, colour in (("Fitted months", True, charts.BLUE), ("Left out", False, charts.ORANGE))
    ]
    yield Chart("Residuals: actual less fitted", charts.plot(residuals, unit, xaxis=axis, barmode="overlay"))
    if coefficients is not None:
        yield _coefficients(coefficients)
    known = [
        (label, significant(row[name])) for name, label in STATISTICS.items() if math.isfinite(row.get(name, math.nan))
    ]
    yield Table("Statistics", ["Statistic", "Value"], known, width="third")
    if row["equation"].strip():
        yield Code("Its settings", row["equation"].strip())


def _coefficients(rows: Columns) -> Table:
    columns = {
        "Term": [
            f"{term} (fixed)" if kind == "fixed" else term
            for term, kind in zip(rows["term"], rows["kind"], strict=True)
        ],
        "Coefficient": map(significant, rows["coefficient"]),
        "Standard error": map(significant, rows["std_error"]),
        "t": figures(rows["t_statistic"], 2),
        "p": ["<0.001" if p < 0.001 else figure(p, 3) for p in rows["p_value"]],
        "VIF": figures(rows["vif"], 1),
        "Elasticity": figures(rows["elasticity"], 3),
    }
    return Table.of("Coefficients", columns, width="wide")


def _hourly(source: Source) -> Iterator[Block]:
    model = source["hourly_model"].iloc[0]
    text = f"The method is {words(model['method'])}, with the holidays of {model['holidays']}."
    if not source.has("hourly_statistics"):
        yield Text(text)
        return
    yield Text(
        f"{text} It fits {model['hours']:,} hours from {day(model['first_date'])} to {day(model['last_date'])}, "
        f"with a MAPE of {figure(model['mape'], 2)}% and an R² of {figure(model['r_squared'], 3)}. Its shape is "
        "calibrated to each month's energy and peak. Any coefficients are in the table hourly_coefficients."
    )
    hours = source["hourly_statistics"]
    error = charts.bars("MAPE", hours["hour_ending"], hours["mape"], charts.BLUE)
    yield Chart("Error by hour of the day", charts.plot([error], "MAPE (%)", "Hour ending"))
    week = source.query(
        """from hourly_fit where abs(epoch(hour_start_utc - (select arg_max(hour_start_utc, load_mw) from hourly_fit)))
           <= 84 * 3600 order by hour_start_utc"""
    )
    if len(week):
        times = np.datetime_as_string(source.local(week["hour_start_utc"]).to_numpy(), "m")
        traces = [
            charts.line("Actual", times, week["load_mw"], charts.INK, width=1.2),
            charts.line("Fitted", times, week["fitted_mw"], charts.BLUE, width=1.5),
        ]
        yield Chart("Load before layers, in the week of the highest past peak", charts.plot(traces, "MW"))


def _losses(source: Source) -> Table:
    factors = source["loss_factors"].sort_values("month_of_year")
    title = f"{source.energy_name} for each unit of calendar sales, by the method {factors['method'].iloc[0]}"
    return Table(title, ["", *calendar.month_abbr[1:]], [["Factor", *figures(factors["factor"], 4)]])
