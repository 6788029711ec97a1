"""Economics, shapes, the read schedule, and inputs that are read from their schema alone."""

import numpy as np
import pandas as pd
import pytest

from loadplan_schemas.columns import MONTH, column, input_table, number, text

PROJECTS = input_table(
    "projects",
    "A schema with every kind of column.",
    {
        "project": text("Its name."),
        **MONTH,
        "size_mw": number("Its size.", low=0, synonyms=["capacity"]),
        "likelihood": column("share", "Its chance.", default=1.0),
        "kind": text("Its kind.", choices=["data_centre", "plant"], default="plant"),
        "firm": column("flag", "Whether it is firm.", default=False),
        "signed": column("day", "When it was signed.", nullable=True),
    },
    role="assumption",
    key=["project", "month"],
)
SCHEDULE = """month,cycle,start,end
2020-01,01,2019-12-04,2020-01-03
2020-02,01,2020-01-04,2020-02-03
2020-03,01,2020-02-04,2020-03-04
"""


def listed(frame):
    return frame.assign(month=frame["month"].dt.strftime("%Y-%m")).to_numpy().tolist()


@pytest.mark.parametrize(
    "table",
    [
        "year,Population (000s)\n2019,1.5\n2020,1.6\n",
        "Series,2019,2020\nPopulation,1500,1600\n",
        "year,variable,value\n2020,pop,1600\n2019,pop,1500\n",
        "observation_date,VTPOP\n2019-01-01,1.5\n2020-01-01,1.6\n",
        "DATE,VTPOP\n2018-07-01,.\n2019-07-01,1.5\n2020-07-01,1.6\n",
        ",population\n2019,1500\n2020,1600\n",
    ],
)
def test_layouts_of_a_yearly_driver(read, table):
    assert listed(read("economics", table)) == [
        ["population", "", "2019-01", 12, 1500],
        ["population", "", "2020-01", 12, 1600],
    ]


@pytest.mark.parametrize(
    "rows",
    ["quarter,gdp\n2020Q1,1\nQ2 2020,2", "year,qtr,gdp\n2020,1,1\n2020,2,2", "date,gdp\n3/31/2020,1\n6/30/2020,2"],
)
def test_quarters(read, rows):
    assert listed(read("economics", rows)) == [["gdp", "", "2020-01", 3, 1], ["gdp", "", "2020-04", 3, 2]]


def test_counties_and_several_files(read):
    counties = "year,County,households\n2020,King,9\n2020,San Juan,1\n2020,Total,10\n"
    frame = read("economics", counties, "month,XYZ\n2020-01,5\n2020-02,6\n", rename={"XYZ": "output"})
    assert frame[["driver", "area", "months"]].to_numpy().tolist() == [
        ["households", "king", 12],
        ["households", "san_juan", 12],
        ["output", "", 1],
        ["output", "", 1],
    ]
    assert read("economics", counties, area="King")["value"].tolist() == [9]
    assert read("economics", "year,a,b\n2020,1,2\n", series="b")["value"].tolist() == [2]


def test_weekly_values_and_a_yearly_forecast_of_a_monthly_history(read):
    weeks = pd.DataFrame({"date": pd.date_range("2019-01-04", "2020-02-28", freq="7D")})
    frame = read("economics", weeks.assign(oil=weeks["date"].dt.month), "year,oil\n2020,7\n")
    assert frame["value"].tolist() == [6.5, 7]


def test_nominal_income_is_deflated(read):
    frame = read("economics", "year,VTPCPI,cpi\n2019,50000,250\n2020,55000,275\n").set_index("driver")
    assert frame.loc["income", "value"].tolist() == [20_000, 20_000]


def test_a_driver_that_changes_unit_is_refused(read):
    assert "row 4" in read.refused("economics", "year,population\n2018,620000\n2019,622000\n2020,623\n")["unit_change"]


def test_shapes_from_zero_by_stamp_and_in_a_leap_year(read):
    leap = pd.date_range("2020", periods=8784, freq="h")
    truth = leap.day_of_year[leap.strftime("%m-%d") != "02-29"].tolist()
    table = pd.DataFrame({"hour": range(8784), "EV Charging": leap.day_of_year})
    stamped = table.assign(hour=leap).rename(columns={"hour": "timestamp"})
    for content in (table, stamped, stamped[leap.day_of_year != 60]):
        assert read("shapes", content)["ev_charging"].tolist() == truth
    read("shapes", table)
    assert read.found("shape_leap_year").rows[0] == 59 * 24 + 2


