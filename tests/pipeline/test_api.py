"""The Python API, and the database's contract."""

import shutil

import duckdb
import pytest

import loadplan
from loadplan.engine.graph import graph
from tests.pipeline.published import append, database, edit, query
from tests.studies import write_study

CONTRACT = {
    "daily_weather": "station date tavg",
    "normal_weather": "station month_of_year day tavg",
    "billing_degree_days": "station month base hdd cdd billing_days",
    "sae_indices": "",
    "model_coefficients": "",
    "model_statistics": "",
    "sales_forecast": "scenario month class billed_mwh calendar_mwh customers",
    "energy_forecast": "scenario month energy_mwh",
    "peak_forecast": "scenario month peak_mw peak_1_in_10_mw",
    "hourly_forecast": "scenario hour_start_utc load_mw",
}


def test_run_returns_the_tables(built):
    forecast = loadplan.run(built)
    assert forecast.scenarios == ["base", "fast"]
    assert set(graph().schemas) <= set(forecast.tables)
    assert len(forecast["sales_forecast"]) == 2 * 2 * 24
    assert set(forecast.table("sales_forecast", "fast")["scenario"]) == {"fast"}
    with pytest.raises(loadplan.StudyError, match='Did you mean "sales_forecast"'):
        forecast.table("sales_forcast")


def test_a_wrong_study_raises_and_check_lists(built):
    edit(built / "inputs/sales.csv", "2015-02,residential", "2015-01,residential")
    edit(built / "inputs/weather.csv", "2015-02-01", "the first")
    with pytest.raises(loadplan.StudyError):
        loadplan.run(built)
    errors = {finding.file for finding in loadplan.check(built) if finding.severity == "error"}
    assert errors == {"inputs/sales.csv", "inputs/weather.csv"}


def test_check_writes_nothing(tmp_path, cli):
    study = write_study(tmp_path, end_year=2022)
    before = set(study.rglob("*"))
    assert cli("check", study).status == 0
    assert set(study.rglob("*")) == before


def test_a_copy_of_the_database_stands_alone(built, tmp_path):
    copy = shutil.copyfile(database(built), tmp_path / "elsewhere.duckdb")
    shutil.rmtree(built)
    forecast = loadplan.open_forecast(copy)
    for table, columns in CONTRACT.items():
        assert set(columns.split()) <= set(forecast[table].columns), table
    with duckdb.connect(copy, read_only=True) as db:
        assert db.sql("select distinct typeof(month), day(month) from sales_forecast").fetchall() == [("DATE", 1)]
        assert db.sql("select count(*) from duckdb_views() where not internal").fetchall() == [(0,)]


def test_an_analysts_own_table_survives_a_run(built):
    with duckdb.connect(database(built)) as db:
        db.execute("create table my_notes as select 'kept' as note")
    append(built / "study.toml", "[scenarios.short]\nend_year = 2022\n")
    loadplan.run(built)
    assert query(built, "from my_notes") == [("kept",)]


def test_awkward_text_stays_text(tmp_path, cli):
    name = "O'Brien [bold]</b>; drop table study; --"
    study = write_study(tmp_path / "it's [a] study=1 é", end_year=2022)
    edit(study / "study.toml", "Synthetic test utility", name)
    assert name in cli("run", study).text
    assert loadplan.open_forecast(study)["study"]["name"].tolist() == [name]
