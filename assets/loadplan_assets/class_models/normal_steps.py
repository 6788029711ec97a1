"""The class forecast in the study's normal weather, which tells the growth of a use from a change in the weather."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.class_models.supplied import supplied_forecasts
from loadplan_assets.declare import step
from loadplan_assets.libraries.class_simulation.cases import by_case, in_cases, weather_parts
from loadplan_assets.libraries.class_simulation.fitted import FutureModels, FutureSources
from loadplan_assets.libraries.class_simulation.rows import kept, long_table
from loadplan_assets.libraries.class_simulation.simulation import Simulation
from loadplan_schemas.findings import Findings
from loadplan_schemas.tables.hourly import NORMAL_CLASS_FORECAST


def normal_ahead(ahead: Frame, normal_degree_days: Frame) -> Frame:
    """These rows of degree days, with the calendar months' as they were normal in the last year of history."""
    last_year = normal_degree_days[normal_degree_days["month"] > ahead["month"].min() - pd.DateOffset(months=13)]
    past, wanted = (
        pd.MultiIndex.from_arrays([rows["station"], rows["month"].dt.month, rows["base"]])
        for rows in (last_year, ahead)
    )
    normal = last_year.iloc[past.get_indexer(wanted)].set_axis(ahead.index)
    days = ahead["month"].dt.days_in_month / normal["month"].dt.days_in_month
    return ahead.assign(**normal.filter(like="calendar_").mul(days, axis=0), **normal.filter(like="max_"))


@step(NORMAL_CLASS_FORECAST, serves="class_forecast", per_scenario=True)
def normal_class_forecast(
    models: FutureModels,
    sources: FutureSources,
    class_forecast: Frame,
    normal_degree_days: Frame,
    input_supplied_forecast: Frame,
) -> Frame:
    is_ahead = sources.degree_days["month"] >= class_forecast["month"].min()
    ahead = sources.degree_days[is_ahead]
    normal, of_fixed_length = normal_ahead(ahead, normal_degree_days), ahead["month"].dt.month != 2
    if np.allclose(*(rows[of_fixed_length].filter(like="calendar_") for rows in (normal, ahead))):
        return class_forecast[list(NORMAL_CLASS_FORECAST.columns)]
    in_normal = replace(sources, degree_days=pd.concat([sources.degree_days[~is_ahead], normal]).sort_index())
    supplied = supplied_forecasts(input_supplied_forecast, models.roster, models.actuals, Findings())
    run = Simulation(models, cache(lambda key: in_cases(in_normal.variables(key, calendar=True))), supplied)
    cases = {key: by_case(run.of_class(key, "sales")) for key in models.roster.keys}
    months, keep = models.actuals.months, models.actuals.ahead
    blocks = [kept(key, months, weather_parts(case["whole"], case), keep) for key, case in cases.items()]
    return long_table(("company", "class"), blocks)
