"""Gas, part years, companies, missing parts, and scenarios that are not current."""

import re
import shutil

import pytest
from pytest import approx
from tests import studies
from tests.report.conftest import replace_setting, reported
from tests.report.reader import Report, as_printed

import loadplan
from loadplan.report import document
from loadplan.store.reading import reading
from loadplan_schemas.findings import Findings, StudyError


def test_gas_is_in_its_own_units(gas):
    assert not re.search(r"\b[GMk]Wh?\b", re.sub(r"(?s)<section id=\"review\">.*?</section>", "", gas.markup))
    table = gas.table("By year")
    sendout = gas.sql("select year(date), sum(sendout_dth) / 1000 from input_sendout group by 1")
    assert gas.chart("Sendout by year")["Actual"] == approx(sendout, rel=1e-5)
    [(energy, peak)] = gas.sql("select energy_dth, peak_dth_per_day from yearly_forecast where year = 2023").items()
    assert as_printed(table.loc["2023", "Peak day in its weather (Dth a day)"], peak)
    assert as_printed(table.loc["2023", "Load factor"], 100 * energy / 365 / peak)
    assert len(gas.table("The peak at each design temperature")) == 3


def test_a_missing_part_says_what_would_add_it(gas, mid_year):
    assert "Customers" not in gas.table("By year")
    for enabling in (
        "A customers column",
        "inputs/economics.csv would",
        "inputs/end_uses.csv would",
        "[scenarios.NAME]",
    ):
        assert enabling in gas.text
    assert not any("Peak" in heading for heading in mid_year.table("By year"))
    assert "There is no peak forecast. Hourly load in inputs/hourly_load.csv" in mid_year.text


def test_a_part_year_is_never_shown_as_a_whole_one(mid_year):
    both = mid_year.sql(
        """select year(month), sum(sales) / 1000 from (select month, sales_mwh as sales from input_sales
           union all select month, billed_mwh from sales_forecast) group by 1"""
    )
    chart, row = mid_year.chart("Billed sales by year"), mid_year.table("By year").loc["2021"]
    assert max(chart["Actual"]) == 2020
    assert chart["Forecast"] == approx({2022: both[2022], 2023: both[2023]}, rel=1e-5)
    assert chart["Actual and forecast months"] == approx({2021: both[2021]}, rel=1e-5)
    assert row["Basis"] == "9 actual + 3 forecast"
    assert as_printed(row["Billed sales (GWh)"], both[2021])
    assert row["System energy (GWh)"] == ""
    assert "System energy, 2022" in mid_year.text
    assert mid_year.figure("Change in sales by class, 2022 to 2023")


def test_a_gap_blanks_its_year_but_a_late_class_does_not(mid_year):
    actual = mid_year.chart("Billed sales by year")["Actual"]
    reported_sales = mid_year.sql("select year(month), sum(sales_mwh) / 1000 from input_sales group by 1")
    assert actual[2019] is None
    assert [actual[2016], actual[2017]] == approx([reported_sales[2016], reported_sales[2017]], rel=1e-5)
    assert min(mid_year.chart("west.commercial: billed sales")["Actual"]) == 2018


def test_companies_have_totals(mid_year):
    sales = mid_year.sql(
        "select company, sum(billed_mwh) / 1000 from sales_forecast where year(month) = 2022 group by 1"
    )
    assert as_printed(mid_year.table("Billed sales by class").loc["west, all classes", "2022 (GWh)"], sales["west"])


def test_a_forecast_with_no_whole_year_is_shown_by_month(half_year):
    [total] = half_year.sql("select sum(billed_mwh) / 1000, 1 from vintage_sales")
    assert f"Billed sales, Jul 2021 to Dec 2021{total:,.0f} GWh6 months only" in half_year.text
    assert sum(half_year.chart("Billed sales by month")["Forecast"].values()) == approx(total, rel=1e-5)
    assert "Growth is measured between two whole forecast years" in half_year.text


