"""The report's figures against SQL on its database, and against the input files."""

from collections import defaultdict

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from tests import studies
from tests.report.reader import as_printed, number

BASE = "where scenario = 'base'"


def by_year(report, expression, table, where=BASE):
    return report.sql(f"select year(month), {expression} from {table} {where} group by 1")


def metered():
    hours = studies.hourly_load(studies.daily_weather())
    starts = pd.to_datetime(hours["hour_ending_utc"]) - pd.Timedelta(hours=1)
    return hours["load_mw"].set_axis(pd.DatetimeIndex(starts).tz_convert("America/New_York"))


@pytest.mark.parametrize(
    ("heading", "expression", "table"),
    [
        ("Billed sales (GWh)", "sum(billed_mwh) / 1000", "sales_forecast"),
        ("Calendar sales (GWh)", "sum(calendar_mwh) / 1000", "sales_forecast"),
        ("System energy (GWh)", "sum(energy_mwh) / 1000", "energy_forecast"),
        ("Peak in its weather (MW)", "max(peak_mw)", "peak_forecast"),
        ("Customers", "sum(customers) / 12", "sales_forecast"),
    ],
)
def test_the_yearly_table_sums_the_months(electric, heading, expression, table):
    column, expected = electric.table("By year")[heading], by_year(electric, expression, table)
    assert sorted(expected) == [2022, 2023, 2024, 2025]
    assert all(as_printed(column[str(year)], value) for year, value in expected.items())


def test_history_is_net_of_solar_as_the_forecast_is(electric):
    load = metered()
    years = load.groupby(load.index.year)
    assert electric.chart("System energy by year")["Actual"] == approx((years.sum() / 1000).to_dict(), rel=1e-5)
    assert electric.chart("Peak by year")["Actual"] == approx(years.max().to_dict(), rel=1e-5)
    assert by_year(electric, "sum(energy_mwh)", "system_energy", "")[2021] > 1.01 * years.sum()[2021]
    sales = electric.chart("Billed sales by year")
    assert sales["Actual"] == approx(by_year(electric, "sum(sales_mwh) / 1000", "input_sales", ""), rel=1e-5)
    normalized = by_year(electric, "sum(normalized_mwh) / 1000", "normalized_sales", "")
    assert sales["Weather-normalized"] == approx(normalized, rel=1e-5)


def test_growth_and_load_factor(electric):
    table, energy = electric.table("By year"), by_year(electric, "sum(energy_mwh)", "energy_forecast")
    peak, billed = (
        by_year(electric, "max(peak_mw)", "peak_forecast"),
        by_year(electric, "sum(billed_mwh)", "sales_forecast"),
    )
    normalized = by_year(electric, "sum(normalized_mwh)", "normalized_sales", "")
    assert as_printed(table.loc["2024", "Load factor"], 100 * energy[2024] / peak[2024] / 8784)
    assert as_printed(table.loc["2023", "Energy growth"], 100 * (energy[2023] / energy[2022] - 1))
    assert as_printed(table.loc["2022", "Sales growth"], 100 * (billed[2022] / normalized[2021] - 1))
    usual = by_year(electric, "sum(normalized_mwh)", "normalized_energy", "")
    assert as_printed(table.loc["2022", "Energy growth"], 100 * (energy[2022] / usual[2021] - 1))
    rate = (energy[2025] / energy[2022]) ** (1 / 3) - 1
    assert as_printed(electric.table("Growth a year").loc["System energy", "Whole forecast"], 100 * rate)
    course = (
        f"{abs(rate):.1%} a year, from {energy[2022] / 1000:,.0f} GWh in 2022 to {energy[2025] / 1000:,.0f} in 2025"
    )
    assert f"System energy {'grows' if rate > 0 else 'falls'} {course}." in electric.text


