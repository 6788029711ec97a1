"""Load by company, load with no sales, and the screen on sendout."""

import numpy as np
import pandas as pd
import pytest
from tests.inputs import samples
from tests.studies import daily_weather, write_study

import loadplan

LOAD = samples.load("2021-01-01", "2021-04-10")
FILE = samples.utc_file(LOAD)
TWO = pd.concat([FILE.assign(company="East"), FILE.assign(company="West", load_mw=FILE["load_mw"] / 100)])


def totals(frame, column="load_mw"):
    return frame.groupby("company")[column].sum().to_dict()


@pytest.mark.parametrize("header", ["company", "Zone"])
def test_each_company_is_screened_by_itself_and_their_total_is_skipped(read, header):
    table = pd.concat([TWO, FILE.assign(company="Total", load_mw=FILE["load_mw"] * 1.01)], ignore_index=True)
    assert set(read("hourly_load", table.rename(columns={"company": header}))["company"]) == {"east", "west"}
    table = TWO.reset_index(drop=True)
    table.loc[len(FILE) + 50, "load_mw"] = 900
    frame = read("hourly_load", table.rename(columns={"company": header}))
    assert totals(frame) == pytest.approx({"east": LOAD.sum(), "west": (LOAD.sum() - LOAD.iloc[50]) / 100})
    assert 'for "west"' in read.found("load_spike").message


def test_zones_are_summed_and_utilities_stay_apart(read):
    wide = TWO.pivot(index="hour_ending_utc", columns="company", values="load_mw").add_suffix(" (MW)").to_csv()
    for content in (TWO, wide, TWO.rename(columns={"company": "Name"})):
        assert totals(read("hourly_load", content, zone=["east", "west"])) == pytest.approx({"": LOAD.sum() * 1.01})
        assert set(read("hourly_load", content, utility=["east", "west"])["company"]) == {"east", "west"}
    assert set(read("hourly_load", TWO[: len(FILE)])["company"]) == {""}


def test_companies_that_have_no_sales_are_refused(tmp_path, builder_for):
    with pytest.raises(loadplan.StudyError, match=r'inputs.hourly_load.zone = \["east", "west"\]'):
        builder_for(write_study(tmp_path, hourly_load=TWO)).table("load_coverage")


def test_load_alone_is_one_class_of_whole_calendar_months(tmp_path, builder_for):
    builder = builder_for(write_study(tmp_path, sales=None, hourly_load=TWO.drop([100, 101])))
    sales, months = builder.table("input_sales"), LOAD.groupby(LOAD.index.month).sum()[:3].tolist()
    assert sales["sales_mwh"].tolist() == pytest.approx(months + [each / 100 for each in months], rel=2e-4)
    assert builder.table("customer_classes").to_numpy().tolist() == [["east", "system"], ["west", "system"]]
    assert builder.table("sales_basis")["load_alone"].tolist() == [True]
    assert builder.table("load_coverage")["hours"].tolist() == [len(LOAD) - 2] * 2


def test_sendout_or_monthly_totals_alone(tmp_path):
    days = pd.DataFrame({"date": pd.date_range("2021-01-20", "2021-04-10"), "sendout_therms": 1000})
    gas = loadplan.read(write_study(tmp_path / "gas", 'fuel = "gas"', sales=None, sendout=days), "sales")
    assert gas["sales_dth"].tolist() == [2800, 3100]
    write_study(tmp_path / "peaks", sales=None, system="month,peak_mw\n2021-04,10\n")
    assert loadplan.read(tmp_path / "peaks", "sales")["sales_mwh"].tolist() == [10 * 0.7 * 720]


def said(builder, code):
    findings = (finding for outcome in builder.outcomes.values() for finding in outcome.record.findings)
    [message] = [finding.message for finding in findings if finding.code == code]
    return message


def flat_hours(first, last, load_mw):
    hours = samples.load(first, last)
    return samples.utc_file(hours * load_mw / hours.groupby([hours.index.year, hours.index.month]).transform("mean"))


def zones(east, west):
    return pd.concat([east.assign(company="east"), west.assign(company="west")])


def test_a_zone_that_ends_early_is_named_with_the_fixes(tmp_path, builder_for):
    def study(name, last, settings=""):
        load = zones(flat_hours("2021-01-01", "2021-10-05", 300), flat_hours("2021-01-01", last, 100))
        return builder_for(write_study(tmp_path / name, settings, sales=None, hourly_load=load))

    late = study("late", "2021-07-05")
    assert late.table("history_span")["last_month"].item() == pd.Timestamp("2021-06")
    assert '"west" end in 2021-06, and that of "east" in 2021-09' in said(late, "history_shortened")
    with pytest.raises(
        loadplan.StudyError, match=r'hourly_load.csv: .*"west" end in 2021-05.*end = "2021-05".*exclude'
    ):
        study("ended", "2021-06-05").table("input_sales")
    for fix, months in (('sales]\nend = "2021-05"', 10), ('hourly_load]\nexclude = ["west"]', 9)):
        assert len(study(str(months), "2021-06-05", f"[inputs.{fix}").table("input_sales")) == months


