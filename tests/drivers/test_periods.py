import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from loadplan_assets.drivers.extension import extension, trend_growth
from loadplan_assets.libraries.paths.annual import PathMaker
from loadplan_assets.libraries.paths.monthly import Periods, smooth_months


def periods(values, first_year=2000, length=12):
    count = len(values)
    return Periods(12 * first_year + length * np.arange(count), np.full(count, length), np.array(values, float))


@given(st.lists(st.integers(0, 10_000), min_size=1, max_size=30), st.sampled_from([1, 3, 12]))
def test_months_keep_each_periods_mean_and_sign(values, length):
    given_means = periods(values, length=length)
    monthly = smooth_months(given_means, trend_growth(given_means))
    assert monthly.reshape(-1, length).mean(axis=1) == pytest.approx(values, abs=1e-4)
    assert monthly.min() >= 0


def test_steady_growth_is_recovered_month_by_month():
    truth = 100 * 1.025 ** (np.arange(120) / 12)
    yearly = periods(truth.reshape(-1, 12).mean(axis=1))
    assert smooth_months(yearly, trend_growth(yearly)) == pytest.approx(truth)


@pytest.mark.parametrize("shock", [[0.92], [0.92, 0.97], [1.06, 1.08]])
def test_the_pandemic_sets_neither_the_trend_nor_the_lasting_level_of_employment(shock):
    trend = 100 * 1.01 ** np.arange(30)
    yearly = periods(trend[: 20 + len(shock)] * np.r_[np.ones(20), shock])
    level = smooth_months(yearly, trend_growth(yearly))[-1]
    later, _ = extension("employment", yearly, level, 12 * (10 - len(shock)), None)
    assert trend_growth(yearly) == pytest.approx(0.01)
    assert later[-12:].mean() == pytest.approx(trend[29], rel=1e-4)


def test_a_boom_does_not_run_on_for_25_years():
    later, words = extension("mining", periods(1.15 ** np.arange(8)), 1.0, 300, None)
    assert later[11] > 1.1
    assert later[-1] / later[-13] == pytest.approx(1.03, abs=0.002)
    assert "easing to 3%" in words


def test_a_seasonal_driver_keeps_its_seasons():
    seasons = 1 + 0.2 * np.sin(np.arange(12) * np.pi / 6)
    monthly = periods(np.tile(50 * seasons, 6), length=1)
    later, _ = extension("visitors", monthly, monthly.value[-1], 24, "flat")
    assert later == pytest.approx(np.tile(50 * seasons, 2))


def test_five_year_steps_add_only_the_change_after_the_origin():
    maker = PathMaker(np.arange(12 * 2015, 12 * 2031), 12 * 2023 + 11)
    path = maker.path("heat pumps", {2015: 0.0, 2020: 0.1, 2025: 0.6, 2030: 0.6}, {})
    assert path[maker.past_months - 1] == pytest.approx(0.1)
    assert path[-1] == pytest.approx(0.1 + (0.6 - 0.4))
    assert np.abs(np.diff(path)).max() < 0.02
