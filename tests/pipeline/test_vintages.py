"""Freezing a forecast, comparing with it, and the variance as actuals arrive."""

import json
import shutil

import pandas as pd
import pytest

import loadplan
from loadplan.vintages.freeze import freeze
from tests import studies
from tests.pipeline.published import append, edit, last_year_sales


def files_of(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def year_later(tmp_path_factory):
    """A budget frozen at the end of 2020. Then 2021 comes 4 °F warmer, with 5% more homes than the trend."""
    weather = studies.daily_weather()
    weather.loc[weather["date"] >= "2021", ["tmax", "tmin"]] += 4
    sales = studies.monthly_sales(weather).astype({"customers": float})
    sales.loc[(sales["month"] >= "2021") & (sales["class"] == "residential"), ["sales_mwh", "customers"]] *= 1.05
    folder = tmp_path_factory.mktemp("vintage") / "study"
    models = "".join(
        f'[classes.{name}.use]\nterms = ["days", "hdd(60)", "cdd(65)"]\nconstant = false\nholdout_months = 0\n'
        for name in ("residential", "commercial")
    )
    settings = f"[weather]\nbilling_weight = 1\n{models}"
    studies.write_study(folder, settings, end_year=2023, weather=weather, sales=sales[sales["month"] < "2021"])
    loadplan.run(folder)
    frozen = files_of(freeze(folder, "budget"))
    sales.to_csv(folder / "inputs/sales.csv", index=False)
    loadplan.run(folder)
    return folder, weather, frozen


def test_the_variance_finds_the_true_causes(year_later):
    folder, weather, _ = year_later
    variance = loadplan.open_forecast(folder)["budget_variance"].query("`class` == 'residential'")
    assert len(variance) == 12
    parts = variance[["weather_mwh", "billing_days_mwh", "customers_mwh", "use_per_customer_mwh"]]
    assert list(parts.sum(axis=1)) == pytest.approx(list(variance["actual_mwh"] - variance["budget_mwh"]))
    budget = variance["budget_mwh"].sum()
    assert parts["customers_mwh"].sum() / budget == pytest.approx(0.05, abs=0.005)
    assert abs(parts["use_per_customer_mwh"].sum()) / budget < 0.01
    assert parts["billing_days_mwh"].abs().max() < 1e-6
    use = studies.daily_use(weather)["residential"].resample("MS").sum()
    true_kwh = use["2021-07-01"] - use[(use.index.month == 7) & (use.index.year <= 2020)].mean()
    july = variance.set_index("month").loc["2021-07-01"]
    assert july["weather_mwh"] == pytest.approx(true_kwh * 100_000 * 1.01**6.5 * 1.05 / 1000, rel=0.05)


def test_a_vintage_holds_its_inputs_and_is_never_rewritten(year_later, cli):
    folder, _, frozen = year_later
    vintage = folder / "vintages/budget"
    for name, words in (("Budget", "never overwritten"), ("../out", "cannot name a vintage")):
        ended = cli("freeze", folder, name)
        assert (ended.status, words in ended.text) == (2, True)
    assert cli("run", vintage / "study").status == 2
    assert files_of(vintage) == frozen
    assert pd.read_csv(vintage / "study/inputs/sales.csv")["month"].max() == "2020-12"
    manifest = json.loads((vintage / "vintage.json").read_text())
    assert (manifest["format"], manifest["versions"]["pandas"]) == (1, pd.__version__)


def test_compare_explains_a_new_vintage(year_later, cli):
    folder = year_later[0]
    ended = cli("compare", folder, "budget")
    assert "Sales end in 2020-12, then in 2021-12." in ended.text
    assert "Inputs that differ: sales." in ended.text
    assert "The normal years are 2008 to 2020, then 2008 to 2021." in ended.text
    causes = pd.read_csv(folder / "output/comparison.csv").query("year == 2023").set_index("cause")["change_mwh"]
    old, new = (loadplan.open_forecast(path) for path in (folder / "vintages/budget/forecast.duckdb", folder))
    slopes = new["model_coefficients"].query("model == 'residential.use'").set_index("term")["coefficient"]
    homes = new["sales_forecast"].query("`class` == 'residential' and month.dt.year == 2023").set_index("month")
    was, now = (side["forecast_degree_days"].set_index(["base", "month"]) for side in (old, new))
    change = now[["hdd", "cdd"]] - was[["hdd", "cdd"]]
    use = slopes["hdd(60)"] * change["hdd"][60] + slopes["cdd(65)"] * change["cdd"][65]
    assert causes["residential: weather assumed"] == pytest.approx((use * homes["customers"]).sum() / 1000)
    assert causes.idxmax() == "residential: customers"
    energy = [side["yearly_forecast"].set_index("year").loc[2023, "energy_mwh"] for side in (old, new)]
    assert causes.sum() == pytest.approx(energy[1] - energy[0])


def test_a_damaged_vintage_is_named_and_stops_no_run(year_later, tmp_path, cli):
    folder = shutil.copytree(year_later[0], tmp_path / "study")
    for name in ("forecast.duckdb", "budget/vintage_sales.parquet"):
        (folder / "vintages/budget" / name).write_bytes(b"lost")
    assert "altered or damaged" in cli("compare", folder, "budget").text
    ended = cli("run", folder)
    assert ended.status == 0
    assert "vintages/budget/budget/vintage_sales.parquet is damaged" in ended.text


def test_compare_explains_a_scenario(built, cli):
    ended = cli("compare", built, "base", "fast")
    assert "Setting drivers.population.growth: not set, then 0.03." in ended.text
    causes = pd.read_csv(built / "output/comparison.csv").query("year == 2023 and cause != 'losses'")
    sales = last_year_sales(built)
    assert causes["change_mwh"].sum() == pytest.approx(sales["fast"] - sales["base"])
    assert 'Did you mean "fast"?' in cli("compare", built, "base", "fats").text


def test_freezing_brings_the_forecast_up_to_date_and_keeps_outside_files(built, cli):
    outside = (built / "inputs/economics.csv").rename(built.parent / "economy.csv")
    append(built / "study.toml", '[inputs.economics]\npath = "../economy.csv"\n')
    edit(built / "study.toml", "end_year = 2023", "end_year = 2024")
    assert cli("freeze", built, "2027.plan").status == 0
    vintage = built / "vintages/2027.plan"
    assert loadplan.open_forecast(vintage / "forecast.duckdb")["yearly_forecast"]["year"].max() == 2024
    assert (vintage / "study/elsewhere/1/economy.csv").read_bytes() == outside.read_bytes()


def test_new_and_renamed_classes_stay_in_the_variance(year_later, tmp_path):
    folder = shutil.copytree(year_later[0], tmp_path / "study")
    budget = loadplan.open_forecast(folder)["budget_variance"]["budget_mwh"].sum()
    sales = pd.read_csv(folder / "inputs/sales.csv").replace("commercial", "business")
    sales.to_csv(folder / "inputs/sales.csv", index=False)
    edit(folder / "study.toml", "classes.commercial", "classes.business")
    variance = loadplan.run(folder)["budget_variance"]
    assert variance["budget_mwh"].sum() == pytest.approx(budget)
    assert variance["actual_mwh"].sum() == pytest.approx(sales.loc[sales["month"] >= "2021", "sales_mwh"].sum())
    new = variance[variance["class"] == "business"]
    assert new["customers_mwh"].tolist() == new["actual_mwh"].tolist()


def test_customers_explain_nothing_in_a_model_that_does_not_read_them(built, cli):
    append(built / "study.toml", '[classes.commercial.sales]\nterms = ["days", "cdd(65)"]\n')
    loadplan.run(built)
    cli("compare", built, "base", "fast")
    causes = pd.read_csv(built / "output/comparison.csv").groupby("cause")["change_mwh"].sum()
    assert causes["commercial: customers"] == 0 < causes["residential: customers"]


def test_a_scenario_may_be_called_current_and_a_vintage_may_not(built, cli):
    append(built / "study.toml", "[scenarios.current]\nenergy.loss_share = 0.2\n")
    loadplan.run(built)
    assert "Setting energy.loss_share: not set, then 0.2." in cli("compare", built, "base", "current").text
    assert cli("freeze", built, "current").status == 2


def test_a_stale_scenario_keeps_the_settings_that_it_was_built_with(built, cli):
    append(built / "study.toml", "[energy]\nloss_share = 0.2\n")
    cli("run", built, "--scenario", "fast")
    assert "Setting energy.loss_share: not set, then 0.2." in cli("compare", built, "base", "fast").text


def test_a_failed_scenario_freezes_nothing(built, cli):
    append(built / "study.toml", "[scenarios.bad]\ndrivers.nothing.growth = 0.01\n")
    assert "Nothing was frozen." in cli("freeze", built, "plan").text
    assert not (built / "vintages/plan").exists()


def test_compare_explains_the_peak_and_names_the_sae_base_year(tmp_path, cli):
    models = "".join(
        f'[classes.{name}]\nuse.terms = ["days", "hdd(60)", "cdd(65)"]\ncustomers.terms = ["population"]\n'
        for name in ("residential", "commercial")
    )
    settings = (
        f'{models}[scenarios.mill]\nlayers.projects.mill = {{ peak_mw = 12, load_factor = 1, start = "2022-01" }}\n'
    )
    end_uses = "year,sector,end_use,intensity\n" + "".join(
        f"{year},residential,{use},1000\n" for year in (2010, 2030) for use in ("heating", "cooling", "other")
    )
    sales = studies.monthly_sales(studies.daily_weather())
    folder = studies.write_study(
        tmp_path, settings, end_year=2022, hourly=True, end_uses=end_uses, sales=sales[sales["month"] < "2021"]
    )
    assert cli("freeze", folder, "old").status == 0
    sales.to_csv(folder / "inputs/sales.csv", index=False)
    now = loadplan.run(folder)["yearly_forecast"].set_index("scenario")["peak_mw"]
    text = cli("compare", folder, "old", "mill").text
    assert "The SAE base year is 2020-01 to 2020-12, then 2021-01 to 2021-12." in text
    causes = pd.read_csv(folder / "output/peak_comparison.csv").set_index("cause")["change_mw"]
    before = loadplan.open_forecast(folder / "vintages/old/forecast.duckdb")["yearly_forecast"]
    assert causes.sum() == pytest.approx(
        now["mill"] - before.query("scenario == 'base' and year == 2022")["peak_mw"].item()
    )
    assert causes["layer: mill"] == pytest.approx(12 * 1.06, rel=0.01)


def test_a_name_that_windows_reserves_cannot_be_frozen(built, cli):
    assert 'Windows keeps "aux"' in cli("freeze", built, "aux").text
