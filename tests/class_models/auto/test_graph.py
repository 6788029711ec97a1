"""Automatic models through the graph, on a synthetic study."""

import tomllib

import numpy as np
import pandas as pd
import pytest
from tests import studies

import loadplan

WEATHER = studies.daily_weather()
YEARS = np.arange(2010, 2031)
DECLINE = {"heating": 0.99, "cooling": 0.985, "lighting": 0.95, "other": 1.0}
INTENSITY = {"heating": 1200, "cooling": 900, "lighting": 1500, "other": 5000}
END_USES = pd.concat(
    pd.DataFrame(
        {"year": YEARS, "sector": "residential", "end_use": use, "intensity": kwh * DECLINE[use] ** (YEARS - 2015)}
    )
    for use, kwh in INTENSITY.items()
)


def sae_sales():
    """An SAE truth, with neither income nor price in it."""
    mean = WEATHER.set_index("date").mean(axis=1)["2011":]
    daily = {"heating": (60 - mean).clip(lower=0), "cooling": (mean - 65).clip(lower=0), "lighting": mean * 0 + 1}
    shares = pd.DataFrame(daily | {"other": daily["lighting"]}).resample("MS").sum()
    years = shares.index.year + (shares.index.month - 6.5) / 12 - 2015
    use = sum(shares[use] / shares[use].mean() / 12 * kwh * DECLINE[use] ** years for use, kwh in INTENSITY.items())
    counts = studies.customers(use.index)["residential"].round()
    return pd.DataFrame({"class": "residential", "sales_mwh": use * counts / 1000, "customers": counts})


def billed(built, scenario="base"):
    return built.table("class_forecast", scenario).set_index(["class", "month"])["billed_mwh"]


def test_the_printed_models_give_the_same_forecast_when_pasted(tmp_path, builder_for):
    chosen = builder_for(studies.write_study(tmp_path / "chosen", end_uses=END_USES))
    text = "\n".join(chosen.table("model_specifications")["toml"])
    pasted = builder_for(studies.write_study(tmp_path / "pasted", text, end_uses=END_USES))
    assert chosen.table("model_specifications")["automatic"].all()
    assert not pasted.table("model_specifications")["automatic"].any()
    assert " 1^" not in text
    pd.testing.assert_frame_equal(pasted.table("class_forecast"), chosen.table("class_forecast"), check_exact=True)


def test_celsius_gives_the_same_forecast(tmp_path, builder_for):
    celsius = WEATHER.assign(**(WEATHER[["tmax", "tmin"]] - 32) / 1.8)
    folder = studies.write_study(tmp_path / "c", weather=celsius, end_uses=END_USES)
    (folder / "study.toml").write_text((folder / "study.toml").read_text().replace('"F"', '"C"'))
    np.testing.assert_allclose(
        billed(builder_for(folder)), billed(builder_for(studies.write_study(tmp_path, end_uses=END_USES))), rtol=1e-4
    )


def test_an_sae_truth_is_recovered_and_efficiency_moves_it(tmp_path, builder_for):
    truth = sae_sales().rename_axis("month")
    sales = truth[:"2018"].assign(
        sales_mwh=lambda t: t["sales_mwh"] * np.random.default_rng(1).normal(1, 0.005, len(t))
    )
    inputs = {
        "sales": sales.reset_index(),
        "end_uses": END_USES,
        "economics": studies.economics()[["year", "population"]],
    }
    folder = studies.write_study(tmp_path, "[scenarios.thrifty]\nsae.efficiency_growth = 0.02", end_year=2021, **inputs)
    (folder / "study.toml").write_text((folder / "study.toml").read_text() + 'weather = "actual"\n')
    built = builder_for(folder)
    np.testing.assert_allclose(billed(built), truth["sales_mwh"]["2019":], rtol=0.015)
    by_use = built.table("end_use_sales").query("month.dt.year == 2019").groupby("end_use")["sales_mwh"].sum()
    kwh = by_use * 1000 / truth["customers"]["2019"].mean()
    assert kwh["lighting"] == pytest.approx(1500 * 0.95**4, rel=0.1)
    assert billed(built, "thrifty")[-12:].sum() / billed(built)[-12:].sum() == pytest.approx(1.02**-2.5, abs=0.005)


