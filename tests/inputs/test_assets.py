import pandas as pd
import pytest
from tests.studies import daily_weather, write_study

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
