import numpy as np
import pandas as pd
import pytest
from tests.studies import daily_weather, monthly_sales, write_study
from tests.weather.cases import codes, read_schedule

from loadplan.engine.graph import graph
from loadplan_assets.libraries.station_weather.by_class import class_weather, system_daily
from loadplan_assets.weather import checks
from loadplan_assets.weather.bases import needed_bases
from loadplan_schemas.findings import StudyError

WEATHER = daily_weather(last="2022-03-15")
TAVG = WEATHER.set_index("date").mean(axis=1)
HEATING = (65 - TAVG).clip(0)
SCENARIOS = """
[weather]
billing_weight = 0.5
[scenarios.actual]
forecast.weather = "actual"
[scenarios.recent]
weather.normal_years = [2019, 2020]
[scenarios.smoothed]
weather.normals = "smoothed"
[scenarios.ranked]
weather.normals = "rank_and_average"
[scenarios.warming]
weather.warming_per_decade = {warming}
[scenarios.replay]
weather = {{ replay_year = 2015, shift_days = -3 }}
[scenarios.simulated]
weather.simulation_seed = 4
"""


def system(builder, table="forecast_degree_days", scenario="base"):
    return class_weather(builder.table(table, scenario), builder.table("station_weights"), "", "")


def normal_hdd(month, years=range(2008, 2022)):
    return np.mean([HEATING[f"{year}-{month:02}"].sum() for year in years])


@pytest.fixture(scope="module")
def builder(builder_for, tmp_path_factory):
    folder = tmp_path_factory.mktemp("fahrenheit")
    return builder_for(write_study(folder, SCENARIOS.format(warming=1.8), hourly=True, weather=WEATHER))


@pytest.fixture(scope="module")
def celsius(builder_for, tmp_path_factory):
    weather = WEATHER.assign(tmax=(WEATHER["tmax"] - 32) / 1.8, tmin=(WEATHER["tmin"] - 32) / 1.8)
    folder = write_study(
        tmp_path_factory.mktemp("celsius"), SCENARIOS.format(warming=1.0), hourly=True, weather=weather
    )
    settings = folder / "study.toml"
    settings.write_text(settings.read_text().replace('"F"', '"C"'))
    return builder_for(folder)


def test_history_is_observed_and_the_forecast_normal(builder):
    table = system(builder)
    assert (table.index[0], table.index[-1]) == (pd.Timestamp("2012-01-01"), pd.Timestamp("2024-12-01"))
    assert table.loc["2021-12-01", "hdd_65"] == pytest.approx(HEATING["2021-11":"2021-12"].sum() / 2)
    assert table.loc["2022-01-01", "hdd_65"] == pytest.approx((HEATING["2021-12"].sum() + normal_hdd(1)) / 2)
    assert table.loc["2023-04-01", "calendar_hdd_65"] == pytest.approx(normal_hdd(4))
    assert system(builder, "normal_degree_days").loc["2016-04-01", "calendar_hdd_65"] == pytest.approx(normal_hdd(4))
    assert (
        system(builder, "billing_degree_days").index[[0, -1]].tolist()
        == pd.to_datetime(["2008-01", "2021-12"]).tolist()
    )
    assert builder.table("normal_years")["year"].tolist() == list(range(2008, 2022))


def test_actual_weather_runs_as_far_as_it_goes(builder):
    table, days = system(builder, scenario="actual"), builder.table("forecast_daily_weather", "actual")
    late_march = np.mean([HEATING[f"{year}-03-16" : f"{year}-03-31"].sum() for year in range(2008, 2022)])
    expected = [HEATING["2022-02"].sum(), HEATING["2022-03"].sum() + late_march, normal_hdd(4)]
    assert table.loc["2022-02":"2022-04", "calendar_hdd_65"].tolist() == pytest.approx(expected)
    assert table.loc["2022-02-01", "max_hd_65"] == HEATING["2022-02"].max()
    assert days.loc[days["observed"], "tavg"].tolist() == TAVG["2022":].tolist()


