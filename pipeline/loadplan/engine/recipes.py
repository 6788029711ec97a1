"""A step's recipe: the hash of each thing that it depends on. The hash of the recipe is its fingerprint."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic_core import to_jsonable_python

from loadplan.digests import code_version, digest, digest_file
from loadplan.engine.as_base import asks_base
from loadplan.engine.graph import graph
from loadplan.study import BASE, Study
from loadplan_assets.declare import Step
from loadplan_schemas.findings import refusal
from loadplan_schemas.tables import input_tables

SHARED = ""
"""The scenario of a step that is built once."""

Key = tuple[str, str]
"""A step's name, and its scenario."""

Recipe = dict[str, str]


def key_for(step: Step, scenario: str) -> Key:
    return step.name, scenario if step.per_scenario else SHARED


class Recipes:
    """Works out recipes for one study, hashing each file and setting once."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self._files: dict[Path, str] = {}
        self._settings: dict[Key, str] = {}

    def recipe(self, step: Step, scenario: str, versions: Mapping[str, str]) -> Recipe:
        """No recipe holds its scenario's name, so scenarios that ask the same question share the answer."""
        scenario = key_for(step, scenario)[1]
        recipe = {"code": digest([step.name, code_version()])}
        recipe |= {f"setting {name}": self._setting(name, scenario or BASE) for name in graph().settings[step.name]}
        recipe |= {f"table {name}": versions[name] for name in graph().upstream[step.name]}
        if step.reads:
            recipe[f"setting inputs.{step.reads}"] = _digest_setting(self.study.options(step.reads, scenario or BASE))
            for file in self.study.files(step.reads, scenario):
                recipe[f"file {file.label}"] = self._file(file.path, file.label)
        if asks_base(step, self.study, scenario):
            recipe["setting of the base"] = _digest_setting(self.study.base)
            files = (file for name in input_tables() for file in self.study.files(name, BASE))
            recipe |= {f"file {file.label}": self._file(file.path, file.label) for file in files}
        return recipe

    def confirm_unchanged(self, step: Step, scenario: str) -> None:
        """A file saved while it was being read must not be cached under its earlier hash."""
        for file in self.study.files(step.reads, key_for(step, scenario)[1]):
            if self._files.get(file.path) != digest_file(file.path):
                message = f"{file.label} changed while it was being read. Run again once it is saved."
                raise refusal("file_changed", message, file.label)

    def _setting(self, name: str, scenario: str) -> str:
        if (name, scenario) not in self._settings:
            self._settings[name, scenario] = _digest_setting(getattr(self.study.scenarios[scenario], name))
        return self._settings[name, scenario]

    def _file(self, path: Path, label: str) -> str:
        if path not in self._files:
            try:
                self._files[path] = digest_file(path)
            except OSError as error:
                message = f"{label} cannot be read: {error.strerror}. Close it in other programs, or check its rights."
                raise refusal("file_unreadable", message, label) from None
        return self._files[path]


def _digest_setting(value: Any) -> str:
    """A setting left at its default and one written out may be treated differently, so both forms count."""
    sections = value.values() if isinstance(value, dict) else [value]
    written = [section.model_dump(exclude_unset=True) for section in sections if hasattr(section, "model_dump")]
    return digest([to_jsonable_python(value), written])
