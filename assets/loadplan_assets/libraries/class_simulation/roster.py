"""The study's classes, the settings that apply to each, and which of them are modelled together."""

import tomllib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np
import pandas as pd

from loadplan_assets.libraries.regression.equation import Equation
from loadplan_assets.libraries.regression.functions import CLASS_QUANTITIES
from loadplan_assets.libraries.regression.storage import positions
from loadplan_assets.libraries.regression.variables import month_numbers, on_months
from loadplan_schemas.columns import class_label
from loadplan_schemas.findings import StudyError, did_you_mean, wrong_setting
from loadplan_schemas.settings.classes import ClassModel, ClassSettings
from loadplan_schemas.settings.term_syntax import Node


class ClassKey(NamedTuple):
    company: str
    name: str

    def __str__(self) -> str:
        return class_label(self.company, self.name)


Reference = tuple[ClassKey, str]
"""A class, and one of its quantities: customers, use or sales."""


def class_keys(table: pd.DataFrame) -> list[ClassKey]:
    return [ClassKey(*pair) for pair in zip(table["company"], table["class"], strict=True)]


def rows_by_class(table: pd.DataFrame) -> dict[ClassKey, pd.DataFrame]:
    return {ClassKey(*key): table.take(rows) for key, rows in positions(table, "company", "class").items()}


def series_by_class(table: pd.DataFrame, months: np.ndarray) -> dict[ClassKey, dict[str, np.ndarray]]:
    """Each class's columns of numbers, laid on consecutive months."""
    names = [name for name, dtype in table.dtypes.items() if dtype.kind == "f"]
    values, given = table[names].to_numpy().T, month_numbers(table["month"])
    return {
        ClassKey(*key): dict(zip(names, on_months(values[:, rows], given[rows], months), strict=True))
        for key, rows in positions(table, "company", "class").items()
    }


def setting_refusal(code: str, key: ClassKey | str, problem: str) -> StudyError:
    return wrong_setting(code, f"classes.{key}", problem)


@dataclass(frozen=True)
class Group:
    """What one set of models forecasts: a class alone, or with those that it is fitted together with."""

    members: tuple[ClassKey, ...]
    settings: ClassSettings

    @property
    def lead(self) -> ClassKey:
        return self.members[0]

    @cached_property
    def models(self) -> dict[str, ClassModel]:
        return {name: model for name in CLASS_QUANTITIES if (model := getattr(self.settings, name))}

    def model_name(self, quantity: str) -> str:
        return f"{self.lead}.{quantity}"

    def parts(self, quantity: str) -> list[Node]:
        """Every name and function in a model's terms and scale."""
        return Equation(self.model_name(quantity), self.models[quantity]).parts

    def reads_own_customers(self, quantity: str) -> bool:
        return (
            quantity != "customers" and "customers" in self.models and Node("name", "customers") in self.parts(quantity)
        )


class Roster:
    """Every class, in its group."""

    def __init__(self, keys: Iterable[ClassKey], classes: Mapping[str, ClassSettings]) -> None:
        self.keys = list(keys)
        _require_known(self.keys, classes)
        given = {key: classes.get(str(key)) or classes.get(key.name) or ClassSettings() for key in self.keys}
        self.group_of = {key: Group((key,), settings) for key, settings in given.items()}
        for key, settings in given.items():
            if settings.together_with:
                self._join(key, settings)
        self.groups = [group for key, group in self.group_of.items() if key == group.lead]
        self._require_no_cycle()

    def find(self, name: str, asker: ClassKey) -> ClassKey:
        """A class of the asker's company, or one named with its company."""
        wanted = (class_label(asker.company, name).lower(), name.lower())
        found = [key for label in wanted for key in self.keys if str(key).lower() == label]
        if not found:
            names = [key.name if key.company == asker.company else str(key) for key in self.keys]
            raise setting_refusal("unknown_class", asker, f'there is no class "{name}". {did_you_mean(name, names)}')
        return found[0]

    def references(self, group: Group, quantity: str) -> dict[str, Reference]:
        """The other quantities that a model reads, by the name of the variable that holds each."""
        model = group.models[quantity]
        named = [(quantity, model.tied_to)] if model.tied_to else []
        for part in group.parts(quantity):
            if part.text in CLASS_QUANTITIES and part.arguments:
                named.append((part.text, part.arguments[0].text))
        return {f"{kind}({name})": (self.find(name, group.lead), kind) for kind, name in named}

    def _join(self, lead: ClassKey, settings: ClassSettings) -> None:
        others = [self.find(name, lead) for name in settings.together_with]
        for position, other in enumerate(others):
            if other in (lead, *others[:position]) or self.group_of[other] != Group((other,), ClassSettings()):
                problem = f'together_with names "{other}", which is in a group already or has settings of its own.'
                raise setting_refusal("class_group", lead, f"{problem} Give a group's settings under one class only.")
        members = (lead, *others)
        if settings.shares and sorted(self.find(name, lead) for name in settings.shares) != sorted(members):
            raise setting_refusal("class_group", lead, f"give shares for each of {', '.join(map(str, members))}.")
        self.group_of |= dict.fromkeys(members, Group(members, settings))

    def _needs(self, group: Group, quantity: str) -> Iterator[str]:
        if quantity in group.models:
            for key, kind in self.references(group, quantity).values():
                kinds = ("sales", "customers") if kind == "use" and len(self.group_of[key].members) > 1 else (kind,)
                yield from map(self.group_of[key].model_name, kinds)
            if group.reads_own_customers(quantity):
                yield group.model_name("customers")
        elif quantity != "customers":
            other = "sales" if quantity == "use" else "use"
            yield from (group.model_name(name) for name in ("customers", other) if name in group.models)

    def _require_no_cycle(self) -> None:
        needs = {g.model_name(name): list(self._needs(g, name)) for g in self.groups for name in CLASS_QUANTITIES}
        try:
            TopologicalSorter(needs).prepare()
        except CycleError as error:
            circle = " needs ".join(reversed(error.args[1]))
            problem = f"the models drive one another in a circle: {circle}. Remove one link."
            raise wrong_setting("class_cycle", "classes", problem) from None


def _require_known(keys: list[ClassKey], classes: Iterable[str]) -> None:
    known = {name for key in keys for name in (key.name, str(key))}
    for name in classes:
        if name not in known:
            raise setting_refusal("unknown_class", name, f'sales have no class "{name}". {did_you_mean(name, known)}')


def specified_roster(model_specifications: pd.DataFrame) -> Roster:
    """Models are fitted from the printed text, so that pasting it cannot change them."""
    classes = tomllib.loads("\n".join(model_specifications["toml"]))["classes"]
    settings = {label: ClassSettings.model_validate(section) for label, section in classes.items()}
    return Roster(class_keys(model_specifications), settings)