def test_energy_that_ends_before_the_peaks_is_refused(tmp_path):
    system = pd.DataFrame({"month": pd.period_range("2021-01", "2021-12", freq="M"), "peak_mw": range(100, 112)})
    system.loc[:5, "energy_mwh"] = 50_000
    with pytest.raises(
        loadplan.StudyError, match=r"energy end in 2021-06, and the peaks in inputs/system.csv in 2021-12"
    ):
        loadplan.read(write_study(tmp_path, sales=None, system=system), "sales")


def test_a_bad_day_of_sendout_goes_and_a_cold_snap_as_sharp_stays(tmp_path, builder_for):
    weather = daily_weather("2020-01-01").assign(tmax=60.0, tmin=50.0).set_index("date")
    sendout = pd.Series(1000 + 30 * np.sin(np.arange(len(weather))), weather.index, name="sendout_dth")
    weather.loc["2021-01-10":"2021-01-11"] -= 35
    sendout["2021-01-10":"2021-01-11"] *= 2.2
    bad = pd.to_datetime(["2020-03-03", "2020-12-12", "2021-02-02", "2021-05-05"])
    sendout[bad] *= [5, 2, 0.2, 1000]
    write_study(tmp_path, 'fuel = "gas"', weather=weather.reset_index(), sendout=sendout.reset_index())
    assert sendout.index.difference(builder_for(tmp_path).table("input_sendout")["date"]).tolist() == bad.tolist()


def test_real_sendout_loses_only_its_one_bad_day(shared, builder_for):
    days = builder_for(shared / "world/gb_gas").table("input_sendout")["date"]
    assert (len(days), pd.Timestamp("2021-04-23") in set(days)) == (2043, False)


EARLIER = pd.DataFrame({"month": pd.period_range("2018-01", "2020-12", freq="M")})


def test_short_zones_are_carried_back_at_their_share_of_the_systems_energy(tmp_path, builder_for):
    load = zones(flat_hours("2021-01-01", "2021-04-05", 300), flat_hours("2021-01-01", "2021-04-05", 100))
    system = EARLIER.assign(energy_mwh=200_000 + 1000 * EARLIER.index)
    builder = builder_for(write_study(tmp_path, sales=None, hourly_load=load, system=system))
    sales = builder.table("input_sales").set_index(["month", "company"])["sales_mwh"]
    assert sales["2018-02-01"].tolist() == pytest.approx([201_000 * 3 / 4, 201_000 / 4], rel=1e-4)
    assert "from 2018-01 to 2020-12 is estimated from the system's energy" in said(builder, "energy_assumed")


@pytest.mark.parametrize(("measured", "months"), [(12, 36), (24, 24)])
def test_short_energy_is_carried_back_at_each_months_load_factor(tmp_path, measured, months):
    """The load factor is 50% in February and 80% otherwise."""
    system, dates = EARLIER.assign(peak_mw=100 + EARLIER.index), EARLIER["month"].dt
    true = system["peak_mw"] * 24 * dates.days_in_month * np.where(dates.month == 2, 0.5, 0.8)
    write_study(tmp_path, sales=None, system=system.assign(energy_mwh=true.tail(measured)))
    assert loadplan.read(tmp_path, "sales")["sales_mwh"].tolist() == pytest.approx(true.tail(months).tolist())


def test_peaks_that_end_where_the_hours_begin_take_the_hours_load_factor(tmp_path):
    write_study(tmp_path, sales=None, hourly_load=FILE, system=EARLIER.assign(peak_mw=100 + EARLIER.index))
    january = LOAD[LOAD.index.month == 1]
    expected = 100 * 744 * january.mean() / january.max()
    assert loadplan.read(tmp_path, "sales")["sales_mwh"][0] == pytest.approx(expected, rel=1e-4)


def test_a_short_history_is_laid_to_the_file_that_the_study_has(tmp_path, builder_for):
    with pytest.raises(loadplan.StudyError, match=r"^inputs/hourly_load.csv has") as refused:
        builder_for(write_study(tmp_path, sales=None, hourly_load=FILE)).table("class_forecast")
    assert "inputs/sales.csv" not in {finding.file for finding in refused.value.findings}
