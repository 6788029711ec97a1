from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from loadplan_assets.forecast.peaks.seasons import whole_periods
from loadplan_assets.forecast.uncertainty.bands import band_of
from loadplan_assets.forecast.uncertainty.extremes import monthly_extremes, seasonal_extremes
from loadplan_assets.forecast.uncertainty.spread import Outlook, quantiles, total
from loadplan_schemas.settings.uncertainty import UncertaintySettings
from loadplan_schemas.tables.uncertainty import ONE_IN_N

NORMAL, MONTE_CARLO = UncertaintySettings(), UncertaintySettings(method="monte_carlo", draws=20_000)


def outlook(forecast, noise=0.0, drift=0.0, weather=(0.0,), months=1, projects=(0.0,)):
    filled = [np.broadcast_to(np.array(value, float), months) for value in (forecast, noise, drift)]
    return Outlook(*filled, *(np.tile(np.array(rows, float)[:, None], months) for rows in (weather, projects)))


def monthly(risk, settings=NORMAL, first="2011-01"):
    months = pd.date_range(first, periods=len(risk.forecast), freq="MS")
    when = {"date": pd.NaT, "hour_ending": np.nan, "temperature": np.nan}
    return monthly_extremes(pd.DataFrame({"month": months, "peak_mw": risk.forecast, **when}), risk, settings)


def test_riversides_published_one_in_n_peaks():
    peaks = monthly(outlook(560.9, noise=38.0))[list(ONE_IN_N)].iloc[0]
    assert peaks.tolist() == pytest.approx([592.9, 609.6, 623.4, 635.4], abs=0.05)


def test_model_and_weather_variances_add():
    band = band_of(outlook(100, noise=3, drift=4, weather=[-24, *[0] * 7, 24]), NORMAL)
    assert [band[name][0] for name in ("model_sd", "weather_sd", "sd")] == [5, 12, 13]
    assert [band["lower_95"][0], band["upper_95"][0]] == pytest.approx([74.52, 125.48], abs=0.005)


def test_weather_that_only_adds_does_not_lower_the_band():
    band = band_of(outlook(100, noise=5, weather=[-2] * 9 + [60]), NORMAL)
    assert band["lower_95"][0] == pytest.approx(100 - 2 - 1.96 * 5, abs=0.005)


@pytest.mark.parametrize(("risk", "sd"), [("weather", 12), ("short_run", 153**0.5), ("total", 13)])
def test_the_risk_in_a_one_in_ten_peak_is_chosen(risk, sd):
    peaks = monthly(outlook(100, noise=3, drift=4, weather=[-12, 0, 12]), UncertaintySettings(one_in_n=risk))
    assert peaks["peak_1_in_10_mw"][0] == pytest.approx(100 + 1.2816 * sd, abs=0.01)


def test_over_a_year_noise_averages_out_but_drift_and_a_cold_year_do_not():
    year = outlook(100, noise=3, drift=4, weather=[-2, 0, 2], months=12).summed(np.arange(12)[None])
    figures = [year.forecast[0], year.noise[0], year.drift[0], year.weather_sd[0]]
    assert figures == pytest.approx([1200, 108**0.5, 48, 24])


def test_a_total_takes_the_classes_correlations():
    classes = [outlook(10, noise=3, drift=3, weather=[-1, 1]), outlook(20, noise=4, drift=4, weather=[1, -1])]
    summed = total(classes, np.eye(2), np.ones((2, 2)))
    assert [summed.forecast[0], summed.noise[0], summed.drift[0], summed.weather_sd[0]] == [30, 5, 7, 0]


def test_monte_carlo_meets_the_formula_for_normal_errors_and_follows_skewed_weather():
    assert quantiles(outlook(560.9, noise=38), [0.9], MONTE_CARLO)[0, 0] == pytest.approx(609.6, abs=1)
    one_bad_year_in_ten = outlook(100, weather=[-5] * 9 + [45])
    assert quantiles(one_bad_year_in_ten, [0.8, 0.95], MONTE_CARLO)[:, 0].tolist() == [95, 145]


def test_the_seed_decides_the_draws():
    def draw(seed):
        return quantiles(outlook(100, 3, 4), [0.9], UncertaintySettings(method="monte_carlo", seed=seed))[0, 0]

    assert draw(1) == draw(1) != draw(2)