def test_the_analysts_own_customers_drive_chosen_sales(tmp_path, builder_for):
    flat = builder_for(studies.write_study(tmp_path / "a", '[classes.residential]\ncustomers.method = "flat"'))
    text = '[classes.residential]\ncustomers = { terms = ["trend"], form = "log" }'
    growing = builder_for(studies.write_study(tmp_path / "b", text))
    assert (billed(growing) / billed(flat))["residential"]["2024"].mean() == pytest.approx(1.01**3, abs=0.002)


@pytest.mark.parametrize("per_customer", ["true", "false"])
@pytest.mark.parametrize("count_noise", [0, 0.02])
def test_population_moves_an_sae_model_once(tmp_path, builder_for, per_customer, count_noise):
    sales = sae_sales()["2017":].rename_axis("month").reset_index()
    sales["customers"] = (sales["customers"] * np.random.default_rng(1).normal(1, count_noise, len(sales))).round()
    text = (
        f"[sae.classes.residential]\nper_customer = {per_customer}\n"
        "[drivers.population]\ngrowth = 0.01\n[scenarios.boom]\ndrivers.population.growth = 0.03"
    )
    built = builder_for(studies.write_study(tmp_path, text, sales=sales, end_uses=END_USES))
    assert (billed(built, "boom") / billed(built)).iloc[-1] == pytest.approx((1.03 / 1.01) ** 3, abs=0.003)


def test_a_chosen_model_can_be_repeated_from_its_tables_as_the_manual_says(tmp_path, builder_for):
    built = builder_for(studies.write_study(tmp_path, end_uses=END_USES))
    fit, design, found, statistics = (
        built.table(f"model_{name}").query("model == 'residential.use'")
        for name in ("fit", "design", "coefficients", "statistics")
    )
    fit, settings = fit[fit["in_sample"]], tomllib.loads(statistics["equation"].item())
    x = design.pivot(index="month", columns="term", values="value").loc[fit["month"], found["term"]]
    t = np.arange(1, len(fit) + 1)
    d = np.subtract.outer(t, t)
    waves = np.cos(2 * np.pi * d / 12) + np.cos(4 * np.pi * d / 12) / 2
    seasons = settings["seasonal_drift"] * (d % 12 == 0) + settings["harmonic_drift"] * waves
    errors = np.diag(1 / fit["weight"]) + np.minimum.outer(t, t) * (settings["level_drift"] + seasons / 12)
    spread = {"mon": settings["priors"]["each_month"][1]} | dict.fromkeys(
        ["sin", "cos"], settings["priors"]["fourier(2)"][1]
    )
    white = np.linalg.solve(np.linalg.cholesky(errors), np.c_[fit["dependent"], x])
    y, columns = white[:, 0], white[:, 1:]
    alone = y - columns @ np.linalg.lstsq(columns, y, rcond=1e-10)[0]
    sigma = np.sqrt(alone @ alone / (len(y) - np.linalg.matrix_rank(x)))
    priors = np.diag([(sigma / spread.get(term[:3], np.inf)) ** 2 for term in x])
    np.testing.assert_allclose(found["coefficient"], np.linalg.solve(columns.T @ columns + priors, columns.T @ y), 1e-6)


def test_a_billing_weight_that_is_set_holds_for_chosen_models(tmp_path, builder_for):
    """The truth is billed by calendar month, which a model left to itself finds."""

    def error(name, text):
        fit = builder_for(studies.write_study(tmp_path / name, text, sales=sales)).table("model_fit")
        return fit.query("model == 'residential.use'")["residual"].std()

    sales = sae_sales().rename_axis("month").reset_index()
    sales["sales_mwh"] *= np.random.default_rng(1).normal(1, 0.002, len(sales))
    assert error("set", "[weather]\nbilling_weight = 0.3") > 2 * error("free", "")


@pytest.mark.parametrize(("count", "warned"), [(30, True), (41, False)])
def test_a_pinned_count_that_history_has_left_behind(tmp_path, count, warned):
    text = f"[classes.residential.customers]\nterms = []\nfixed = {{ constant = {count} }}"
    folder = studies.write_study(
        tmp_path, text, sales=sae_sales().rename_axis("month").reset_index().assign(customers=40)
    )
    assert ("fixed_model_outdated" in {finding.code for finding in loadplan.check(folder)}) == warned
