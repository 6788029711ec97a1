"""Each review check, passing and failing, on figures small enough to check by hand."""

import numpy as np
import pandas as pd
import pytest

from loadplan_assets.review import against_history, of_models, of_system, years
from loadplan_assets.review.checks import parts_sum_to_variance
from loadplan_assets.review.variance import split_variance
from loadplan_assets.review.verdicts import Row, review_table, verdict

YEAR = np.array([120.0, 110, 100, 90, 80, 90, 100, 100, 90, 80, 110, 130])
PAST = {"homes": np.array([YEAR * 1.01**year for year in range(-4, 1)])}


def coming(first=YEAR, growth=0.01):
    return {"homes": np.array([first * (1 + growth) ** year for year in range(11)])}


@pytest.mark.parametrize(("factor", "passed", "shown"), [(1.055, True, "5.5% above"), (0.9, False, "10.0% below")])
def test_first_year_level(factor, passed, shown):
    [row] = against_history.first_year_level(PAST, coming(YEAR * factor))
    assert row.passed == passed
    assert shown in row.detail


def test_monthly_distribution_names_the_month_of_a_forecast_that_starts_in_july():
    assert next(against_history.monthly_distribution(PAST, coming(), 7)).passed
    swollen = YEAR + np.eye(12)[1] * 40
    [row] = against_history.monthly_distribution(PAST, coming(swollen), 7)
    assert not row.passed
    assert (
        row.detail == "August is 12.1% of the first forecast year, and has been 9.2% to 9.2% (limit 0.8 points beyond)."
    )


def test_peak_month():
    assert next(against_history.peak_month(PAST, coming(), 1)).passed
    [row] = against_history.peak_month(PAST, coming(np.roll(YEAR, 7)), 1)
    assert not row.passed
    assert row.detail.startswith("the forecast is highest in July, and recent years were in December.")


def test_growth_ignores_a_reclassification():
    reclassified = {"homes": PAST["homes"] * np.array([[1], [1], [2], [2], [2]])}
    assert next(against_history.growth(reclassified, coming(growth=0.02), coming(), 2030)).passed
    [row] = against_history.growth(reclassified, coming(growth=0.04), coming(), 2030)
    assert (row.passed, row.advice) == (False, against_history.GROWTH_BY_LAYERS)
    assert row.detail == "growth is +4.0% a year from 2030 to 2040, against +1.0% in history (limit 2 points apart)."


def test_growth_is_read_over_the_whole_horizon():
    stick = {"homes": np.outer(np.cumprod([1.01] * 11 + [1.04] * 10), YEAR)}
    [row], [bend] = against_history.growth(PAST, stick, stick, 2030), against_history.steady_growth(stick, 2030)
    assert (row.passed, row.advice, bend.passed) == (False, against_history.GROWTH_BY_MODELS, False)
    assert "+4.0% a year from 2040 to 2050" in row.detail
    assert next(against_history.steady_growth(coming(), 2030)).passed


@pytest.mark.parametrize(
    ("forecast", "growth", "passed"), [(104, 0, True), (93, 0, False), (110, 0, False), (110, 0.08, True)]
)
def test_the_first_one_in_two_is_held_against_normalized_peaks(forecast, growth, passed):
    past = pd.DataFrame({"season": "summer", "year": [2027, 2028, 2029], "normalized_mw": [98.0, 102, 100]})
    seasons = pd.DataFrame({"season": ["summer", "winter"], "year": 2030, "peak_1_in_2_mw": [forecast, 50]})
    [row] = of_system.first_year_peaks(past, seasons, growth)
    assert (row.subject, row.passed) == ("summer peak", passed)


@pytest.mark.parametrize(("forecast", "passed"), [(104, True), (94, False)])
def test_the_first_years_energy_is_held_against_normalized_energy(forecast, passed):
    past, ahead = (pd.DataFrame({"month": pd.date_range(year, periods=12, freq="MS")}) for year in ("2029", "2030"))
    [row] = of_system.first_year_energy(past.assign(normalized_mwh=100), ahead.assign(energy_mwh=forecast), 0, "energy")
    assert row.passed == passed


@pytest.mark.parametrize(("peak", "passed", "shown"), [(102, True, "49.0%"), (125, False, "40.0%")])
def test_load_factor(peak, passed, shown):
    def system(year, peak_mw):
        months = pd.date_range(f"{year}-01", periods=12, freq="MS")
        return pd.DataFrame({"energy_mwh": 50 * 8766 / 12, "peak_mw": peak_mw}, months)

    [row] = of_system.load_factor(system(2020, 100.0), system(2021, float(peak)), 24)
    assert row.passed == passed
    assert f"is {shown}, and has been 50.0%" in row.detail