@pytest.mark.parametrize("settings", [UncertaintySettings(draws=20_000), MONTE_CARLO])
def test_a_years_one_in_ten_is_that_of_its_highest_month(settings):
    """Three independent equal months all stay below x with probability Φ(x)³."""
    risk = outlook([50] * 5 + [100] * 3 + [50] * 4, noise=5, months=12)
    year = seasonal_extremes(monthly(risk, settings), risk, {}, settings).iloc[0]
    assert year["peak_1_in_10_mw"] == pytest.approx(NormalDist(100, 5).inv_cdf(0.9 ** (1 / 3)), abs=0.2)
    assert year["peak_1_in_2_mw"] == pytest.approx(NormalDist(100, 5).inv_cdf(0.5 ** (1 / 3)), abs=0.2)
    assert year["peak_mw"] == 100


def test_a_year_is_never_below_its_own_summer():
    """A steady January cuts off the low tail, which narrows the normal curve fitted to the year's maximum."""
    risk = outlook([108] + [50] * 5 + [105] * 2 + [50] * 4, noise=[0] * 6 + [10] * 2 + [0] * 4, months=12)
    summer, year = seasonal_extremes(monthly(risk), risk, {"summer": [7, 8]}, NORMAL)[list(ONE_IN_N)].to_numpy()
    assert (year >= summer).all()


def test_a_winter_spans_new_year_and_part_periods_are_left_out():
    risk = outlook(np.arange(21), months=21)
    table = seasonal_extremes(monthly(risk, first="2011-04"), risk, {"winter": [12, 1, 2]}, NORMAL)
    assert table[["season", "year", "peak_mw"]].to_numpy().tolist() == [["winter", 2011, 10], ["year", 2012, 20]]
    assert whole_periods(pd.date_range("2011-04", periods=9, freq="MS"), [12, 1, 2]).size == 0


@given(*[st.floats(0, 1e4)] * 3, st.sampled_from(["normal", "monte_carlo"]))
def test_limits_hold_the_forecast_and_are_never_negative(forecast, noise, drift, method):
    band = band_of(outlook(forecast, noise, drift, [-1, 1]), UncertaintySettings(method=method, draws=200))
    assert 0 <= band["lower_95"][0] <= forecast <= band["upper_95"][0] < np.inf


@pytest.mark.parametrize("settings", [NORMAL, MONTE_CARLO])
def test_the_band_reaches_an_unlikely_project_in_full(settings):
    """300 MW with a chance of one in ten: the top 2.5% of outcomes is the top quarter of those in which it comes."""
    band = band_of(outlook(1030, noise=10, projects=[-30] * 900 + [270] * 100), settings)
    assert band["upper_95"][0] == pytest.approx(NormalDist(1300, 10).inv_cdf(0.75), abs=1.5)
    assert band["lower_95"][0] == pytest.approx(NormalDist(1000, 10).inv_cdf(0.025 / 0.9), abs=1)
    assert [band["project_sd"][0], band["sd"][0]] == pytest.approx([90, np.hypot(90, 10)])


def test_noise_that_a_seasons_months_share_does_not_lift_its_one_in_two():
    risk = replace(outlook(100, noise=5, months=12), persistence=1.0)
    assert seasonal_extremes(monthly(risk), risk, {}, NORMAL)["peak_1_in_2_mw"].iloc[0] == pytest.approx(100)


def test_with_the_same_risk_each_year_the_one_in_two_does_not_jitter():
    weather = np.tile(np.random.default_rng(1).gamma(2, 3, (20, 12)), 6)
    risk = replace(outlook(100, noise=3, months=72), weather=weather - weather.mean(axis=0))
    table = seasonal_extremes(monthly(risk), risk, {"winter": [12, 1, 2]}, NORMAL)
    assert table.groupby("season")["peak_1_in_2_mw"].nunique().tolist() == [1, 1]


def test_a_year_that_peaks_only_in_summer_has_the_summers_peak():
    risk = outlook([60] * 5 + [95, 100, 99, 90] + [60] * 3, noise=4.0, weather=(-3, 0, 3), months=12)
    peaks = seasonal_extremes(monthly(risk), risk, {"summer": [6, 7, 8, 9]}, NORMAL).set_index("season")
    names = ["peak_1_in_2_mw", *ONE_IN_N]
    assert peaks.loc["year", names].tolist() == pytest.approx(peaks.loc["summer", names].tolist(), rel=1e-9)
