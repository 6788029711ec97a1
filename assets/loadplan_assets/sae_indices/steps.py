"""Statistically adjusted end-use (SAE) indices."""

from functools import partial

import numpy as np
from pandas import DataFrame as Frame

from loadplan_assets.declare import Check, Verdict, step
from loadplan_assets.libraries.calendar.timeline import origin
from loadplan_assets.libraries.station_weather.bases import LEAD
from loadplan_assets.libraries.station_weather.by_class import class_weather
from loadplan_assets.sae_indices.assumptions import EndUseFiles, assumptions
from loadplan_assets.sae_indices.equipment import given_paths, report_future, report_history
from loadplan_assets.sae_indices.history import HISTORY_TABLES, Tables, history_tables, no_history
from loadplan_assets.sae_indices.projection import SCENARIO_TABLES, check_joins, scenario_tables
from loadplan_schemas.columns import empty
from loadplan_schemas.findings import Findings, refusal
from loadplan_schemas.settings.sae import SaeSettings
from loadplan_schemas.tables.end_use import SAE_INDICES
from loadplan_schemas.units import Fuel, TemperatureUnit, from_fahrenheit

STANDARD_BASE_F = 65.0


@step(*HISTORY_TABLES, serves="sae_indices")
def sae_history(
    input_end_uses: Frame,
    input_homes: Frame,
    input_floor_space: Frame,
    input_end_use_survey: Frame,
    gross_sales: Frame,
    driver_history: Frame,
    price_history: Frame,
    billing_degree_days: Frame,
    station_weights: Frame,
    history_span: Frame,
    sae: SaeSettings,
    fuel: Fuel,
    temperature_unit: TemperatureUnit,
    findings: Findings,
) -> Tables:
    if input_end_uses.empty:
        findings.info("no_end_uses", "There are no SAE variables. Add inputs/end_uses.csv to build them.")
        if unused := sorted(sae.model_fields_set):
            findings.warn("sae_settings_unused", f"Without end_uses, sae.{', sae.'.join(unused)} can have no effect.")
        return no_history()
    study, survey, last = (
        EndUseFiles(given_paths(input_end_uses), input_homes, input_floor_space),
        input_end_use_survey,
        origin(history_span),
    )
    paths = assumptions(study, study, survey, driver_history, last, sae, fuel, findings)
    sized = survey[survey["uec"].notna() | survey["consumption_mmbtu"].notna()]
    report_history(study.end_uses, set(sized["end_use"]), gross_sales["month"].min().year, findings)
    if (survey["year"] > last.year).any():
        message = f"end_use_survey's rows after {last.year} are not used, since sales end in that year."
        findings.warn("survey_after_origin", message, "end_use_survey")
    degree_days = billing_degree_days[billing_degree_days["month"] >= history_span["first_month"].iloc[0] - LEAD]
    weather_of = partial(class_weather, degree_days, station_weights)
    standard_base = from_fahrenheit(STANDARD_BASE_F, temperature_unit)
    return history_tables(paths, gross_sales, price_history, weather_of, standard_base, fuel, findings)


def history_is_as_fitted(sae_indices: Frame, sae_history: Frame) -> Verdict:
    """A scenario leaves the variables that the models were fitted on as they were."""
    past = sae_indices[sae_indices["month"] <= sae_history["month"].max()]
    if len(past) != len(sae_history):
        return Verdict(False, f"{len(past)} rows of history, against {len(sae_history)} fitted")
    ours, fitted = (frame.select_dtypes("float").to_numpy() for frame in (past, sae_history))
    worst = float(np.max(np.abs(ours - fitted) / np.maximum(np.abs(fitted), 1), initial=0))
    return Verdict(worst < 1e-9, f"largest relative difference {worst:.1e}")


@step(*SCENARIO_TABLES, serves="sae_indices", per_scenario=True, checks=[Check(SAE_INDICES, history_is_as_fitted)])
def sae_indices(
    sae_calibration: Frame,
    input_end_uses: Frame,
    scenario_end_uses: Frame,
    input_homes: Frame,
    scenario_homes: Frame,
    input_floor_space: Frame,
    scenario_floor_space: Frame,
    input_end_use_survey: Frame,
    driver_forecast: Frame,
    price_forecast: Frame,
    forecast_degree_days: Frame,
    station_weights: Frame,
    history_span: Frame,
    sae: SaeSettings,
    fuel: Fuel,
    findings: Findings,
) -> tuple[Frame, ...]:
    if sae_calibration.empty:
        bends = sae.efficiency_growth or sae.saturation_growth or sae.new_customer_share
        if bends or (input_end_uses.empty and not scenario_end_uses.empty):
            message = (
                "The scenario changes end uses, but no class has SAE variables. Add inputs/end_uses.csv with their "
                "history, or remove the scenario's end_uses file and sae settings."
            )
            raise refusal("no_end_uses", message, "study.toml")
        return tuple(empty(schema) for schema in SCENARIO_TABLES)
    study = EndUseFiles(given_paths(input_end_uses), input_homes, input_floor_space)
    own = study.end_uses if scenario_end_uses.equals(input_end_uses) else given_paths(scenario_end_uses)
    scenario = EndUseFiles(own, scenario_homes, scenario_floor_space)
    paths = assumptions(
        study, scenario, input_end_use_survey, driver_forecast, origin(history_span), sae, fuel, findings
    )
    check_joins(paths, findings)
    report_future(study.end_uses, scenario.end_uses, paths.months[-1].year, findings)
    weather_of = partial(class_weather, forecast_degree_days, station_weights)
    return scenario_tables(paths, sae_calibration, price_forecast, weather_of, fuel)
