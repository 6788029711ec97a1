"""What a database holds, step by step, and which of it still answers to the study."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from loadplan.digests import digest
from loadplan.engine.builder import Outcome
from loadplan.engine.graph import graph
from loadplan.engine.recipes import SHARED, Key, Recipes, key_for
from loadplan.errors import BuildError
from loadplan.layout import database_path
from loadplan.store.reading import built_scenarios, reading
from loadplan.store.sql_tables import Connection
from loadplan.study import Study, load_study
from loadplan_schemas.findings import StudyError


@dataclass(frozen=True)
class Part:
    """One table's rows for one scenario."""

    row_count: int
    extra_columns: str
    version: str
    fingerprint: str

    @property
    def extras(self) -> list[str]:
        return list(json.loads(self.extra_columns))


Contents = dict[tuple[str, str], Part]
"""By table and scenario."""


def stored_contents(db: Connection) -> Contents:
    query = "select asset, scenario, row_count, extra_columns, version, fingerprint from asset_status"
    return {(row[0], row[1]): Part(*row[2:]) for row in db.execute(query).fetchall()}


def built_contents(outcomes: Iterable[Outcome]) -> Contents:
    contents = {}
    for outcome in outcomes:
        for name, stored in outcome.record.tables.items():
            extras = [column for column in stored.columns if column not in graph().schemas[name].columns]
            contents[name, outcome.key[1]] = Part(stored.rows, json.dumps(extras), stored.version, outcome.fingerprint)
    return contents


def belongs(table: str, scenario: str, scenarios: Iterable[str]) -> bool:
    """Whether the study still has this table and scenario."""
    step = graph().producer.get(table)
    return step is not None and (scenario in scenarios if step.per_scenario else scenario == SHARED)


def fresh_steps(contents: Contents, recipes: Recipes) -> set[Key]:
    """The steps whose stored rows are what the study would give now: made from fresh tables, by the same recipe."""
    fresh: set[Key] = set()
    for step in graph().steps:
        for scenario in recipes.study.scenarios if step.per_scenario else [SHARED]:
            sources = {name: key_for(graph().producer[name], scenario) for name in graph().upstream[step.name]}
            parts: list[Any] = [contents.get((name, scenario)) for name in step.table_names]
            if None in parts or not fresh.issuperset(sources.values()):
                continue
            versions = {name: contents[name, key[1]].version for name, key in sources.items()}
            try:
                fingerprint = digest(recipes.recipe(step, scenario, versions))
            except StudyError:
                continue
            if all(part.fingerprint == fingerprint for part in parts):
                fresh.add((step.name, scenario))
    return fresh


def scenario_status(scenario: str, contents: Contents, fresh: set[Key]) -> str:
    if all(key_for(step, scenario) in fresh for step in graph().steps):
        return "fresh"
    return "stale" if ("sales_forecast", scenario) in contents else "not built"


def published_fresh(study: Study) -> set[Key]:
    """The steps whose published rows are fresh: none, if there is no database that can be read."""
    try:
        with reading(database_path(study.folder)) as db:
            return fresh_steps(stored_contents(db), Recipes(study))
    except (StudyError, BuildError):
        return set()


def stale_scenarios(folder: Path) -> list[str]:
    """The published scenarios that the study, as it is now, would forecast anew.

    An input counts only if the forecast reads it, so a frozen budget, which feeds the review alone, does not.
    """
    try:
        fresh = published_fresh(load_study(folder))
    except StudyError:
        fresh = set()
    calculations = (step for step in graph().steps if graph().subject[step.name] not in ("inputs", "review"))
    forecasting = graph().needed_for(calculations)
    with reading(database_path(folder)) as db:
        return [name for name in built_scenarios(db) if not fresh >= {key_for(step, name) for step in forecasting}]
