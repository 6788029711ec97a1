"""The long run of synthetic classes whose truth is known. Their drivers grow 1% a year."""

import numpy as np
import pytest
from tests.class_models.auto.cases import VARIABLES, YEARS, choose, noisy, times, true_sales

TRUTH = true_sales()
SALES = noisy(TRUTH)
NO_DRIVERS = VARIABLES.drop(columns=["population", "employment", "gdp"])
COUNTS = (VARIABLES["population"] * 0.4)["2010":]


def growing(rate):
    return TRUTH * ((1 + rate) / 1.01) ** YEARS["2010":]


def yearly(series):
    return series.groupby(series.index.year).sum()


def miss(chosen, truth, year):
    return yearly(chosen.forecast())[year] / yearly(truth)[year] - 1


@pytest.mark.parametrize("name", ["residential", "commercial", "industrial", "system"])
@pytest.mark.parametrize(("rate", "variables"), [(0.04, VARIABLES), (0.04, NO_DRIVERS), (-0.02, NO_DRIVERS)])
def test_a_clear_history_outweighs_the_name(name, rate, variables):
    chosen = choose(noisy(growing(rate)), name=name, variables=variables)
    assert abs(miss(chosen, growing(rate), 2025)) < 0.03
    assert chosen.message("steep_drift") or rate < 0


def test_an_unsteady_history_counts_for_less_than_a_steady_one_with_the_same_growth():
    swings = 1 + 0.05 * np.sin(2 * np.pi * (YEARS["2010":] - 1) / 4.5)
    steady, unsteady = (yearly(choose(noisy(growing(0.03) * one)).forecast()) for one in (1, swings))
    assert 1.02 < (steady[2033] / steady[2028]) ** 0.2 < 1.03
    assert 1.005 < (unsteady[2033] / unsteady[2028]) ** 0.2 < 1.012


def test_the_views_of_growth_are_printed():
    """Sales grow 3% a year and people 1%. The usual is -0.2%, less 0.3 of population's growth beyond 0.7%."""
    message = choose(noisy(growing(0.03), 0.002)).message("drift_weighed")
    assert "history moved by +2.0% a year, and -0.3% is usual" in message
    assert "takes +2.0% as lasting" in message


def test_an_ordinary_departure_runs_on_for_a_while_in_commerce():
    """It outgrew the usual by 2 points, with swings that leave that unproven."""
    swings = 1 + 0.03 * np.sin(2 * np.pi * (YEARS["2010":] - 1) / 3)
    chosen = choose(noisy(growing(0.022) * swings), name="commercial")
    growth = (yearly(chosen.forecast()) / yearly(growing(0))).pct_change()
    assert 0.003 < growth[2020] - growth[2030] < 0.015
    assert abs(growth[2030] - 0.003) < 0.004


@pytest.mark.parametrize("step", [0.7, 0.88, 1.12])
def test_a_reclassification_leaves_growth_alone(step):
    sales = noisy(growing(0.015), 0.005)
    plain, moved = (yearly(choose(one, name="industrial").forecast()) for one in (sales, times(sales, step, "2014")))
    assert abs(moved[2038] / moved[2019] / (plain[2038] / plain[2019]) - 1) < 0.03


@pytest.mark.parametrize("name", ["residential", "commercial", "system"])
def test_fast_growth_survives_a_bad_year(name):
    chosen = choose(times(noisy(growing(0.04), 0.015), 0.95, "2013", "2013"), name=name)
    assert abs(miss(chosen, growing(0.04), 2025)) < 0.03


@pytest.mark.parametrize("start", [4, 6, 7])
def test_load_that_arrived_over_two_years_is_no_trend(start):
    ramp = 2.5 ** ((YEARS["2010":] - start) / 2).clip(0, 1)
    assert abs(miss(choose(noisy(TRUTH * ramp), name="commercial"), TRUTH * ramp, 2028)) < 0.06


@pytest.mark.parametrize("rate", [-0.15, 0.2])
def test_a_steep_trend_fades(rate):
    years = yearly(choose(noisy(growing(rate)), name="industrial").forecast())
    assert 0.7 < (years[2020] / years[2019] - 1) / rate < 1
    assert abs(years[2045] / years[2044] - 1) < 0.015
    assert 0.22 < years[2045] / years[2019] < 4.5


