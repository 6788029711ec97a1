"""Losses and the direct model, from a synthetic study's files."""

import numpy as np
import pandas as pd
import pytest
from tests import studies

from loadplan_schemas.findings import StudyError

WEATHER = studies.daily_weather()
CALENDAR = '[sales]\ncalendar_classes = ["residential", "commercial"]\n'
DIRECT = '[energy]\nloss_share = 0.05\n[energy.model]\nterms = ["days", "hdd(57)", "cdd(65)"]\n'


def system(energy):
    return pd.DataFrame({"month": energy.index, "energy_mwh": energy.to_numpy()})


def test_monthly_ratios_come_from_system_energy(builder_for, tmp_path):
    sales = studies.monthly_sales(WEATHER).groupby("month")["sales_mwh"].sum()
    ratios = np.linspace(1.03, 1.09, 12)
    builder = builder_for(studies.write_study(tmp_path, CALENDAR, system=system(sales * np.tile(ratios, 7))))
    energy = builder.table("energy_forecast")
    np.testing.assert_allclose(energy["energy_mwh"] / energy["sales_mwh"], np.tile(ratios, 3))


def test_sales_are_aligned_to_a_direct_model(builder_for, tmp_path):
    mean = ((WEATHER["tmax"] + WEATHER["tmin"]) / 2).set_axis(WEATHER["date"])["2015":]
    truth = (4000 + 50 * (57 - mean).clip(lower=0) + 170 * (mean - 65).clip(lower=0)).resample("MS").sum()
    noise = np.random.default_rng(1).normal(0, 100, len(truth))
    builder = builder_for(studies.write_study(tmp_path, DIRECT, system=system(truth + noise)))
    coefficients = builder.table("energy_model_coefficients").set_index("term")["coefficient"]
    assert coefficients[["days", "hdd(57)", "cdd(65)"]].tolist() == pytest.approx([4000, 50, 170], rel=0.01)
    energy, sales = builder.table("energy_forecast"), builder.table("sales_forecast")
    np.testing.assert_allclose(energy["energy_mwh"], builder.table("direct_energy")["energy_mwh"])
    np.testing.assert_allclose(
        sales.groupby(sales["month"].dt.year)["calendar_mwh"].sum(),
        0.95 * energy.groupby(energy["month"].dt.year)["energy_mwh"].sum(),
    )


def test_a_direct_model_needs_system_energy(builder_for, tmp_path):
    with pytest.raises(StudyError, match="no system energy"):
        builder_for(studies.write_study(tmp_path, DIRECT)).table("gross_energy")


def test_a_scenario_may_change_a_fixed_share_but_not_measured_losses(builder_for, tmp_path):
    scenario = "[scenarios.lossy]\nenergy.loss_share = 0.2"
    energy = builder_for(studies.write_study(tmp_path / "fixed", scenario)).table("energy_forecast", "lossy")
    np.testing.assert_allclose(energy["losses_mwh"], 0.2 * energy["energy_mwh"])
    sales = studies.monthly_sales(WEATHER).groupby("month")["sales_mwh"].sum()
    measured = builder_for(studies.write_study(tmp_path / "measured", scenario, system=system(sales * 1.05)))
    with pytest.raises(StudyError, match="measured from history"):
        measured.table("gross_energy", "lossy")


MILL = "[layers.projects.mill]\npeak_mw = 10\n"


@pytest.mark.parametrize(("ratio", "carried"), [(1.095, 1.095), (1.4, 1 / 0.95)], ids=["losses", "a wider area"])
def test_layers_carry_the_measured_losses(builder_for, tmp_path, ratio, carried):
    sales = studies.monthly_sales(WEATHER).groupby("month")["sales_mwh"].sum()
    builder = builder_for(studies.write_study(tmp_path, CALENDAR + MILL, system=system(sales * ratio)))
    layer = builder.table("layer_energy")
    np.testing.assert_allclose(layer["energy_mwh"] / layer["sales_mwh"], carried)
    np.testing.assert_allclose(builder.table("layer_losses")["factor"], carried)


def test_load_alone_has_no_losses_and_no_word_of_them(builder_for, tmp_path):
    builder = builder_for(studies.write_study(tmp_path, MILL, hourly=True, sales=None))
    np.testing.assert_allclose(builder.table("energy_forecast")["losses_mwh"], 0, atol=1e-6)
    said = [finding.message for outcome in builder.outcomes.values() for finding in outcome.record.findings]
    assert not [message for message in said if "loss_share" in message]


SCENARIOS = """
[classes.residential.sales]
terms = ["days", "hdd(60)", "cdd(65)", "price"]
fixed = { price = -100 }
[energy.model]
terms = ["days", "population", "hdd(60)", "cdd(65)"]
[scenarios.people]
drivers.population.growth = 0.05
[scenarios.both]
drivers.population.growth = 0.05
prices.growth = { residential = -0.1 }
"""


def test_a_scenario_follows_the_direct_model_in_what_it_reads_and_the_classes_in_the_rest(builder_for, tmp_path):
    sales = studies.monthly_sales(WEATHER).groupby("month")["sales_mwh"].sum()
    builder = builder_for(studies.write_study(tmp_path, CALENDAR + SCENARIOS, system=system(sales * 1.05)))
    last = {name: builder.table("energy_forecast", name)["energy_mwh"].iloc[-1] for name in ("base", "people", "both")}
    people = [builder.table("driver_forecast", name)["population"].iloc[-1] for name in ("base", "people")]
    slope = builder.table("energy_model_coefficients").set_index("term")["coefficient"]["population"]
    assert last["people"] - last["base"] == pytest.approx(slope * (people[1] - people[0]))
    one, both = (
        builder.table("sales_forecast", name).groupby("class")["calendar_mwh"].last() for name in ("people", "both")
    )
    assert both["commercial"] == pytest.approx(one["commercial"])
    assert last["both"] - last["people"] == pytest.approx(1.05 * (both - one).sum(), rel=1e-3)
    assert (both - one).sum() > 1000


def test_ratios_give_a_flat_model_historys_months_as_far_as_bills_lag(builder_for, tmp_path):
    pattern = np.where(np.arange(1, 13) == 7, 1.2, 1)
    months = pd.period_range("2015-01", "2021-12", freq="M")
    sales = pd.DataFrame({"month": months, "class": "mills", "sales_mwh": 1000.0})
    settings = (
        '[sales]\ncalendar_method = "ratios"\n[classes.mills.sales]\nmethod = "flat"\n[energy]\nloss_share = 0.05\n'
    )
    metered = system(pd.Series(np.tile(pattern, 7) * 1035, months))
    lagging, prompt = (
        builder_for(
            studies.write_study(
                tmp_path / str(w), f"{settings}[weather]\nbilling_weight = {w}", sales=sales, system=metered
            )
        )
        for w in (0.5, 1)
    )
    np.testing.assert_allclose(lagging.table("sales_forecast")["calendar_mwh"][:12], 12_000 * pattern / 12.2, rtol=0.01)
    assert prompt.table("unbilled_sales")["unbilled_mwh"].min() > -1
    assert "ratios_limited" in {finding.code for finding in prompt.outcomes["calendar_sales", "base"].record.findings}


def test_ratios_leave_no_unbilled_balance_negative_where_bills_hardly_lag(builder_for, real_study):
    folder = real_study("studies/kentucky")
    (folder / "inputs/hourly_load.csv").unlink()
    (folder / "study.toml").write_text(f'{(folder / "study.toml").read_text()}\n[sales]\ncalendar_method = "ratios"\n')
    assert builder_for(folder).table("unbilled_sales")["unbilled_mwh"].min() > 0
