import runpy

import pandas as pd
import pytest
from tests.inputs import samples
from tests.studies import daily_weather, write_study
from typer.testing import CliRunner

import loadplan
from loadplan.cli import app
from loadplan.engine.builder import Builder
from loadplan.engine.cache import MemoryCache
from loadplan.study import load_study
from loadplan_schemas.findings import StudyError

STATES = "year,state,population\n2020,VT,600\n2021,VT,610\n2020,NH,1300\n2021,NH,1310\n"


def test_span_and_classes(tmp_path, builder_for):
    builder = builder_for(write_study(tmp_path))
    assert builder.table("history_span").iloc[0].tolist() == [pd.Timestamp("2015-01"), pd.Timestamp("2021-12")]
    assert builder.table("customer_classes")["class"].tolist() == ["commercial", "residential"]
    assert builder.table("weather_coverage")["sales_share"].tolist() == [1]
    assert builder.table("input_hourly_load").empty


def test_a_scenario_replaces_a_selected_file_with_a_plain_one(tmp_path, builder_for):
    write_study(tmp_path, '[inputs.economics]\nstate = "Vermont"', economics=STATES)
    (tmp_path / "scenarios/high").mkdir(parents=True)
    (tmp_path / "scenarios/high/economics.csv").write_text("year,population\n2020,600\n2021,650\n")
    builder = builder_for(tmp_path)
    assert builder.table("input_economics")["value"].tolist() == [600, 610]
    assert builder.table("scenario_economics")["value"].tolist() == [600, 610]
    assert builder.table("scenario_economics", "high")["value"].tolist() == [600, 650]


def test_a_folder_is_many_files(tmp_path, builder_for):
    write_study(tmp_path, weather=None)
    (tmp_path / "inputs/weather").mkdir()
    weather = daily_weather("2019-01-01")
    for year, days in weather.groupby(weather["date"].dt.year):
        days.to_csv(tmp_path / f"inputs/weather/{year}.csv", index=False)
    builder = builder_for(tmp_path)
    assert len(builder.table("input_weather")) == len(weather)
    with pytest.raises(StudyError, match=r'inputs\.sales\.start = "2019-01"'):
        builder.table("weather_coverage")


def test_a_misspelt_file_name_is_pointed_out(tmp_path, builder_for):
    write_study(tmp_path, sales=None, sale="month,class,sales_mwh\n")
    assert 'Did you mean "sales"' in load_study(tmp_path).file_findings()[0].message
    with pytest.raises(StudyError, match="no sales input"):
        builder_for(tmp_path).table("input_sales")


def test_a_lone_company_is_blank_in_every_input(tmp_path, builder_for):
    row = "company,class,month,sales_mwh{}\nAcme,industrial,2020-01,5{}\n"
    builder = builder_for(
        write_study(tmp_path, sales=row.format("", ""), large_customers=row.format(",customer", ",mill"))
    )
    assert (
        builder.table("input_large_customers")["company"].tolist()
        == builder.table("input_sales")["company"].tolist()
        == [""]
    )


@pytest.mark.parametrize(
    ("study", "highest", "codes"),
    [
        ("kentucky", 7500, {"load_spike", "load_dropout", "missing_hours"}),
        ("arizona", 7700, {"load_spike", "load_dropout", "missing_hours"}),
        ("vermont", 1010, {"clock_change"}),
    ],
)
def test_the_real_studies_flaws(read, shared, study, highest, codes):
    load = read("hourly_load", shared / "studies" / study / "inputs/hourly_load.csv")["load_mw"]
    assert highest / 5 < load.min() < load.max() < highest
    assert codes <= {finding.code for finding in read.findings}


def test_a_scenarios_copy_of_an_input_warns_alike_whatever_was_read_before(tmp_path):
    """A worker builds a scenario without having read the study's own table."""
    book = samples.workbook(Outlook=[["year", "population"], [2020, 600], [2021, 610]])
    write_study(tmp_path, '[inputs.economics]\npath = "outlook.xlsx"\nsheet = "Outlook"\n[scenarios.high]')
    (tmp_path / "outlook.xlsx").write_bytes(book)
    builder = Builder(load_study(tmp_path), MemoryCache())
    assert builder.table("scenario_economics", "high")["value"].tolist() == [600, 610]
    assert not [finding for outcome in builder.outcomes.values() for finding in outcome.record.findings]


def test_overlapping_files_come_in_one_order_on_every_system(tmp_path):
    write_study(tmp_path, weather=None)
    (tmp_path / "inputs/weather").mkdir()
    for name, degrees in (("a.csv", 50), ("B.csv", 60)):
        (tmp_path / "inputs/weather" / name).write_text(f"date,tavg\n2020-01-01,{degrees}\n")
    assert loadplan.read(tmp_path, "weather")["tavg"].tolist() == [50]


def test_a_name_that_windows_reserves_stops_only_its_scenario(tmp_path):
    study = load_study(write_study(tmp_path, "[scenarios.Aux]\n[scenarios.auxiliary]"))
    assert list(study.scenarios) == ["base", "auxiliary"]
    assert "Windows" in str(study.broken["Aux"])


def test_one_input_is_read_alone_and_nothing_is_written(tmp_path):
    write_study(
        tmp_path, 'fuel = "gas"', sales="nonsense", weather=None, sendout="date,sendout_therms\n2020-01-01,50\n"
    )
    before = set(tmp_path.rglob("*"))
    assert loadplan.read(tmp_path, "sendout")["sendout_dth"].tolist() == [5]
    assert loadplan.read(tmp_path, "solar").empty
    for name, words in (("weather", "no weather input"), ("send_out", 'Did you mean "sendout"')):
        with pytest.raises(StudyError, match=words):
            loadplan.read(tmp_path, name)
    assert set(tmp_path.rglob("*")) == before


def test_show_gives_each_columns_meaning_unit_and_clock_and_the_yearly_totals(tmp_path):
    load = "Times in UTC\nDate,HE,Demand (kW),Price\n2020-07-01,17,2000,9\n2020-07-01,18,3000,9\n"
    result = CliRunner().invoke(app, ["check", str(write_study(tmp_path, hourly_load=load)), "--show", "hourly_load"])
    lines = [" ".join(line.split()) for line in result.output.splitlines()]
    assert result.exit_code == 0
    assert {"Demand (kW) load_mw kW", "2020-07-01 12:00 2020-07-01 16:00 2", "2020 2 5 3"} <= set(lines)
    assert "HE interval ending UTC, by the lines above its header" in lines


def test_the_cases_in_real_layouts(shared):
    checked = runpy.run_path(str(shared / "tools/cases.py"))
    assert not any(checked["fault"](path.parent) for path in (shared / "cases").glob("*/expect.json"))
