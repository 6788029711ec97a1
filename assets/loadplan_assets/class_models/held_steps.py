"""The class forecast with every driver held at the origin: the models' own months, which no assumption can move."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.class_models.normal_steps import normal_ahead
from loadplan_assets.class_models.supplied import as_last_year, supplied_forecasts
from loadplan_assets.declare import step
from loadplan_assets.libraries.calendar.timeline import origin
from loadplan_assets.libraries.class_simulation.actuals import Actuals
from loadplan_assets.libraries.class_simulation.cases import by_case, in_cases, weather_parts
from loadplan_assets.libraries.class_simulation.fitted import FutureModels, PastModels, PastSources
from loadplan_assets.libraries.class_simulation.roster import Reference
from loadplan_assets.libraries.class_simulation.rows import kept, long_table
from loadplan_assets.libraries.class_simulation.simulation import ClassModels, Simulation
from loadplan_assets.libraries.class_simulation.sources import Sources
from loadplan_assets.libraries.regression.variables import month_index
from loadplan_schemas.findings import Findings
from loadplan_schemas.tables.energy import HELD_SALES
from loadplan_schemas.tables.hourly import ORIGIN_YEAR_SALES
from loadplan_schemas.units import Fuel

SEASON_YEARS = 5


def held_year(past: np.ndarray) -> np.ndarray:
    """Twelve more rows: the last one, plus each month's usual departure from the straight line through its year."""
    years = min((len(past) - 1) // 12, SEASON_YEARS)
    if not years:
        return past[[-1] * 12]
    ends, months = past[-12 * years - 1 :: 12, None], past[-12 * years :].reshape(years, 12, -1)
    lines = ends[:-1] + (ends[1:] - ends[:-1]) * np.arange(1, 13)[:, None] / 12
    return np.asarray(past[-1] + np.nan_to_num(np.median(months - lines, axis=0)))


def held(history: Frame, ahead: pd.DatetimeIndex) -> Frame:
    """A table of history, or of each class's, continued through these months with no growth."""
    if history.empty:
        return history
    numbers, key = history.select_dtypes("float").columns, [name for name in ("company", "class") if name in history]
    groups = history.groupby(key).indices.values() if key else [np.arange(len(history))]
    values, month = history[numbers].to_numpy(), np.arange(len(ahead)) % 12
    future = history.take(np.repeat([rows[-1] for rows in groups], len(ahead)))
    future = future.assign(month=np.tile(ahead, len(groups)))
    future[numbers] = np.vstack([held_year(values[rows])[month] for rows in groups])
    return pd.concat([history, future]).sort_values([*key, "month"], ignore_index=True)


def _held_run(models: ClassModels, past: Sources, degree_days: Frame, supplied: dict[Reference, np.ndarray]) -> Frame:
    months, keep = models.actuals.months, models.actuals.ahead
    tables = {name: held(getattr(past, name), month_index(months[keep])) for name in ("drivers", "prices", "sae")}
    sources = replace(past, months=months, degree_days=degree_days, **tables)
    run = Simulation(models, cache(lambda key: in_cases(sources.variables(key, calendar=True))), supplied)
    cases = {key: by_case(run.of_class(key, "sales")) for key in models.roster.keys}
    blocks = [kept(key, months, weather_parts(case["whole"], case), keep) for key, case in cases.items()]
    return long_table(("company", "class"), blocks)


@step(HELD_SALES, serves="class_forecast", per_scenario=True)
def held_sales(
    models: FutureModels, past: PastSources, forecast_degree_days: Frame, input_supplied_forecast: Frame
) -> Frame:
    supplied = supplied_forecasts(input_supplied_forecast, models.roster, models.actuals, Findings())
    return _held_run(models, past, forecast_degree_days, supplied)[list(HELD_SALES.columns)]


@step(ORIGIN_YEAR_SALES, serves="class_forecast")
def origin_year_sales(
    models: PastModels,
    past: PastSources,
    gross_sales: Frame,
    normal_degree_days: Frame,
    history_span: Frame,
    fuel: Fuel,
) -> Frame:
    """History's own last year would not do: it may have gaps, and classes that began, closed or stepped midway."""
    year, last = pd.DateOffset(years=1), origin(history_span)
    actuals = Actuals.of(gross_sales, fuel, last + year)
    ahead = normal_degree_days[normal_degree_days["month"].between(last - year, last, "right")]
    ahead = normal_ahead(ahead.assign(month=ahead["month"] + year), normal_degree_days)
    weather = pd.concat([past.degree_days[past.degree_days["month"] <= last], ahead])
    return _held_run(replace(models, actuals=actuals), past, weather, as_last_year(models.roster, actuals))
