"""Automatic models in the classic style, and the holdout that repeats a choice."""

import tomllib

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from statsmodels.regression.linear_model import OLS
from tests import studies
from tests.report.reader import Report, as_printed

import loadplan

CLASSIC = '[models]\nstyle = "classic"\n'
PLAIN = {"terms", "constant", "form", "scale", "start", "exclude", "ar"}
WEATHER = studies.daily_weather()
SALES = studies.monthly_sales(WEATHER)
HOMES = SALES[SALES["class"] == "residential"].reset_index(drop=True).drop(columns="revenue_usd")


@pytest.fixture
def study(tmp_path, builder_for):
    def build(settings, sales=HOMES, **inputs):
        folder = tmp_path / str(len(list(tmp_path.iterdir())))
        return builder_for(studies.write_study(folder, settings, sales=sales, **{"economics": None, **inputs}))

    return build


def text_of(built):
    return "\n".join(built.table("model_specifications")["toml"])


def models_of(built):
    return tomllib.loads(text_of(built))["classes"]["residential"]


def test_the_true_model_is_found_with_ordinary_statistics_and_can_be_pinned(study):
    built = study(CLASSIC)
    assert all(set(model) <= PLAIN for model in models_of(built).values())
    found = built.table("model_coefficients").query("model == 'residential.use'").set_index("term")
    assert list(found["coefficient"][["days", "hdd(60)", "cdd(65)"]]) == pytest.approx([18, 0.35, 1.1], rel=0.08)
    design = built.table("model_design").query("model == 'residential.use'").pivot(index="month", columns="term")
    months = built.table("model_fit").query("model == 'residential.use' and in_sample").set_index("month")
    expected = OLS(months["dependent"], design["value"].loc[months.index]).fit().tvalues
    assert list(found["t_statistic"][expected.index]) == pytest.approx(list(expected))
    pd.testing.assert_frame_equal(study(text_of(built)).table("class_forecast"), built.table("class_forecast"))


def test_a_step_and_an_odd_month_become_named_binaries(study):
    sales = (
        HOMES["sales_mwh"] * np.where(HOMES["month"] >= "2019-05", 1.1, 1) * (1 + 0.2 * (HOMES["month"] == "2020-10"))
    )
    built = study(CLASSIC, HOMES.assign(sales_mwh=sales))
    use = models_of(built)["use"]
    assert "from(2019-05)" in use["terms"]
    assert "month(2020-10)" in use["terms"] or use["exclude"] == ["2020-10"]
    normal_use = studies.daily_use(WEATHER)["residential"].mean() * 365
    year = built.table("class_forecast").query("month.dt.year == 2022")
    assert 1000 * (year["billed_mwh"] / year["customers"]).sum() == pytest.approx(1.1 * normal_use, rel=0.02)


def test_a_large_recent_step_scales_the_weather_slopes_too(study):
    sales = HOMES["sales_mwh"] * np.where(HOMES["month"] >= "2021-03", 0.3, 1)
    year = study(CLASSIC, HOMES.assign(sales_mwh=sales)).table("class_forecast")[:12]
    normal_use = studies.daily_use(WEATHER)["residential"].mean() * 365
    assert 1000 * (year["billed_mwh"] / year["customers"]).sum() == pytest.approx(0.3 * normal_use, rel=0.03)


@pytest.mark.parametrize("rate", [0.07, -0.07])
def test_a_steep_trend_compounds(study, rate):
    sales = HOMES["sales_mwh"] / HOMES["customers"] * 1e5 * (1 + rate) ** (HOMES.index / 12)
    built = study(CLASSIC, HOMES.assign(sales_mwh=sales).drop(columns="customers"))
    forecast = built.table("class_forecast").resample("YS", on="month")["billed_mwh"].sum()
    assert forecast.iloc[1] / forecast.iloc[0] == pytest.approx(1 + rate, abs=0.01)


def test_correlated_errors_get_ar_1_and_no_weather_slope_is_negative(study):
    months = pd.date_range("2008-01", "2019-12", freq="MS")
    errors = lfilter([1], [1, -0.7], np.random.default_rng(5).normal(0, 0.005, len(months)))
    sales = pd.DataFrame(
        {"month": months, "class": "lighting", "sales_mwh": 1000 * months.days_in_month * (1 + errors)}
    )
    found = study(CLASSIC, sales).table("model_coefficients").set_index("term")["coefficient"]
    assert found["ar(1)"] == pytest.approx(0.7, abs=0.25)
    assert (found.filter(like="dd(") > 0).all()


@pytest.mark.parametrize("style", ["accurate", "classic"])
def test_the_holdout_is_the_error_of_a_forecast_really_made_a_year_earlier(study, builder_for, style):
    """Sales step up in the last year, which a choice made with that year in view would know."""
    settings = f'[models]\nstyle = "{style}"\n[weather]\nbilling_weight = 1\n'
    sales = HOMES.assign(sales_mwh=HOMES["sales_mwh"] * np.where(HOMES["month"] >= "2019-04", 1.3, 1))
    sales = sales[sales["month"] < "2020"].drop(columns="customers")
    earlier = study(settings, sales[sales["month"] < "2019"])
    path = earlier.study.folder / "study.toml"
    path.write_text(path.read_text(encoding="utf-8") + 'weather = "actual"\n', encoding="utf-8")
    forecast = builder_for(path.parent).table("class_forecast")["billed_mwh"][:12].to_numpy()
    missed = 100 * np.abs(forecast / sales["sales_mwh"][-12:] - 1).mean()
    assert study(settings, sales).table("model_statistics")["holdout_mape"].item() == pytest.approx(missed)
    assert missed > 15


def test_the_report_has_the_words_the_bridge_and_the_cross_check(tmp_path, study):
    written = '[classes.residential.use]\nterms = ["days", "hdd(55)"]\n[models]\ncross_check = "classic"\n'
    folder = studies.write_study(tmp_path / "report", written, sales=HOMES, economics=None)
    result, classic = loadplan.run(folder), study(CLASSIC).table("class_forecast")
    report, words = Report(folder), "Estimated: a constant; days billed; heating degree days at 55 °F."
    assert words in report.text
    assert f"# {words}" in (folder / "output/models.toml").read_text(encoding="utf-8")
    first_year = report.table("Billed sales before layers").iloc[0]
    assert as_printed(first_year["Classic style"], classic["billed_mwh"][:12].sum() / 1000)
    assert as_printed(first_year["This forecast"], result["sales_forecast"]["billed_mwh"][:12].sum() / 1000)
    bridge = report.table("All classes")["2021 to 2024"]
    assert as_printed(bridge["First year"], HOMES["sales_mwh"][-12:].sum() / 1000)
    assert as_printed(bridge["Last year"], result["sales_forecast"]["billed_mwh"][-12:].sum() / 1000)
