"""`loadplan ui`, with its real webserver and daemon, driven by a browser and by edits to the study."""

import json
import shutil
import socket
import sys
import time
import urllib.request

import duckdb
import psutil
import pytest

from tests.pipeline.published import append, edit, query

pytestmark = pytest.mark.xdist_group("server")
PATIENCE_SECONDS = 240


def eventually(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while time.monotonic() < deadline:
        try:
            if value := condition():
                return value
        except (OSError, KeyError, duckdb.Error):
            pass
        time.sleep(1)
    pytest.fail("it did not happen in time")


class Server:
    def __init__(self, study, port):
        self.study, self.url = study, f"http://127.0.0.1:{port}"

    def ask(self, graphql):
        body = json.dumps({"query": graphql}).encode()
        request = urllib.request.Request(f"{self.url}/graphql", body, {"Content-Type": "application/json"})
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60) as response:
            return json.load(response)["data"]

    def asset(self, name, fields):
        return self.ask(f'{{assetNodeOrError(assetKey: {{path: ["{name}"]}}) {{... on AssetNode {{{fields}}}}}}}')[
            "assetNodeOrError"
        ]

    def schedule(self):
        selector = '{repositoryName: "__repository__", repositoryLocationName: "loadplan", scheduleName: "refresh"}'
        fields = "... on Schedule {scheduleState {id status ticks {skipReason}}}"
        answer = self.ask(f"{{scheduleOrError(scheduleSelector: {selector}) {{{fields}}}}}")
        return answer["scheduleOrError"]["scheduleState"]

    def runs(self):
        """Each run's status and tags, newest first."""
        runs = self.ask("{runsOrError {... on Runs {results {status tags {key value}}}}}")["runsOrError"]["results"]
        return [{"status": run["status"], **{tag["key"]: tag["value"] for tag in run["tags"]}} for run in runs]

    def finished(self, count):
        def ended():
            runs = self.runs()
            return len(runs) >= count and all(run["status"] in ("SUCCESS", "FAILURE") for run in runs) and runs

        runs = eventually(ended)
        assert [run["status"] for run in runs] == ["SUCCESS"] * count
        return runs


@pytest.fixture(scope="module")
def server(built_once, tmp_path_factory):
    import loadplan

    study = shutil.copytree(built_once, tmp_path_factory.mktemp("served") / "study")
    append(study / "study.toml", '[schedule]\ncron = "* * * * *"\nsettle_seconds = 1\n')
    loadplan.run(study)
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    process = psutil.Popen([sys.executable, "-m", "loadplan", "ui", str(study), "--port", str(port)])
    server = Server(study, port)
    try:
        eventually(lambda: server.asset("sales_forecast", "partitionKeys")["partitionKeys"] == ["base", "fast"])
        yield server
    finally:
        children = process.children(recursive=True)
        process.terminate()
        _, left = psutil.wait_procs([process, *children], timeout=60)
        for child in left:
            child.kill()
    assert not left, "stopping loadplan ui must stop all that it started"


@pytest.fixture(scope="module")
def page():
    playwright = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or pytest.skip("Chromium is not installed")
    with playwright.sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=chromium).new_page(viewport={"width": 1500, "height": 1000})
        page.set_default_timeout(PATIENCE_SECONDS * 1000)
        page.add_init_script("localStorage.setItem('communityNux', '1')")
        yield page


def test_what_the_command_line_built_shows_and_nothing_is_launched(server):
    def partitions():
        recorded = server.asset("yearly_forecast", "assetMaterializations {partition}")["assetMaterializations"]
        return {event["partition"] for event in recorded}

    eventually(lambda: partitions() == {"base", "fast"})
    assert server.ask("{instance {info}}")["instance"]["info"].count("telemetry") == 1
    assert server.runs() == []


def test_a_materialization_and_a_backfill_in_the_browser(server, page):
    before = len(server.runs())
    page.goto(f"{server.url}/assets/daily_weather")
    page.get_by_role("button", name="Materialize").first.click()
    server.finished(before + 1)
    page.goto(f"{server.url}/assets/sales_forecast")
    page.get_by_role("button", name="Materialize").first.click()
    page.get_by_role("button", name="All", exact=True).click()
    page.get_by_role("button", name="Launch backfill").click()
    runs = server.finished(before + 3)
    assert {run["dagster/partition"] for run in runs if "dagster/backfill" in run} == {"base", "fast"}


def test_the_schedule_ticks_and_skips_when_nothing_is_stale(server):
    eventually(lambda: {"skipReason": "Nothing is stale."} in server.schedule()["ticks"])


def test_a_new_scenario_is_backfilled_and_a_removed_one_leaves(server):
    # The schedule ticks each minute here, and would race the sensor to launch the same run.
    server.ask(f'mutation {{stopRunningSchedule(id: "{server.schedule()["id"]}") {{__typename}}}}')
    assert server.schedule()["status"] == "STOPPED"
    before = len(server.runs())
    edit(server.study / "study.toml", "[scenarios.fast]", "[scenarios.renamed]")
    [run, *_] = server.finished(before + 1)
    assert run["dagster/partition"] == "renamed"
    assert query(server.study, "select distinct scenario from sales_forecast order by 1") == [("base",), ("renamed",)]
    assert server.asset("sales_forecast", "partitionKeys")["partitionKeys"] == ["base", "renamed"]
