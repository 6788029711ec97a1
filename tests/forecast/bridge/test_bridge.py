"""The bridge of growth, against changes whose size is known."""

import numpy as np
import pandas as pd
import pytest
from tests import studies

from loadplan_schemas.tables.bridge import CAUSES

SALES = studies.monthly_sales(studies.daily_weather())
HOMES = SALES[SALES["class"] == "residential"]
COUNTED = '[classes.residential]\ncustomers = { terms = ["population"], constant = false }\n'
COLUMNS = [f"{cause}_mwh" for cause in CAUSES]


@pytest.fixture
def study(tmp_path, builder_for):
    return lambda settings, **inputs: builder_for(
        studies.write_study(tmp_path, settings, end_year=2043, **{"sales": HOMES, **inputs})
    )


def shares(row):
    """Each cause's part of the change in the logarithm of sales."""
    change = row[COLUMNS].astype(float).rename(lambda name: name.removesuffix("_mwh"))
    return change / change.sum() * np.log(row["end_mwh"] / row["start_mwh"])


def test_each_cause_gets_its_own_rate_and_the_periods_join(study):
    built = study(
        f"{COUNTED}use.terms = ['days', 'hdd(60)', 'cdd(65)']\n"
        "use.scale = 'income^0.5 * price^-0.2 * 1.004^trend * 1.01^from(2035-01)'\n"
        "[drivers]\npopulation.growth = 0.01\nincome.growth = 0.012\n[prices]\ngrowth = 0.01\n"
    )
    bridge = built.table("growth_bridge")
    assert bridge[["from_year", "to_year"]].to_numpy().tolist() == [
        [2015, 2021],
        [2021, 2031],
        [2031, 2041],
        [2041, 2043],
    ]
    sold = HOMES.groupby(HOMES["month"].str[:4])["sales_mwh"].sum()
    forecast = built.table("sales_forecast").resample("YS", on="month")["billed_mwh"].sum()
    ends = [sold["2015"], sold["2021"], *forecast.iloc[[9, 19, 21]]]
    assert list(bridge["start_mwh"]) == pytest.approx(ends[:-1])
    assert list(bridge["start_mwh"] + bridge[COLUMNS].sum(axis=1)) == pytest.approx(ends[1:])
    rates = {"customers": 1.01**10, "economy": 1.012**5, "price": 1.01**-2, "drift": 1.004**10, "events": 1.01}
    expected = pd.Series(np.log(list(rates.values())), list(rates)).reindex(CAUSES, fill_value=0)
    assert list(shares(bridge.iloc[2])) == pytest.approx(list(expected), abs=0.0015)
    assert bridge["other_mwh"].abs().max() < 1e-6


def test_the_return_to_normal_weather_is_no_weather_trend_and_layers_are_apart(study):
    built = study(
        f"{COUNTED}use.terms = ['days', 'hdd(60)', 'cdd(65)']\n"
        "[layers.projects.mill]\nclass = 'residential'\npeak_mw = 10\nload_factor = 1\nstart = '2025-01'\n"
    )
    first = built.table("growth_bridge").iloc[1]
    last_year = built.table("normalized_sales").tail(12)
    assert first["weather_mwh"] == pytest.approx((last_year["normalized_mwh"] - last_year["actual_mwh"]).sum())
    assert abs(first["weather_trend_mwh"]) < 1e-4 * first["end_mwh"] < abs(first["weather_mwh"])
    assert first["layers_mwh"] == pytest.approx(10 * 8760)


def test_sae_variables_are_split_into_equipment_price_and_the_economy(study):
    end_uses = "year,sector,end_use,intensity\n" + "".join(
        f"{year},residential,{use},{3000 * 0.99 ** (year - 2010)}\n"
        for year in range(2010, 2045)
        for use in ("heating", "cooling", "other")
    )
    built = study(
        f"{COUNTED}use = {{ terms = ['xheat', 'xcool', 'xother'], constant = false }}\n"
        "[drivers]\npopulation.growth = 0\nincome.growth = 0.02\n[prices]\ngrowth = 0.01\n"
        "[sae.elasticities.residential]\nprice = -0.3\nincome = 0.1\n",
        end_uses=end_uses,
    )
    found = shares(built.table("growth_bridge").iloc[2])[["efficiency", "price", "economy", "drift", "other"]]
    assert list(found) == pytest.approx(np.log([0.99**10, 1.01**-3, 1.02, 1, 1]), abs=0.002)


def test_a_class_that_starts_late_or_is_supplied_still_sums(study):
    sales = SALES[(SALES["class"] == "residential") | (SALES["month"] >= "2018-05")]
    supplied = pd.DataFrame(
        {"month": pd.period_range("2022-01", periods=12, freq="M"), "class": "commercial", "sales_mwh": 5e4}
    )
    built = study(
        f"{COUNTED}use.terms = ['days']\n[classes.commercial]\nsales.method = 'supplied'\ncustomers.method = 'flat'",
        sales=sales,
        supplied_forecast=supplied,
    )
    rows = built.table("growth_bridge").query("`class` == 'commercial'")
    last_year = sales.query("`class` == 'commercial'")["sales_mwh"][-12:].sum()
    assert list(rows["other_mwh"]) == pytest.approx([last_year, 6e5 - last_year, 0, 0], abs=1e-6)


def test_an_sae_variable_from_the_economics_file_is_equipment(study):
    economics = studies.economics().assign(xother=lambda table: table["income"], xheat=1.0)
    settings = "[classes.residential.sales]\nterms = ['xother', 'xheat * hdd(60)']\n[drivers.xother]\ngrowth = 0.02"
    row = study(settings, economics=economics).table("growth_bridge").iloc[2]
    assert row["efficiency_mwh"] == pytest.approx(row["end_mwh"] - row["start_mwh"], rel=0.01)


def test_warming_is_the_weather_trend(study):
    built = study(
        "[classes.residential.sales]\nterms = ['days', 'hdd(60)', 'cdd(65)']\n"
        "[scenarios.warm]\nweather.warming_per_decade = 2"
    )
    base, warm = (built.table("growth_bridge", scenario).iloc[2] for scenario in ("base", "warm"))
    added = (warm["end_mwh"] - warm["start_mwh"]) - (base["end_mwh"] - base["start_mwh"])
    assert warm["weather_trend_mwh"] == pytest.approx(added, rel=0.02)
    assert added > 0.001 * base["end_mwh"]