@pytest.mark.parametrize(
    ("title", "series", "scale"),
    [
        ("System energy by year", "measure = 'energy'", 1000),
        ("Billed sales by year", "measure = 'sales' and class = ''", 1000),
        ("commercial: billed sales", "class = 'commercial'", 1000),
    ],
)
def test_each_band_is_its_own_series(electric, title, series, scale):
    for name, column in (("Lower limit", "lower_95"), ("95% range", "upper_95"), ("Forecast", "forecast")):
        expected = electric.sql(f"select year, {column} / {scale} from yearly_bands {BASE} and {series}")
        assert electric.chart(title)[name] == approx(expected, rel=1e-5)


def test_use_per_customer_is_in_kwh(electric):
    use = by_year(
        electric, "sum(billed_mwh) * 1000 / avg(customers)", "sales_forecast", f"{BASE} and class = 'residential'"
    )
    assert electric.chart("residential: yearly use")["Forecast"] == approx(use, rel=1e-5)


@pytest.mark.parametrize(
    ("title", "expression", "table"),
    [
        ("Change in sales by end use", "sum(calendar_mwh) / 1000", "sales_forecast"),
        ("Change in sales by class", "sum(calendar_mwh) / 1000", "sales_forecast"),
        ("Change in the peak", "max(peak_mw)", "peak_forecast"),
    ],
)
def test_the_parts_of_growth_sum_to_the_change(electric, title, expression, table):
    parts, years = electric.bars(title), by_year(electric, expression, table)
    assert parts.pop("Net change") == approx(years[2025] - years[2022], abs=1e-3)
    assert sum(parts.values()) == approx(years[2025] - years[2022], abs=1e-3)


def test_growth_is_put_down_to_the_right_parts(electric):
    parts = electric.bars("Change in sales by end use")
    assert set(parts) == {"base use", "heating", "cooling", "solar (layer)", "cars (layer)", "Net change"}
    for name, table, which in (
        ("cars (layer)", "layer_energy", "layer = 'cars'"),
        ("cooling", "end_use_sales", "end_use = 'cooling'"),
    ):
        years = by_year(electric, "sum(sales_mwh) / 1000", table, f"{BASE} and {which}")
        assert parts[name] == approx(years[2025] - years[2022], abs=1e-3)


def test_scenarios_stand_side_by_side(electric):
    energy = electric.sql(
        "select scenario, sum(energy_mwh) / 1000 from energy_forecast where year(month) = 2025 group by 1"
    )
    table = electric.table("Scenarios in 2025")
    assert as_printed(table.loc["mill", "Energy (GWh)"], energy["mill"])
    assert as_printed(table.loc["mill", "Energy against base"], 100 * (energy["mill"] / energy["base"] - 1))
    peaks = electric.sql("select year, peak_1_in_2_mw from seasonal_peaks where scenario = 'mill' and season = 'year'")
    assert electric.chart("1-in-2 peak by scenario")["mill"] == approx(peaks, rel=1e-5)
    assert "layers.projects.mill.peak_mw = 12" in electric.table("Differences").loc["mill", "Settings"]


def test_hours_are_local_and_meet_the_peaks(electric):
    [(hour, peak)] = electric.sql(
        f"select hour_ending, peak_mw from seasonal_peaks {BASE} and season = 'summer' and year = 2022"
    ).items()
    day = electric.chart("The summer peak day")
    assert max(day["Net load"], key=day["Net load"].get) == hour
    assert day["Net load"][hour] == approx(peak, rel=1e-5)
    assert set(day) == {"solar", "cars", "Net load", "Before layers"}
    assert sum(day[part][13] for part in ("solar", "cars", "Before layers")) == approx(day["Net load"][13], abs=1e-3)
    curve = electric.chart("Load-duration")["2025"]
    assert curve[0] == approx(by_year(electric, "max(peak_mw)", "peak_forecast")[2025], rel=1e-5)
    area = np.trapezoid(list(curve.values()), list(curve)) / 100 * 8760
    assert area == approx(by_year(electric, "sum(energy_mwh)", "energy_forecast")[2025], rel=1e-3)
    load = metered()["2021":]
    assert electric.chart("The average day")["2021 actual"][18] == approx(load[load.index.hour == 17].mean(), rel=1e-5)


