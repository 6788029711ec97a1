import numpy as np
import pandas as pd
import pytest
from tests.studies import daily_weather, hourly_load, write_study
from tests.weather.cases import codes, dates, from_means, readings

from loadplan_assets.libraries.station_weather.by_class import system_weights
from loadplan_assets.libraries.station_weather.days import Days
from loadplan_assets.weather.diurnal import drawn_hours
from loadplan_assets.weather.hours import site_of, with_readings

YEAR = dates("2021-01-01", "2021-12-31")
STEADY = np.tile([50.0, 60.0, 40.0], (365, 1))


def hourly(builder, name, scenario="base"):
    """By local standard time."""
    table = builder.table(name, scenario)
    return table["temperature"].set_axis(table["hour_start_utc"].dt.tz_localize(None) - pd.Timedelta(hours=5))


@pytest.fixture(scope="module")
def station():
    """An hourly station that is 3 degrees warmer than the daily one, from 2020 to the middle of 2022."""
    days = daily_weather(last="2022-12-31").set_index("date").loc["2020":"2022-06"]
    swing = 9 * np.cos(2 * np.pi * (np.arange(24) - 14) / 24)
    values = days.mean(axis=1).to_numpy()[:, None] + 3 + swing
    return pd.Series(values.ravel(), pd.date_range("2020-01-01", periods=values.size, freq="h")).round(2)


@pytest.fixture(scope="module")
def builder(builder_for, tmp_path_factory, station):
    ends = (station.index + pd.Timedelta(hours=6)).strftime("%Y-%m-%dT%H:%MZ")
    scenarios = """
[scenarios.actual]
forecast.weather = "actual"
[scenarios.ranked]
weather.hourly_normals = "rank_and_average"
[scenarios.replay]
weather = { replay_year = 2021, shift_days = 2 }
"""
    files = {
        "weather": daily_weather(last="2022-12-31"),
        "hourly_weather": pd.DataFrame({"hour_ending_utc": ends, "temperature": station.to_numpy()}),
    }
    return builder_for(write_study(tmp_path_factory.mktemp("hours"), scenarios, hourly=True, **files))


def test_steady_days_run_from_the_low_at_sunrise_to_the_high_in_the_afternoon():
    hours = drawn_hours(YEAR, STEADY, False, 18)
    np.testing.assert_allclose(hours.max(axis=1), 60, atol=0.2)
    np.testing.assert_allclose(hours.min(axis=1), 40, atol=0.7)
    assert set(hours.argmax(axis=1)) == {14}
    assert (hours[171].argmin(), hours[354].argmin()) == (4, 7)
    assert drawn_hours(YEAR, STEADY, True, 18)[354].argmin() == 4


def test_means_alone_get_the_usual_range():
    hours = drawn_hours(YEAR, STEADY * [1, np.nan, np.nan], False, 18)
    assert (hours.min(), hours.mean(), hours.max()) == pytest.approx((41, 50, 59), abs=0.3)


def test_the_hemisphere_is_read_from_the_weather():
    north = readings().set_index("date")["tavg"]
    sites = [
        site_of(Days.from_table(from_means(tavg)), np.ones(1), "Australia/Sydney", "F") for tavg in (north, 100 - north)
    ]
    assert [site.southern for site in sites] == [False, True]
    assert sites[1].utc_offset == pd.Timedelta(hours=10)


def test_a_short_gap_meets_the_readings_beside_it():
    observed = np.full((3, 24), 10.0)
    observed[0, 5], observed[1:] = np.nan, np.nan
    hours = with_readings(np.zeros((3, 24)), observed).ravel()
    assert hours[[5, 24, 71]] == pytest.approx([10, 10, 0], abs=0.01)


