"""History as the models restate it: in calendar months, in normal weather, and in other years' weather."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from loadplan_assets.libraries.class_simulation.cases import WEATHER, by_case, in_cases, weather_parts
from loadplan_assets.libraries.class_simulation.roster import ClassKey
from loadplan_assets.libraries.class_simulation.rows import kept, long_table
from loadplan_assets.libraries.class_simulation.simulation import ClassModels, Simulation
from loadplan_assets.libraries.class_simulation.sources import Sources
from loadplan_assets.libraries.class_simulation.x_variables import x_variables
from loadplan_assets.libraries.regression import Variables
from loadplan_assets.libraries.regression.variables import columns_on, month_numbers

CLASS = ("company", "class")


def restated_history(models: ClassModels, actual: Sources, normal: Sources) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Calendar history and normalized sales. Each is the actual plus the change in the prediction."""
    billed, billed_normal = Simulation(models, actual.variables), Simulation(models, normal.variables)
    calendar = Simulation(models, cache(lambda key: in_cases(actual.variables(key, calendar=True))))
    calendar_normal = Simulation(models, cache(lambda key: in_cases(normal.variables(key, calendar=True))))
    history, normalized, months = [], [], models.actuals.months
    for key in models.roster.keys:
        series, predicted = models.actuals.series[key], billed.of_class(key, "sales")
        sales, reported, sold = series["sales"], series["reported"], np.isfinite(series["sales"])
        cases, normal_cases = (by_case(run.of_class(key, "sales")) for run in (calendar, calendar_normal))
        columns = weather_parts(_moved(sales, cases["whole"] - predicted), cases)
        history.append(kept(key, months, {"billed_mwh": sales, "customers": series["customers"], **columns}, sold))
        columns = weather_parts(_moved(sales, normal_cases["whole"] - predicted), normal_cases)
        in_normal = _moved(reported, billed_normal.of_class(key, "sales") - predicted)
        normalized.append(kept(key, months, {"actual_mwh": reported, "normalized_mwh": in_normal, **columns}, sold))
    return long_table(CLASS, history), long_table(CLASS, normalized)


def _moved(sales: np.ndarray, change: np.ndarray) -> np.ndarray:
    """Restating never takes sales below zero, though a refund that was negative stays so."""
    return np.maximum(sales + np.nan_to_num(change), np.minimum(sales, 0))


def weather_year_sales(models: ClassModels, sources: Sources) -> pd.DataFrame:
    """Replay the last twelve months of history once for each past year, in that year's calendar weather."""
    past = np.unique(month_numbers(sources.degree_days["month"]))
    years = -(-(models.actuals.origin - past[0] + 1) // 12)
    replayed = np.arange(models.actuals.origin + 1 - 12 * years, models.actuals.origin + 1)
    run = Simulation(models, cache(lambda key: in_cases(_in_past_weather(models, sources, key, replayed))))
    blocks = []
    for key in models.roster.keys:
        cases = by_case(run.of_class(key, "sales")[..., -12:] * np.ones((years, 12)), axes=2)
        parts = {"heating_mwh": cases["heat"], "cooling_mwh": cases["cool"]}
        parts = {name: np.nan_to_num(values).ravel() for name, values in parts.items()}
        blocks.append(kept(key, replayed, parts, np.isin(replayed, past)))
    return long_table(CLASS, blocks)


def _in_past_weather(models: ClassModels, sources: Sources, key: ClassKey, replayed: np.ndarray) -> Variables:
    """The class's variables with a row a past year, whose weather stands in the last twelve months."""
    variables, weather = sources.variables(key, calendar=True), sources.weather(key, calendar=True)
    past = columns_on(weather, replayed)
    if key in sources.sae_rows:
        latest = sources.sae_rows[key].tail(12)
        rows = latest.take((month_numbers(weather.index) - replayed[0]) % 12 % len(latest)).assign(month=weather.index)
        past |= columns_on(x_variables(rows, weather), replayed)
    read, series = _weather_read(models, key), {}
    for name, values in variables.series.items():
        if not name.startswith(WEATHER) or name not in past:
            series[name] = values[np.newaxis]
        elif name.rpartition("_")[2] in read or name in read:
            series[name] = np.tile(values, (len(replayed) // 12, 1))
            series[name][:, -12:] = past[name].reshape(-1, 12)
    return replace(variables, series=series)


def _weather_read(models: ClassModels, key: ClassKey) -> set[str]:
    """The names and first arguments in a class's terms. Copying only the weather that they name saves memory."""
    group = models.roster.group_of[key]
    parts = [part for quantity in group.models for part in group.parts(quantity)]
    bases = [part.arguments[0] for part in parts if part.arguments and part.arguments[0].kind in ("number", "sign")]
    numbers = [str(base) for base in bases if str(base).lstrip("-").replace(".", "").isdigit()]
    return {part.text for part in parts} | {f"{float(number):g}" for number in numbers}
