"""The demo's fit against the truth that made it, and the story that its scenarios tell."""

import numpy as np
import pandas as pd
import pytest

from loadplan.examples.synthetic import billing
from loadplan.examples.utilities import demo as truth


@pytest.fixture(scope="module")
def demo(example):
    return example("demo")


def test_it_has_three_scenarios_and_no_warnings(demo):
    assert demo.scenarios == ["base", "high_growth", "electrification"]
    for scenario in demo.scenarios:
        assert len(demo.table("peak_forecast", scenario)) == 25 * 12
    assert demo.warnings() == set()


@pytest.mark.parametrize(
    ("name", "factors", "rest"),
    [
        ("residential", truth.HOME_FACTORS, "xother"),
        ("commercial", truth.BUSINESS_FACTORS, "xlight + xother"),
    ],
)
def test_sae_coefficients_recover_the_truth(demo, name, factors, rest):
    scale = demo.table("sae_calibration").set_index("class").loc[name, "other_factor"]
    scale /= truth.buildings.BUSINESS_SQUARE_FEET if name == "commercial" else 1
    slopes = {"xheat": factors["heat"], "xcool": factors["cool"], rest: factors["other"]}
    demo.assert_recovers(f"{name}.use", {term: value / scale for term, value in slopes.items()}, within=0.04)
    demo.assert_recovers(
        f"{name}.use", {"between(2020-04, 2020-12)": truth.LOCKDOWN_KWH[name], "ar(1)": truth.ERROR_PERSISTENCE}
    )


def test_the_other_models_recover_the_truth(demo):
    demo.assert_recovers("residential.customers", {"households": truth.ACCOUNTS_PER_HOUSEHOLD}, within=0.01)
    demo.assert_recovers("commercial.customers", {"customers(residential)": truth.BUSINESSES_PER_ACCOUNT}, within=0.01)
    demo.assert_recovers("industrial.sales", {"log(gdp)": truth.INDUSTRIAL_ELASTICITY}, within=0.15)


def test_losses_are_measured_from_the_hours(demo):
    energy = demo.table("energy_forecast").head(12)
    assert energy["losses_mwh"].sum() / energy["energy_mwh"].sum() == pytest.approx(truth.LOSS_SHARE, abs=0.006)


def test_the_first_peak_is_like_those_of_history(demo):
    past = demo.yearly("peak_history", "metered_mw")
    assert demo.yearly("peak_forecast", "peak_mw")[2026] == pytest.approx(past.mean(), rel=0.07)


def test_electrification_moves_the_peak_to_winter(demo):
    def peak_month(scenario, year):
        peaks = demo.table("peak_forecast", scenario).set_index("month").loc[str(year), "peak_mw"]
        return peaks.idxmax().month

    assert peak_month("base", 2050) == peak_month("electrification", 2026) == 7
    assert peak_month("electrification", 2050) in (12, 1, 2)


def test_high_growth_is_higher_in_every_year(demo):
    base, high = (demo.yearly("energy_forecast", "energy_mwh", name) for name in ("base", "high_growth"))
    assert (high > base).all()
    assert 1.1 < high[2050] / base[2050] < 1.3


def test_twenty_cycles_are_read_on_working_days_and_bill_each_day_once():
    schedule = billing.read_schedule()
    assert (schedule.groupby("month").size() == 20).all()
    assert (schedule["end"].dt.day_of_week < 5).all()
    assert not schedule["end"].isin(pd.to_datetime(["2024-07-04", "2025-12-25"])).any()
    gaps = schedule["start"] - schedule.groupby("cycle")["end"].shift()
    assert set(gaps.dropna().dt.days) == {1}
    assert np.isin((schedule["end"] - schedule["start"]).dt.days + 1, range(25, 36)).all()
