"""The fitted hourly model, as the one value that steps take."""

from dataclasses import replace
from typing import Annotated

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import MadeBy
from loadplan_assets.libraries.calendar.days_off import LocalCalendar
from loadplan_assets.libraries.hourly_model.air import UnusualAir
from loadplan_assets.libraries.hourly_model.model import FittedModel, class_column
from loadplan_assets.libraries.loads.shapes import own_shape
from loadplan_schemas.columns import class_label
from loadplan_schemas.findings import did_you_mean, refusal
from loadplan_schemas.settings.hourly import HourlySettings


def named_shapes(hourly: HourlySettings, classes: pd.DataFrame, shapes: pd.DataFrame) -> dict[str, np.ndarray]:
    """The 8,760 hours that `hourly.shapes` gives each class, by component. The narrowest key wins."""
    pairs = list(zip(classes["company"], classes["class"], strict=True))
    known = {key for company, name in pairs for key in (class_label(company, name), name, company) if key}
    for key in sorted(set(hourly.shapes) - known):
        message = f"study.toml, hourly.shapes.{key}: there is no such class. {did_you_mean(key, known)}"
        raise refusal("unknown_class", message, "study.toml")
    given = {key: own_shape(shapes, column, f"hourly.shapes.{key}") for key, column in hourly.shapes.items()}
    return {
        class_column(company, name): given[key]
        for company, name in pairs
        for key in (company, name, class_label(company, name))
        if key in given
    }


def _flat_model(
    days_off: LocalCalendar,
    hourly_model: Frame,
    hourly_coefficients: Frame,
    mild_day_load: Frame,
    class_profiles: Frame,
    class_daily_models: Frame,
    customer_classes: Frame,
) -> FittedModel | None:
    """Every class is flat until it is given a shape."""
    if hourly_model.empty:
        return None
    flat = {class_column(*key): np.ones(8760) for key in customer_classes[["company", "class"]].to_numpy()}
    return FittedModel(
        hourly_model.iloc[0], days_off, hourly_coefficients, mild_day_load, class_profiles, class_daily_models, flat
    )


_FlatModel = Annotated[FittedModel | None, MadeBy(_flat_model)]


def _past_model(
    model: _FlatModel, air: UnusualAir, hourly: HourlySettings, customer_classes: Frame, input_shapes: Frame
) -> FittedModel | None:
    if model is None:
        return None
    shapes = model.year_shapes | named_shapes(hourly, customer_classes, input_shapes)
    return replace(model, air=air.to_replay(), year_shapes=shapes)


def _future_model(
    model: _FlatModel,
    air: UnusualAir,
    forecast_daily_weather: Frame,
    hourly: HourlySettings,
    customer_classes: Frame,
    scenario_shapes: Frame,
) -> FittedModel | None:
    if model is None:
        return None
    shapes = model.year_shapes | named_shapes(hourly, customer_classes, scenario_shapes)
    return replace(model, air=air.to_replay(forecast_daily_weather), year_shapes=shapes)


PastHourlyModel = Annotated[FittedModel | None, MadeBy(_past_model)]
"""None where the study forecasts no hours."""
FutureHourlyModel = Annotated[FittedModel | None, MadeBy(_future_model)]
"""The same, with the scenario's shapes, humidity and wind."""
