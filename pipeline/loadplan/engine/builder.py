"""Builds a step, after all that it reads, or reuses it. The CLI, Dagster, workers and backtests all come here."""

import time
import traceback
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import pandas as pd
from pandera.errors import SchemaError, SchemaErrors

from loadplan.digests import digest
from loadplan.engine.as_base import asks_base, base_study
from loadplan.engine.cache import CheckResult, MemoryCache, Record
from loadplan.engine.graph import graph
from loadplan.engine.recipes import SHARED, Key, Recipe, Recipes, key_for
from loadplan.engine.threads import one_thread
from loadplan.errors import BuildError
from loadplan.study import BASE, Study
from loadplan_assets.declare import Step, call, parameters
from loadplan_schemas.columns import Table, name_of, validated
from loadplan_schemas.findings import Finding, Findings, StudyError

Failure = StudyError | BuildError
Maker = Callable[..., Any]
SCHEMA_CHECK = "matches_schema"


class CheckError(BuildError):
    """A table failed its schema or a blocking check, and was not written."""

    check: CheckResult

    @classmethod
    def of(cls, check: CheckResult) -> "CheckError":
        error = cls(f"{check.table} failed the check {check.name}, and was not written: {check.detail}")
        error.check = check
        return error


@dataclass(frozen=True)
class Outcome:
    """A step's result for one scenario."""

    key: Key
    recipe: Recipe
    record: Record
    reused: bool
    seconds: float

    @property
    def fingerprint(self) -> str:
        return digest(self.recipe)

    @property
    def cache_names(self) -> list[str]:
        """What the cache must keep for it."""
        return [self.fingerprint, *(table.version for table in self.record.tables.values())]


