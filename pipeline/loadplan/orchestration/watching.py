"""The sensor that keeps the UI true between runs: of edited files, and of what the command line has published."""

import json
import time
from pathlib import Path
from typing import Any

import dagster as dg

from loadplan.engine.lineage import lineage
from loadplan.engine.planner import changes
from loadplan.engine.recipes import SHARED
from loadplan.orchestration.internals import report_outside_run
from loadplan.orchestration.published import Published
from loadplan.orchestration.recording import Recorder, observe_unreadable
from loadplan.orchestration.refresh import EVERY_TICK, add_partitions, situation, study_state
from loadplan.orchestration.runs import unfinished_runs
from loadplan.study import load_study
from loadplan_schemas.findings import StudyError

SECONDS_A_TICK = 20


def status_sensor(folder: Path) -> dg.SensorDefinition:
    @dg.sensor(
        minimum_interval_seconds=EVERY_TICK,
        default_status=dg.DefaultSensorStatus.RUNNING,
        description="Records what `loadplan run` has published, and marks what an edit has made stale. "
        "It launches nothing.",
    )
    def command_line_runs(context: dg.SensorEvaluationContext) -> dg.SensorResult:
        instance, cursor = context.instance, json.loads(context.cursor or "{}")
        if unfinished_runs(folder, instance):
            return dg.SensorResult(skip_reason="A run is under way, and will record what it publishes.")
        now = situation(folder, study_state(folder), instance)
        if cursor.get("seen") == now and not cursor["waiting"]:
            return dg.SensorResult(skip_reason="Nothing has changed.")
        try:
            study = load_study(folder)
        except StudyError as error:
            observe_unreadable(instance, error)
            return dg.SensorResult(skip_reason=str(error), cursor=json.dumps(cursor | {"seen": now, "waiting": []}))
        add_partitions(study, instance)
        recorder, started = Recorder(instance, Published(study)), time.monotonic()
        recorder.observe_inputs()
        waiting = cursor["waiting"] if cursor.get("seen") == now else [SHARED, *study.scenario_names]
        marked, why = cursor.get("marked", {}), "; ".join(changes(recorder.published.recipes))
        while waiting and time.monotonic() - started < SECONDS_A_TICK:
            scenario = waiting.pop(0)
            marked[scenario] = _catch_up(recorder, scenario, marked.get(scenario, {}), why)
        cursor = {"seen": now, "waiting": waiting, "marked": {name: stale for name, stale in marked.items() if stale}}
        return dg.SensorResult(skip_reason="The assets' status is recorded.", cursor=json.dumps(cursor))

    return command_line_runs


def _catch_up(recorder: Recorder, scenario: str, marked: dict[str, Any], why: str) -> dict[str, int]:
    """Record one scenario. `marked`, and what is returned, hold the materializations that are marked as stale."""
    stale = {}
    for asset in lineage().values():
        if asset.observed or asset.per_scenario != bool(scenario):
            continue
        for event in recorder.materialized([asset] if recorder.is_behind(asset, scenario) else [], scenario, {}):
            report_outside_run(recorder.instance, event)
        if latest := recorder.latest(asset, scenario):
            if not recorder.published.is_fresh(asset, scenario):
                stale[asset.name] = latest.storage_id
            if asset.name in stale or marked.get(asset.name) == latest.storage_id:
                report_outside_run(recorder.instance, recorder.freshness(asset, scenario, why))
    return stale
