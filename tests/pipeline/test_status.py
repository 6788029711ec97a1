"""What the schedule and sensors ask for, and whether the status that they leave is true."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, wait

import dagster as dg
import pytest
import yaml

from loadplan.orchestration.home import prepare_home
from loadplan.store.locks import publish_lock
from tests.pipeline.published import append, database, edit, query, scale
from tests.pipeline.ticks import failure, materializations

NOTHING = "Nothing is stale."


def test_the_schedule_launches_only_what_is_stale(ui):
    assert ui.schedule().skip_message == NOTHING
    edit(ui.study / "study.toml", "growth = 0.03", "growth = 0.04")
    [request] = ui.schedule().run_requests
    names = {key.path[0] for key in request.asset_selection}
    assert request.partition_key == "fast"
    assert {"driver_forecast", "sales_forecast", "report"} <= names
    assert not names & {"model_coefficients", "forecast_degree_days"}


def test_two_stale_scenarios_are_one_run_which_the_schedule_and_sensor_do_not_both_launch(ui):
    [(before,)] = query(ui.study, "select energy_mwh from yearly_forecast where scenario = 'base' and year = 2023")
    scale(ui.study / "inputs/sales.csv", "sales_mwh", 1.1)
    tick = ui.schedule()
    assert not ui.settled().run_requests
    result = ui.execute(tick)
    assert {("sales_forecast", "base"), ("sales_forecast", "fast")} <= materializations(result).keys()
    assert query(ui.study, "select distinct status from asset_status") == [("fresh",)]
    assert ui.summary(result).startswith("inputs/sales.csv changed. Rebuilt")
    assert f"base in 2023: energy {before * 1.1:,.0f}"[:-3] in ui.summary(result)
    assert "(+10.0%)" in ui.summary(result)
    assert ui.schedule().skip_message == ui.settled().skip_message == NOTHING


def test_the_sensor_waits_for_files_to_settle(ui):
    append(ui.study / "study.toml", "[schedule]\nsettle_seconds = 50\n")
    for _ in range(2):
        scale(ui.study / "inputs/sales.csv", "sales_mwh", 1.01)
        assert ui.sensor().skip_message == ui.sensor().skip_message == "Waiting for the files to settle."
    assert ui.settled().run_requests
    assert not ui.schedule().run_requests


@pytest.mark.parametrize(
    ("file", "good", "bad", "asset", "words"),
    [
        ("inputs/sales.csv", "2015-02,residential", "2015-01,residential", "input_sales", "twice"),
        ("study.toml", "timezone", "timzone", "study", "timzone"),
    ],
)
def test_a_broken_file_turns_the_assets_red_and_mending_it_turns_them_back(ui, file, good, bad, asset, words):
    published, text = database(ui.study).read_bytes(), (ui.study / file).read_bytes()
    edit(ui.study / file, good, bad)
    assert words in failure(ui.execute(ui.settled()))
    assert ui.statuses("sales_forecast") == ["FAILED", "FAILED"]
    assert words in ui.check(asset, "matches_schema").description
    assert database(ui.study).read_bytes() == published
    assert words in ui.settled().skip_message, "the same files would only fail again"
    (ui.study / file).write_bytes(text)
    result = ui.execute(ui.settled())
    assert ui.statuses("sales_forecast") == ["MATERIALIZED", "MATERIALIZED"]
    assert ("model_coefficients", None) in materializations(result)
    assert ui.check(asset, "matches_schema").passed
    assert ui.settled().skip_message == NOTHING


def test_one_failing_scenario_is_red_alone(ui):
    edit(ui.study / "study.toml", "population.growth", "populaton.growth")
    tags = {"dagster/asset_partition_range_start": "base", "dagster/asset_partition_range_end": "fast"}
    assert "populaton" in failure(ui.materialize(["sales_forecast"], tags=tags))
    assert ui.statuses("sales_forecast") == ["MATERIALIZED", "FAILED"]


def test_a_run_stopped_midway_shows_nothing_green_and_is_tried_once_more(ui, monkeypatch):
    def cancel(builder, *_):
        [run] = ui.instance.get_runs(limit=1)
        ui.instance.report_run_canceling(run)
        raise dg.DagsterExecutionInterruptedError

    edit(ui.study / "study.toml", "growth = 0.03", "growth = 0.04")
    monkeypatch.setattr("loadplan.runs.run.publish", cancel)
    for _ in range(2):
        result = ui.execute(ui.settled())
        assert ui.instance.get_run_by_id(result.run_id).status == dg.DagsterRunStatus.CANCELED
        assert not materializations(result)
    assert "stale" in ui.settled().skip_message
    assert ui.schedule().run_requests


def test_a_killed_run_is_ended_and_its_work_is_launched_again(ui):
    edit(ui.study / "study.toml", "growth = 0.03", "growth = 0.04")
    run = ui.instance.add_run(dg.DagsterRun("forecast", status=dg.DagsterRunStatus.STARTED))
    lock = ui.study / ".loadplan/alive" / f"{run.run_id}.lock"
    script = "import filelock, sys; lock = filelock.FileLock(sys.argv[1]); lock.acquire(); print(flush=True); input()"
    with subprocess.Popen(
        [sys.executable, "-c", script, lock], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as worker:
        worker.stdout.readline()
        assert ui.schedule().skip_message.startswith("A run is under way")
        worker.kill()
    assert ui.schedule().run_requests
    assert ui.instance.get_run_by_id(run.run_id).is_failure


def test_a_partition_added_by_hand_says_how_to_declare_a_scenario(ui):
    ui.instance.add_dynamic_partitions("scenario", ["high"])
    assert "add [scenarios.high] to study.toml" in failure(ui.materialize(["sales_forecast"], "high"))


def test_an_edit_marks_all_that_depends_on_it_and_undoing_it_clears_the_marks(ui):
    path = ui.study / "inputs/economics.csv"
    text = path.read_bytes()
    ui.sensor("command_line_runs")
    assert ui.statuses("report") == ["MATERIALIZED", "MATERIALIZED"]
    scale(path, "population", 1.02, slice(-3, None))
    ui.sensor("command_line_runs")
    assert ui.check("yearly_forecast", "up_to_date").description == "Stale: inputs/economics.csv changed."
    assert [ui.check(name, "up_to_date").passed for name in ("daily_weather", "model_fit")] == [True, False]
    path.write_bytes(text)
    ui.sensor("command_line_runs")
    assert ui.check("yearly_forecast", "up_to_date").passed
    assert len(ui.instance.fetch_materializations(dg.AssetKey("yearly_forecast"), limit=9).records) == 2


def test_recording_an_earlier_run_does_not_bring_back_a_removed_scenario(ui):
    edit(ui.study / "study.toml", "[scenarios.fast]", "[scenarios.renamed]")
    ui.schedule()
    ui.sensor("command_line_runs")
    assert ui.instance.get_dynamic_partitions("scenario") == ["base", "renamed"]
    assert ui.instance.get_materialized_partitions(dg.AssetKey("sales_forecast")) == {"base"}


def test_the_schedule_and_sensor_wait_out_a_publish(ui):
    report, aside = ui.study / "output/report.html", ui.study / "output/aside"
    with ThreadPoolExecutor() as pool:
        with publish_lock(ui.study):
            report.rename(aside)
            ticks = [pool.submit(ui.schedule), pool.submit(ui.sensor, "command_line_runs")]
            assert not wait(ticks, timeout=2).done
            aside.rename(report)
        assert ticks[0].result().skip_message == NOTHING


def test_a_home_from_the_first_release_keeps_its_settings_and_runs(tmp_path):
    home = tmp_path / ".loadplan/dagster"
    home.mkdir(parents=True)
    (home / "dagster.yaml").write_text('{"concurrency": {"runs": {"max_concurrent_runs": 7}}}')
    with dg.DagsterInstance.from_config(str(home)) as instance:
        run = instance.add_run(dg.DagsterRun("forecast"))
        instance.report_engine_event("earlier", run)
    with dg.DagsterInstance.from_config(str(prepare_home(tmp_path))) as instance:
        assert [entry.message for entry in instance.all_logs(run.run_id)] == ["earlier"]
    assert yaml.safe_load((home / "dagster.yaml").read_text())["concurrency"] == {"runs": {"max_concurrent_runs": 7}}