def test_history_is_observed_where_it_can_be_and_drawn_on_the_same_footing(builder, station):
    past = hourly(builder, "hourly_temperature")
    assert (past.index[0], past.index[-1]) == (pd.Timestamp("2008-01-01"), pd.Timestamp("2021-12-31 23:00"))
    np.testing.assert_allclose(past["2020":], station[:"2021"])
    daily_mean = daily_weather(last="2019-12-31")[["tmax", "tmin"]].mean(axis=None)
    assert past[:"2019"].mean() == pytest.approx(daily_mean + 3, abs=0.1)
    assert "hours_drawn" in codes(builder)


@pytest.mark.parametrize("scenario", ["base", "ranked"])
def test_normal_hours_reach_the_typical_extremes(builder, scenario):
    past, future = hourly(builder, "hourly_temperature"), hourly(builder, "forecast_hourly_temperature", scenario)
    assert len(future) == 24 * (365 + 365 + 366)
    for statistic in ("min", "mean", "max"):
        expected = np.mean([past[f"{year}-07"].agg(statistic) for year in range(2008, 2022)])
        assert future["2023-07"].agg(statistic) == pytest.approx(expected)


def test_normal_hours_do_not_jump(builder):
    assert hourly(builder, "forecast_hourly_temperature").diff().abs().max() < 8


def test_ranked_hours_fall_by_their_average_rank(builder):
    past, future = hourly(builder, "hourly_temperature"), hourly(builder, "forecast_hourly_temperature", "ranked")
    ranks = np.mean([past[f"{year}-01"].rank().to_numpy() for year in range(2008, 2022)], axis=0)
    assert np.corrcoef(ranks.argsort().argsort(), future["2023-01"].rank())[0, 1] > 0.9999


def test_actual_hours_are_readings_then_drawn_days_then_normal(builder, station):
    actual, normal = (hourly(builder, "forecast_hourly_temperature", name) for name in ("actual", "base"))
    np.testing.assert_allclose(actual[:"2022-06"], station["2022":])
    days = daily_weather(last="2022-12-31").set_index("date").loc["2022-07":].mean(axis=1)
    assert np.abs(actual["2022-07":"2022-12"].resample("D").mean() - days - 3).mean() < 1.5
    np.testing.assert_allclose(actual["2023-02":], normal["2023-02":])


def test_a_replay_repeats_the_observed_hours(builder, station):
    replay = hourly(builder, "forecast_hourly_temperature", "replay")
    np.testing.assert_allclose(replay["2023-03-03":"2023-12-31"], station["2021-03-01":"2021-12-29"])


def test_a_study_with_nothing_hourly_has_no_hours(builder_for, tmp_path):
    assert builder_for(write_study(tmp_path)).table("forecast_hourly_temperature").empty


def test_load_from_before_the_weather_is_reported(builder_for, tmp_path):
    weather = daily_weather()
    load = hourly_load(weather, "2012-12-01", "2013-01-31")
    builder = builder_for(write_study(tmp_path, weather=weather[weather["date"] >= "2013"], hourly_load=load))
    assert hourly(builder, "hourly_temperature").index[0] == pd.Timestamp("2012-12-01")
    assert "hours_before_weather" in codes(builder)


@pytest.mark.parametrize("name", ["vermont", "massachusetts"])
def test_drawn_hours_are_nearer_the_observed_than_a_cosine(builder_for, shared, name):
    builder = builder_for(shared / "studies" / name)
    days = Days.from_table(builder.table("daily_weather")).between("2008", "2019")
    weights = system_weights(builder.table("station_weights"), days.stations)
    site = site_of(days, weights, "America/New_York", "F")
    observed, (mean, high, low) = (
        site.readings(builder.table("input_hourly_weather"), days.dates),
        days.weighted(weights).T,
    )
    cosine = mean[:, None] + np.outer((high - low) / 2, np.cos(2 * np.pi * (np.arange(24) - 15) / 24))
    errors = [np.sqrt(np.nanmean((hours - observed) ** 2)) for hours in (site.drawn(days), cosine)]
    print(f"{name}: drawn {errors[0]:.2f} °F, cosine {errors[1]:.2f} °F")
    assert errors[0] < 0.75 * errors[1]
