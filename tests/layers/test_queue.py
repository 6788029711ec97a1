"""The large-load queue, from a synthetic study's files. Sales end in 2021, and losses are set to 20%."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from tests import studies

from loadplan_schemas.findings import StudyError

ZONE = "America/New_York"
QUEUE = """Project,Class,Start,Peak MW,Load factor,Ramp months,Likelihood,Stage
North Campus,commercial,2023-01,100,0.9,4,,Inquiry
Foundry,commercial,2022-07,20,0.5,,,signed
Depot,residential,2023-06,10,1,,50%,study
Gone,commercial,2023-01,200,0.9,,60%,Withdrawn
"""
SETTINGS = """
[energy]
loss_share = 0.2
[layers.queue]
likelihood = { inquiry = 0.2, signed = 0.8 }
[scenarios.late]
layers.queue = { delay_months = 6, realised = 0.5 }
[scenarios.no_queue]
layers.without = ["projects"]
[scenarios.no_campus]
layers.without = ["North Campus"]
"""


@pytest.fixture(scope="module")
def queued(builder_for, tmp_path_factory):
    return builder_for(studies.write_study(tmp_path_factory.mktemp("queue"), SETTINGS, hourly=True, projects=QUEUE))


def mean_mw(built, scenario="base"):
    sales = built.table("layer_energy", scenario).groupby("month")["sales_mwh"].sum()
    return sales / (24 * sales.index.days_in_month)


def codes(built, table):
    built.table(table)
    return {finding.code for outcome in built.outcomes.values() for finding in outcome.record.findings}


def test_the_forecast_carries_the_expected_load(queued):
    months = ["2022-06-01", "2022-07-01", "2023-02-01", "2023-07-01"]
    assert list(mean_mw(queued)[months]) == pytest.approx([0, 8, 8 + 18 / 2, 8 + 18 + 5])
    july = queued.table("hourly_forecast").set_index("hour_start_utc").tz_convert(ZONE).loc["2024-07"]
    assert july["projects_mw"][july["gross_mw"].idxmax()] == pytest.approx((20 + 16 + 5) / 0.8)
    assert queued.table("layer_energy").query("`class` == 'residential'")["sales_mwh"].max() == pytest.approx(5 * 744)


def test_each_class_has_its_own_projects_demand_at_the_peak(queued):
    parts = queued.table("peak_by_end_use").query("end_use == 'projects' and '2024-07' <= month < '2024-08'")
    expected = {"commercial": (20 + 16) / 0.8, "residential": 5 / 0.8}
    assert parts.set_index("class")["peak_mw"].to_dict() == pytest.approx(expected)


def test_a_withdrawn_project_is_no_request_whatever_its_likelihood(queued):
    assert "project_withdrawn" in codes(queued, "project_load")
    assert queued.table("project_queue")["requested_mw"].sum() == 130


def test_scenarios_delay_shrink_and_drop_projects(queued):
    assert list(mean_mw(queued, "late")[["2022-12-01", "2023-01-01", "2024-07-01"]]) == pytest.approx([0, 4, 15.5])
    starts = queued.table("project_queue", "late").set_index("project").loc["foundry", ["start", "expected_start"]]
    assert starts.tolist() == [pd.Timestamp("2022-07-01"), pd.Timestamp("2023-01-01")]
    assert mean_mw(queued, "no_campus")["2024-07-01"] == pytest.approx(13)
    assert queued.table("layer_energy", "no_queue").empty


def test_the_cases_are_the_forecasts_with_none_the_committed_and_all(queued):
    cases = queued.table("project_cases").query("year == 2024").set_index("projects")
    assert cases["projects_mw"].to_dict() == pytest.approx({"none": 0, "committed": 20, "expected": 41, "all": 130})
    for case, scenario in (("none", "no_queue"), ("expected", "base")):
        year = queued.table("yearly_forecast", scenario).set_index("year").loc[2024]
        assert cases.loc[case, ["energy_mwh", "peak_mw"]].tolist() == pytest.approx(
            [year["energy_mwh"], year["peak_mw"]]
        )
    more = cases.loc["all"] - cases.loc["none"]
    assert [more["energy_mwh"], more["peak_1_in_2_mw"]] == pytest.approx([110 * 8784 / 0.8, 130 / 0.8])


def test_the_report_shows_the_queue(tmp_path):
    folder = studies.write_study(tmp_path, SETTINGS.partition("[scenarios")[0], end_year=2023, projects=QUEUE)
    assert subprocess.run([sys.executable, "-m", "loadplan", "run", folder], check=False).returncode == 0
    page = (folder / "output/report.html").read_text(encoding="utf-8")
    assert "3 projects request 130 MW, of which the forecast carries 41 MW" in page
    assert "North campus" in page


def test_a_project_is_the_same_in_the_file_as_in_the_settings(builder_for, tmp_path):
    written = '[layers.projects.centre]\npeak_mw = 100\nstart = "2023-01"\nramp_months = 4\nlikelihood = 0.5'
    listed = "project,class,start,peak_mw,ramp_months,likelihood\ncentre,,2023-01,100,4,0.5"
    first, second = (
        builder_for(studies.write_study(tmp_path / name, text, projects=file)).table("sales_forecast")
        for name, text, file in (("toml", written, None), ("file", "", listed))
    )
    pd.testing.assert_frame_equal(first, second)
    demand = builder_for(tmp_path / "toml").table("project_load")
    assert list(demand["peak_mw"] * demand["likelihood"])[:5] == [12.5, 25, 37.5, 50, 50]


def test_a_path_under_way_adds_only_the_rest(builder_for, tmp_path):
    settings = "[layers.projects.mine]\npeak_mw = { 2021 = 10, 2023 = 30 }\nload_factor = 1"
    assert list(mean_mw(builder_for(studies.write_study(tmp_path, settings)))[::12]) == pytest.approx([10, 20, 20])


def test_a_queued_project_that_has_begun_counts_once_and_stays_in_every_scenario(builder_for, tmp_path):
    sales = studies.monthly_sales(studies.daily_weather()).drop(columns="revenue_usd")
    months = pd.PeriodIndex(sales["month"], freq="M")
    hours = ((months + 1).start_time.tz_localize(ZONE) - months.start_time.tz_localize(ZONE)) / pd.Timedelta(hours=1)
    running = (sales["class"] == "commercial") & (sales["month"] >= "2021-03")
    weight = "[weather]\nbilling_weight = 1\n"
    plain = builder_for(studies.write_study(tmp_path / "plain", weight, sales=sales))
    header = "project,class,start,peak_mw,load_factor,stage\n"
    folder = studies.write_study(
        tmp_path / "held",
        f"{weight}[scenarios.late]\nlayers.queue = {{ delay_months = 24, realised = 0.5 }}\n"
        "[scenarios.none]\nlayers.without = ['projects']",
        sales=sales.assign(sales_mwh=sales["sales_mwh"] + 10 * hours * running),
        projects=f"{header}plant,commercial,2021-03,10,1,building",
    )
    (folder / "scenarios/other").mkdir(parents=True)
    (folder / "scenarios/other/projects.csv").write_text(f"{header}later,commercial,2030-01,5,1,signed")
    held, without = builder_for(folder), plain.table("sales_forecast").query("month.dt.year == 2022")
    for scenario in ("base", "late", "none", "other"):
        with_plant = held.table("sales_forecast", scenario).query("month.dt.year == 2022")
        assert with_plant["calendar_mwh"].sum() - without["calendar_mwh"].sum() == pytest.approx(87_600, rel=0.001)


def test_the_base_scenarios_delay_settles_which_projects_have_begun(builder_for, tmp_path):
    listed = """project,start,peak_mw,stage
    early,2020-01,1,signed
    late,2021-03,2,signed
    served,2021-03,3,operating"""
    settings = "[layers.queue]\ndelay_months = 18\n[scenarios.other]\nlayers.queue = { delay_months = 0 }"
    settings += "\n[scenarios.strict]\nlayers.queue = { committed = [] }"
    built = builder_for(studies.write_study(tmp_path, settings, projects=listed))
    past = built.table("project_history").groupby("project")["month"].min().dt.strftime("%Y-%m")
    assert past.to_dict() == {"early": "2021-07", "served": "2021-03"}
    assert "project_delayed" in codes(built, "project_load")
    for scenario, start in (("base", "2022-09"), ("other", "2022-01"), ("strict", "2023-07")):
        rows = built.table("project_queue", scenario)
        assert list(rows["expected_start"].dt.strftime("%Y-%m")) == ["2021-07", start, "2021-03"]
        assert list(rows["status"] == "begun") == [True, False, True]


def test_a_scenario_drops_a_phase_or_the_whole_project(builder_for, tmp_path):
    listed = "project,phase,start,peak_mw\nA,1,2023-01,1\nA,2,2024-01,2\nB,,2023-01,4"
    settings = "[scenarios.part]\nlayers.without = ['A phase 2']\n[scenarios.whole]\nlayers.without = ['A']"
    built = builder_for(studies.write_study(tmp_path, settings, projects=listed))
    assert [built.table("project_queue", name)["requested_mw"].sum() for name in ("base", "part", "whole")] == [7, 5, 4]


def test_a_queue_that_is_all_withdrawn_adds_nothing(builder_for, tmp_path):
    built = builder_for(studies.write_study(tmp_path, projects="project,start,peak_mw,stage\na,2020-01,5,cancelled"))
    assert built.table("project_load").empty


def test_an_inquiry_with_a_stale_date_is_not_in_history(builder_for, tmp_path):
    built = builder_for(studies.write_study(tmp_path, projects="project,start,peak_mw,stage\nold,2020-01,50,inquiry"))
    assert {"project_overdue", "stage_likelihood_assumed"} <= codes(built, "layer_energy")
    assert built.table("layer_history").empty
    assert mean_mw(built).iloc[0] == pytest.approx(50 * 0.8 * 0.1)


def test_stages_as_queues_name_them(builder_for, tmp_path):
    listed = """Project Name,Requested In-Service,Requested MW,Status
    Mill,Jun-19,2,In Service
    Kiln,2020-01,3,Running
    Gone,2020-01,80,Withdrawn
    Hall,Q3 2023,10,Under Construction
    Site,2023,20,Under Study
    Yard,2023,30,Facilities Study"""
    settings = "[layers.queue.likelihood]\nrunning = 1\nbuilding = 0.9\nstudy = 0.2\nfacilities_study = 0.5"
    built = builder_for(studies.write_study(tmp_path, settings, projects=listed))
    rows = built.table("project_queue").set_index("project").loc[["mill", "kiln", "hall", "site", "yard"]]
    assert list(rows["expected_mw"]) == pytest.approx([2, 3, 9, 4, 15])
    assert list(rows["status"]) == ["begun", "begun", "committed", "uncommitted", "uncommitted"]
    assert not {"project_overdue", "stage_likelihood_assumed"} & codes(built, "project_load")


def test_kilowatts_and_a_misspelt_stage_draw_warnings(builder_for, tmp_path):
    listed, settings = (
        "project,start,peak_mw,stage\nbig,2023-01,50000,study",
        "[layers.queue.likelihood]\nstudy = 0.2\nsined = 1",
    )
    built = builder_for(studies.write_study(tmp_path, settings, projects=listed))
    assert {"project_outsized", "setting_unused"} <= codes(built, "project_load")


@pytest.mark.parametrize(
    ("row", "settings", "message"),
    [
        ("mill,commercial,2023-01,5,singed", "", 'stage "singed" of mill has no likelihood. Did you mean "signed"'),
        ("mill,comercial,2023-01,5,signed", "", 'projects, mill.class: there is no class "comercial"'),
        ("mill,commercial,2023-01,5,signed", "[layers.projects.mill]\npeak_mw = 5", 'has the name "mill" too'),
        ("mill,commercial,2023-01,5,signed", "[layers]\nwithout = ['mil']", 'Did you mean "mill"'),
    ],
)
def test_wrong_rows_are_refused(builder_for, tmp_path, row, settings, message):
    folder = studies.write_study(tmp_path, settings, projects=f"project,class,start,peak_mw,stage\n{row}")
    with pytest.raises(StudyError, match=message):
        builder_for(folder).table("layer_energy")


def test_a_low_load_factor_still_reaches_full_demand_at_the_peak(builder_for, tmp_path):
    settings = "[energy]\nloss_share = 0.2\n[layers.projects.arc]\npeak_mw = 8\nload_factor = 0.15"
    hours = builder_for(studies.write_study(tmp_path, settings, hourly=True)).table("hourly_forecast")
    assert hours["arc_mw"][hours["gross_mw"].idxmax()] == pytest.approx(10)
    assert [hours["arc_mw"].mean(), np.min(hours["arc_mw"])] == pytest.approx([1.5, 0])
