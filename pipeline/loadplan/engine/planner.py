"""What a run would build, and why, without building it."""

from collections.abc import Iterator
from dataclasses import dataclass

from loadplan.digests import digest
from loadplan.engine.cache import DiskCache, Record
from loadplan.engine.graph import graph
from loadplan.engine.recipes import SHARED, Key, Recipe, Recipes, key_for
from loadplan.receipt import read_receipt
from loadplan.study import Study


@dataclass(frozen=True)
class Planned:
    """A step to build. It is not `certain` if it is reused should the tables before it come out the same."""

    key: Key
    tables: tuple[str, ...]
    reason: str
    certain: bool


def plan(study: Study, scenarios: list[str], *, force: bool = False) -> Iterator[Planned]:
    recipes, cache, last = Recipes(study), DiskCache(study.folder), read_receipt(study.folder).recipes
    cached: dict[Key, Record] = {}
    for scenario in (SHARED, *scenarios):
        if scenario in study.broken:
            raise study.broken[scenario]
        for step in graph().scenario_steps() if scenario else graph().shared_steps():
            key = (step.name, scenario)
            sources = {
                name: cached.get(key_for(graph().producer[name], scenario)) for name in graph().upstream[step.name]
            }
            waiting = [name for name, record in sources.items() if record is None]
            versions = {name: record.tables[name].version if record else "" for name, record in sources.items()}
            recipe, before = recipes.recipe(step, scenario, versions), last.get("/".join(key))
            if force:
                yield Planned(key, step.table_names, "--force", True)
            elif not waiting and (record := cache.record(digest(recipe))):
                cached[key] = record
            elif before is None:
                yield Planned(key, step.table_names, "not built yet", True)
            elif changes := _changes(before, recipe):
                yield Planned(key, step.table_names, changes, True)
            elif waiting:
                yield Planned(key, step.table_names, f"if {' or '.join(waiting[:3])} changes", False)
            else:
                yield Planned(key, step.table_names, "missing from the cache, or damaged", True)


def _changes(before: Recipe, now: Recipe) -> str:
    """What differs between two recipes, leaving out the tables that are still to be built."""
    if before["code"] != now["code"]:
        return "loadplan or a library changed"
    changes = [f"{name} was removed" for name in before if name not in now]
    for name, version in now.items():
        if version and version != before.get(name):
            changes.append(f"{name} {'changed' if name in before else 'is new'}")
    return ", ".join(change.removeprefix("file ").removeprefix("table ") for change in changes)