class Builder:
    """`outcomes` and `failures` hold what each step has given so far. `watch` is told of each outcome."""

    def __init__(
        self, study: Study, cache: MemoryCache, *, force: bool = False, watch: Callable[[Outcome], None] | None = None
    ) -> None:
        self.study, self.cache, self.force, self.watch = study, cache, force, watch
        self.recipes = Recipes(study)
        self.outcomes: dict[Key, Outcome] = {}
        self.failures: dict[Key, Failure] = {}
        self._frames: dict[str, pd.DataFrame] = {}
        self._computed: set[str] = set()
        self._in_use: set[str] = set()
        self._made: dict[Maker, tuple[list[str | None], Any]] = {}

    def build(self, step: Step, scenario: str = BASE) -> Outcome:
        key = key_for(step, scenario)
        if key in self.failures:
            raise self.failures[key]
        if key not in self.outcomes:
            try:
                outcome = self._outcome(step, key)
            except (StudyError, BuildError) as failure:
                self.failures[key] = failure
                raise
            self.adopt([outcome])
        return self.outcomes[key]

    def adopt(self, outcomes: Iterable[Outcome]) -> None:
        """Take in outcomes, built here or by a worker that shares the cache."""
        for outcome in outcomes:
            if outcome.key not in self.outcomes:
                self.outcomes[outcome.key] = outcome
                if self.watch:
                    self.watch(outcome)

    def assume(self, name: str, frame: pd.DataFrame) -> None:
        """Take a shared table, or one of the base, as given, instead of building it."""
        stored = self.cache.save_table(validated(graph().schemas[name], frame))
        key = key_for(graph().producer[name], BASE)
        self.adopt([Outcome(key, {"assumed": stored.version}, Record({name: stored}, (), ()), True, 0)])

    def build_all(self, steps: Iterable[Step], scenario: str = BASE) -> list[Failure]:
        """Build all that can be built, so that every independent problem is found in one run."""
        failures: dict[int, Failure] = {}
        for step in steps:
            try:
                self.build(step, scenario)
            except (StudyError, BuildError) as failure:
                failures[id(failure)] = failure
        return list(failures.values())

    def table(self, name: str, scenario: str = BASE) -> pd.DataFrame:
        version = self._version(name, scenario)
        self._in_use.add(version)
        if version not in self._frames:
            self._frames[version] = self.cache.table(version)
        return self._frames[version].copy(deep=False)

    def release(self) -> None:
        """Let go of all but the last scenario's tables, so that memory does not grow with their number."""
        shared = (outcome for (_, scenario), outcome in self.outcomes.items() if scenario == SHARED)
        keep = {table.version for outcome in shared for table in outcome.record.tables.values()}
        keep, self._in_use = keep | self._in_use, set()
        self._frames = {version: frame for version, frame in self._frames.items() if version in keep}

    def _version(self, name: str, scenario: str) -> str:
        return self.build(graph().producer[name], scenario).record.tables[name].version

    def _outcome(self, step: Step, key: Key) -> Outcome:
        scenario = key[1]
        if scenario in self.study.broken:
            raise self.study.broken[scenario]
        versions = {name: self._version(name, scenario) for name in graph().upstream[step.name]}
        started = time.perf_counter()
        recipe = self.recipes.recipe(step, scenario, versions)
        fingerprint = digest(recipe)
        record = None if self.force and fingerprint not in self._computed else self.cache.record(fingerprint)
        reused = record is not None
        if record is None:
            record = self._compute(step, scenario, recipe)
            self.cache.save_record(fingerprint, record)
            self._computed.add(fingerprint)
        record = replace(record, findings=self._as_filed(step, record.findings))
        return Outcome(key, recipe, record, reused, time.perf_counter() - started)

    def _as_filed(self, step: Step, findings: Iterable[Finding]) -> tuple[Finding, ...]:
        """A step that reads files names them itself."""
        return tuple(findings) if step.reads else self.study.as_filed(findings)

    def _as_base(self, scenario: str, name: str, **given: pd.DataFrame) -> pd.DataFrame:
        """A table on the base's assumptions, but for these tables, in the scenario's years and weather."""
        other = Builder(base_study(self.study, scenario), self.cache)
        other.adopt(outcome for outcome in self.outcomes.values() if outcome.key[1] == SHARED)
        for table, frame in given.items():
            other.assume(table, frame)
        return other.table(name)

    def _compute(self, step: Step, scenario: str, recipe: Recipe) -> Record:
        findings = Findings()
        settings = self.study.scenarios[scenario or BASE]
        values: dict[str, Any] = {"findings": findings}
        values |= {name: getattr(settings, name) for name in graph().settings[step.name]}
        values |= {name: self.table(name, scenario) for name in graph().upstream[step.name]}
        values["as_base"] = partial(self._as_base, scenario) if asks_base(step, self.study, scenario) else None
        if step.reads:
            values["files"] = self.study.files(step.reads, scenario)
            values["options"] = self.study.options(step.reads, scenario or BASE)
        # A fitted model, or other made value, is made again only if what it is made from has changed.
        made = {maker: value for maker, (parts, value) in self._made.items() if parts == _parts(maker, recipe)}
        try:
            with one_thread():
                frames, checks = _calculate(step, values, findings, made)
        except StudyError as error:
            raise StudyError(self._as_filed(step, dict.fromkeys([*findings, *error.findings]))) from None
        except BuildError:
            raise
        except Exception as error:
            message = f"{step.name} failed: {type(error).__name__}: {str(error)[:500]}"
            raise BuildError(message, traceback.format_exc()) from error
        for maker, value in made.items():
            if None not in (parts := _parts(maker, recipe)):
                self._made[maker] = parts, value
        if step.reads:
            self.recipes.confirm_unchanged(step, scenario)
        stored = {name: self.cache.save_table(frame) for name, frame in frames.items()}
        self._frames |= {stored[name].version: frame for name, frame in frames.items()}
        return Record(stored, tuple(dict.fromkeys(findings)), checks)


def _parts(maker: Maker, recipe: Recipe) -> list[str | None]:
    """The hash of each thing that a maker takes; None for one that the recipe lacks, such as `findings`."""
    return [recipe.get(f"table {name}") or recipe.get(f"setting {name}") for name in _parameters(maker)]


_parameters = cache(parameters)


def _calculate(
    step: Step, values: dict[str, Any], findings: Findings, made: dict[Maker, Any]
) -> tuple[dict[str, pd.DataFrame], tuple[CheckResult, ...]]:
    """The step's tables, validated and checked before anything is written."""
    result = call(step.function, values, made)
    findings.raise_errors()
    results = result if isinstance(result, tuple) else (result,)
    frames = {name_of(schema): _valid(schema, frame) for schema, frame in zip(step.tables, results, strict=True)}
    checks = []
    for check in step.checks:
        verdict = call(check.function, values | frames, made)
        outcome = CheckResult(name_of(check.table), check.name, bool(verdict.passed), check.blocking, verdict.detail)
        if check.blocking and not verdict.passed:
            raise CheckError.of(outcome)
        checks.append(outcome)
    return frames, tuple(checks)


def _valid(schema: Table, frame: pd.DataFrame) -> pd.DataFrame:
    try:
        return validated(schema, frame)
    except (SchemaError, SchemaErrors) as error:
        raise CheckError.of(CheckResult(name_of(schema), SCHEMA_CHECK, False, True, str(error)[:500])) from None
