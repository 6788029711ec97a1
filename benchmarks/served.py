"""A study served by `loadplan ui`, and asked what its pages ask. The benchmark and the tests both use it."""

import json
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

import psutil

PATIENCE_SECONDS = 300
SELECTOR = 'repositoryName: "__repository__", repositoryLocationName: "loadplan"'
ENDED = ("SUCCESS", "FAILURE", "CANCELED")


def eventually(condition: Callable[[], Any], every: float = 0.5) -> Any:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while time.monotonic() < deadline:
        with suppress(OSError, KeyError):
            if value := condition():
                return value
        time.sleep(every)
    raise TimeoutError("it did not happen in time")


def survivors(family: list[psutil.Process], seconds: float) -> list[psutil.Process]:
    """Those still running after the wait. One may end just as it is asked."""
    left = []
    for process in psutil.wait_procs(family, timeout=seconds)[1]:
        with suppress(psutil.NoSuchProcess):
            if process.status() != psutil.STATUS_ZOMBIE:
                left.append(process)
    return left


class Server:
    def __init__(self, study: Path) -> None:
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.study, self.url = study, f"http://127.0.0.1:{self.port}"

    def __enter__(self) -> Self:
        self._terminal = tempfile.NamedTemporaryFile()
        command = [sys.executable, "-m", "loadplan", "ui", str(self.study), "--port", str(self.port)]
        self.process = psutil.Popen(command, stdout=self._terminal, stderr=subprocess.STDOUT)
        try:
            eventually(lambda: self.process.poll() is not None or ("UI is at" in self.terminal() and self.partitions()))
            assert self.process.poll() is None, self.terminal()
        except BaseException:
            self.kill()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        if self.process.poll() is None:
            family = [self.process, *self.process.children(recursive=True)]
            self.process.terminate()
            left = survivors(family, 120)
            for process in left:
                process.kill()
            assert not left, "stopping loadplan ui must stop all that it started"

    def kill(self) -> None:
        """As a power cut would."""
        with suppress(psutil.NoSuchProcess):
            for process in [self.process, *self.process.children(recursive=True)]:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
        self.process.wait()

    def terminal(self) -> str:
        return Path(self._terminal.name).read_text(encoding="utf-8")

    def ask(self, query: str, **variables: Any) -> Any:
        body = json.dumps({"query": query, "variables": variables}).encode()
        request = urllib.request.Request(f"{self.url}/graphql", body, {"Content-Type": "application/json"})
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=120) as response:
            [answer] = json.load(response)["data"].values()
        return answer

    def asset(self, name: str, fields: str) -> Any:
        return self.ask(f'{{assetNodeOrError(assetKey: {{path: ["{name}"]}}) {{... on AssetNode {{{fields}}}}}}}')

    def partitions(self) -> list[str]:
        return list(self.asset("sales_forecast", "partitionKeys")["partitionKeys"])

    def runs(self) -> list[dict[str, str]]:
        """Each run's id, status and tags, newest first."""
        runs = self.ask("{runsOrError {... on Runs {results {id status tags {key value}}}}}")["results"]
        return [{tag["key"]: tag["value"] for tag in run.pop("tags")} | run for run in runs]

    def backfills(self) -> list[dict[str, Any]]:
        fields = "... on PartitionBackfills {results {id status}}"
        return list(self.ask(f"{{partitionBackfillsOrError {{{fields}}}}}")["results"])

    def sensor(self, name: str) -> Any:
        fields = "... on Sensor {sensorState {id ticks(limit: 1, statuses: [SKIPPED]) {skipReason timestamp}}}"
        answer = self.ask(f'{{sensorOrError(sensorSelector: {{{SELECTOR}, sensorName: "{name}"}}) {{{fields}}}}}')
        return answer["sensorState"]

    def set_sensor(self, name: str, *, running: bool) -> None:
        start = f'startSensor(sensorSelector: {{{SELECTOR}, sensorName: "{name}"}})'
        stop = f'stopSensor(id: "{self.sensor(name)["id"]}")'
        self.ask(f"mutation {{{start if running else stop} {{__typename}}}}")

    def set_schedule(self, *, running: bool) -> None:
        selector = f'(scheduleSelector: {{{SELECTOR}, scheduleName: "refresh"}})'
        state = self.ask(f"{{scheduleOrError{selector} {{... on Schedule {{scheduleState {{id}}}}}}}}")["scheduleState"]
        change = f"startSchedule{selector}" if running else f'stopRunningSchedule(id: "{state["id"]}")'
        self.ask(f"mutation {{{change} {{__typename}}}}")

    def says(self, sensor: str, reason: str) -> None:
        """Wait until a tick of this sensor, from now on, gives this reason for doing nothing."""
        since = time.time()
        eventually(
            lambda: any(t["timestamp"] > since and reason in t["skipReason"] for t in self.sensor(sensor)["ticks"]), 1
        )

    def materialize_all(self) -> None:
        """What the button does with every partition chosen. It returns once the backfill is complete."""
        nodes = self.ask("{assetNodes {assetKey {path} isMaterializable}}")
        assets = [node["assetKey"] for node in nodes if node["isMaterializable"]]
        launch = (
            "mutation ($asked: LaunchBackfillParams!) {launchPartitionBackfill(backfillParams: $asked) {__typename}}"
        )
        answer = self.ask(launch, asked={"assetSelection": assets, "partitionNames": self.partitions()})
        assert answer["__typename"] == "LaunchBackfillSuccess", answer
        eventually(lambda: self.backfills()[0]["status"] != "REQUESTED")
        assert self.backfills()[0]["status"] == "COMPLETED_SUCCESS", self.terminal()