def test_it_leads_with_the_1_in_2_peaks(electric):
    likely = electric.sql(f"select (season, year)::text, peak_1_in_2_mw from seasonal_peaks {BASE}")
    opening = electric.text.partition("Needs attention")[0].partition("hold the figures.")[2]
    assert opening.strip().startswith(f"1-in-2 peak, 2022{likely['(year, 2022)']:,.1f} MW")
    assert f"summer {likely['(summer, 2022)']:,.1f} in 2022" in opening
    assert electric.chart("Peak by year")["1-in-2"][2025] == approx(likely["(year, 2025)"], rel=1e-5)
    upper = electric.sql(f"select year, upper_95 from yearly_bands {BASE} and measure = 'peak'")
    assert electric.chart("Peak by year")["95% range"] == approx(upper, rel=1e-5)


def test_one_thing_keeps_one_colour(electric):
    colours = defaultdict(set)
    for title, figure in electric.charts:
        named = [(trace["name"], trace["marker"]["color"]) for trace in figure["data"] if "name" in trace]
        if names := figure["layout"]["yaxis"].get("ticktext"):
            named = zip(names, figure["data"][0]["marker"]["color"], strict=True)
        for name, colour in named:
            colours[name.removesuffix(" (layer)")].add(colour)
        bars = [trace["marker"]["color"] for trace in figure["data"] if trace.get("type") == "bar" and "name" in trace]
        assert len(set(bars)) == len(bars), title
    assert {"solar", "cars", "heating", "residential", "mill", "Actual"} <= set(colours)
    assert {name: used for name, used in colours.items() if len(used) > 1 or "any" in used} == {}


def test_rare_peaks(electric):
    rare = electric.sql(f"select year, peak_1_in_10_mw from seasonal_peaks {BASE} and season = 'year'")
    assert electric.chart("Peak by year")["1-in-10"] == approx(rare, rel=1e-5)
    assert as_printed(electric.table("The peak of each calendar year").loc["2024", "1-in-10"], rare[2024])


def test_a_model_can_be_read_off_the_page(electric):
    [first] = electric.sql("select model, 1 from model_statistics limit 1")
    stored = electric.sql(f"select term, coefficient from model_coefficients where model = '{first}'")
    assert electric.table("Coefficients")["Coefficient"].map(number).to_dict() == approx(stored, rel=1e-4)
    residuals = electric.sql(
        f"select month::text, actual - fitted from model_fit where model = '{first}' and in_sample"
    )
    assert electric.chart("Residuals")["Fitted months"] == approx(residuals, abs=1e-2)
    slope = electric.sql("select term, coefficient from model_coefficients where model = 'residential.use'")["cdd(65)"]
    assert f"+ {slope:.5g} × cdd(65)" in electric.text
    assert "[classes.residential.use]" in electric.text


def test_degree_days_are_those_of_the_weather_file(electric):
    weather = studies.daily_weather().set_index("date").loc["2020"]
    heating = (65 - weather.mean(axis=1)).clip(lower=0).sum()
    assert electric.chart("Heating degree days")["Actual"][2020] == approx(heating, rel=1e-5)


def test_every_finding_and_check_is_shown(electric):
    for query in ("message, 1 from findings where true", "detail, 1 from forecast_review where scenario = 'base'"):
        texts = electric.sql(f"select {query}")
        assert texts
        assert all(" ".join(text.split())[1:] in electric.text for text in texts)
    [(passed, count)] = electric.sql(
        f"""select count_if(passed), count(*) from (select passed from forecast_review {BASE}
            union all select passed from model_review
            union all select passed from asset_checks where scenario != 'mill' and asset not like '%_review')"""
    ).items()
    assert f"{passed} of {count} checks on history and scenario base passed" in electric.text