def test_a_scenario_chooses_its_own_normals(builder):
    april = {
        name: system(builder, scenario=name).loc["2023-04-01", "calendar_hdd_65"]
        for name in ("recent", "smoothed", "ranked", "warming", "replay")
    }
    warmed = [(65 - TAVG[f"{year}-04"] - 0.18 * (2023 - year)).clip(0).sum() for year in range(2008, 2022)]
    assert april == pytest.approx(
        {
            "recent": normal_hdd(4, [2019, 2020]),
            "smoothed": round(normal_hdd(4)),
            "ranked": normal_hdd(4),
            "warming": np.mean(warmed),
            "replay": HEATING["2015-04-04":"2015-05-03"].sum(),
        }
    )


def test_simulated_degree_days_are_those_of_the_simulated_days(builder):
    days = system_daily(builder.table("forecast_daily_weather", "simulated"), builder.table("station_weights"))
    expected = (65 - days["tavg"]).clip(0).resample("MS").sum()
    np.testing.assert_allclose(system(builder, scenario="simulated").loc["2022":, "calendar_hdd_65"], expected)
    assert expected["2022-01-01"] != expected["2023-01-01"]


@pytest.mark.parametrize("scenario", ["base", "actual", "smoothed", "ranked", "warming", "replay", "simulated"])
def test_celsius_gives_the_same_weather(builder, celsius, scenario):
    tables = [system(study, scenario=scenario) for study in (builder, celsius)]
    for measure in ("hdd", "cdd", "max_hd", "max_cd3"):
        np.testing.assert_allclose(tables[0][f"{measure}_65"], 1.8 * tables[1][f"{measure}_18.3333"], atol=0.01)
    assert "hdd_18" in tables[1]
    for name, column in (("forecast_daily_weather", "tmax"), ("forecast_hourly_temperature", "temperature")):
        expected = builder.table(name, scenario)[column]
        np.testing.assert_allclose(celsius.table(name, scenario)[column] * 1.8 + 32, expected, atol=1e-6)


def test_weather_after_the_origin_changes_nothing_under_normal_weather(builder, builder_for, tmp_path):
    settings = "[weather]\nbilling_weight = 0.5"
    shorter = builder_for(write_study(tmp_path, settings, hourly=True, weather=WEATHER[WEATHER["date"] < "2022"]))
    for name in ("billing_degree_days", "normal_weather", "forecast_degree_days", "forecast_hourly_temperature"):
        pd.testing.assert_frame_equal(shorter.table(name), builder.table(name))


def test_an_origin_in_midyear_with_daily_means_only(builder_for, tmp_path):
    files = {"weather": TAVG.rename("tavg").reset_index(), "sales": monthly_sales(WEATHER, last="2021-06")}
    builder = builder_for(write_study(tmp_path, hourly=True, **files))
    assert system(builder).loc["2021-10-01", "calendar_hdd_65"] == pytest.approx(normal_hdd(10, range(2008, 2021)))
    hours = builder.table("forecast_hourly_temperature")
    assert hours["hour_start_utc"].iloc[0] == pd.Timestamp("2021-07-01 04:00Z")


def test_stations_are_weighted_by_class(builder_for, tmp_path):
    colder = WEATHER.assign(station="hill", tmax=WEATHER["tmax"] - 10, tmin=WEATHER["tmin"] - 10)
    settings = """
[weather]
billing_weight = 0.5
stations = { town = 3, hill = 1 }
class_stations.residential = { hill = 1 }
[sales]
calendar_classes = ["commercial"]
"""
    builder = builder_for(write_study(tmp_path, settings, weather=pd.concat([WEATHER.assign(station="town"), colder])))
    degree_days, weights = builder.table("billing_degree_days"), builder.table("station_weights")
    homes, shops = (
        class_weather(degree_days, weights, "", name).loc["2021-02-01"] for name in ("residential", "commercial")
    )
    town = HEATING["2021-02"].sum()
    assert (homes["calendar_hdd_65"], homes["billing_days"]) == (town + 280, 29.5)
    assert (shops["hdd_65"], shops["billing_days"]) == (town + 70, 28)
    np.testing.assert_allclose(system_daily(builder.table("daily_weather"), weights)["tmax"], WEATHER["tmax"] - 2.5)


