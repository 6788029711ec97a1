"""Finding every problem in a study without writing anything."""

from pathlib import Path

from loadplan.engine.builder import Builder
from loadplan.engine.cache import MemoryCache
from loadplan.engine.graph import graph
from loadplan.engine.recipes import SHARED
from loadplan.runs.run import RunResult
from loadplan.study import load_study


def inspect_study(folder: Path) -> RunResult:
    """Works the whole graph through in memory, so a study that passes will also run."""
    study = load_study(folder)
    cache = MemoryCache()
    builder = Builder(study, cache)
    result = RunResult(notes=study.file_findings())
    for scenario in (SHARED, *study.scenario_names):
        steps = graph().scenario_steps() if scenario else graph().shared_steps()
        failures = builder.build_all(steps, scenario)
        if new := [failure for failure in failures if failure not in result.failures.get(SHARED, ())]:
            result.failures[scenario] = new
        builder.release()
        if scenario != SHARED:
            kept = (outcome for outcome in builder.outcomes.values() if outcome.key[1] in (SHARED, "base"))
            cache.prune({name for outcome in kept for name in outcome.cache_names})
    result.outcomes = list(builder.outcomes.values())
    return result
