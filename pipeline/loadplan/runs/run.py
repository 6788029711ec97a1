"""A whole run: build history once, then each scenario, then publish those that succeeded."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from loadplan.engine.builder import Builder, Failure, Outcome
from loadplan.engine.cache import DiskCache
from loadplan.engine.graph import graph
from loadplan.engine.planner import changes
from loadplan.engine.recipes import SHARED, Key
from loadplan.errors import BuildError
from loadplan.notices import once_each
from loadplan.runs.publish import prune_cache, publish
from loadplan.runs.workers import ScenarioResult, build_scenario, on_dask, on_processes
from loadplan.snapshot import snapshot
from loadplan.store.drafts import Draft
from loadplan.store.locks import using_cache
from loadplan.study import load_study
from loadplan_assets.declare import Step
from loadplan_schemas.findings import Finding, Findings, StudyError


@dataclass
class RunResult:
    """`failures` are by scenario; those of history are under the blank name. `notes` are about the run itself.

    `changes` say what differs from the last publish, and `failed_steps` where each failure began.
    """

    outcomes: list[Outcome] = field(default_factory=list)
    failures: dict[str, list[Failure]] = field(default_factory=dict)
    notes: Findings = field(default_factory=Findings)
    published: bool = False
    changes: list[str] = field(default_factory=list)
    failed_steps: dict[Key, Failure] = field(default_factory=dict)

    def findings(self) -> list[Finding]:
        """What the steps that succeeded noticed, each thing once, with the failed warning-level checks."""
        noticed: list[tuple[Finding, str]] = [(note, SHARED) for note in self.notes]
        for outcome in self.outcomes:
            doubts = [Finding(c.name, "warning", c.detail) for c in outcome.record.checks if not c.passed]
            noticed += [(finding, outcome.key[1]) for finding in (*outcome.record.findings, *doubts)]
        return once_each(noticed)

    def error(self) -> Failure | None:
        """Every failure as one error, which is the study's fault only if all of them are."""
        failed = [(failure, scenario) for scenario, failures in self.failures.items() for failure in failures]
        findings = once_each((cause, scenario) for failure, scenario in failed for cause in _causes(failure))
        faults = [failure for failure, _ in failed if isinstance(failure, BuildError)]
        if faults:
            return BuildError(str(StudyError(findings)), faults[0].details)
        return StudyError(findings) if findings else None


def _causes(failure: Failure) -> tuple[Finding, ...]:
    return failure.findings if isinstance(failure, StudyError) else (Finding("build_failed", "error", failure.message),)


def run_study(
    folder: Path,
    scenarios: list[str] | None = None,
    *,
    force: bool = False,
    workers: int = 1,
    dask: str | None = None,
    watch: Callable[[Outcome], None] | None = None,
    only: Iterable[Step] | None = None,
) -> RunResult:
    """Build what has changed, and publish. A scenario that fails does not hold back the others.

    With `only`, it builds no more than those steps need.
    """
    folder = folder.resolve()
    started_from = snapshot(folder)
    study = load_study(folder)
    steps = graph().needed_for(only or graph().steps)
    names = study.select(scenarios) if any(step.per_scenario for step in steps) else []
    cache = DiskCache(folder)
    builder = Builder(study, cache, force=force, watch=watch)
    result = RunResult(changes=changes(builder.recipes))
    with using_cache(folder), closing(Draft(study, cache)) as draft:
        if failures := builder.build_all(step for step in steps if not step.per_scenario):
            result.failures[SHARED] = failures
            result.notes += study.file_findings()
        else:
            draft.ahead(builder.outcomes.values())
            for built in _build_scenarios(builder, started_from, names, steps, workers, dask):
                builder.adopt(built.outcomes)
                if built.failures:
                    result.failures[built.scenario] = built.failures
                else:
                    draft.ahead(built.outcomes)
            if not names or set(names) - set(result.failures):
                problems = {name: "\n".join(map(str, failures)) for name, failures in result.failures.items()}
                publish(builder, draft, problems, started_from, result.notes)
                result.published = True
    prune_cache(builder)
    if cache.damaged:
        result.notes.warn("cache_damaged", f"{len(cache.damaged)} files in the cache were damaged, and were rebuilt.")
    result.outcomes = list(builder.outcomes.values())
    first_met = {id(failure): key for key, failure in reversed(builder.failures.items())}
    result.failed_steps = {key: builder.failures[key] for key in first_met.values()}
    return result


def _build_scenarios(
    builder: Builder, started_from: str, names: list[str], steps: list[Step], workers: int, dask: str | None
) -> Iterator[ScenarioResult]:
    if dask:
        return on_dask(builder, started_from, names, dask)
    if workers > 1 and len(names) > 1 and len(steps) == len(graph().steps):
        return on_processes(builder, started_from, names, workers)
    return (build_scenario(builder, name, steps) for name in names)
