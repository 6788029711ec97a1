import numpy as np
import pandas as pd
import pytest

from loadplan_assets.forecast.peaks.net import peaks_of_hours, peaks_of_months
from loadplan_assets.history.peaks import monthly_peaks, temperature_at
from loadplan_assets.libraries.calendar.timeline import hours_between, months_between
from loadplan_assets.peak.floor import above_mean_load
from loadplan_schemas.columns import empty
from loadplan_schemas.findings import Findings, StudyError
from loadplan_schemas.tables.layers import GROSS_LOAD, PEAK_ADD_BACK
from loadplan_schemas.tables.peak import INPUT_SENDOUT, INPUT_SYSTEM

ZONE = "America/New_York"
JUNE, JULY, AUGUST = pd.to_datetime(["2020-06", "2020-07", "2020-08"])


def at(clock):
    return pd.Timestamp(clock, tz=ZONE)


def flat_hours(**columns):
    return pd.DataFrame(columns, hours_between(JUNE, AUGUST, ZONE))


def system(**columns):
    blank = {"peak_date": pd.NaT, "peak_hour": np.nan, "censored": False}
    return pd.DataFrame(blank | columns)


def peaks_of(load=None, sendout=None, reported=None, add_back=None, fuel="electric"):
    schemas = (GROSS_LOAD, INPUT_SENDOUT, INPUT_SYSTEM, PEAK_ADD_BACK)
    given = zip((load, sendout, reported, add_back), schemas, strict=True)
    tables, findings = [empty(schema) if table is None else table for table, schema in given], Findings()
    peaks = monthly_peaks(*tables, AUGUST, ZONE, fuel, findings)
    findings.raise_errors()
    return peaks, [finding.code for finding in findings]


def test_gross_and_metered_peaks_have_their_own_hours():
    load = flat_hours(load_mw=100.0, metered_mw=100.0)
    load.loc[at("2020-07-09 14:00")] = 180, 140
    load.loc[at("2020-07-31 23:00")] = 150, 150
    july = peaks_of(load.reset_index())[0].loc[JULY]
    assert (july["peak_mw"], july["date"].day, july["hour_ending"]) == (180, 9, 15)
    assert (july["metered_mw"], july["metered_date"].day, july["metered_hour_ending"]) == (150, 31, 24)


def test_a_part_month_is_left_out_unless_its_peak_is_reported():
    load = flat_hours(load_mw=100.0, metered_mw=100.0)[at("2020-06-20") : at("2020-08-10")].reset_index()
    peaks, codes = peaks_of(load, reported=system(month=[JUNE, JULY], peak_mw=[130.0, 999.0]))
    assert peaks["peak_mw"].to_dict() == {JUNE: 130, JULY: 100}
    assert codes == ["peak_part_months"]


def test_reported_peaks_are_made_gross_and_end_at_the_origin():
    reported = system(month=[JULY, pd.Timestamp("2020-09")], peak_mw=[130.0, 140.0])
    peaks, _ = peaks_of(reported=reported, add_back=pd.DataFrame({"month": [JULY], "peak_mw": [7.0]}))
    assert peaks[["peak_mw", "metered_mw"]].to_numpy().tolist() == [[137, 130]]


def test_a_peak_dated_outside_its_month_is_refused():
    with pytest.raises(StudyError, match="2020-07 is dated 2020-08-01"):
        peaks_of(reported=system(month=[JULY], peak_mw=[1.0], peak_date=[AUGUST]))


def test_sendout_gives_the_peak_day_and_curtailment_censors_its_month():
    dates = pd.date_range(JUNE, "2020-07-31")
    sendout = pd.DataFrame({"date": dates, "sendout_mwh": dates.day * 1.0, "censored": dates == "2020-07-04"})
    peaks, _ = peaks_of(sendout=sendout, fuel="gas")
    assert peaks[["peak_mw", "censored"]].to_numpy().tolist() == [[30, False], [31, True]]
    with pytest.raises(StudyError, match='fuel = "gas"'):
        peaks_of(sendout=sendout)


def test_temperature_is_that_of_the_hour_ending():
    hours = flat_hours(temperature=70.0)
    hours.loc[at("2020-07-09 14:00")] = 95
    peaks = pd.DataFrame({"date": pd.to_datetime(["2020-07-09"] * 2), "hour_ending": [15, np.nan]})
    np.testing.assert_equal(temperature_at(peaks, hours.reset_index(), ZONE), [95, np.nan])


def test_solar_moves_the_net_peak_to_the_evening():
    hours = flat_hours(load_mw=100.0, gross_mw=100.0, solar_mw=0.0)
    hours.loc[at("2020-07-09 14:00")] = 140, 180, -40
    hours.loc[at("2020-07-09 19:00")] = 160, 162, -2
    temperature = flat_hours(temperature=80.0).reset_index()
    july = peaks_of_hours(hours.reset_index(), temperature, months_between(JUNE, AUGUST), ZONE).iloc[1]
    assert july[["peak_mw", "gross_mw", "solar_mw", "hour_ending", "temperature"]].tolist() == [160, 162, -2, 20, 80]


def test_without_hours_layers_add_to_the_gross_peak():
    gross = pd.DataFrame({"month": [JUNE, JULY], "peak_mw": [100.0, 120.0]})
    layers = pd.DataFrame({"month": [JULY, JULY], "layer": ["solar", "vehicles"], "peak_mw": [-5.0, 8.0]})
    assert peaks_of_months(gross, layers)["peak_mw"].tolist() == [100, 123]


def test_a_peak_below_mean_load_is_raised_and_reported():
    energy, findings = pd.DataFrame({"month": [JUNE, JULY], "energy_mwh": [98.0 * 720, 98.0 * 744]}), Findings()
    peaks = above_mean_load(pd.Series({JUNE: 90.0, JULY: 150.0}), energy, ZONE, "electric", findings)
    assert peaks["peak_mw"].tolist() == pytest.approx([100, 150])
    assert [finding.code for finding in findings] == ["peak_below_mean_load"]
