"""Dagster's home for a study, in its `.loadplan` folder: the settings, the run history and the server's log."""

import os
from pathlib import Path
from typing import Any

import yaml

from loadplan.layout import work_folder

TUNED = {"module": "loadplan.orchestration.tuning", "class": "EventLog"}


def prepare_home(folder: Path) -> Path:
    """Write Dagster's settings. Those already in its `dagster.yaml` are kept."""
    home = work_folder(folder) / "dagster"
    home.mkdir(parents=True, exist_ok=True)
    path = home / "dagster.yaml"
    kept = (yaml.safe_load(path.read_text(encoding="utf-8")) if path.exists() else None) or {}
    if (settings := _completed(kept, home)) != kept:
        path.write_text(yaml.safe_dump(settings), encoding="utf-8")
    location = {"module_name": "loadplan.definitions", "location_name": "loadplan", "working_directory": str(home)}
    (home / "workspace.yaml").write_text(yaml.safe_dump({"load_from": [{"python_module": location}]}), encoding="utf-8")
    return home


def _completed(kept: dict[str, Any], home: Path) -> dict[str, Any]:
    settings: dict[str, Any] = {
        "telemetry": {"enabled": False},
        "nux": {"enabled": False},
        "compute_logs": {"module": "dagster._core.storage.noop_compute_log_manager", "class": "NoOpComputeLogManager"},
        "python_logs": {"python_log_level": "INFO"},
        "concurrency": {"runs": {"max_concurrent_runs": min(os.cpu_count() or 1, 4)}},
        "run_monitoring": {"enabled": True},
        "retention": {"sensor": {"purge_after_days": {"skipped": 1}}},
    } | kept
    if "run_coordinator" not in settings:
        settings.setdefault("run_queue", {"dequeue_interval_seconds": 1})
    if "storage" not in settings and settings.get("event_log_storage", TUNED).get("module") == TUNED["module"]:
        # It is written each time, since the study may have been moved.
        settings["event_log_storage"] = TUNED | {"config": {"base_dir": str(home / "history" / "runs")}}
    return settings
