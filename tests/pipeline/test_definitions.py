"""The graph as Dagster sees it, and what the schedule and sensors ask for."""

import dataclasses
import json
import shutil
from concurrent.futures import ThreadPoolExecutor, wait

import dagster as dg
import pytest

import loadplan
from loadplan.engine.graph import graph
from loadplan.orchestration import assets
from loadplan.orchestration.run_state import run_state_resource
from loadplan.orchestration.study_definitions import study_definitions
from loadplan.store.locks import publish_lock
from loadplan_assets.declare import Check, Verdict
from tests.pipeline.published import append, database, edit, query, scale

pytestmark = pytest.mark.xdist_group("definitions")
QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


@pytest.fixture
def instance():
    with dg.instance_for_test() as instance:
        instance.add_dynamic_partitions("scenario", ["base", "fast"])
        yield instance


def materialize(study, instance, names, scenario=None):
    job = study_definitions(study).resolve_job_def("forecast")
    selection = [dg.AssetKey(name) for name in names]
    options = {"instance": instance, "run_config": QUIET, "raise_on_error": False}
    return job.execute_in_process(asset_selection=selection, partition_key=scenario, **options)


def materializations(result):
    return {event.asset_key.path[0]: event.materialization for event in result.get_asset_materialization_events()}


def scheduled(study, instance):
    schedule = study_definitions(study).resolve_schedule_def("refresh")
    answer = schedule(dg.build_schedule_context(instance))
    return answer if isinstance(answer, list) else []


def test_every_table_is_a_described_asset_with_a_check_for_each_scenario(built):
    definitions = study_definitions(built)
    dg.Definitions.validate_loadable(definitions)
    specs = {spec.key.path[0]: spec for spec in definitions.resolve_all_asset_specs()}
    assert set(specs) == {*graph().schemas, "report"}
    assert all(spec.description for spec in specs.values())
    assert specs["daily_weather"].partitions_def is specs["model_coefficients"].partitions_def is None
    flow = ["input_sales", "daily_weather", "sae_indices", "class_forecast", "energy_forecast", "report"]
    assert sorted(flow, key=lambda name: specs[name].group_name) == flow
    checks = [check for asset in definitions.assets for check in asset.check_specs]
    assert {check.asset_key.path[0] for check in checks if check.name == "matches_schema"} == set(graph().schemas)
    assert all(check.partitions_def == specs[check.asset_key.path[0]].partitions_def for check in checks)


def test_any_asset_materializes_with_nothing_built_before_it(built, instance):
    shutil.rmtree(built / "output")
    shutil.rmtree(built / ".loadplan")
    result = materialize(built, instance, ["sales_forecast"], "fast")
    [metadata] = [event.metadata for event in materializations(result).values()]
    assert metadata["dagster/row_count"].value == 48
    assert {"preview", "statistics", "plot"} <= set(metadata)
    assert query(built, "select scenario, count(*) from sales_forecast group by all") == [("fast", 48)]
    assert query(built, "select status from scenarios") == [("not built",), ("stale",)]


def test_what_the_command_line_built_is_reused(built, instance):
    result = materialize(built, instance, ["model_statistics", "energy_forecast"], "base")
    assert [event.metadata["reused"].value for event in materializations(result).values()] == [True, True]
    [(version,)] = query(built, "select version from asset_status where asset = 'model_statistics'")
    assert materializations(result)["model_statistics"].tags["dagster/data_version"] == version


def test_a_wrong_input_fails_the_run_in_plain_words(built, instance):
    published = database(built).read_bytes()
    edit(built / "inputs/sales.csv", "2015-02,residential", "2015-01,residential")
    result = materialize(built, instance, ["daily_weather", "input_sales"])
    assert not result.success
    assert "appears twice" in result.failure_data_for_node("input_sales").user_failure_data.description
    assert database(built).read_bytes() == published


def test_a_failed_blocking_check_is_shown_and_nothing_is_written(built, instance):
    def never(yearly_forecast):
        return Verdict(False, "It does not add up.")

    step = graph().producer["yearly_forecast"]
    failing = assets.step_assets(dataclasses.replace(step, checks=(Check(step.tables[0], never),)), "electric")
    edit(built / "study.toml", "growth = 0.03", "growth = 0.04")
    options = {"instance": instance, "run_config": QUIET, "raise_on_error": False}
    result = dg.materialize([failing], partition_key="fast", resources={"study": run_state_resource(built)}, **options)
    assert not result.success
    assert not materializations(result)
    assert [(check.check_name, check.passed) for check in result.get_asset_check_evaluations()] == [("never", False)]


def test_the_schedule_launches_only_what_is_stale(built, instance):
    assert scheduled(built, instance) == []
    append(built / "study.toml", '[schedule]\ncron = "30 5 * * 1"\n')
    edit(built / "study.toml", "growth = 0.03", "growth = 0.04")
    [request] = scheduled(built, instance)
    names = {key.path[0] for key in request.asset_selection}
    assert request.partition_key == "fast"
    assert {"driver_forecast", "sales_forecast"} <= names
    assert not names & {"model_coefficients", "forecast_degree_days"}
    schedule = study_definitions(built).resolve_schedule_def("refresh")
    assert (schedule.cron_schedule, schedule.execution_timezone) == ("30 5 * * 1", "America/New_York")
    assert materialize(built, instance, names, "fast").success
    assert scheduled(built, instance) == []


def test_the_sensor_waits_for_files_to_settle(built, instance):
    sensor = study_definitions(built).resolve_sensor_def("study_changes")

    def tick(cursor, seconds_later=0):
        if cursor:
            cursor = json.dumps(json.loads(cursor) | {"since": json.loads(cursor)["since"] - seconds_later})
        result = sensor(dg.build_sensor_context(instance=instance, cursor=cursor))
        return result.cursor or cursor, [request.partition_key for request in result.run_requests or ()]

    cursor, _ = tick(None)
    scale(built / "inputs/sales.csv", "sales_mwh", 1.01)
    cursor, runs = tick(cursor, 60)
    assert runs == []
    scale(built / "inputs/sales.csv", "sales_mwh", 1.01)
    cursor, runs = tick(cursor, 60)
    assert runs == [], "the file was still being written"
    cursor, runs = tick(cursor, 60)
    assert runs == ["base", "fast"]
    assert tick(cursor, 60)[1] == []


def test_recording_an_earlier_run_does_not_bring_back_a_removed_scenario(built, instance):
    loadplan.run(built)
    edit(built / "study.toml", "[scenarios.fast]", "[scenarios.renamed]")
    scheduled(built, instance)
    sensor = study_definitions(built).resolve_sensor_def("command_line_runs")
    result = sensor(dg.build_sensor_context(instance=instance))
    assert instance.get_dynamic_partitions("scenario") == ["base", "renamed"]
    assert "base" in {event.partition for event in result.asset_events}


def test_the_schedule_does_not_take_a_publish_under_way_for_a_missing_report(built, instance):
    loadplan.run(built)
    schedule = study_definitions(built).resolve_schedule_def("refresh")
    report, aside = built / "output/report.html", built / "output/aside"
    with ThreadPoolExecutor() as pool:
        with publish_lock(built):
            report.rename(aside)
            tick = pool.submit(schedule, dg.build_schedule_context(instance))
            wait([tick], timeout=2)
            aside.rename(report)
        assert tick.result() == dg.SkipReason("Nothing is stale.")
