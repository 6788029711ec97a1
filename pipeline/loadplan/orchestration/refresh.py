"""The job, and the schedule and sensor that launch one run for whatever is stale, or shows as failed."""

import json
import time
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import dagster as dg

from loadplan.digests import digest
from loadplan.engine.lineage import REPORT, Asset, lineage
from loadplan.layout import database_path, report_path, work_folder
from loadplan.orchestration.assets import SCENARIOS
from loadplan.orchestration.internals import backfill_request, backfill_under_way
from loadplan.orchestration.published import Published
from loadplan.orchestration.runs import SUMMARY_TAG, latest_runs, unfinished_runs, was_interrupted
from loadplan.receipt import file_stamp, read_receipt
from loadplan.sealed import read_sealed, write_sealed
from loadplan.snapshot import last_touched, snapshot
from loadplan.store.locks import cache_in_use, publish_lock
from loadplan.study import BASE, Study, load_study
from loadplan_schemas.findings import StudyError
from loadplan_schemas.settings.schedule import ScheduleSettings

SNAPSHOT_TAG = "loadplan/snapshot"
EVERY_TICK, TICK_SECONDS = 1, 5  # the daemon looks at sensors every five seconds, whatever shorter time they ask
CLAIM_SECONDS = 60
MOST_ATTEMPTS = 2
NOTHING_STALE = "Nothing is stale."
BUSY = "A run is under way. Whatever is still stale will be built after it."


def study_state(folder: Path) -> str:
    try:
        return snapshot(folder)
    except StudyError as error:
        return digest(str(error))


def situation(folder: Path, state: str, instance: dg.DagsterInstance) -> str:
    """Changes with the study, its outputs or its runs. While it does not, a sensor has nothing to think over."""
    return digest([state, file_stamp(database_path(folder)), file_stamp(report_path(folder)), latest_runs(instance)])


def add_partitions(study: Study, instance: dg.DagsterInstance) -> None:
    instance.add_dynamic_partitions(str(SCENARIOS.name), study.scenario_names)


def seed_partitions(folder: Path) -> None:
    """A new Dagster instance has no partitions, and could materialize no scenario until a sensor had run."""
    with dg.DagsterInstance.get() as instance, suppress(StudyError):
        if not instance.get_dynamic_partitions(str(SCENARIOS.name)):
            add_partitions(load_study(folder), instance)


def refresh_schedule(folder: Path, job: Any, cron: str, timezone: str) -> dg.ScheduleDefinition:
    @dg.schedule(
        job=job,
        cron_schedule=cron,
        execution_timezone=timezone,
        default_status=dg.DefaultScheduleStatus.RUNNING,
        description="Rebuilds whatever is stale, and launches nothing when nothing is.",
    )
    def refresh(context: dg.ScheduleEvaluationContext) -> list[dg.RunRequest] | dg.SkipReason:
        answer = _request(folder, study_state(folder), context.instance, "schedule")
        return dg.SkipReason(answer) if isinstance(answer, str) else [answer]

    return refresh


def change_sensor(folder: Path) -> dg.SensorDefinition:
    @dg.sensor(
        asset_selection=dg.AssetSelection.all(),
        minimum_interval_seconds=EVERY_TICK,
        default_status=dg.DefaultSensorStatus.RUNNING,
        description="Rebuilds when inputs or settings change, once they have settled; backfills a new scenario.",
    )
    def study_changes(context: dg.SensorEvaluationContext) -> dg.SensorResult:
        state, cursor = study_state(folder), json.loads(context.cursor or "{}")
        if cursor.get("state") != state:
            since = min(max(last_touched(folder), time.time() - TICK_SECONDS), time.time())
            cursor = {"state": state, "since": since}
        now = situation(folder, state, context.instance)
        if cursor.get("seen") == now:
            return dg.SensorResult(skip_reason=cursor["reason"])
        if not _has_settled(folder, state, cursor["since"]):
            return dg.SensorResult(skip_reason="Waiting for the files to settle.", cursor=json.dumps(cursor))
        answer = _request(folder, state, context.instance, "sensor", cursor.get("fresh_at", cursor["since"]))
        if not isinstance(answer, str):
            return dg.SensorResult([answer], cursor=json.dumps(cursor))
        cursor |= {} if answer == BUSY else {"seen": now, "reason": answer}
        cursor |= {"fresh_at": time.time()} if answer == NOTHING_STALE else {}
        return dg.SensorResult(skip_reason=answer, cursor=json.dumps(cursor))

    return study_changes


def _has_settled(folder: Path, state: str, since: float) -> bool:
    """A wait that would end before the next tick is sat out in this one."""
    try:
        schedule = load_study(folder).base.schedule
    except StudyError:
        schedule = ScheduleSettings()
    if 0 < (wait := since + schedule.settle_seconds - time.time()) < TICK_SECONDS:
        time.sleep(wait)
        return study_state(folder) == state
    return wait <= 0