def test_8760_hours_stamped_in_a_leap_year_end_a_day_short(read):
    table = pd.DataFrame({"hour_beginning": pd.date_range("2020", periods=8760, freq="h"), "solar": np.arange(8760)})
    assert read("shapes", table)["solar"].tolist() == list(range(8760))
    assert "shape_leap_year" in read.warnings


def test_shapes_join_across_files_and_must_be_whole(read):
    table = pd.DataFrame({"hour_of_year": range(1, 8761), "solar": 0.5})
    assert list(read("shapes", table, table.rename(columns={"solar": "ev"}))) == ["hour_of_year", "ev", "solar"]
    assert "the first being hour 8" in read.refused("shapes", table.drop(7))["shape_incomplete"]


@pytest.mark.parametrize(
    "table",
    [
        "month,cycle,read_date\n2020-01,1,2020-01-03\n2020-02,1,2020-02-03\n2020-03,1,2020-03-04\n",
        "Cycle,Jan 2020,Feb 2020,Mar 2020\n1,2020-01-03,2020-02-03,2020-03-04\n",
        SCHEDULE.replace("01-04", "01-03").replace("02-04", "02-03"),
    ],
)
def test_a_schedule_of_read_dates(read, table):
    assert listed(read("read_schedule", table))[-2:] == listed(read("read_schedule", SCHEDULE))[1:]


def test_gaps_and_overlaps_in_the_schedule(read):
    read("read_schedule", SCHEDULE.replace("01-04", "01-06").replace("02-04", "02-01"))
    assert "leaves 2 days" in read.found("schedule_gap").message
    assert "bills 3 days" in read.found("schedule_overlap").message
    assert "schedule_gap" in read.refused("read_schedule", SCHEDULE.replace("01-04", "01-24"))
    assert "schedule_backward" in read.refused("read_schedule", SCHEDULE.replace("2019-12-04", "2020-12-04"))


def test_a_schema_is_enough_to_read_an_input(read):
    table = "Project,Month,Capacity (kW),Likelihood,Kind,Firm,Signed\n"
    table += "Big Mill,Jun 2030,1500,40%,Data Centre,yes,13/1/2029\nB,2031-01,5,,,,\n"
    assert listed(read(PROJECTS, table).fillna({"signed": pd.Timestamp(0)})) == [
        ["b", "2031-01", 0.005, 1, "plant", False, pd.Timestamp(0)],
        ["big_mill", "2030-06", 1.5, 0.4, "data_centre", True, pd.Timestamp("2029-01-13")],
    ]


def test_a_schema_refuses_what_it_does_not_allow(read):
    errors = read.refused(PROJECTS, "project,month,size_mw,kind,likelihood\na,2030-01,-1,plnt,0.5\nb,2030-01,,,60\n")
    assert errors.keys() == {"out_of_range", "unknown_value", "missing_value"}
    assert 'Did you mean "plant"' in errors["unknown_value"]


def test_shares_given_as_percentages(read):
    rows = "2020,residential,central_ac,65\n2020,residential,heat_pump,4\n"
    assert read("end_uses", f"year,sector,end_use,saturation\n{rows}")["saturation"].tolist() == [0.65, 0.04]
    assert read.warnings == {"percentages"}
    assert read("end_uses", f"year,sector,end_use,Saturation (%)\n{rows}")["saturation"].tolist() == [0.65, 0.04]
    assert not read.warnings


def test_end_uses_with_years_across(read):
    frame = read(
        "end_uses",
        "sector,end_use,measure,2020,2021\nHomes,Heat Pump,saturation,0.1,0.2\nHomes,Heat Pump,efficiency,8,9\n",
    )
    assert frame[["year", "saturation", "efficiency"]].to_numpy().tolist() == [[2020, 0.1, 8], [2021, 0.2, 9]]


def spliced(driver, factor):
    years = np.arange(2005, 2025)
    return pd.DataFrame({"year": years, driver: 200 * 1.02 ** (years - 2005) * np.where(years >= 2020, factor, 1)})


def test_consumer_prices_on_two_bases_are_refused(read):
    assert "row 17" in read.refused("economics", spliced("cpi", 0.4))["series_spliced"]


@pytest.mark.parametrize(
    ("driver", "factor", "codes"), [("income", 2, {"series_spliced"}), ("employment", 0.85, set())]
)
def test_a_splice_is_told_from_a_recession(read, driver, factor, codes):
    read("economics", spliced(driver, factor))
    assert read.warnings == codes
