"""Humidity and wind reach the hours and the peak, where a synthetic utility responds to them."""

import numpy as np
import pandas as pd
import pytest
from tests import studies
from tests.weather.test_felt import airy, airy_weather, felt_by_hand  # noqa: F401

WEATHER = airy_weather()


def test_the_hours_follow_humidity_and_leave_out_wind(builder_for, tmp_path):
    load = studies.hourly_load(WEATHER, first="2019-01-01")
    starts = pd.DatetimeIndex(load["hour_ending_utc"]).tz_convert("America/New_York") - pd.Timedelta(hours=1)
    muggy = felt_by_hand(WEATHER)["cdd_thi"][starts.tz_localize(None).normalize()].to_numpy()
    load["load_mw"] += 10 * muggy
    sales = studies.monthly_sales(WEATHER, last="2020-12")
    errors = {}
    for name, weather in {"airy": WEATHER, "plain": WEATHER[["date", "tmax", "tmin"]]}.items():
        study = studies.write_study(tmp_path / name, end_year=2021, weather=weather, sales=sales, hourly_load=load)
        with (study / "study.toml").open("a") as file:
            file.write('weather = "actual"\n')
        builder = builder_for(study)
        miss = builder.table("hourly_shape")["load_mw"].to_numpy() / load["load_mw"].to_numpy()[-8760:] - 1
        errors[name] = np.abs(miss[muggy[-8760:] > 0]).mean()
        assert not builder.table("hourly_coefficients")["term"].str.contains("wind").any()
    assert errors["airy"] < 0.7 * errors["plain"]


def test_normal_weather_has_normal_humidity_and_wind_too(airy):  # noqa: F811
    base, replayed = (airy.table("normal_class_forecast", name)["calendar_mwh"] for name in ("base", "again"))
    assert replayed.tolist() == pytest.approx(base.tolist(), rel=0.005)


@pytest.mark.parametrize("feels_wind", [True, False])
def test_the_gas_peak_day_takes_wind_only_if_sendout_does(builder_for, tmp_path, feels_wind):
    degrees = felt_by_hand(WEATHER if feels_wind else WEATHER.assign(wind_mph=8))["hdd_wind"]
    truth = 20_000 + 2_500 * degrees
    sendout = (truth * np.random.default_rng(4).normal(1, 0.01, len(truth)))["2015":].round().rename("sendout_dth")
    sales = sendout.resample("MS").sum().rename("sales_dth").rename_axis("month").reset_index()
    files = {"sendout": sendout.reset_index(), "sales": sales.assign(**{"class": "firm"}), "economics": None}
    builder = builder_for(studies.write_study(tmp_path, 'fuel = "gas"', weather=WEATHER, **files))
    assert builder.table("peak_model_coefficients")["term"].str.contains("wind_var").any() == feels_wind
    peaks = truth.resample("MS").max()
    assert builder.table("gross_peak")["peak_mw"][0] == pytest.approx(peaks[peaks.index.month == 1].mean(), rel=0.02)
