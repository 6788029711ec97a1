"""Starts Dagster's webserver and daemon for a study, serves its report, and tells the terminal of each run."""

import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from loadplan.errors import BuildError
from loadplan.layout import report_path
from loadplan.orchestration.home import prepare_home

HOST = "127.0.0.1"  # the UI has no login
STUDY_VARIABLE, REPORT_VARIABLE = "LOADPLAN_STUDY", "LOADPLAN_REPORT_URL"
PORTS_TRIED = range(3000, 3020)
REPORT_PORT_OFFSET = 1000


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


def serve(folder: Path, port: int, say: Callable[[str], None]) -> None:
    """Serve until interrupted. What Dagster prints goes to a log in its home."""
    home, started = prepare_home(folder), time.time()
    log = home / "server.log"
    command = [sys.executable, "-m", "loadplan.orchestration.services", "dev", "-w", "workspace.yaml"]
    options = ["--host", HOST, "--port", str(port), "--log-level", "warning"]
    stop = threading.Event()
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and (name != "SIGHUP" or signal.getsignal(signal.SIGHUP) != signal.SIG_IGN):
            signal.signal(getattr(signal, name), lambda *_: stop.set())
    with _report_server(folder, port + REPORT_PORT_OFFSET) as report, log.open("wb") as output:
        os.environ.update({STUDY_VARIABLE: str(folder), REPORT_VARIABLE: report, "DAGSTER_HOME": str(home)})
        os.environ["DAGSTER_DISABLE_TELEMETRY"] = "1"
        streams = {"stdin": subprocess.PIPE, "stdout": output, "stderr": output}
        with subprocess.Popen([*command, *options], cwd=home, **streams) as server:  # type: ignore[call-overload]
            seconds = iter(lambda: stop.wait(1) or server.poll() is not None, True)
            if any(_answers(port) for _ in seconds):
                say(f"The UI is at http://{HOST}:{port} and the report at {report}")
                _tell_of_runs(folder, started, seconds, say)
    if server.returncode and not stop.wait(1):
        raise BuildError(f"Dagster's server stopped. What it said is in {log}")


def _answers(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0


def _tell_of_runs(folder: Path, started: float, seconds: Iterable[object], say: Callable[[str], None]) -> None:
    import dagster as dg

    from loadplan.orchestration.runs import line_for, unfinished_runs

    told = set()
    with dg.DagsterInstance.get() as instance:
        for _ in seconds:
            unfinished_runs(folder, instance, started)
            for record in reversed(instance.get_run_records(limit=10)):
                if (record.end_time or 0) > started and record.dagster_run.run_id not in told:
                    told.add(record.dagster_run.run_id)
                    say(line_for(record))


@contextmanager
def _report_server(folder: Path, port: int) -> Iterator[str]:
    """Gives the report's address: at this port, so that earlier links hold, or else at any that is free."""

    class Report(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            if self.path != "/report.html" or not report_path(folder).is_file():
                return self.send_error(HTTPStatus.NOT_FOUND, explain="Materialize the report, and try again")
            page = report_path(folder).read_bytes()
            self.send_response(HTTPStatus.OK)
            self.send_header("Content-Type", "text/html; charset=utf-8")
            self.send_header("Cache-Control", "no-store")
            self.end_headers()
            with suppress(OSError):
                self.wfile.write(page)
            return None

        def log_message(self, *_: object) -> None:
            """Requests are not news."""

    try:
        server = ThreadingHTTPServer((HOST, port), Report)
    except (OSError, OverflowError):
        server = ThreadingHTTPServer((HOST, 0), Report)
    with server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://{HOST}:{server.server_port}/report.html"
        finally:
            server.shutdown()
