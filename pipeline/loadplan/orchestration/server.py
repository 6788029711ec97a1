"""Starts Dagster's webserver and daemon for a study, with their state in the study's `.loadplan` folder."""

import json
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

from loadplan.errors import BuildError
from loadplan.layout import work_folder

HOST = "127.0.0.1"  # the UI has no login
STUDY_VARIABLE = "LOADPLAN_STUDY"
PORTS_TRIED = range(3000, 3020)
SUPERSEDED_NOTICE = "ignore:Function `dev_command` is superseded"


def prepare_home(folder: Path) -> Path:
    """Write Dagster's settings, as JSON, which is also YAML. A `dagster.yaml` that is already there is kept."""
    home = work_folder(folder) / "dagster"
    home.mkdir(parents=True, exist_ok=True)
    if not (home / "dagster.yaml").exists():
        settings = {
            "telemetry": {"enabled": False},
            "concurrency": {"runs": {"max_concurrent_runs": min(os.cpu_count() or 1, 4)}},
            "run_monitoring": {"enabled": True},
            "retention": {"sensor": {"purge_after_days": {"skipped": 1}}},
        }
        (home / "dagster.yaml").write_text(json.dumps(settings, indent=2), encoding="utf-8")
    location = {"module_name": "loadplan.definitions", "location_name": "loadplan", "working_directory": str(home)}
    workspace = json.dumps({"load_from": [{"python_module": location}]}, ensure_ascii=False)
    (home / "workspace.yaml").write_text(workspace, encoding="utf-8")
    return home


def free_port(wanted: int | None) -> int:
    for port in [wanted] if wanted else PORTS_TRIED:
        with socket.socket() as probe:
            if os.name != "nt":
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            try:
                probe.bind((HOST, port))
            except OSError:
                continue
        return port
    raise BuildError(f"Port {wanted or PORTS_TRIED[0]} is in use. Choose another with --port.")


def serve(folder: Path, port: int) -> int:
    """Serve until interrupted, and return the server's exit status."""
    home = prepare_home(folder)
    environment = os.environ | {
        STUDY_VARIABLE: str(folder),
        "DAGSTER_HOME": str(home),
        "DAGSTER_DISABLE_TELEMETRY": "1",
    }
    command = [sys.executable, "-W", SUPERSEDED_NOTICE, "-m", "dagster", "dev", "-w", "workspace.yaml"]
    options = ["--host", HOST, "--port", str(port), "--log-level", "warning"]
    # Dagster stops on SIGINT's handler, and a process started in the background would pass on that it is ignored.
    signal.signal(signal.SIGINT, lambda *_: None)
    with subprocess.Popen([*command, *options], cwd=home, env=environment) as server:
        if os.name != "nt":  # on Windows, Ctrl+C reaches the server by itself
            for stop in (signal.SIGINT, signal.SIGTERM):
                signal.signal(stop, lambda *_: server.terminate())
        return server.wait()
