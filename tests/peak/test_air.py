"""Humidity and wind reach the hours and the peak, where a synthetic utility responds to them."""

import numpy as np
import pandas as pd
import pytest
from tests import studies
from tests.weather.test_felt import airy, airy_weather, felt_by_hand  # noqa: F401

from loadplan_assets.peak.methods import fitted_model
from loadplan_schemas.findings import Findings, StudyError
from loadplan_schemas.settings.peak import PeakSettings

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


def test_a_default_leaves_out_the_terms_that_it_cannot_estimate():
    """Only one peak came on a warm day, so its humidity cannot be told from its heat."""
    months, random = pd.date_range("2015-01", periods=60, freq="MS", name="month"), np.random.default_rng(0)
    warm, (heat, wind, noise) = 1.0 * (months == "2016-07"), random.uniform(0, 30, (3, 60))
    series = {"heat_var": heat, "wind_var": wind, "cool_var": 5 * warm, "humidity_var": -warm}
    variables = pd.DataFrame({"normal_load": 100.0, "base_var": 100.0, **series}, months)
    peaks = pd.DataFrame(
        {"month": months, "peak_mw": 100 + 2 * heat + wind + 10 * warm + noise / 100, "censored": False}
    )

    def slopes(**settings):
        model = fitted_model("monthly", PeakSettings(**settings), peaks, variables, pd.DataFrame(), "F", Findings())
        return model.coefficients.filter(regex="^(heat|cool|wind|humidity)").rename(lambda term: term.split("_")[0])

    assert slopes().to_dict() == pytest.approx({"heat": 2, "cool": 2, "wind": 1}, abs=0.1)
    assert slopes(exclude=["2016-07"]).to_dict() == pytest.approx({"heat": 2, "wind": 1}, abs=0.1)
    with pytest.raises(StudyError, match="collinear"):
        slopes(terms=["cool_var", "humidity_var"])


def test_years_with_no_readings_are_as_muggy_and_windy_as_the_rest(builder_for, tmp_path):
    """Each day's air is a coin's toss, so a month's worst day is nearly always a muggy or a windy one."""
    weather = studies.daily_weather(first="2002-01-01")
    heads = np.random.default_rng(7).random(len(weather)) < 0.5
    weather = weather.assign(humidity=np.where(heads, 95, 25), wind_mph=np.where(heads, 28, 8))
    worst = felt_by_hand(weather).resample("MS").max()
    worst = worst.groupby(worst.index.month).mean()
    load = studies.hourly_load(weather, first="2018-01-01")
    starts = pd.DatetimeIndex(load["hour_ending_utc"]).tz_convert("America/New_York") - pd.Timedelta(hours=1)
    muggy = felt_by_hand(weather)["cdd_thi"][starts.tz_localize(None).normalize()].to_numpy()
    load["load_mw"] = 500 + 40 * muggy + np.random.default_rng(8).normal(0, 2, len(load))
    short = weather.assign(**weather[["humidity", "wind_mph"]][weather["date"] >= "2020"])
    builder = builder_for(studies.write_study(tmp_path, weather=short, hourly_load=load, sales=None, economics=None))

    days = builder.table("forecast_daily_weather").set_index("date")
    assert 65 - days.loc["2023-01", "wind_tavg"].min() == pytest.approx(worst["hdd_wind"][1], rel=0.04)
    january = builder.table("peak_weather_normals").iloc[0]
    assert 65 - january["peak_tavg"] + january["peak_wind"] == pytest.approx(worst["hdd_wind"][1], rel=0.04)
    july = builder.table("gross_peak").set_index("month")["peak_mw"]["2022-07-01"]
    assert july == pytest.approx(500 + 40 * worst["cdd_thi"][7], rel=0.04)
    fitted_to = builder.table("daily_weather").set_index("date").loc[:"2019", "humidity"]
    assert fitted_to.std() < 10
