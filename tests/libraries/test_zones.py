"""Time zones come from the tzdata package, and the sun stays put when the clocks stop changing."""

import os
import subprocess
import sys
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest
from tests import studies

from loadplan_schemas.zones import day_starts, in_utc, local_clock, standard_time, zone

HOURS = pd.date_range("2019-01-01", "2041-01-01", freq="7h", tz="UTC")


@pytest.mark.parametrize("name", ["America/Vancouver", "America/Havana", "Australia/Lord_Howe", "Africa/Casablanca"])
def test_conversions_agree_with_pandas(name):
    assert local_clock(HOURS, name).equals(HOURS.tz_convert(zone(name)).tz_localize(None))
    wall = HOURS.tz_localize(None)
    for first in (True, False, None):
        ambiguous = "NaT" if first is None else np.full(len(wall), first)
        expected = wall.tz_localize(zone(name), ambiguous=ambiguous, nonexistent="NaT")
        assert in_utc(wall, name, first).equals(expected.tz_convert("UTC"))


def test_a_day_that_skips_midnight_starts_at_one():
    assert day_starts(pd.DatetimeIndex(["2021-03-14"]), "America/Havana")[0] == pd.Timestamp("2021-03-14 05:00Z")


def test_standard_time_is_the_last_winter_time():
    zones = {"America/Whitehorse": -8, "America/Edmonton": -7, "America/Phoenix": -7, "Australia/Sydney": 10}
    assert {name: standard_time(name) / pd.Timedelta(hours=1) for name in zones} == zones


def test_the_systems_zone_files_are_neither_read_nor_hidden_from_a_host(tmp_path, builder_for):
    study = studies.write_study(
        tmp_path / "study", "[layers.solar]\ncapacity_mw = { 2021 = 0, 2022 = 30 }", hourly=True, end_year=2022
    )
    (tmp_path / "America").mkdir()
    (tmp_path / "America/New_York").write_bytes(files("tzdata.zoneinfo").joinpath("Asia/Tokyo").read_bytes())
    program = (
        "import datetime, sys, zoneinfo, loadplan\n"
        "peaks = loadplan.run(sys.argv[1])['net_peak']\n"
        "print(peaks.peak_mw.sum(), peaks.hour_ending.sum(), peaks.temperature.sum())\n"
        "print(datetime.datetime(2022, 1, 1, tzinfo=zoneinfo.ZoneInfo('America/New_York')).utcoffset())"
    )
    environment = os.environ | {"PYTHONTZPATH": str(tmp_path)}
    printed = subprocess.check_output([sys.executable, "-c", program, study], env=environment, text=True)
    *totals, hosts_offset = printed.split()[-4:]
    expected = builder_for(study).table("net_peak")[["peak_mw", "hour_ending", "temperature"]].sum()
    assert list(map(float, totals)) == pytest.approx(expected.tolist())
    assert hosts_offset == "9:00:00"


def test_the_peak_does_not_step_when_the_clocks_stop_changing(tmp_path, builder_for):
    """The synthetic load follows the clock in New York, so Yukon's is three hours later."""
    weather = studies.daily_weather()
    load = studies.hourly_load(weather, first="2017-01-01", last="2018-12-31")
    load["hour_ending_utc"] = pd.to_datetime(load["hour_ending_utc"]) + pd.Timedelta(hours=3)
    files = {"sales": studies.monthly_sales(weather, last="2018-12"), "hourly_load": load}
    study = studies.write_study(tmp_path, "[layers.solar]\ncapacity_mw = { 2018 = 0, 2019 = 30 }", **files)
    settings = study / "study.toml"
    settings.write_text(settings.read_text().replace("New_York", "Whitehorse"))
    builder = builder_for(study)
    solar = builder.table("hourly_forecast").set_index("hour_start_utc")["solar_mw"]
    assert solar["2020-07-15"].tolist() == pytest.approx(solar["2023-07-15"].tolist())
    peaks = builder.table("net_peak").set_index("month")["peak_mw"]
    assert peaks[peaks.index.month == 7]["2020":].pct_change().diff().abs().max() < 0.004
