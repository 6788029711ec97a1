"""Only what changed is rebuilt, and the result is what a clean build gives."""

import os
import shutil
import subprocess
import sys
from itertools import cycle

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from loadplan.engine.builder import Builder
from loadplan.engine.cache import MemoryCache
from loadplan.engine.graph import graph
from loadplan.engine.planner import changes
from loadplan.engine.recipes import Recipes
from loadplan.runs.run import run_study
from loadplan.study import load_study
from loadplan_assets.declare import call
from tests.pipeline.published import append, assert_same, computed, contents, database, edit, query, scale

WEATHER = {name for name, step in graph().producer.items() if graph().subject[step.name] == "weather"}


def test_a_second_run_computes_nothing(built):
    assert computed(run_study(built)) == set()


def test_a_touch_or_a_comment_ends_the_run_before_pandas_is_imported(built):
    before = database(built).stat().st_mtime_ns
    os.utime(built / "inputs/sales.csv")
    append(built / "study.toml", "# a comment\n")
    script = "import sys, atexit, loadplan.cli as c; atexit.register(lambda: print('pandas' in sys.modules)); c.main()"
    done = subprocess.run([sys.executable, "-c", script, "run", built], capture_output=True, text=True, check=True)
    assert "Nothing has changed" in done.stdout
    assert "2023" in done.stdout
    assert done.stdout.endswith("False\n")
    assert database(built).stat().st_mtime_ns == before


def test_new_economics_recomputes_no_weather(built):
    scale(built / "inputs/economics.csv", "population", 1.02, slice(-3, None))
    rebuilt = computed(run_study(built))
    assert {"input_economics", "driver_history", "sales_forecast"} <= rebuilt
    assert "daily_weather" in WEATHER
    assert not rebuilt & WEATHER


def test_an_unchanged_table_stops_the_rebuild(built):
    path = built / "inputs/sales.csv"
    header, *rows = path.read_text().splitlines()
    path.write_text("\n".join([header, *reversed(rows)]))
    assert computed(run_study(built)) == {"input_sales", "sales_basis"}


def test_a_scenario_that_changes_the_future_refits_nothing(built):
    append(built / "study.toml", "[scenarios.slow]\ndrivers.population.growth = -0.01\n")
    result = run_study(built)
    assert computed(result, "") == computed(result, "base") == set()
    assert "sales_forecast" in computed(result, "slow")
    assert not computed(result) & WEATHER


def test_a_longer_horizon_refits_nothing(built):
    edit(built / "study.toml", "end_year = 2023", "end_year = 2025")
    assert computed(run_study(built), "") == set()
    assert query(built, "select year(max(month)) from sales_forecast") == [(2025,)]


def test_force_rebuilds_everything(built):
    assert computed(run_study(built, force=True)) == set(graph().schemas)


def test_a_removed_scenario_leaves_every_table(built):
    edit(built / "study.toml", "[scenarios.fast]\ndrivers.population.growth = 0.03\n", "")
    run_study(built)
    for name, table in contents(built).items():
        assert "scenario" not in table or set(table["scenario"]) <= {"", "base"}, name


def test_running_one_scenario_marks_the_others_stale(built):
    scale(built / "inputs/sales.csv", "sales_mwh", 1.1)
    run_study(built, ["base"])
    assert query(built, "select scenario, status from scenarios") == [("base", "fresh"), ("fast", "stale")]
    statuses = query(built, "select scenario, status from asset_status where asset = 'sales_forecast'")
    assert statuses == [("base", "fresh"), ("fast", "stale")]


def test_a_dry_run_gives_reasons_and_builds_nothing(built, cli):
    scale(built / "inputs/economics.csv", "population", 1.02, slice(-3, None))
    edit(built / "study.toml", "growth = 0.03", "growth = 0.04")
    before = {path: path.stat().st_mtime_ns for path in built.rglob("*")}
    lines = [" ".join(line.split()) for line in cli("run", built, "--dry-run", "--verbose").text.splitlines()]
    assert any(line.startswith("input_economics") and "inputs/economics.csv changed" in line for line in lines)
    assert "driver_forecast fast setting drivers changed" in lines
    assert not any(line.startswith("daily_weather") for line in lines)
    assert {path: path.stat().st_mtime_ns for path in built.rglob("*")} == before


