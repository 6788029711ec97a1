"""`loadplan ui`, with its real webserver and daemon, driven by a browser and by edits to the study."""

import shutil

import pytest
from benchmarks.served import ENDED, PATIENCE_SECONDS, Server, eventually, survivors

import loadplan
from tests.pipeline.published import append, edit, last_year_sales, query, scale


@pytest.fixture(scope="module")
def server(built_once, tmp_path_factory):
    study = shutil.copytree(built_once, tmp_path_factory.mktemp("served") / "study")
    append(study / "study.toml", '[schedule]\ncron = "* * * * *"\nsettle_seconds = 1\n')
    loadplan.run(study)
    with Server(study) as server:
        server.says("command_line_runs", "Nothing has changed")
        yield server


@pytest.fixture
def page():
    playwright = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or pytest.skip("Chromium is not installed")
    with playwright.sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=chromium).new_page(viewport={"width": 1500, "height": 1000})
        page.set_default_timeout(PATIENCE_SECONDS * 1000)
        page.add_init_script("localStorage.setItem('communityNux', '1')")
        yield page


def ended(server, since, count=1):
    """The runs after the first `since`, oldest first, once this many have ended and no backfill is under way."""

    def runs():
        idle = all(backfill["status"] != "REQUESTED" for backfill in server.backfills())
        new = server.runs()[::-1][since:]
        return idle and len(new) >= count and all(run["status"] in ENDED for run in new) and new

    return eventually(runs, 1)


def stale(server):
    """The assets that Dagster itself calls stale, in history or the base."""
    nodes = server.ask("{assetNodes {assetKey {path} isPartitioned staleStatus}}")
    partitioned = [node["assetKey"] for node in nodes if node["isPartitioned"]]
    fields = 'assetKey {path} staleStatus(partition: "base")'
    nodes += server.ask(
        f"query ($keys: [AssetKeyInput!]) {{assetNodes(assetKeys: $keys) {{{fields}}}}}", keys=partitioned
    )
    return {node["assetKey"]["path"][0] for node in nodes if node["staleStatus"] != "FRESH"}


def test_what_the_command_line_built_shows_and_nothing_is_launched(server):
    assert stale(server) == set()
    assert server.partitions() == ["base", "fast"]
    assert server.runs() == []


def test_an_edit_shows_stale_and_the_schedule_refreshes_both_scenarios_in_one_run(server):
    server.set_sensor("study_changes", running=False)
    server.set_schedule(running=False)
    sales, before = last_year_sales(server.study), len(server.runs())
    scale(server.study / "inputs/economics.csv", "population", 1.02, slice(-1, None))
    assert "driver_forecast" in eventually(lambda: stale(server), 2)
    server.set_schedule(running=True)
    [run] = ended(server, before)
    server.set_schedule(running=False)
    server.set_sensor("study_changes", running=True)
    assert (run["status"], run["dagster/schedule_name"]) == ("SUCCESS", "refresh")
    assert all(now != sales[name] for name, now in last_year_sales(server.study).items())
    eventually(lambda: "inputs/economics.csv changed" in server.terminal())
    eventually(lambda: not stale(server), 2)


def test_materializing_backfilling_and_opening_the_report_in_the_browser(server, page):
    before = len(server.runs())
    page.goto(f"{server.url}/assets/daily_weather")
    page.get_by_role("button", name="Materialize").first.click()
    ended(server, before)
    page.goto(f"{server.url}/asset-groups")
    page.get_by_role("button", name="Materialize all").click()
    page.get_by_role("button", name="All", exact=True).click()
    page.get_by_role("button", name="Launch backfill").click()
    eventually(lambda: page.wait_for_timeout(200) or server.backfills())
    page.goto("about:blank")
    assert [run["status"] for run in ended(server, before, 3)] == ["SUCCESS"] * 3, "history, then all scenarios"
    page.goto(f"{server.url}/assets/report")
    page.get_by_role("link", name="Open the report").first.click()
    page.wait_for_url("**/report.html")
    assert page.title().startswith("Synthetic test utility")


def test_a_new_scenario_is_backfilled_and_a_removed_one_leaves(server):
    server.set_schedule(running=False)
    before, backfills = len(server.runs()), len(server.backfills())
    edit(server.study / "study.toml", "[scenarios.fast]", "[scenarios.renamed]")
    [run] = ended(server, before)
    assert (run["status"], run["dagster/asset_partition_range_start"]) == ("SUCCESS", "renamed")
    assert len(server.backfills()) == backfills + 1
    assert query(server.study, "select distinct scenario from sales_forecast order by 1") == [("base",), ("renamed",)]
    assert server.partitions() == ["base", "renamed"]


def test_the_terminal_has_the_address_and_a_line_for_each_run(server):
    eventually(lambda: len(server.terminal().splitlines()) >= 2 + len(server.runs()))
    _, address, *runs = server.terminal().splitlines()
    assert server.url in address
    assert len(runs) == len(server.runs())


def test_a_server_killed_in_a_run_recovers_and_one_whose_terminal_is_gone_stops(server):
    before = len(server.runs())
    scale(server.study / "inputs/sales.csv", "sales_mwh", 1.1)
    eventually(lambda: [run["status"] for run in server.runs()[::-1][before:]] == ["STARTED"], 0.1)
    server.kill()
    with Server(server.study) as again:
        assert [run["status"] for run in ended(again, before, 2)] == ["FAILURE", "SUCCESS"]
        assert query(again.study, "select distinct status from asset_status") == [("fresh",)]
        family = again.process.children(recursive=True)
        again.process.kill()
        eventually(lambda: not survivors(family, 1))