def test_a_steep_turn_in_the_last_years_is_reported_and_bounded():
    chosen = choose(noisy(TRUTH * 1.15 ** (YEARS["2010":] - 8).clip(0)), "2021-12", "commercial")
    years = yearly(chosen.forecast()) / yearly(TRUTH)
    assert chosen.message("steep_drift")
    assert 1.05 < years[2023] / years[2022] < 1.15
    assert years[2045] / years[2022] < 3


def test_growth_does_not_bend_upwards_as_a_drift_fades():
    growth = (yearly(choose(noisy(growing(0), 0.002)).forecast()) / yearly(growing(0))).pct_change(4) / 4
    assert abs(growth[2043] - growth[2023]) < 0.0005


@pytest.mark.parametrize(
    ("name", "factor", "origin", "kept"),
    [
        ("commercial", 0.75, "2020-05", 0),
        ("commercial", 0.9, "2020-12", 0.2),
        ("commercial", 0.9, "2021-12", 0.52),
        ("commercial", 0.9, "2023-06", 1),
        ("residential", 1.06, "2020-12", 0.6),
        ("residential", 1.06, "2021-12", 0.76),
        ("residential", 1.06, "2023-06", 1),
    ],
)
def test_the_longer_the_pandemics_change_has_stayed_the_more_is_kept(name, factor, origin, kept):
    chosen = choose(times(SALES, factor, "2020-04"), origin, name)
    assert chosen.message("pandemic_set_aside")
    assert abs(miss(chosen, TRUTH * factor**kept, int(origin[:4]) + 2)) < 0.012


@pytest.mark.parametrize("last", ["2020-06", "2020-12", "2021-12"])
def test_a_change_that_has_ended_leaves_nothing(last):
    assert abs(miss(choose(times(SALES, 0.85, "2020-04", last), "2022-12", "commercial"), TRUTH, 2027)) < 0.015


def test_a_lasting_shift_is_no_growth_and_renewed_growth_is():
    shifted = times(TRUTH, 1.06, "2020-04")
    renewed = shifted * 1.015 ** (YEARS["2010":] - 13).clip(0)
    assert abs(miss(choose(noisy(shifted), "2024-12"), shifted, 2034)) < 0.015
    chosen = choose(noisy(renewed), "2024-12")
    assert abs(miss(chosen, renewed, 2025)) < 0.01
    assert abs(miss(chosen, renewed, 2027)) < 0.025


@pytest.mark.parametrize(("name", "shift"), [("residential", 1.07), ("commercial", 0.93)])
def test_four_years_of_plainly_renewed_growth_go_on(name, shift):
    """At least half of the further 3% a year is kept over five years."""
    renewed = times(TRUTH, shift, "2020-04") * 1.03 ** (YEARS["2010":] - 13).clip(0)
    assert -0.07 < miss(choose(noisy(renewed), "2025-12", name), renewed, 2030) < 0


def test_a_class_that_the_pandemic_left_alone_has_no_terms_for_it():
    assert "2020" not in choose(SALES, "2021-12").settings.sales.scale


@pytest.mark.parametrize("factor", [0.85, 0.98, 1.2])
@pytest.mark.parametrize(("first", "last"), [("2016", "2016"), ("2010", "2016"), ("2010", "2018-03")])
def test_a_recount_of_accounts_is_no_growth(first, last, factor):
    counts = noisy(COUNTS, 0.001)[first:]
    plain, recounted = (choose(SALES, customers=one) for one in (counts, times(counts, factor, first, last)))
    assert abs(miss(recounted, plain.forecast(), 2028)) < 0.01


def test_a_seasonal_jump_in_accounts_is_no_recount():
    students = 1 + 0.01 * ((3 - COUNTS.index.month.to_numpy()) % 12)
    plain, seasonal = (choose(SALES, customers=(COUNTS * one)["2014":]) for one in (1, students))
    assert abs(miss(seasonal, plain.forecast(), 2028)) < 0.005


def test_three_more_months_hardly_move_the_twentieth_year():
    """The level wanders by 1% a year, and months miss it by 2%."""
    walk = np.exp(np.random.default_rng(7).normal(0, 0.01 / np.sqrt(12), len(TRUTH)).cumsum())
    origins = [f"{year}-{month:02}" for year in (2017, 2018, 2019) for month in (3, 6, 9, 12)]
    moves = np.abs(np.diff(np.log([yearly(choose(noisy(TRUTH * walk, 0.02), at).forecast())[2038] for at in origins])))
    assert moves.mean() < 0.007
    assert moves.max() < 0.02
