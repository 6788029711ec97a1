import numpy as np
import pandas as pd
import pytest

from loadplan_assets.forecast.uncertainty.errors import USUAL_NOISE, drift_growth, measured_errors, persistence
from loadplan_assets.forecast.uncertainty.history import error_rows, ratio_drift
from loadplan_assets.forecast.uncertainty.outlooks import ENERGY, TOTAL_SALES, ErrorTable
from loadplan_assets.forecast.uncertainty.weather import as_billed

MONTHS = pd.date_range("2011-01", periods=132, freq="MS")
SEASON = np.tile(np.linspace(0, 0.5, 12), 11)[:, None]


def errors_of(normalized):
    return measured_errors(normalized, usual_drift=0.015)


def history(logs):
    return pd.DataFrame(1000 * np.exp(SEASON + logs), MONTHS)


def test_known_noise_and_its_correlation_are_recovered():
    own, common = np.random.default_rng(1).normal(0, 0.04 / 2**0.5, (2, 132, 40))
    errors = errors_of(history(own + common[:, :1]))
    assert errors.noise.mean() == pytest.approx(0.04 * 1.2**0.5, rel=0.15)
    assert errors.noise_correlation[np.triu_indices(40, 1)].mean() == pytest.approx(0.45, abs=0.1)


def test_a_wandering_class_has_more_drift_than_one_that_grows_steadily():
    walks = np.repeat(np.random.default_rng(2).normal(0, 0.06, (11, 40)).cumsum(axis=0), 12, axis=0)
    assert 0.03 < errors_of(history(walks)).drift.mean() < 0.06
    assert errors_of(history(0.003 * np.arange(132)[:, None])).drift[0] == pytest.approx(0.015)


def test_one_reclassification_does_not_set_the_drift():
    noise = np.random.default_rng(3).normal(0, 0.02, (132, 1))
    assert errors_of(history(noise - 0.7 * (np.arange(132) > 60)[:, None])).drift[0] < 0.03


def test_with_no_usable_history_the_general_figures_stand():
    errors = errors_of(pd.DataFrame({"new": [5.0] * 6, "idle": 0.0}, MONTHS[:6]))
    assert errors.noise == pytest.approx(np.full((2, 12), USUAL_NOISE * 2**0.5))
    assert errors.drift.tolist() == pytest.approx([0.015] * 2)


def test_drift_widens_with_the_horizon():
    """Against a sum over months of a growth error with variance 1/5 that fades over five years."""
    years = np.arange(240) / 12
    from_growth = np.exp(-np.abs(years[:, None] - years) / 5).sum() / 12**2 / 5
    assert drift_growth(np.array([240 - 5.5])) ** 2 == pytest.approx(1 + 20 + from_growth, rel=1e-3)
    assert (np.diff(drift_growth(np.arange(1, 301))) > 0).all()


def test_bills_carry_the_same_share_of_a_cold_month_as_of_any_other():
    calendar = np.array([100.0, 200, 140, 80])
    billed = 0.75 * calendar + 0.25 * np.roll(calendar, 1)
    forecast = pd.DataFrame({"company": "", "class": "homes", "month": MONTHS[:4], "calendar_mwh": calendar})
    change = as_billed(np.array([[[0.0, 40, 0, 0]]]), forecast.assign(billed_mwh=billed))
    assert change.ravel() == pytest.approx([0, 30, 10, 0])


@pytest.mark.parametrize(("ratio", "trend", "drift"), [(1.06, 0, 0), (1.14, -0.01, 0.01), (1.4, 0, 0.016)])
def test_the_ratio_of_load_to_sales_drifts_by_its_trend_or_where_losses_cannot_explain_it(ratio, trend, drift):
    energy = 100 * ratio * np.exp(trend * np.arange(132) / 12)
    assert ratio_drift(pd.DataFrame({"month": MONTHS, "energy_mwh": energy, "sales_mwh": 100})) == pytest.approx(drift)


def test_the_drift_of_energy_beyond_that_of_sales_levels_off():
    rows = pd.concat([error_rows(TOTAL_SALES, np.zeros(12), 0.03), error_rows(ENERGY, np.zeros(12), 0.05)])
    sales, energy = map(ErrorTable(rows, MONTHS, None).lasting_error, (TOTAL_SALES, ENERGY))
    years_of_walk = (energy**2 - sales**2) / 0.04**2
    assert years_of_walk[[0, -1]] == pytest.approx([6.5 / 12, 4.5], rel=0.06)


@pytest.mark.parametrize("shared", [0.0, 0.75])
def test_the_noise_that_neighbouring_months_share_is_recovered(shared):
    own, yearly = np.random.default_rng(4).normal(0, 0.03, (2, 132))
    logs = np.sqrt(1 - shared) * own + np.sqrt(shared) * yearly[::12].repeat(12)
    assert persistence(pd.Series(np.exp(logs), MONTHS), np.full(12, 0.03)) == pytest.approx(shared, abs=0.2)
