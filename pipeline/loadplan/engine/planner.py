"""What has changed since the last publish, and what a run would therefore build, without building it."""

from collections.abc import Iterator
from dataclasses import dataclass

from loadplan.digests import digest
from loadplan.engine.cache import DiskCache, Record
from loadplan.engine.graph import graph
from loadplan.engine.lineage import asset_of, lineage
from loadplan.engine.recipes import SHARED, Key, Recipe, Recipes, key_for
from loadplan.receipt import read_receipt
from loadplan.study import BASE, Study
from loadplan_schemas.findings import StudyError, some

NEW_CODE = "loadplan or a library changed"
MOST_NAMED = 3


@dataclass(frozen=True)
class Planned:
    """An asset to build. It is not `certain` if it is reused should the assets before it come out the same."""

    asset: str
    group: str
    scenario: str
    reason: str
    certain: bool


def plan(study: Study, scenarios: list[str], *, force: bool = False) -> Iterator[Planned]:
    """History's assets and then each scenario's, in the order that data moves."""
    causes: dict[Key, list[tuple[str, bool]]] = {}
    for (step, scenario), reasons, certain in _planned_steps(study, scenarios, force):
        for name in {asset_of(table) for table, producer in graph().producer.items() if producer.name == step}:
            partitions = [lineage()[name].partition(other) for other in ([scenario] if scenario else scenarios)]
            for partition in partitions:
                causes.setdefault((name, partition), []).extend((r, certain) for r in reasons if r != name)
    for scenario in (SHARED, *scenarios):
        for name, asset in lineage().items():
            if found := causes.get((name, scenario)):
                certain = any(sure for _, sure in found)
                named = list(dict.fromkeys(reason for reason, sure in found if sure == certain))[:MOST_NAMED]
                reason = ", ".join(named) if certain else f"if {' or '.join(named)} changes"
                yield Planned(name, asset.group, scenario, reason, certain)


def _planned_steps(study: Study, scenarios: list[str], force: bool) -> Iterator[tuple[Key, list[str], bool]]:
    """Each step that may be built: why, if that is certain, or else the assets that it waits on."""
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
            waiting = [asset_of(name) for name, record in sources.items() if record is None]
            versions = {name: record.tables[name].version if record else "" for name, record in sources.items()}
            recipe, before = recipes.recipe(step, scenario, versions), last.get("/".join(key))
            if force:
                yield key, ["--force"], True
            elif not waiting and (record := cache.record(digest(recipe))):
                cached[key] = record
            elif before is None:
                yield key, ["not built yet"], True
            elif differences := _differences(before, recipe):
                yield key, differences, True
            else:
                yield key, waiting or ["missing from the cache, or damaged"], not waiting


def changes(recipes: Recipes) -> list[str]:
    """The files, settings and scenarios that differ from those last published, in a forecaster's words."""
    study, receipt = recipes.study, read_receipt(recipes.study.folder)
    built = {key.split("/")[1] for key in receipt.recipes}
    if not built:
        return []
    found: dict[str, dict[str, None]] = {}
    for scenario in (SHARED, *study.scenarios):
        for step in graph().scenario_steps() if scenario else graph().shared_steps():
            if before := receipt.recipes.get(f"{step.name}/{scenario}"):
                try:
                    now = recipes.recipe(step, scenario, dict.fromkeys(graph().upstream[step.name], ""))
                except StudyError:
                    continue  # the step itself will say what is wrong with its files
                for difference in _differences(before, now):
                    found.setdefault(difference, {})[scenario] = None
    phrases = [
        difference if names.keys() & {SHARED, BASE} or "/" in difference else f"{difference} in {listed(list(names))}"
        for difference, names in found.items()
    ]
    new = [name for name in study.overrides if name not in built and name != BASE]
    removed = [name for name in receipt.scenarios if name not in study.overrides]
    for names, what in ((new, "added"), (removed, "removed")):
        phrases += [f"{'scenarios' if names[1:] else 'scenario'} {listed(names)} {what}"] if names else []
    return [NEW_CODE] if NEW_CODE in found else phrases


def listed(names: list[str]) -> str:
    return some(names, MOST_NAMED if len(names) > MOST_NAMED + 1 else len(names))


def _differences(before: Recipe, now: Recipe) -> list[str]:
    """What differs between two recipes, leaving out the tables that are still to be built."""
    if before["code"] != now["code"]:
        return [NEW_CODE]
    differences = [f"{_spoken(name)} was removed" for name in before if name not in now]
    for name, version in now.items():
        if version and version != before.get(name):
            differences.append(f"{_spoken(name)} {'changed' if name in before else 'is new'}")
    return differences


def _spoken(part: str) -> str:
    kind, _, name = part.partition(" ")
    return {"file": name, "setting": part}.get(kind) or asset_of(name)