def test_a_partial_read_schedule_is_extended_both_ways(builder_for, tmp_path):
    builder = builder_for(write_study(tmp_path, read_schedule=read_schedule("2019-01", "2020-12", cycles=2)))
    table = system(builder)
    expected = (HEATING["2016-01-06":"2016-02-05"].sum() + HEATING["2016-01-14":"2016-02-13"].sum()) / 2
    assert table.loc["2016-02-01", "hdd_65"] == pytest.approx(expected)
    assert table.loc["2024", "billing_days"].sum() == 366
    assert builder.table("cycle_periods")["end"].max() == pd.Timestamp("2024-12-13")
    assert "read_schedule_extended" in codes(builder)


def test_the_billing_weight_is_recovered_from_sales(builder_for, tmp_path):
    sales = monthly_sales(WEATHER)
    sales["sales_mwh"] = 0.7 * sales["sales_mwh"] + 0.3 * sales.groupby("class")["sales_mwh"].shift()
    builder = builder_for(write_study(tmp_path, '[weather]\nbilling_weight = "estimated"', sales=sales.dropna()))
    assert builder.table("forecast_billing_calendar")["weight"].iloc[0] == pytest.approx(0.7, abs=0.04)


def test_bases_are_found_in_terms_and_settings():
    sections = {
        "classes.homes": {"terms": ["HDD(57, 0.7) * calendar_cdd( 72.5 )", "lag(max_hd(-5), 1)", "fourier(3)"]},
        "sae": {"heating_base": 58, "base_year": 2015, "cooling_base": None},
    }
    assert set(needed_bases([62], sections, "F")) - set(range(40, 85, 5)) == {57, 72.5, -5, 58, 62}


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("stations = { staton = 1 }", 'Did you mean "station"'),
        ("stations = { station = 0 }", "above 0"),
        ("class_stations.residental = { station = 1 }", 'Did you mean "residential"'),
        ("bases = [650]", "650 °F cannot be"),
        ("billing_weight = 75", "from 0 to 1"),
        ("normal_years = [2020, 2010]", r"\[2010, 2020\]"),
        ("replay_year = 1990", "nearest whole year is 2008"),
        ("shift_days = 3", "Set replay_year"),
        ("replay_year = 2015\nsimulation_seed = 1", "Keep one"),
        ('hourly_normals = "rank_and_average"', "forecasts no hours"),
    ],
)
def test_a_wrong_setting_is_refused(builder_for, tmp_path, setting, message):
    with pytest.raises(StudyError, match=message):
        builder = builder_for(write_study(tmp_path, f"[weather]\n{setting}"))
        for name in ("forecast_degree_days", "forecast_hourly_temperature"):
            builder.table(name)


def test_the_checks_fail_on_wrong_tables(builder):
    daily, degree_days = builder.table("daily_weather"), builder.table("billing_degree_days")
    assert not checks.no_day_is_missing(daily.drop(index=9)).passed
    assert not checks.weights_sum_to_one(builder.table("station_weights").assign(weight=0.9)).passed
    assert not checks.degree_days_match_temperatures(degree_days, daily.assign(tavg=daily["tavg"] + 0.01)).passed
    assert not checks.no_hour_is_missing(builder.table("hourly_temperature").drop(index=9)).passed


def test_kentucky_fills_louisvilles_missing_years(builder_for, shared):
    daily = builder_for(shared / "studies" / "kentucky").table("daily_weather")
    fills = daily[daily["filled_from"] == "lexington"]
    assert set(fills["station"]) == {"louisville"}
    assert len(fills) > 3650


def test_a_cold_night_with_no_high_is_kept(builder_for, tmp_path):
    weather = WEATHER.copy()
    weather.loc[weather["date"] == "2019-01-21", ["tmax", "tmin"]] = [np.nan, -30]
    day = builder_for(write_study(tmp_path, weather=weather)).table("daily_weather").set_index("date").loc["2019-01-21"]
    assert (day["tmin"], day["tavg"]) == pytest.approx((-30, -21))
    assert day["filled_from"] == "normals"


def test_weather_too_short_for_sales_is_refused_once(builder_for, tmp_path):
    builder = builder_for(write_study(tmp_path, weather=WEATHER[WEATHER["date"] < "2017"]))
    (failure,) = builder.build_all(graph().producer[name] for name in ("daily_weather", "weather_coverage"))
    assert [finding.code for finding in failure.findings] == ["weather_ends_early"]
