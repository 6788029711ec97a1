"""Every class's settings in full: those given, and those chosen for the rest, as `study.toml` text."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from loadplan_assets.class_models import auto
from loadplan_assets.class_models.class_history import ClassHistory
from loadplan_assets.libraries.class_simulation.actuals import Actuals
from loadplan_assets.libraries.class_simulation.roster import ClassKey, Group, Roster, setting_refusal
from loadplan_assets.libraries.class_simulation.sources import SAE_VARIABLES, Sources
from loadplan_assets.libraries.regression.functions import CLASS_QUANTITIES
from loadplan_assets.libraries.regression.settings_text import toml_key, toml_lines
from loadplan_assets.libraries.regression.variables import in_period, month_index, month_numbers
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.classes import ClassModel
from loadplan_schemas.units import TemperatureUnit


def specifications(
    roster: Roster, actuals: Actuals, sources: Sources, unit: TemperatureUnit, weight_is_set: bool, findings: Findings
) -> pd.DataFrame:
    sales = {str(group.lead): actuals.observed(group.members, "sales") for group in roster.groups}
    rows: dict[ClassKey, tuple[bool, bool, str]] = {}
    for given in roster.groups:
        customers = actuals.observed(given.members, "customers")
        _require_customers(given, customers)
        _report_idle_periods(given, month_numbers(sales[str(given.lead)].index), findings)
        _report_sae_footing(given, sources, findings)
        group = given
        if not (given.settings.sales or given.settings.use) or (not given.settings.customers and len(customers)):
            variables = pd.DataFrame(sources.variables(given.lead).series, month_index(actuals.months))
            others = {label: series for label, series in sales.items() if label != str(given.lead)}
            history = ClassHistory(
                *given.lead,
                sales[str(given.lead)],
                customers,
                variables,
                others,
                unit,
                actuals.fuel,
                weight_is_set or given.lead in sources.billed_by_calendar,
                given.lead in sources.sae_rows and bool(sources.sae_rows[given.lead]["per_customer"].all()),
            )
            group = replace(given, settings=auto.specify(history, given.settings, findings))
        facts = (group.settings != given.settings, uses_sae(group))
        rows |= dict.fromkeys(group.members, (*facts, f"# Modelled together with {group.lead}.\n"))
        rows[group.lead] = (*facts, as_toml(group))
    if chosen := [str(key) for key in roster.keys if rows[key][0]]:
        findings.info(
            "automatic_models",
            f"Models were chosen from history for {', '.join(chosen)}. The table model_specifications has them as "
            "study.toml text, to pin or edit.",
        )
    columns = ["company", "class", "automatic", "uses_sae", "toml"]
    return pd.DataFrame([(*key, *rows[key]) for key in roster.keys], columns=columns)


def uses_sae(group: Group) -> bool:
    return any(part.text in SAE_VARIABLES for quantity in group.models for part in group.parts(quantity))


def as_toml(group: Group) -> str:
    table = f"classes.{toml_key(str(group.lead))}"
    sections = {table: group.settings.model_dump(exclude_defaults=True, exclude=set(group.models))}
    sections |= {f"{table}.{quantity}": _written(model) for quantity, model in group.models.items()}
    return "\n".join(f"[{name}]\n{toml_lines(settings)}" for name, settings in sections.items() if settings)


def _written(model: ClassModel) -> dict[str, Any]:
    first = {"terms": model.terms} if model.method == "regression" else {"method": model.method}
    return first | model.model_dump(exclude_defaults=True)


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
