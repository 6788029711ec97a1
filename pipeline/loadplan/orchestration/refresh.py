"""The job, and the schedule and sensor that launch it for whatever is stale."""

import json
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import dagster as dg

from loadplan.engine.graph import graph
from loadplan.engine.recipes import key_for
from loadplan.orchestration.assets import REPORT, SCENARIOS
from loadplan.receipt import read_receipt
from loadplan.snapshot import snapshot
from loadplan.store.contents import published_fresh
from loadplan.store.locks import cache_in_use, publish_lock
from loadplan.study import BASE, Study, load_study
from loadplan_schemas.findings import StudyError

SNAPSHOT_TAG = "loadplan/snapshot"
SENSOR_SECONDS = 5
UNFINISHED = [dg.DagsterRunStatus[name] for name in ("QUEUED", "NOT_STARTED", "STARTING", "STARTED")]

forecast_job = dg.define_asset_job("forecast", description="Build one scenario, reusing what has not changed.")


def stale_runs(study: Study, state: str, instance: dg.DagsterInstance) -> list[dg.RunRequest]:
    """A run for each scenario whose published tables no longer answer to the study, of those tables alone."""
    # Runs are counted first, so that one which ends in between is seen by its receipt.
    if instance.get_runs_count(dg.RunsFilter(statuses=UNFINISHED, tags={SNAPSHOT_TAG: state})):
        return []
    with publish_lock(study.folder):  # midway through a publish, the receipt does not yet match the outputs
        if read_receipt(study.folder).is_current(study.folder, state):
            return []
        covered = published_fresh(study)
    selections = {}
    for scenario in study.scenario_names:
        stale = [step for step in graph().steps if key_for(step, scenario) not in covered]
        covered.update(key_for(step, scenario) for step in stale)
        if stale:
            selections[scenario] = [name for step in stale for name in step.table_names]
    return [
        dg.RunRequest(
            partition_key=scenario,
            asset_selection=[dg.AssetKey(name) for name in (*tables, REPORT)],
            tags={SNAPSHOT_TAG: state},
        )
        # With no table stale, a scenario was removed or the report is missing, and publishing again mends that.
        for scenario, tables in (selections or {BASE: ["sales_forecast"]}).items()
    ]


def match_partitions(study: Study, instance: dg.DagsterInstance) -> None:
    """Give each scenario a partition, and take away those of scenarios that are gone."""
    name = str(SCENARIOS.name)
    for gone in set(instance.get_dynamic_partitions(name)) - set(study.scenario_names):
        instance.delete_dynamic_partition(name, gone)
    instance.add_dynamic_partitions(name, study.scenario_names)


def add_partitions(folder: Path, instance: dg.DagsterInstance) -> None:
    """Give a partition to each scenario in the study as it is now, if it can be read."""
    with suppress(StudyError):
        instance.add_dynamic_partitions(str(SCENARIOS.name), load_study(folder).scenario_names)


def seed_partitions(folder: Path) -> None:
    """A new Dagster instance has no partitions, and could materialize no scenario until a sensor had run."""
    with dg.DagsterInstance.get() as instance:
        add_partitions(folder, instance)


def refresh_schedule(folder: Path, cron: str, timezone: str) -> dg.ScheduleDefinition:
    @dg.schedule(
        job=forecast_job,
        cron_schedule=cron,
        execution_timezone=timezone,
        default_status=dg.DefaultScheduleStatus.RUNNING,
        description="Rebuilds whatever is stale, and launches nothing when nothing is.",
    )
    def refresh(context: dg.ScheduleEvaluationContext) -> list[dg.RunRequest] | dg.SkipReason:
        state, study = snapshot(folder), load_study(folder)
        match_partitions(study, context.instance)
        return stale_runs(study, state, context.instance) or dg.SkipReason("Nothing is stale.")

    return refresh


def change_sensor(folder: Path) -> dg.SensorDefinition:
    @dg.sensor(
        job=forecast_job,
        minimum_interval_seconds=SENSOR_SECONDS,
        default_status=dg.DefaultSensorStatus.RUNNING,
        description="Rebuilds when inputs or settings change, once they have settled; adds and removes scenarios.",
    )
    def study_changes(context: dg.SensorEvaluationContext) -> dg.SensorResult:
        try:
            state, study = snapshot(folder), load_study(folder)
        except StudyError as error:
            return dg.SensorResult(skip_reason=str(error))
        if not context.instance.get_dynamic_partitions(str(SCENARIOS.name)):
            match_partitions(study, context.instance)
        cursor: dict[str, Any] = json.loads(context.cursor or "{}")
        if cursor.get("state") != state:
            waiting = json.dumps({"state": state, "since": time.time()})
            return dg.SensorResult(skip_reason="Waiting to see that the files have settled.", cursor=waiting)
        if cursor.get("handled"):
            return dg.SensorResult(skip_reason="Nothing has changed.")
        with publish_lock(folder):
            busy = cache_in_use(folder)
        if busy or time.time() - cursor["since"] < study.base.schedule.settle_seconds:
            return dg.SensorResult(skip_reason="Waiting for the files to settle, or for a run to end.")
        match_partitions(study, context.instance)
        runs = stale_runs(study, state, context.instance)
        handled = json.dumps(cursor | {"handled": True})
        return dg.SensorResult(runs, skip_reason=None if runs else "Nothing is stale.", cursor=handled)

    return study_changes
