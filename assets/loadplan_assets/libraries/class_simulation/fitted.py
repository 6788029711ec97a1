"""The fitted class models and their variables, each as the one value that steps take."""

from dataclasses import replace
from typing import Annotated

from pandas import DataFrame as Frame

from loadplan_assets.declare import MadeBy
from loadplan_assets.libraries.calendar.timeline import forecast_months
from loadplan_assets.libraries.class_simulation.actuals import Actuals, model_months
from loadplan_assets.libraries.class_simulation.roster import specified_roster
from loadplan_assets.libraries.class_simulation.simulation import ClassModels
from loadplan_assets.libraries.class_simulation.sources import Sources
from loadplan_assets.libraries.regression import restore
from loadplan_schemas.settings.study import ForecastSettings
from loadplan_schemas.units import Fuel


def _past_models(
    model_specifications: Frame,
    model_coefficients: Frame,
    model_statistics: Frame,
    model_design: Frame,
    model_fit: Frame,
    model_covariance: Frame,
    class_shares: Frame,
    gross_sales: Frame,
    fuel: Fuel,
) -> ClassModels:
    fitted = restore(model_coefficients, model_statistics, model_design, model_fit, model_covariance)
    return ClassModels(specified_roster(model_specifications), fitted, Actuals.of(gross_sales, fuel), class_shares)


PastModels = Annotated[ClassModels, MadeBy(_past_models)]
"""The models, on the months of history."""


def _future_models(
    models: PastModels, gross_sales: Frame, history_span: Frame, forecast: ForecastSettings, fuel: Fuel
) -> ClassModels:
    return replace(models, actuals=Actuals.of(gross_sales, fuel, forecast_months(history_span, forecast)[-1]))


def _past_sources(
    gross_sales: Frame,
    billing_degree_days: Frame,
    station_weights: Frame,
    driver_history: Frame,
    price_history: Frame,
    sae_history: Frame,
) -> Sources:
    months = model_months(gross_sales, None)
    return Sources(months, billing_degree_days, station_weights, driver_history, price_history, sae_history)


def _future_sources(
    gross_sales: Frame,
    history_span: Frame,
    forecast: ForecastSettings,
    forecast_degree_days: Frame,
    station_weights: Frame,
    driver_forecast: Frame,
    price_forecast: Frame,
    sae_indices: Frame,
) -> Sources:
    months = model_months(gross_sales, forecast_months(history_span, forecast)[-1])
    return Sources(months, forecast_degree_days, station_weights, driver_forecast, price_forecast, sae_indices)


FutureModels = Annotated[ClassModels, MadeBy(_future_models)]
"""The models, on the months of history and of the forecast."""
PastSources = Annotated[Sources, MadeBy(_past_sources)]
FutureSources = Annotated[Sources, MadeBy(_future_sources)]
