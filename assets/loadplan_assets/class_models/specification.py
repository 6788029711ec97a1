"""Every class's settings in full: those given, and those chosen for the rest, as `study.toml` text."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any

import pandas as pd

from loadplan_assets.class_models import auto, classic
from loadplan_assets.class_models.class_history import ClassHistory
from loadplan_assets.class_models.holdout import Specify, holdout_mapes
from loadplan_assets.class_models.words import described
from loadplan_assets.declare import MadeBy
from loadplan_assets.libraries.class_simulation.actuals import Actuals
from loadplan_assets.libraries.class_simulation.fitted import PastSources
from loadplan_assets.libraries.class_simulation.roster import ClassKey, Group, Roster, class_keys
from loadplan_assets.libraries.class_simulation.sources import SAE_VARIABLES, Sources
from loadplan_assets.libraries.regression.settings_text import toml_comment, toml_key, toml_lines
from loadplan_assets.libraries.regression.variables import month_index
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.classes import ClassModel, ClassSettings
from loadplan_schemas.settings.models import Style
from loadplan_schemas.units import Fuel, TemperatureUnit

STYLES: dict[Style, Specify] = {"accurate": auto.specify, "classic": classic.specify}


@dataclass(frozen=True)
class StudyHistory:
    """All that the classes' models may be chosen from."""

    roster: Roster
    actuals: Actuals
    sources: Sources
    unit: TemperatureUnit
    weight_is_set: bool

    @cached_property
    def sales(self) -> dict[str, pd.Series]:
        return {str(group.lead): self.actuals.observed(group.members, "sales") for group in self.roster.groups}

    def of(self, group: Group) -> ClassHistory:
        key, sources = group.lead, self.sources
        return ClassHistory(
            *key,
            self.sales[str(key)],
            self.actuals.observed(group.members, "customers"),
            pd.DataFrame(sources.variables(key).series, month_index(self.actuals.months)),
            {label: series for label, series in self.sales.items() if label != str(key)},
            self.unit,
            self.actuals.fuel,
            self.weight_is_set or key in sources.billed_by_calendar,
            key in sources.sae_rows and bool(sources.sae_rows[key]["per_customer"].all()),
        )


def _study_history(
    sources: PastSources,
    customer_classes: pd.DataFrame,
    gross_sales: pd.DataFrame,
    billing_calendar: pd.DataFrame,
    classes: dict[str, ClassSettings],
    temperature_unit: TemperatureUnit,
    fuel: Fuel,
) -> StudyHistory:
    roster, weight_is_set = Roster(class_keys(customer_classes), classes), bool(billing_calendar["weight_is_set"].any())
    return StudyHistory(roster, Actuals.of(gross_sales, fuel), sources, temperature_unit, weight_is_set)


Histories = Annotated[StudyHistory, MadeBy(_study_history)]


@dataclass(frozen=True)
class Choice:
    """A group with all its models."""

    group: Group
    holdouts: dict[str, float]
    """The holdout MAPE of each quantity whose model was chosen."""
    words: dict[str, list[str]]


def chosen_groups(groups: list[Group], histories: StudyHistory, style: Style, findings: Findings) -> list[Choice]:
    choices = []
    for given in groups:
        history = histories.of(given)
        group = replace(given, settings=STYLES[style](history, given.settings, findings))
        holdouts = holdout_mapes(history, given.settings, group.settings, STYLES[style])
        words = {
            quantity: described(quantity, model, histories.unit, style if quantity in holdouts else "")
            for quantity, model in group.models.items()
        }
        choices.append(Choice(group, holdouts, words))
    if chosen := [str(key) for choice in choices if choice.holdouts for key in choice.group.members]:
        message = (
            f"Models were chosen from history for {', '.join(chosen)}. output/models.toml has them, to pin or edit."
        )
        findings.info("automatic_models", message)
    return choices


def specification_rows(choices: list[Choice], keys: list[ClassKey]) -> pd.DataFrame:
    rows: dict[ClassKey, tuple[bool, bool, str]] = {}
    for choice in choices:
        group, facts = choice.group, (bool(choice.holdouts), uses_sae(choice.group))
        rows |= dict.fromkeys(group.members, (*facts, toml_comment(f"Modelled together with {group.lead}.")))
        rows[group.lead] = (*facts, _as_toml(choice))
    return pd.DataFrame(
        [(*key, *rows[key]) for key in keys], columns=["company", "class", "automatic", "uses_sae", "toml"]
    )


def description_rows(choices: list[Choice], style: Style) -> pd.DataFrame:
    rows = [
        (choice.group.model_name(name), style * (name in choice.holdouts), "\n".join(lines), choice.holdouts.get(name))
        for choice in choices
        for name, lines in choice.words.items()
    ]
    return pd.DataFrame(rows, columns=["model", "style", "description", "holdout_mape"])


def uses_sae(group: Group) -> bool:
    return any(part.text in SAE_VARIABLES for quantity in group.models for part in group.parts(quantity))


def _as_toml(choice: Choice) -> str:
    group, table = choice.group, f"classes.{toml_key(str(choice.group.lead))}"
    own = group.settings.model_dump(exclude_defaults=True, exclude=set(group.models))
    sections = [f"[{table}]\n{toml_lines(own)}"] if own else []
    for quantity, model in group.models.items():
        comments = "".join(map(toml_comment, choice.words[quantity]))
        sections.append(f"{comments}[{table}.{quantity}]\n{toml_lines(_written(model))}")
    return "\n".join(sections)


def _written(model: ClassModel) -> dict[str, Any]:
    first = {"terms": model.terms} if model.method == "regression" else {"method": model.method}
    return first | model.model_dump(exclude_defaults=True)
