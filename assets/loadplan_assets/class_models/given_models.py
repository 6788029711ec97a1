"""Refusals and warnings about the models that are written in `study.toml`."""

import numpy as np
import pandas as pd

from loadplan_assets.class_models.specification import StudyHistory
from loadplan_assets.libraries.class_simulation.roster import Group, setting_refusal
from loadplan_assets.libraries.class_simulation.sources import SAE_VARIABLES, Sources
from loadplan_assets.libraries.regression.functions import CLASS_QUANTITIES
from loadplan_assets.libraries.regression.settings_text import toml_key
from loadplan_assets.libraries.regression.variables import in_period, month_numbers
from loadplan_schemas.findings import Findings


def report_given_models(histories: StudyHistory, findings: Findings) -> None:
    for given in histories.roster.groups:
        _require_customers(given, histories.actuals.observed(given.members, "customers"))
        _report_idle_periods(given, month_numbers(histories.sales[str(given.lead)].index), findings)
        _report_sae_footing(given, histories.sources, findings)


def _require_customers(group: Group, customers: pd.Series) -> None:
    needing = [quantity for quantity in group.models if quantity != "sales"]
    supplied = group.settings.customers and group.settings.customers.method == "supplied"
    if needing and customers.empty and not (supplied and needing == ["customers"]):
        problem = f"a {needing[0]} model needs customers in the sales file. Add them, or model total sales."
        raise setting_refusal("no_customers", group.lead, problem)


def _report_idle_periods(group: Group, sold: np.ndarray, findings: Findings) -> None:
    """A warning and no refusal, so that the same settings serve when history is cut short for a backtest."""
    for quantity, model in group.models.items():
        for setting in ("exclude", "censored", "weights"):
            if idle := [period for period in getattr(model, setting) if not in_period(sold, period).any()]:
                message = (
                    f'study.toml, model {group.model_name(quantity)}: {setting} names "{idle[0]}", which has no '
                    "sales, so it has no effect."
                )
                findings.warn("period_outside_history", message, "study.toml")


def _report_sae_footing(group: Group, sources: Sources, findings: Findings) -> None:
    """Growth in customers must be counted once: in the SAE variables, or else by the model."""
    quantity = "use" if group.settings.use else "sales"
    if quantity not in group.models or group.lead not in sources.sae_rows:
        return
    read, drivers = {part.text for part in group.parts(quantity)}, set(sources.drivers.columns.drop("month"))
    if read.isdisjoint(SAE_VARIABLES):
        return
    per_customer, market = sources.sae_rows[group.lead]["per_customer"].all(), drivers & {"households", "population"}
    if quantity == "sales" and per_customer and read.isdisjoint({*CLASS_QUANTITIES, "trend", "damped_trend", *drivers}):
        problem, other = "are for each customer, so these total sales will not grow with customers", "use"
    elif quantity == "use" and not per_customer and market and read.isdisjoint({"customers", *market}):
        problem, other = "are total sales, so growth in customers is counted twice", "sales"
    else:
        return
    message = (
        f"study.toml, model {group.model_name(quantity)}: the SAE variables {problem}. Model {other}, or set "
        f"sae.classes.{toml_key(str(group.lead))}.per_customer = {str(not per_customer).lower()}."
    )
    findings.warn("sae_footing", message, "study.toml")
