"""What a Dagster run does: build and publish as the command line would, and only then record the assets."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import dagster as dg

from loadplan.engine.builder import SCHEMA_CHECK, CheckError
from loadplan.engine.graph import graph
from loadplan.engine.lineage import REPORT, Asset, asset_of, lineage
from loadplan.engine.planner import listed
from loadplan.engine.recipes import SHARED
from loadplan.errors import BuildError
from loadplan.orchestration.published import Published
from loadplan.orchestration.recording import Recorder, observe_unreadable, refused
from loadplan.orchestration.runs import SUMMARY_TAG, show_life
from loadplan.receipt import read_receipt
from loadplan.runs.run import RunResult, run_study
from loadplan.snapshot import snapshot
from loadplan.study import BASE, Study, load_study
from loadplan_schemas.findings import StudyError

SCENARIOS_A_WORKER, MOST_WORKERS = 8, 4
LONGEST_TAG = 400


def materialize(context: dg.AssetExecutionContext, folder: Path) -> Iterator[Any]:
    show_life(folder, context.run.run_id)
    try:
        yield from _materialize(context, _study(context, folder))
    except (StudyError, BuildError, OSError) as error:
        # The analyst's message, not a stack trace, heads the failure.
        _say(context, str(error))
        details = {"details": error.details} if isinstance(error, BuildError) and error.details else None
        raise dg.Failure(str(error), details, allow_retries=False) from None
    yield from _checks_done(context)


def observe(context: dg.AssetExecutionContext, folder: Path) -> Iterator[Any]:
    """What the UI's Observe button does. The sensor does the same by itself."""
    show_life(folder, context.run.run_id)
    try:
        recorder = Recorder(context.instance, Published(_study(context, folder)))
    except StudyError as error:
        raise dg.Failure(str(error), allow_retries=False) from None
    yield from recorder.observed([lineage()[key.path[0]] for key in context.selected_asset_keys], always=True)
    yield from _checks_done(context)


def _study(context: dg.AssetExecutionContext, folder: Path) -> Study:
    try:
        return load_study(folder)
    except StudyError as error:
        observe_unreadable(context.instance, error)
        raise


def _materialize(context: dg.AssetExecutionContext, study: Study) -> Iterator[Any]:
    keys = {*context.selected_asset_keys, *(check.asset_key for check in context.selected_asset_check_keys)}
    assets = [asset for name, asset in lineage().items() if dg.AssetKey(name) in keys]
    asked = context.partition_keys if context.has_partition_key or context.has_partition_key_range else [BASE]
    scenarios = [name for name in study.scenario_names if name in asked]
    before = Published(study)
    result = _build(context, before, assets, scenarios) if scenarios else RunResult()
    recorder = Recorder(context.instance, Published(study) if result.published else before)
    recorder.observe_inputs()
    built = {outcome.key for outcome in result.outcomes if not outcome.reused}
    for scenario in (SHARED, *scenarios):
        ready = [a for a in assets if a.per_scenario == bool(scenario) and recorder.published.is_fresh(a, scenario)]
        notes = {asset.name: {"reused": built.isdisjoint(asset.keys(scenario))} for asset in ready}
        for event in recorder.materialized(ready, scenario, notes):
            if not isinstance(event, dg.AssetMaterialization) or event.asset_key in context.selected_asset_keys:
                yield event
    yield from _where_it_failed(context, result)
    if error := result.error():
        raise error
    if unknown := [name for name in asked if name not in scenarios]:
        raise BuildError(
            f'The study has no scenario "{unknown[0]}". A partition cannot declare one: add [scenarios.{unknown[0]}] '
            f"to study.toml, or a folder scenarios/{unknown[0]}/ of files. It is then built by itself."
        )
    _say(context, _summary(result, before, recorder.published))


def _build(context: dg.AssetExecutionContext, published: Published, assets: list[Asset], names: list[str]) -> RunResult:
    folder, receipt = published.study.folder, read_receipt(published.study.folder)
    is_fresh = all(published.is_fresh(asset, name) for asset in assets for name in names)
    has_report = lineage()[REPORT] not in assets or receipt.is_current(folder, snapshot(folder), names)
    if is_fresh and has_report and receipt.database_untouched(folder):
        return RunResult()
    workers = min(len(names) // SCENARIOS_A_WORKER + 1, os.cpu_count() or 1, MOST_WORKERS)
    result = run_study(folder, names, workers=workers, only=[step for asset in assets for step in asset.steps])
    rebuilt = RunResult([outcome for outcome in result.outcomes if not outcome.reused], notes=result.notes)
    for finding in rebuilt.findings():
        if finding.severity == "warning":
            context.log.warning(finding.message)
    return result


def _where_it_failed(context: dg.AssetExecutionContext, result: RunResult) -> Iterator[dg.AssetCheckEvaluation]:
    steps = {step.name: step for step in graph().steps}
    for (step, scenario), failure in result.failed_steps.items():
        table, check = steps[step].table_names[0], SCHEMA_CHECK
        if isinstance(failure, CheckError):
            table, check = failure.check.table, failure.check.name
        asset = lineage()[asset_of(table)]
        if asset.observed and scenario == SHARED:
            context.instance.report_runless_asset_event(refused(asset, scenario, str(failure), check))
        elif isinstance(failure, CheckError) and dg.AssetKey(asset.name) in context.selected_asset_keys:
            yield refused(asset, scenario or BASE, str(failure), check)


def _summary(result: RunResult, before: Published, after: Published) -> str:
    """What changed, what was rebuilt for it, and what it did to the forecast's last year."""
    if not result.published:
        return "Nothing had changed: all is reused."
    rebuilt = [outcome for outcome in result.outcomes if not outcome.reused]
    assets = {asset_of(table) for outcome in rebuilt for table in outcome.record.tables}
    count = sum(not lineage()[name].observed for name in assets)
    places = list(dict.fromkeys(outcome.key[1] or "history" for outcome in rebuilt))
    sentences = [f"{'; '.join(result.changes)}."] if result.changes else []
    sentences.append(f"Rebuilt {count} asset{'s' * (count != 1)} for {listed(places)}." if count else "All is reused.")
    moved = (name for name in after.study.scenario_names if after.last_years.get(name) != before.last_years.get(name))
    if (name := next(moved, None)) in after.last_years:
        (year, *now), (year_before, *was) = after.last_years[name], before.last_years.get(name, (0, None, None))
        units = ("MWh", "MW") if after.study.base.fuel == "electric" else ("Dth", "Dth a day")
        figures = [
            f"{what} {new:,.0f} {unit}" + (f" ({new / old - 1:+.1%})" if old and year == year_before else "")
            for what, unit, new, old in zip(("energy", "peak"), units, now, was, strict=True)
            if new is not None
        ]
        sentences.append(f"{name} in {year}: {', '.join(figures)}.")
    return " ".join(sentences)


def _say(context: dg.AssetExecutionContext, summary: str) -> None:
    context.log.info(summary)
    context.instance.add_run_tags(context.run.run_id, {SUMMARY_TAG: " ".join(summary.split())[:LONGEST_TAG]})


def _checks_done(context: dg.AssetExecutionContext) -> Iterator[dg.Output[None]]:
    """A check's evaluations name their scenarios, which its output cannot. Dagster still waits for the output."""
    for name, spec in context.assets_def.check_specs_by_output_name.items():
        if spec.key in context.selected_asset_check_keys:
            yield dg.Output(None, name)
