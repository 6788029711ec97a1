"""What is chosen for synthetic classes whose truth is known."""

import numpy as np
import pandas as pd
import pytest
from tests.class_models.auto.cases import MONTHS, VARIABLES, choose, noisy, times, true_sales

from loadplan_schemas.findings import StudyError

TRUTH = true_sales()
SALES = noisy(TRUTH)
FLAT = true_sales(0, 0)


@pytest.mark.parametrize(("weight", "bases"), [(1, (55, 70)), (0.6, (65, 65)), (0.4, (50, 60))])
def test_bases_and_billing_lag_are_recovered(weight, bases):
    chosen = choose(noisy(true_sales(weight=weight, bases=bases), 0.003))
    wanted = [f"days({weight})", f"hdd({bases[0]}, {weight})", f"cdd({bases[1]}, {weight})"]
    assert chosen.settings.sales.terms[:3] == wanted
    base, heating, cooling = chosen.fitted("sales").coefficients[:3]
    assert [heating / base, cooling / base] == pytest.approx([0.4 / 20, 1.2 / 20], rel=0.05)
    assert [finding.code for finding in chosen.findings] == ["drift_weighed"]


def test_a_slope_of_the_wrong_sign_is_left_out():
    assert not any("hdd" in term for term in choose(noisy(true_sales(heating=-0.1))).settings.sales.terms)


def test_a_read_schedule_is_used_where_it_explains_the_bills():
    share = pd.Series(np.random.default_rng(1).uniform(0.4, 0.6, len(MONTHS)), MONTHS)
    billed = [name for name in VARIABLES if name.startswith(("hdd", "cdd", "billing"))]
    cycles = VARIABLES[billed].mul(share, axis=0) + VARIABLES[billed].mul(1 - share, axis=0).shift()
    sales = (20 * cycles["billing_days"] + 0.4 * cycles["hdd_55"] + 1.2 * cycles["cdd_70"]) * VARIABLES["population"]
    variables = VARIABLES.assign(**cycles)
    assert choose(noisy(sales["2010":], 0.003), variables=variables).settings.sales.terms[:2] == ["days", "hdd(55)"]
    assert choose(SALES, variables=variables).settings.sales.terms[0] == "days(1)"


@pytest.mark.parametrize(("factor", "first"), [(1.5, "2014-01"), (0.1, "2016-07"), (0.88, "2018-07"), (20, "2012-03")])
def test_a_level_shift_is_found_and_not_taken_for_a_trend(factor, first):
    chosen = choose(times(SALES, factor, first))
    assert f"in {first}" in chosen.message("level_shift")
    assert chosen.settings.sales.scale.count("until") == 1
    assert chosen.error(TRUTH * factor) < 0.02


@pytest.mark.parametrize("first", ["2014-01", "2020-04", "2021-01"])
def test_a_reclassification_is_named_and_lasts_even_in_the_pandemic(first):
    others = {"industrial": times(noisy(TRUTH, seed=9), 0.6, first)}
    chosen = choose(times(SALES, 1.4, first), "2021-12", "commercial", others=others)
    assert f"in {first} (as industrial moves the other way" in chosen.message("level_shift")
    assert chosen.error(TRUTH * 1.4) < 0.025


@pytest.mark.parametrize(
    ("factor", "code"), [(1.3, "outlier_months"), (0, "implausible_months"), (1e3, "implausible_months")]
)
@pytest.mark.parametrize("month", ["2015-07", "2018-12"])
def test_an_odd_month_is_reported_and_does_not_move_the_forecast(factor, code, month):
    chosen = choose(times(SALES, factor, month, month))
    assert month in chosen.message(code)
    assert chosen.error(choose(SALES).forecast()) < 0.004


@pytest.mark.parametrize(
    ("name", "driver", "low", "high"),
    [
        ("residential", "population", 0.099, 0.101),
        ("residential", "price", -0.01, -0.009),
        ("residential", "long_run_price", -0.029, -0.028),
        ("commercial", "employment", 0.01, 0.08),
        ("commercial", "population", 0.02, 0.1),
        ("industrial", "gdp", 0.01, 0.05),
        ("industrial", "employment", 0.01, 0.08),
        ("industrial", "price", -0.02, -0.005),
    ],
)
def test_a_tenth_more_of_a_driver_moves_sales_believably(name, driver, low, high):
    chosen, raised = choose(SALES, name=name), VARIABLES.assign(**{driver: times(VARIABLES[driver], 1.1, "2019-01")})
    assert low < chosen.forecast(variables=raised).sum() / chosen.forecast().sum() - 1 < high