def test_a_run_says_what_changed(built):
    scale(built / "inputs/economics.csv", "population", 1.02, slice(-3, None))
    edit(built / "study.toml", "growth = 0.03", "growth = 0.04")
    append(built / "study.toml", "[scenarios.slow]\n")
    expected = ["inputs/economics.csv changed", "setting drivers changed in fast", "scenario slow added"]
    assert changes(Recipes(load_study(built))) == expected


def test_steps_run_on_one_thread_whatever_the_caller_has_set(built, monkeypatch):
    """Otherwise the API, in a notebook, differs from the command line in the last digits."""
    seen = set()

    def watched(function, *arguments):
        seen.update(pool["num_threads"] for pool in threadpool_info())
        return call(function, *arguments)

    monkeypatch.setattr("loadplan.engine.builder.call", watched)
    with threadpool_limits(2):
        Builder(load_study(built), MemoryCache()).table("history_span")
        assert {pool["num_threads"] for pool in threadpool_info()} == {2}
    assert seen == {1}


def test_the_cache_keeps_two_forecasts_and_no_more(built):
    sizes = []
    for old, new in (("0.03", "0.04"), ("0.04", "0.05"), ("0.05", "0.06")):
        edit(built / "study.toml", f"growth = {old}", f"growth = {new}")
        run_study(built)
        sizes.append(len(list((built / ".loadplan/cache").iterdir())))
    assert sizes[0] == sizes[1] == sizes[2]
    edit(built / "study.toml", "growth = 0.06", "growth = 0.05")
    assert computed(run_study(built)) == set()


def _add_scenario_file(study):
    folder = study / "scenarios/own_economy"
    folder.mkdir(parents=True)
    (folder / "economics.csv").write_text((study / "inputs/economics.csv").read_text())
    append(folder / "economics.csv", "2022,300000,53000,135000,18000,280\n")


def _drop_last_month(study):
    lines = (study / "inputs/sales.csv").read_text().splitlines(keepends=True)
    (study / "inputs/sales.csv").write_text("".join(lines[:-2]))


EDITS = {
    "sales": lambda study: scale(study / "inputs/sales.csv", "sales_mwh", 1.01, slice(-10, None)),
    "origin": _drop_last_month,
    "weather": lambda study: scale(study / "inputs/weather.csv", "tmax", 1.01, slice(-200, -100)),
    "economics": lambda study: scale(study / "inputs/economics.csv", "population", 1.01, slice(-2, None)),
    "normals": lambda study: append(study / "study.toml", "[weather]\nnormal_years = [2010, 2020]\n"),
    "scenario": lambda study: append(study / "study.toml", "[scenarios.short]\nend_year = 2022\n"),
    "scenario file": _add_scenario_file,
    "scenario file removed": lambda study: shutil.rmtree(study / "scenarios"),
    "cache deleted": lambda study: shutil.rmtree(study / ".loadplan", ignore_errors=True),
    "database deleted": lambda study: database(study).unlink(missing_ok=True),
}


@pytest.mark.parametrize(
    "edits",
    [
        ["cache deleted", "scenario file", "weather", "scenario", "sales", "scenario file removed"],
        ["origin", "database deleted", "normals", "economics"],
    ],
    ids=", ".join,
)
def test_edits_give_what_a_clean_build_gives(built, tmp_path, edits):
    """Every other run builds the base alone, and so leaves the other scenarios behind."""
    for name, scenarios in zip(edits, cycle([["base"], None])):
        EDITS[name](built)
        assert run_study(built, scenarios).error() is None
    run_study(built)
    clean = shutil.copytree(built, tmp_path / "clean", ignore=shutil.ignore_patterns(".loadplan", "output"))
    run_study(clean)
    assert_same(contents(built), contents(clean))


@pytest.mark.parametrize("damage", ["drop table peak_forecast", "update sales_forecast set billed_mwh = 0"])
def test_a_database_altered_by_hand_is_restored(built, cli, damage):
    import duckdb

    expected = contents(built)
    with duckdb.connect(database(built)) as db:
        db.execute(damage)
    assert cli("run", built).status == 0
    assert_same(contents(built), expected)
