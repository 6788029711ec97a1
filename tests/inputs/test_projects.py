"""The large-load queue as spreadsheets have it, and zones that stand for companies."""

import pytest

COMPANIES = ("north", "south")


def queue(header, first, second):
    return f"Project,Start,MW,Stage,{header}\nA,2028-01,100,Signed,{first}\nB,2029-01,50,Study,{second}\n"


@pytest.mark.parametrize(
    ("header", "cells", "column", "values"),
    [
        ("Probability of Completion", ("50%", "20%"), "likelihood", [0.5, 0.2]),
        ("Prob.", ("0.5", "0.2"), "likelihood", [0.5, 0.2]),
        ("% Likely", ("50", "20"), "likelihood", [0.5, 0.2]),
        ("Confidence", ("50%", "20%"), "likelihood", [0.5, 0.2]),
        ("Confidence", ("0.5", "1"), "likelihood", [0.5, 1]),
        ("Realization Rate", ("70%", "60%"), "realised", [0.7, 0.6]),
        ("LF", (".9", ".5"), "load_factor", [0.9, 0.5]),
        ("Expected Delay (months)", ("12", "6"), "delay_months", [12, 6]),
        ("Delay (years)", ("1.5", "2"), "delay_months", [18, 24]),
        ("Delay", ("1 year", "6 months"), "delay_months", [12, 6]),
        ("Ramp Period (yrs)", ("3", ""), "ramp_months", [36, 0]),
    ],
)
def test_usual_headers_are_read(read, header, cells, column, values):
    assert read("projects", queue(header, *cells))[column].tolist() == pytest.approx(values)
    assert not read.warnings


def test_a_time_needs_a_unit_unless_the_settings_name_it(read):
    assert '"Delay (months)" or "Delay (years)"' in read.refused("projects", queue("Delay", 2, 6))["unit_unknown"]
    assert "unit_unknown" in read.refused("projects", queue("Ramp", 3, 2))
    assert "out_of_range" in read.refused("projects", queue("Ramp (years)", 60, 2))
    assert read("projects", queue("Wait", 2, 6), columns={"delay_months": "Wait"})["delay_months"].tolist() == [2, 6]


@pytest.mark.parametrize(
    ("header", "cells", "warned"),
    [
        ("Utilization", ("0.7", "0.6"), True),
        ("Confidence", ("4", "2"), True),
        ("Ramp (MW/yr)", ("20", "10"), True),
        ("Firm", ("70%", "60%"), True),
        ("Queue position", ("1", "2"), False),
        ("Voltage (kV)", ("138", "345"), False),
        ("Confidence", ("High", "Low"), False),
    ],
)
def test_an_unread_column_that_may_bear_on_the_load_draws_a_warning(read, header, cells, warned):
    assert read("projects", queue(header, *cells))["likelihood"].isna().all()
    assert ("project_column_unread" in read.warnings) == warned


def test_phases_are_projects_of_their_own(read):
    phased = "Project,Phase,Start,MW\nA,1,2028-01,100\nA,Phase 2,2029-01,50\nB,Design,2029-01,5\nTotal,,,155"
    rows = read("projects", phased).set_index("project")["peak_mw"]
    assert rows.to_dict() == {"a_phase_1": 100, "a_phase_2": 50, "b": 5}
    staged = read("projects", "Project,Phase,Start,MW\nA,Study,2028-01,5", columns={"stage": "Phase"})
    assert staged[["project", "stage"]].to_numpy().tolist() == [["a", "study"]]
    assert "named phase" in read.refused("projects", "Project,Start,MW\nA,2028-01,100\nA,2029-01,50")["duplicate"]


@pytest.mark.parametrize(
    ("name", "header", "row"),
    [
        ("projects", "project,start,peak_mw", "a,2028-01,5"),
        ("solar", "month,capacity_mw", "2020-01,5"),
        ("large_customers", "customer,class,month,sales_mwh", "a,industrial,2020-01,5"),
        ("class_load", "class,hour_ending_utc,load_mw", "industrial,2020-01-01 05:00,5"),
    ],
)
def test_a_zone_is_a_company_where_sales_have_it(read, name, header, row):
    text = f"{header},Load Zone\n{row},North"
    assert read(name, text, companies=COMPANIES)["company"].tolist() == ["north"]
    assert read(name, text)["company"].tolist() == [""]
    assert not read.warnings


def test_zones_that_are_not_companies(read):
    assert read("projects", queue("Zone", "N", "S"), companies=COMPANIES)["company"].tolist() == ["", ""]
    assert read.warnings == {"zone_not_company"}
    renamed = read("projects", queue("Zone", "N", "S"), companies=COMPANIES, rename={"N": "north", "S": "south"})
    owners = read("projects", queue("Company,Zone", "Acme,North", "Apex,South"), companies=COMPANIES)
    assert tuple(renamed["company"]) == tuple(owners["company"]) == COMPANIES