@pytest.mark.parametrize("first", ["2017-01", "2016-05", "2016-01"])
def test_two_or_three_years_are_enough_even_with_no_drivers(first):
    weather_only = VARIABLES.drop(columns=["population", "employment", "gdp"])
    assert choose(SALES[first:], variables=weather_only).error(TRUTH, 12) < 0.02


def test_a_shorter_study_is_refused():
    with pytest.raises(StudyError, match="no class with more than 23 months"):
        choose(SALES["2017-02":])


@pytest.mark.parametrize(("first", "most"), [("2018-10", 0.03), ("2018-01", 0.03), ("2017-09", 0.03)])
def test_a_new_class_does_not_stop_a_study(first, most):
    chosen = choose(noisy(FLAT)[first:], name="pumping", others={"residential": SALES})
    assert chosen.error(FLAT, 12) < most
    assert bool(chosen.message("new_class")) == (first == "2018-10")


def test_leading_zeros_and_gaps_are_passed_over():
    sales = times(times(SALES, 0, "2010-01", "2012-05"), np.nan, "2015-03", "2016-01")
    assert choose(sales).error(TRUTH) < 0.01


@pytest.mark.parametrize("first", ["2010-01", "2018-09", "2014-01"])
def test_a_closed_class_is_zero(first):
    chosen = choose(times(SALES, 0, first))
    assert chosen.message("closed_class")
    assert not chosen.forecast().any()


def test_irrigation_has_nothing_in_winter():
    truth = FLAT * np.array([0, 0, 0, 0.1, 0.6, 1.5, 3, 2.6, 1, 0.1, 0, 0])[FLAT.index.month - 1]
    chosen = choose(noisy(truth, 0.1), name="irrigation")
    assert chosen.error(truth) < 0.08
    assert ((chosen.forecast() > 0) == (truth["2019":] > 0)).all()
    assert chosen.forecast().min() == 0


def test_lighting_follows_the_nights_and_not_the_cold():
    truth = FLAT * (1 + 0.25 * np.cos(2 * np.pi * (FLAT.index.month.to_numpy() - 0.2) / 12))
    chosen = choose(noisy(truth, 0.003), name="street_lighting")
    assert chosen.error(truth) < 0.006
    colder = VARIABLES * np.where(VARIABLES.columns.str.contains("hdd"), 1.1, 1)
    assert chosen.forecast(variables=colder).sum() == pytest.approx(chosen.forecast().sum(), rel=0.002)


@pytest.mark.parametrize("unit", [1e-7, 1e5])
def test_the_size_of_a_class_does_not_matter(unit):
    assert choose(SALES * unit).error(choose(SALES).forecast() * unit) < 1e-3


def test_a_constant_class_stays_so():
    constant = pd.Series(12.0, TRUTH.index)
    assert choose(constant, name="unmetered").error(constant) < 0.02


def test_a_lumpy_class_keeps_its_mean():
    lumpy = pd.Series(np.random.default_rng(2).choice([0.0, 10.0], len(TRUTH), p=[0.45, 0.55]), TRUTH.index)
    assert choose(lumpy, "2019-12", "standby").forecast()[:36].mean() == pytest.approx(5.5, rel=0.35)


def test_steady_customers_carry_use_per_customer():
    counts = (VARIABLES["population"] * 0.4)["2010":].round()
    chosen = choose(SALES, customers=counts)
    assert chosen.settings.use
    assert chosen.error(counts, quantity="customers") < 0.001
    assert chosen.error(TRUTH) < 0.01


def test_a_recount_of_customers_moves_neither_their_growth_nor_sales():
    counts = times((VARIABLES["population"] * 0.4)["2010":], 1.25, "2016-03")
    chosen = choose(SALES, customers=noisy(counts, 0.001).round())
    assert "customers step by +25% in 2016-03" in chosen.message("level_shift")
    assert chosen.error(counts, quantity="customers") < 0.003
    assert chosen.error(TRUTH) < 0.01


def test_a_few_customers_stay_as_they_last_were():
    counts = times(pd.Series(12.0, TRUTH.index), 0.75, "2017-01")
    assert (choose(SALES, name="industrial", customers=counts).forecast("customers") == 9).all()


def test_customers_counted_once_a_year_stay_at_the_last_count():
    counts = (VARIABLES["population"] * 0.4)["2010":].round()[lambda series: series.index.month == 12]
    assert (choose(SALES, customers=counts).forecast("customers") == counts["2018-12-01"]).all()