def _request(
    folder: Path, state: str, instance: dg.DagsterInstance, asker: str, tried_since: float | None = None
) -> dg.RunRequest | str:
    """The one run or backfill that brings the study up to date, or why there is none to launch."""
    with publish_lock(folder):
        # A request takes a moment to become a run. Until it has, its claim keeps the other asker from making it too.
        claim, runs = read_sealed(work_folder(folder) / "claim") or {}, latest_runs(instance)
        is_claimed = claim.get("asker") not in (None, asker) and claim["runs"] == runs and time.time() < claim["until"]
        if is_claimed or unfinished_runs(folder, instance) or backfill_under_way(instance) or cache_in_use(folder):
            return BUSY
        work, is_new = _work(folder, state, instance)
        if not work:
            return NOTHING_STALE
        if tried_since and (reason := _given_up(instance, state, tried_since)):
            return reason
        write_sealed(
            work_folder(folder) / "claim", {"asker": asker, "runs": runs, "until": time.time() + CLAIM_SECONDS}
        )
    keys = {dg.AssetKey(asset.name): asset.per_scenario for asset, _ in [*work, (lineage()[REPORT], BASE)]}
    names = {scenario for _, scenario in work if scenario} or {BASE}
    partitions = [name for name in instance.get_dynamic_partitions(str(SCENARIOS.name)) if name in names]
    tags = {SNAPSHOT_TAG: state[:8]}
    if is_new and asker == "sensor":
        return backfill_request({key: SCENARIOS if each else None for key, each in keys.items()}, partitions, tags)
    run_key = digest([state, time.time()])
    if len(partitions) == 1:
        return dg.RunRequest(run_key, tags=tags, asset_selection=list(keys), partition_key=partitions[0])
    tags |= {"dagster/asset_partition_range_start": partitions[0], "dagster/asset_partition_range_end": partitions[-1]}
    return dg.RunRequest(run_key, tags=tags, asset_selection=list(keys))


def _work(folder: Path, state: str, instance: dg.DagsterInstance) -> tuple[list[tuple[Asset, str]], bool]:
    """Each asset and scenario to build, and whether a scenario is new."""
    name = str(SCENARIOS.name)
    try:
        study = load_study(folder)
    except StudyError:
        # The run will fail with the message, and so turn red all that can no longer be refreshed.
        instance.add_dynamic_partitions(name, [BASE])
        return list(_pairs(list(instance.get_dynamic_partitions(name)))), False
    for gone in set(instance.get_dynamic_partitions(name)) - set(study.scenario_names):
        instance.delete_dynamic_partition(name, gone)
    add_partitions(study, instance)
    work = list(_shown_failed(study, instance))
    if read_receipt(folder).is_current(folder, state):
        return work, False
    published = Published(study)
    stale = [pair for pair in _pairs(study.scenario_names) if not published.is_fresh(*pair)]
    is_new = any(published.version(lineage()["sales_forecast"], new) is None for new in study.scenarios if new != BASE)
    # With no table stale, a scenario was removed or the report is missing, and publishing again mends that.
    return [*work, *(stale or [(lineage()[REPORT], BASE)])], is_new


def _pairs(scenarios: list[str]) -> Iterator[tuple[Asset, str]]:
    for asset in (asset for asset in lineage().values() if not asset.observed):
        yield from ((asset, scenario) for scenario in (scenarios if asset.per_scenario else [""]))


def _shown_failed(study: Study, instance: dg.DagsterInstance) -> Iterator[tuple[Asset, str]]:
    """What a failed run has left red. It stays so until another run makes it, even if its rows are up to date."""
    if not instance.get_runs_count(dg.RunsFilter(statuses=[dg.DagsterRunStatus.FAILURE])):
        return
    for asset, scenario in _pairs([BASE]):
        key = dg.AssetKey(asset.name)
        if scenario:
            statuses = instance.get_status_by_partition(key, study.scenario_names, SCENARIOS) or {}
            yield from ((asset, name) for name, status in statuses.items() if status == dg.AssetPartitionStatus.FAILED)
        elif (planned := instance.get_latest_planned_materialization_info(key)) and (
            run := instance.get_run_by_id(planned.run_id)
        ):
            made = instance.get_latest_materialization_event(key)
            if run.is_failure and (made is None or made.run_id != run.run_id):
                yield asset, scenario


def _given_up(instance: dg.DagsterInstance, state: str, since: float) -> str:
    """Why the sensor leaves the study stale: the same files would fail again. An interrupted run is tried once more."""
    runs = instance.get_runs(
        dg.RunsFilter(tags={SNAPSHOT_TAG: state[:8]}, created_after=datetime.fromtimestamp(since, UTC))
    )
    if failed := [run for run in runs if run.is_failure and not was_interrupted(run)]:
        return f"The forecast is stale, since its run failed. {failed[0].tags.get(SUMMARY_TAG, '')}"
    if sum(map(was_interrupted, runs)) >= MOST_ATTEMPTS or len(runs) > 2 * MOST_ATTEMPTS:
        return "The forecast is stale, since its runs were stopped. Materialize it, or leave it to the schedule."
    return ""
