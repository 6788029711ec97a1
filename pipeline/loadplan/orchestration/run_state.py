"""What the steps of one Dagster run share: the study as it stood at the start, and one builder."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

import dagster as dg

from loadplan.engine.builder import Builder
from loadplan.engine.cache import DiskCache
from loadplan.errors import BuildError
from loadplan.runs.publish import prune_cache, publish
from loadplan.snapshot import snapshot
from loadplan.store.locks import using_cache
from loadplan.study import BASE, load_study
from loadplan_schemas.findings import Finding, Findings, StudyError

PARTITION_TAG = "dagster/partition"


class RunState:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.started_from = ""
        self.finished: set[str] = set()

    @cached_property
    def builder(self) -> Builder:
        self.started_from = snapshot(self.folder)
        return Builder(load_study(self.folder), DiskCache(self.folder))

    def scenario(self, context: dg.AssetExecutionContext) -> str:
        return self.builder.study.select([context.run.tags.get(PARTITION_TAG, BASE)])[0]

    def finish(self, context: dg.AssetExecutionContext) -> None:
        """Publish if this was the run's last step. Doing it inside a step makes a failure to publish fail the run."""
        self.finished.add(context.op_def.name)
        if self.finished.issuperset(context.run.step_keys_to_execute or (node.name for node in context.job_def.nodes)):
            self.publish(context)

    def publish(self, context: dg.AssetExecutionContext) -> None:
        notes = Findings()
        publish(self.builder, list(self.builder.outcomes.values()), {}, self.started_from, notes)
        log_findings(context, [*notes, *self.builder.study.file_findings()])


def log_findings(context: dg.AssetExecutionContext, findings: Iterable[Finding]) -> None:
    for finding in findings:
        (context.log.warning if finding.severity == "warning" else context.log.info)(finding.message)


def run_state_resource(folder: Path) -> dg.ResourceDefinition:
    @dg.resource(description=f"The study in {folder}, its build cache and its database.")
    def study(_: dg.InitResourceContext) -> Iterator[RunState]:
        state = RunState(folder)
        with using_cache(folder):
            yield state
        if "builder" in vars(state):
            prune_cache(state.builder)

    return study


@contextmanager
def plain_failures() -> Iterator[None]:
    """Puts the analyst's message, not a stack trace, at the head of a failed step."""
    try:
        yield
    except StudyError as error:
        raise dg.Failure(str(error), allow_retries=False) from None
    except BuildError as error:
        raise dg.Failure(error.message, metadata={"details": error.details} if error.details else None) from None
