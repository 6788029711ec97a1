"""What must hold however the methods are combined. Each scenario also has to move what it should."""

import numpy as np
import pandas as pd
import pytest
from tests.invariants import combinations
from tests.invariants.combinations import LAYERS_START, PRICE_RISES

PEAKS = ["peak_mw", "peak_1_in_10_mw"]
SUMMER, WINTER = ["2023-07-01", "2023-08-01"], ["2023-01-01", "2023-02-01"]


class Study:
    def __init__(self, methods, builder):
        self.methods, self.builder = methods, builder

    def results(self, scenario):
        """A row a month: each class's calendar and billed sales, energy and the peak."""
        sales, energy, peak = (
            self.builder.table(name, scenario) for name in ("sales_forecast", "energy_forecast", "normal_peak")
        )
        calendar, billed = (
            sales.pivot(index="month", columns="class", values=name) for name in ("calendar_mwh", "billed_mwh")
        )
        system = {"energy": energy["energy_mwh"].to_numpy(), "peak": peak["peak_mw"].to_numpy()}
        return calendar.join(billed.add_suffix("_billed")).assign(**system)

    def change(self, scenario):
        """As a share of the base."""
        return self.results(scenario) / self.results("base") - 1


@pytest.fixture(scope="module", params=list(combinations.pairwise()), ids=str)
def study(request, builder_for, tmp_path_factory):
    return Study(request.param, builder_for(combinations.write(tmp_path_factory.mktemp("study"), request.param)))


@pytest.mark.parametrize(("use", "own", "other"), [("heating", WINTER, SUMMER), ("cooling", SUMMER, WINTER)])
def test_heating_and_cooling_move_only_their_own_seasons_peak(study, use, own, other):
    if (study.methods.fuel, use) == ("gas", "cooling"):
        pytest.skip("gas cools nothing")
    change = study.change(use)
    assert change.loc[own, "energy"].min() > 0.01
    base, changed = (study.builder.table("peak_forecast", name).set_index("month") for name in ("base", use))
    peaks = (changed[PEAKS] / base[PEAKS] - 1).abs()
    # A summer month's peak day for gas is its coolest, which may need a little heating.
    assert peaks.loc[other].max(axis=None) < (0.01 if study.methods.fuel == "gas" else 0.001)
    if study.methods.peak == "economic":
        said = {finding.code for finding in study.builder.outcomes["gross_peak", use].record.findings}
        assert "peak_ignores_sales" in said or study.methods.classes == "econometric"
    else:
        assert change.loc[own, "peak"].min() > 0.01


@pytest.mark.parametrize("scenario", ["heating", "price"])
def test_a_change_to_one_class_reaches_the_total_and_no_other_class(study, scenario):
    change = study.results(scenario) - study.results("base")
    assert change.filter(like="commercial").abs().max(axis=None) < 1e-6
    assert abs(change["residential"].sum()) > 1000
    assert change["energy"].sum() / change["residential"].sum() == pytest.approx(1.06, abs=0.04)


@pytest.mark.parametrize(("scenario", "date"), [("price", PRICE_RISES), ("both", LAYERS_START)])
def test_nothing_moves_before_its_date(study, scenario, date):
    change = study.change(scenario).abs()
    # Spread by cycle, the first bills at a new price hold some of the month before's use.
    early = study.methods.calendar == "cycles" and scenario == "price"
    assert change[change.index < pd.Timestamp(date) - pd.DateOffset(months=int(early))].max(axis=None) < 1e-4
    assert change.loc[date:, "energy"].max() > 0.001


def test_layers_add_up(study):
    base = study.results("base")
    mill, closure, both = (study.results(name) - base for name in ("mill", "closure", "both"))
    np.testing.assert_allclose(both.drop(columns="peak"), (mill + closure).drop(columns="peak"), atol=1e-6)
    np.testing.assert_allclose(both["peak"], mill["peak"] + closure["peak"], atol=0.001 * base["peak"].max())
    layers = study.builder.table("layer_energy", "both").groupby("month")["energy_mwh"].sum()
    np.testing.assert_allclose(both["energy"], layers, atol=1e-6)
    np.testing.assert_allclose(mill.loc[LAYERS_START:, "peak"], 20 * 1.06, rtol=0.01)


def test_a_peak_at_a_fixed_temperature_ignores_warming(study):
    base, warmer = (study.builder.table("design_peaks", name) for name in ("base", "warming"))
    assert study.change("warming").loc[WINTER, "energy"].max() < -0.01
    np.testing.assert_allclose(warmer["peak_mw"], base["peak_mw"], rtol=0.01)


def test_a_scenario_that_changes_nothing_is_the_base(study):
    pd.testing.assert_frame_equal(study.results("same"), study.results("base"), rtol=1e-9)


def test_unbilled_sales_are_never_negative(study):
    for scenario in ("base", "heating", "warming"):
        assert study.builder.table("unbilled_sales", scenario)["unbilled_mwh"].min() > 0
