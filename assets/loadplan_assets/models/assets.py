"""Class models: specified and fitted once, then run for each scenario."""

from dataclasses import replace

from pandas import DataFrame as Frame

from loadplan_assets.declare import Check, asset
from loadplan_assets.models import checks, restatement
from loadplan_assets.models.actuals import Actuals, split_shares
from loadplan_assets.models.end_uses import end_use_sales
from loadplan_assets.models.forecast import calendar_cases, predictions, report_negatives, term_contributions
from loadplan_assets.models.methods import fit_classes, report_lost_months, report_outdated_constants, report_unit_roots
from loadplan_assets.models.reach import report_unread_settings
from loadplan_assets.models.regression import restore, store
from loadplan_assets.models.roster import Roster, class_keys
from loadplan_assets.models.simulation import ClassModels, Simulation
from loadplan_assets.models.sources import Sources
from loadplan_assets.models.specification import specifications, specified_roster
from loadplan_assets.models.supplied import supplied_forecasts
from loadplan_assets.timeline import forecast_months
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.classes import ClassSettings
from loadplan_schemas.settings.drivers import DriverSettings
from loadplan_schemas.settings.prices import PriceSettings
from loadplan_schemas.settings.sae import SaeSettings
from loadplan_schemas.settings.study import ForecastSettings
from loadplan_schemas.tables import models as tables
from loadplan_schemas.units import Fuel, TemperatureUnit


@asset(tables.MODEL_SPECIFICATIONS)
def model_specifications(
    customer_classes: Frame,
    gross_sales: Frame,
    billing_calendar: Frame,
    billing_degree_days: Frame,
    station_weights: Frame,
    driver_history: Frame,
    price_history: Frame,
    sae_history: Frame,
    classes: dict[str, ClassSettings],
    temperature_unit: TemperatureUnit,
    fuel: Fuel,
    findings: Findings,
) -> Frame:
    actuals = Actuals.of(gross_sales, fuel)
    sources = Sources(actuals.months, billing_degree_days, station_weights, driver_history, price_history, sae_history)
    roster, weight_is_set = Roster(class_keys(customer_classes), classes), bool(billing_calendar["weight_is_set"].any())
    return specifications(roster, actuals, sources, temperature_unit, weight_is_set, findings)


@asset(
    *tables.MODEL_TABLES, tables.CLASS_SHARES, tables.CLASS_HISTORY, tables.NORMALIZED_SALES, tables.WEATHER_YEAR_SALES
)
def class_models(
    model_specifications: Frame,
    gross_sales: Frame,
    billing_degree_days: Frame,
    normal_degree_days: Frame,
    station_weights: Frame,
    driver_history: Frame,
    price_history: Frame,
    sae_history: Frame,
    fuel: Fuel,
    findings: Findings,
) -> tuple[Frame, ...]:
    roster, actuals = specified_roster(model_specifications), Actuals.of(gross_sales, fuel)
    sources = Sources(actuals.months, billing_degree_days, station_weights, driver_history, price_history, sae_history)
    fitted, shares = fit_classes(roster, actuals, sources), split_shares(roster, actuals)
    report_lost_months(fitted, findings)
    report_unit_roots(fitted, findings)
    report_outdated_constants(fitted, findings)
    models = ClassModels(roster, {model.equation.name: model for model in fitted}, actuals, shares)
    history = restatement.restated_history(models, sources, replace(sources, degree_days=normal_degree_days))
    return *store(fitted), shares, *history, restatement.weather_year_sales(models, sources)


@asset(
    tables.CLASS_FORECAST,
    tables.END_USE_SALES,
    tables.TERM_CONTRIBUTIONS,
    per_scenario=True,
    checks=[
        Check(tables.END_USE_SALES, checks.end_uses_sum_to_forecast),
        Check(tables.CLASS_FORECAST, checks.calendar_years_match_billed, blocking=False),
    ],
)
def class_forecast(
    model_specifications: Frame,
    model_coefficients: Frame,
    model_statistics: Frame,
    model_design: Frame,
    model_fit: Frame,
    model_covariance: Frame,
    class_shares: Frame,
    gross_sales: Frame,
    history_span: Frame,
    forecast_degree_days: Frame,
    station_weights: Frame,
    driver_forecast: Frame,
    price_forecast: Frame,
    sae_indices: Frame,
    frozen_sae_indices: Frame,
    end_use_shares: Frame,
    input_supplied_forecast: Frame,
    drivers: dict[str, DriverSettings],
    prices: PriceSettings,
    sae: SaeSettings,
    forecast: ForecastSettings,
    fuel: Fuel,
    findings: Findings,
) -> tuple[Frame, Frame, Frame]:
    actuals = Actuals.of(gross_sales, fuel, forecast_months(history_span, forecast)[-1])
    fitted = restore(model_coefficients, model_statistics, model_design, model_fit, model_covariance)
    models = ClassModels(specified_roster(model_specifications), fitted, actuals, class_shares)
    sources = Sources(
        actuals.months, forecast_degree_days, station_weights, driver_forecast, price_forecast, sae_indices
    )
    supplied = supplied_forecasts(input_supplied_forecast, models.roster, actuals, findings)
    billed = Simulation(models, sources.variables, supplied)
    calendar = Simulation(models, calendar_cases(models.roster, sources, frozen_sae_indices), supplied)
    report_negatives(billed, findings)
    report_unread_settings(models.roster, drivers, prices, sae, findings)
    return predictions(billed, calendar), end_use_sales(billed, calendar, end_use_shares), term_contributions(billed)