@pytest.mark.parametrize(
    ("past_rate", "scatter", "coming_rate", "passed"),
    [(0.01, 0, 0, False), (-0.01, 0, 0, False), (0.01, 0, 0.006, True), (0, 0, 0.02, True), (0.01, 0.08, 0, True)],
)
def test_a_peak_that_has_parted_from_energy(past_rate, scatter, coming_rate, passed):
    """Energy grows 2% a year throughout."""

    def tables(years, rate, scatter, peak, amount):
        months = pd.date_range(str(years[0]), periods=12 * len(years), freq="MS")
        peaks = 1.02 ** (years - 2020) * np.exp(rate * (years - 2020) + scatter * (-1) ** years)
        energy = pd.DataFrame({"month": months, amount: 1.02 ** (months.year - 2020)})
        return pd.DataFrame({"season": "winter", "year": years, peak: peaks}), energy

    past = tables(np.arange(2012, 2021), past_rate, scatter, "normalized_mw", "normalized_mwh")
    ahead = tables(np.arange(2021, 2031), coming_rate, 0, "peak_1_in_2_mw", "energy_mwh")
    [row] = of_system.peak_against_energy(*past, *ahead)
    assert (row.subject, row.passed) == ("winter peak", passed)
    assert f"by {past_rate:+.1%} a year from 2012 to 2020" in row.detail


def test_the_change_is_from_the_latest_vintage():
    months = pd.date_range("2030-01", periods=12, freq="MS")
    rows = pd.DataFrame({"company": "", "class": "homes", "month": months})
    frozen = pd.concat(
        rows.assign(vintage=name, frozen_utc=pd.Timestamp(when, tz="UTC"), billed_mwh=sales)
        for name, when, sales in (("a_late", "2026", 100.0), ("b_early", "2025", 108.0))
    )
    forecast = years.by_class(rows.assign(billed_mwh=108.0), "billed_mwh")
    row, _total = against_history.vintage_change(forecast, frozen)
    assert row[:3] == ("homes", False, '2030 is 8.0% above the base of vintage "a_late" (limit 5%).')


def coefficients(**values):
    terms = {"heat": "hdd(55)", "more_heat": "lag(hdd(55))", "price": "log(price)", "xcool": "xcool"}
    rows = [(terms[name], value, value * 10) for name, value in values.items()]
    return pd.DataFrame(rows, columns=["term", "coefficient", "contribution"]).assign(model="m", kind="term")


def test_signs():
    assert next(of_models.coefficient_signs(coefficients(heat=2, more_heat=-1, price=-0.1))).passed
    [row] = of_models.coefficient_signs(coefficients(heat=1, more_heat=-2, price=0.1, xcool=1))
    assert row[:3] == ("m", False, "the terms for heating and price have the wrong sign.")


def test_a_distributed_lag_has_the_sign_of_its_long_run_effect():
    lags = pd.DataFrame({"term": ["pdl(price, 12, 2, 0)", "pdl(price, 12, 2, 1)"], "coefficient": [-1, 5]})
    assert next(of_models.coefficient_signs(lags.assign(model="m", kind="term", contribution=0))).passed


def test_sae_coefficients():
    assert next(of_models.sae_coefficients(coefficients(xcool=1.15, heat=9))).passed
    [row] = of_models.sae_coefficients(coefficients(xcool=2.97))
    assert not row.passed
    assert "understate" in row.advice


def test_autocorrelation():
    statistics = pd.DataFrame({"model": ["white", "sticky", "seasons"], "durbin_watson": [2.1, 0.6, 0.6]})
    equations = [f'terms = ["{term}"]' for term in ("days", "trend", "each_month")]
    statistics = statistics.assign(parameters=3, equation=equations)
    assert [row.passed for row in of_models.residual_autocorrelation(statistics)] == [True, False]


def test_a_verdict_is_of_its_own_rows():
    rows = [Row("a", True, "fine.", "Look."), *(Row(name, False, "fast.", "Look.") for name in "bcd")]
    review = review_table(growth=rows, peak_month=rows[:1])
    assert verdict(review, "growth").detail == "b: fast. c: fast. Look. The report has 1 more."
    assert review["detail"].tolist()[:2] == ["fine.", "fast. Look."]
    assert [verdict(review, name).passed for name in ("growth", "peak_month")] == [False, True]


def test_variance_by_hand():
    """Budget: 100 customers, 30 days, 1 MWh a day each. Actual: 110, 33 days, 0.9 a day, and 200 for weather."""
    month = {"company": "", "class": "homes", "month": pd.Timestamp("2022-01"), "budget_mwh": 3000.0}
    facts = {"budget_customers": 100, "customers": 110, "budget_days": 30, "days": 33, "restated_mwh": 3267.0}
    variance = split_variance(pd.DataFrame([month | facts | {"actual_mwh": 3467.0}]))
    parts = variance.loc[
        0, ["billing_days_mwh", "customers_mwh", "use_per_customer_mwh", "weather_mwh", "variance_mwh"]
    ]
    assert list(parts) == pytest.approx([300, 330, -363, 200, 467])
    assert parts_sum_to_variance(variance).passed
    assert not parts_sum_to_variance(variance.assign(weather_mwh=201.0)).passed


def test_one_economic_driver_does_not_hide_another():
    terms = pd.DataFrame({"term": ["income", "employment"], "coefficient": [-1, 5], "contribution": [-10, 50]})
    [row] = of_models.coefficient_signs(terms.assign(model="peak", kind="term"))
    assert row[:3] == ("peak", False, "the terms for income have the wrong sign.")
