"""Dagster's runs: which are under way, and which only say so because their process was killed."""

import time
from pathlib import Path

import dagster as dg
from filelock import FileLock

from loadplan.layout import work_folder
from loadplan.store.locks import is_held

SUMMARY_TAG, KILLED_TAG = "loadplan/summary", "loadplan/killed"
Status = dg.DagsterRunStatus
WAITING, RUNNING = (Status.QUEUED, Status.NOT_STARTED), (Status.STARTED, Status.CANCELING)
SECONDS_TO_SHOW_LIFE = 20
KILLED = "The run's process was killed, or its server was. Nothing half-built was published."

_held: dict[str, FileLock] = {}


def _life_path(folder: Path, run_id: str) -> Path:
    return work_folder(folder) / "alive" / f"{run_id}.lock"


def show_life(folder: Path, run_id: str) -> None:
    """Take a lock that the operating system releases when this process ends, however it ends."""
    if run_id not in _held:
        _held[run_id] = FileLock(_life_path(folder, run_id), thread_local=False)
        _held[run_id].acquire()


def unfinished_runs(folder: Path, instance: dg.DagsterInstance, server_started: float = 0) -> list[dg.DagsterRun]:
    """The runs under way or queued. Those whose process is gone are ended here, or they would block the queue."""
    signs = set(_life_path(folder, "any").parent.glob("*.lock"))
    left = []
    for record in instance.get_run_records(dg.RunsFilter(statuses=[*WAITING, Status.STARTING, *RUNNING])):
        run, updated = record.dagster_run, record.update_timestamp.timestamp()
        path = _life_path(folder, run.run_id)
        if path in signs:
            is_dead = not is_held(path)
        else:
            is_silent = run.status in RUNNING and time.time() - updated > SECONDS_TO_SHOW_LIFE
            is_dead = run.status not in WAITING and (is_silent or updated < server_started) and not path.exists()
        if is_dead:
            _end(instance, run.run_id)
        else:
            left.append(run)
    for path in signs - {_life_path(folder, run.run_id) for run in left}:
        if not is_held(path):
            path.unlink(missing_ok=True)
    return left


def _end(instance: dg.DagsterInstance, run_id: str) -> None:
    if (run := instance.get_run_by_id(run_id)) and not run.is_finished:  # it may have ended well a moment ago
        instance.add_run_tags(run_id, {KILLED_TAG: "true", SUMMARY_TAG: KILLED})
        (instance.report_run_canceled if run.status == Status.CANCELING else instance.report_run_failed)(run, KILLED)


def was_interrupted(run: dg.DagsterRun) -> bool:
    return run.status == Status.CANCELED or KILLED_TAG in run.tags


def latest_runs(instance: dg.DagsterInstance) -> list[str]:
    """Changes whenever a run is launched or ends."""
    return [f"{run.run_id} {run.status}" for run in instance.get_runs(limit=3)]


def line_for(record: dg.RunRecord) -> str:
    """What the terminal says of a run that has ended."""
    run, ended = record.dagster_run, record.end_time or 0
    how = {Status.SUCCESS: "done", Status.FAILURE: "FAILED"}.get(run.status, "cancelled")
    when = time.strftime("%H:%M:%S", time.localtime(ended))
    seconds = ended - (record.start_time or ended)
    return f"{when} Run {run.run_id[:8]} {how} after {seconds:.0f} s. {run.tags.get(SUMMARY_TAG, '')}".rstrip()