def test_celsius(mid_year):
    assert mid_year.figure("Heating degree days")["layout"]["yaxis"]["title"]["text"].endswith("18 °C")
    assert mid_year.figure("east.residential: calendar")["layout"]["xaxis"]["title"]["text"].endswith("(°C)")


def test_the_budget_variance_sums_to_actual_less_budget(mid_year, half_year):
    span = "where month between '2021-07-01' and '2021-09-01'"
    [(actual, budget)] = mid_year.sql(
        f"select (select sum(sales_mwh) from input_sales {span}), (select sum(billed_mwh) from vintage_sales {span})"
    ).items()
    parts = mid_year.bars("Actual less budget")
    assert parts.pop("Variance") == approx(sum(parts.values()), abs=1e-3)
    assert sum(parts.values()) == approx((actual - budget) / 1000, abs=1e-3)
    assert as_printed(mid_year.table("By class").loc["Total", "Budget"], budget / 1000)
    assert "Budget variance" not in half_year.text


def test_only_fresh_scenarios_are_drawn(electric, tmp_path):
    folder = shutil.copytree(electric.folder, tmp_path / "study")
    more = "[scenarios.later]\n[scenarios.broken]\ndrivers.nonsense.growth = 0.01\n[scenarios.mill]"
    replace_setting(folder, "[scenarios.mill]", more)
    replace_setting(folder, "2025 = 20000", "2025 = 60000")
    with pytest.raises(StudyError):
        loadplan.run(folder, scenarios=["mill", "broken"])
    report = Report(folder)
    states = {"base": "out of date", "later": "not built", "broken": "failed in the last run"}
    assert report.table("Not current")["State"].to_dict() == states
    assert "nonsense" in report.table("Not current").loc["broken", "Cause"]
    assert "base (out of date)" in report.text.partition("By year")[0]
    energy = report.sql("select year, energy_mwh / 1000 from yearly_forecast where scenario = 'mill'")
    assert report.chart("System energy by year")["Forecast"] == approx(energy, rel=1e-5)
    assert not any(trace.get("name") == "base" for _, figure in report.charts for trace in figure["data"])


def test_a_section_that_fails_is_named_and_the_rest_stand(gas, monkeypatch):
    monkeypatch.setitem(document.SECTIONS, "growth", ("Growth", lambda outlook: [1 / 0]))
    notes = Findings()
    with reading(gas.folder / "output" / "forecast.duckdb") as db:
        page = document.report_page(db, notes).decode()
    assert [(note.code, "Growth" in note.message) for note in notes] == [("report_incomplete", True)]
    assert "could not be made" in page
    assert "<h4>By year</h4>" in page


def test_a_mid_year_vintage_is_drawn_with_the_actuals_before_it(mid_year):
    [total] = mid_year.sql(
        """select (sum(billed_mwh) + (select sum(sales_mwh) from input_sales
           where month between '2021-01-01' and '2021-06-01')) / 1000, 1 from vintage_sales"""
    )
    assert mid_year.chart("Billed sales against")["Vintage budget"] == approx({2021: total}, rel=1e-5)


def test_observed_weather_in_the_forecast_is_stated(mid_year, half_year):
    assert "The forecast uses observed weather to 31 Dec 2021." in mid_year.text
    assert "uses observed weather to" not in half_year.text


def test_months_that_only_start_the_errors_have_no_residual(mid_year):
    residuals = [figure["data"][0] for title, figure in mid_year.charts if title.startswith("Residuals")]
    counted = mid_year.sql("select model, observations from model_statistics")
    assert [sum(value is not None for value in trace["y"]) for trace in residuals] == list(counted.values())


def test_peaks_alone_are_not_shown_as_metered_sales(tmp_path):
    daily = studies.daily_use(studies.daily_weather())["residential"]["2017":] * 10
    peaks = daily.resample("MS").max().rename("peak_mw").rename_axis("month").reset_index()
    report = reported(studies.write_study(tmp_path, end_year=2022, sales=None, system=peaks))
    assert "This study has no sales" in report.text
    assert "System energy (assumed GWh)" in report.table("By year").columns
    assert "A customers column" not in report.text
