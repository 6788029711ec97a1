"""Every class forecast again by automatic models of a given style, as a second opinion."""

from dataclasses import replace

from pandas import DataFrame as Frame

from loadplan_assets.class_models.methods import fit_classes
from loadplan_assets.class_models.specification import Histories, chosen_groups, specification_rows
from loadplan_assets.declare import step
from loadplan_assets.libraries.class_simulation.actuals import Actuals
from loadplan_assets.libraries.class_simulation.fitted import FutureSources
from loadplan_assets.libraries.class_simulation.roster import specified_roster
from loadplan_assets.libraries.class_simulation.rows import kept, long_table
from loadplan_assets.libraries.class_simulation.simulation import ClassModels, Simulation
from loadplan_assets.libraries.regression.functions import CLASS_QUANTITIES
from loadplan_assets.libraries.regression.variables import month_index
from loadplan_schemas.findings import Findings, StudyError
from loadplan_schemas.settings.models import AutomaticSettings
from loadplan_schemas.tables.models import CROSS_CHECK_FORECAST, CROSS_CHECK_MODELS
from loadplan_schemas.units import Fuel


@step(CROSS_CHECK_MODELS, serves="model_specifications")
def cross_check_models(histories: Histories, models: AutomaticSettings, findings: Findings) -> Frame:
    """Models written by hand are chosen afresh too. Classes that are modelled together stay so."""
    if models.cross_check is None:
        return Frame()
    unset = dict.fromkeys(CLASS_QUANTITIES)
    groups = [replace(group, settings=group.settings.model_copy(update=unset)) for group in histories.roster.groups]
    try:
        choices = chosen_groups(groups, histories, models.cross_check, Findings())
    except StudyError as error:
        findings.warn("no_cross_check", f"There is no cross-check, since its models cannot be chosen: {error}")
        return Frame()
    return specification_rows(choices, histories.roster.keys).assign(style=models.cross_check)


@step(CROSS_CHECK_FORECAST, serves="class_forecast", per_scenario=True)
def cross_check_forecast(
    cross_check_models: Frame, sources: FutureSources, gross_sales: Frame, class_shares: Frame, fuel: Fuel
) -> Frame:
    if cross_check_models.empty:
        return Frame()
    roster, actuals = (
        specified_roster(cross_check_models),
        Actuals.of(gross_sales, fuel, month_index(sources.months)[-1]),
    )
    fitted = {model.equation.name: model for model in fit_classes(roster, actuals, sources)}
    run = Simulation(ClassModels(roster, fitted, actuals, class_shares), sources.variables)
    blocks = [
        kept(key, actuals.months, {"billed_mwh": run.of_class(key, "sales")}, actuals.ahead) for key in roster.keys
    ]
    return long_table(("company", "class"), blocks)
