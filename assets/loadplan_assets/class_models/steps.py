"""Class models: specified and fitted once, then run for each scenario."""

from dataclasses import replace

from pandas import DataFrame as Frame

from loadplan_assets.class_models import checks
from loadplan_assets.class_models.end_uses import end_use_sales
from loadplan_assets.class_models.forecast import calendar_cases, predictions, report_negatives, term_contributions
from loadplan_assets.class_models.given_models import report_given_models
from loadplan_assets.class_models.methods import (
    fit_classes,
    report_lost_months,
    report_outdated_constants,
    report_unit_roots,
)
from loadplan_assets.class_models.reach import report_unread_settings
from loadplan_assets.class_models.specification import Histories, chosen_groups, description_rows, specification_rows
from loadplan_assets.class_models.supplied import supplied_forecasts
from loadplan_assets.declare import Check, step
from loadplan_assets.libraries.class_simulation import restatement
from loadplan_assets.libraries.class_simulation.actuals import Actuals, split_shares
from loadplan_assets.libraries.class_simulation.fitted import FutureModels, FutureSources, PastSources
from loadplan_assets.libraries.class_simulation.roster import specified_roster
from loadplan_assets.libraries.class_simulation.simulation import ClassModels, Simulation
from loadplan_assets.libraries.regression import store
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.drivers import DriverSettings
from loadplan_schemas.settings.models import AutomaticSettings
from loadplan_schemas.settings.prices import PriceSettings
from loadplan_schemas.settings.sae import SaeSettings
from loadplan_schemas.tables import models as tables
from loadplan_schemas.units import Fuel


@step(tables.MODEL_SPECIFICATIONS, tables.MODEL_DESCRIPTIONS, serves="model_specifications")
def model_specifications(histories: Histories, models: AutomaticSettings, findings: Findings) -> tuple[Frame, Frame]:
    report_given_models(histories, findings)
    choices = chosen_groups(histories.roster.groups, histories, models.style, findings)
    return specification_rows(choices, histories.roster.keys), description_rows(choices, models.style)


@step(
    *tables.MODEL_TABLES,
    tables.CLASS_SHARES,
    tables.CLASS_HISTORY,
    tables.NORMALIZED_SALES,
    tables.WEATHER_YEAR_SALES,
    serves="model_coefficients",
)
def class_models(
    sources: PastSources,
    model_specifications: Frame,
    model_descriptions: Frame,
    gross_sales: Frame,
    normal_degree_days: Frame,
    fuel: Fuel,
    findings: Findings,
) -> tuple[Frame, ...]:
    roster, actuals = specified_roster(model_specifications), Actuals.of(gross_sales, fuel)
    fitted, shares = fit_classes(roster, actuals, sources), split_shares(roster, actuals)
    report_lost_months(fitted, findings)
    report_unit_roots(fitted, findings)
    report_outdated_constants(fitted, findings)
    models = ClassModels(roster, {model.equation.name: model for model in fitted}, actuals, shares)
    history = restatement.restated_history(models, sources, replace(sources, degree_days=normal_degree_days))
    chosen = model_descriptions[model_descriptions["style"] != ""].set_index("model")["holdout_mape"]
    return *store(fitted, chosen.to_dict()), shares, *history, restatement.weather_year_sales(models, sources)


@step(
    tables.CLASS_FORECAST,
    tables.END_USE_SALES,
    tables.TERM_CONTRIBUTIONS,
    serves="class_forecast",
    per_scenario=True,
    checks=[
        Check(tables.END_USE_SALES, checks.end_uses_sum_to_forecast),
        Check(tables.CLASS_FORECAST, checks.calendar_years_match_billed, blocking=False),
    ],
)
def class_forecast(
    models: FutureModels,
    sources: FutureSources,
    frozen_sae_indices: Frame,
    end_use_shares: Frame,
    input_supplied_forecast: Frame,
    drivers: dict[str, DriverSettings],
    prices: PriceSettings,
    sae: SaeSettings,
    findings: Findings,
) -> tuple[Frame, Frame, Frame]:
    supplied = supplied_forecasts(input_supplied_forecast, models.roster, models.actuals, findings)
    billed = Simulation(models, sources.variables, supplied)
    calendar = Simulation(models, calendar_cases(models.roster, sources, frozen_sae_indices), supplied)
    report_negatives(billed, findings)
    report_unread_settings(models.roster, drivers, prices, sae, findings)
    return predictions(billed, calendar), end_use_sales(billed, calendar, end_use_shares), term_contributions(billed)
