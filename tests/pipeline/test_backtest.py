"""Backtests score what a run at the origin would have published."""

import numpy as np
import pandas as pd
import pytest

from loadplan.backtest import long_run
from loadplan.backtest.peers import peers
from loadplan.backtest.scores import backtest, scores
from loadplan.engine.builder import Builder
from loadplan.engine.cache import MemoryCache
from loadplan.study import load_study
from loadplan_schemas.findings import Findings
from tests import studies
from tests.class_models.auto.test_graph import END_USES
from tests.companies.test_companies import two_companies
from tests.peak.synthetic import write_gas_study

LATER_TERM = '[classes.commercial.use]\nterms = ["days", "hdd(60)", "cdd(65)"{}]\n'


def today(folder):
    return Builder(load_study(folder), MemoryCache())


def test_scores_by_hand():
    pairs = pd.DataFrame({"actual": [100, 300], "forecast": [110, 270], "naive": [np.nan, 360], "series": "homes"})
    [row] = scores(pairs.assign(lower_95=[90, 250], upper_95=[130, 290]), ["series"]).drop(columns="series").to_numpy()
    assert list(row) == pytest.approx([2, 10, -5, 20, 20, 50])


def test_a_backtest_equals_a_run_that_never_had_the_later_sales(tmp_path, builder_for):
    sales = studies.monthly_sales(studies.daily_weather())
    whole = studies.write_study(tmp_path / "whole", LATER_TERM.format(', "month(2021-03)"'), hourly=True)
    cut = tmp_path / "cut"
    studies.write_study(cut, LATER_TERM.format(""), end_year=2021, hourly=True, sales=sales[sales["month"] < "2021"])
    pairs = backtest(today(whole), [2020], 3, Findings(), lambda origin: None)
    homes = pairs.query("series == 'residential' and period == 'month' and weather == 'normal'")
    then = builder_for(cut)
    published = then.table("sales_forecast").query("`class` == 'residential'")
    peak = pairs.query("series == 'peak' and period == 'year' and weather == 'normal'")["forecast"].item()
    assert peak == pytest.approx(then.table("yearly_forecast")["peak_1_in_2_mw"].item())
    assert list(homes["forecast"]) == pytest.approx(list(published["billed_mwh"]))
    reported = sales.query("`class` == 'residential'")["sales_mwh"]
    assert (list(homes["actual"]), list(homes["naive"])) == (list(reported[-12:]), list(reported[-24:-12]))
    errors = scores(pairs, ["series", "period", "weather"]).set_index(["series", "period", "weather"])
    for series in (("residential", "month"), ("load", "hour")):
        actual, normal = errors.loc[(*series, "actual")], errors.loc[(*series, "normal")]
        assert actual["error_percent"] < min(normal["error_percent"], actual["naive_error_percent"], 3)


def test_the_command_labels_each_weather(built, cli):
    ended = cli("backtest", built, "--origin", 2019, "--years", 2)
    assert ended.status == 0
    for words in ("Under actual weather", "Under normal weather", "Naive error", "The 95% bands held"):
        assert words in ended.text
    assert set(pd.read_csv(built / "output/backtest_scores.csv")["years_ahead"]) == {1, 2}
    assert ended.text.splitlines()[-1].startswith("Verdict, from 1 origin and up to 2 years ahead: on yearly sales")
    assert set(pd.read_csv(built / "output/long_run.csv")["year"]) == {2020, 2021}
    assert "Choose from 2017 to 2020." in cli("backtest", built, "--origin", 2021).text


def test_energy_that_was_first_metered_after_the_origin_is_not_scored(tmp_path):
    study = today(studies.write_study(tmp_path, hourly=True))
    pairs = backtest(study, [2018, 2019], 1, Findings(), lambda origin: None)
    assert set(pairs.query("series == 'total sales'")["origin"]) == {2018, 2019}
    assert set(pairs.query("series == 'total energy'")["origin"]) == {2019}


def test_companies_are_scored_on_their_sum(tmp_path):
    pairs = backtest(today(two_companies(tmp_path)), [2020], 1, Findings(), lambda origin: None)
    pairs, load = pairs.query("weather == 'actual'"), pd.read_csv(tmp_path / "inputs/hourly_load.csv")
    energy, hours = pairs.query("series == 'total energy' and period == 'year'"), pairs.query("series == 'load'")
    metered = load.groupby("company").tail(8760)["load_mw"].sum()
    assert (energy["actual"].item(), hours["actual"].sum()) == pytest.approx((metered, metered))
    assert (hours["forecast"] / hours["actual"] - 1).abs().mean() < 0.05


def test_a_zone_that_begins_after_the_origin_is_in_no_actual(tmp_path):
    weather = studies.daily_weather()
    north, south = studies.hourly_load(weather, "2018-01-01"), studies.hourly_load(weather, "2021-06-01")
    load = pd.concat([north.assign(zone="north"), south.assign(zone="south")])
    study, notes = today(studies.write_study(tmp_path, sales=None, hourly_load=load)), Findings()
    metered = north["load_mw"].tail(8760)
    truth = {"total sales": metered.sum(), "total energy": metered.sum(), "peak": metered.max()}
    pairs = backtest(study, [2020], 1, notes, lambda origin: None).query("weather == 'actual'")
    for years in (pairs.query("period == 'year'"), long_run.long_run(study, [2020], 1, notes, lambda origin: None)):
        assert years.set_index("series")["actual"][list(truth)].to_dict() == pytest.approx(truth)
    assert pairs.query("series == 'load'")["actual"].sum() == pytest.approx(metered.sum())
    assert '"south" (from 2021-06)' in notes[0].message


@pytest.mark.parametrize(("setting", "origin"), [('holidays = "US"', 2018), ('method = "class_shapes"', 2020)])
def test_sales_alone_are_scored_from_before_the_load_that_the_methods_need(tmp_path, setting, origin):
    research = studies.hourly_load(studies.daily_weather(), first="2021-01-01").assign(**{"class": "residential"})
    study = today(studies.write_study(tmp_path, f"[hourly]\n{setting}", hourly=True, class_load=research))
    rows = long_run.long_run(study, [origin], 1, notes := Findings(), lambda origin: None)
    assert set(rows["series"]) == {"residential", "commercial", "total sales"}
    assert [note.code for note in notes] == ["origin_sales_only"]


def test_the_sae_base_year_moves_back_to_the_origin(tmp_path):
    def forecast(year):
        folder = studies.write_study(tmp_path / str(year), f"[sae]\nbase_year = {year}", end_uses=END_USES)
        return backtest(today(folder), [2020], 1, Findings(), lambda origin: None)["forecast"].tolist()

    assert forecast(2021) == forecast(2020)


def test_assumptions_about_the_real_future_change_no_score(tmp_path):
    future = """
[prices]
growth = 0.1
[layers]
projects.centre.peak_mw = 50
vehicles.cars.units = { 2023 = 30000 }
solar.capacity_mw = { 2023 = 40 }
adjustments.loss = { class = "commercial", share = -0.1 }
"""
    model = LATER_TERM.format(', "price"')
    plain, laid = (
        backtest(today(studies.write_study(tmp_path / name, text)), [2019], 2, Findings(), lambda origin: None)
        for name, text in (("plain", model), ("laid", model + future))
    )
    pd.testing.assert_frame_equal(plain, laid)


def test_gas_with_a_layer_can_be_backtested(tmp_path):
    folder = write_gas_study(tmp_path, "[layers.projects.dryer]\npeak_dth_per_day = 9000")
    pairs = backtest(today(folder), [2020], 1, Findings(), lambda origin: None)
    months = pairs.query("series == 'total sales' and period == 'month' and weather == 'actual'")
    assert months["forecast"].sum() == pytest.approx(months["actual"].sum(), rel=0.01)


def test_the_long_run_equals_a_run_on_files_cut_at_the_origin(tmp_path, builder_for):
    """After 2018 the economy, the weather and solar all leap, which a forecast made then could not know."""
    weather, economics = studies.daily_weather(), studies.economics()
    weather.loc[weather["date"] >= "2019", ["tmax", "tmin"]] += 6
    economics.loc[economics["year"] > 2018, "population"] *= 2
    sales, solar = studies.monthly_sales(weather), "[layers.solar]\ncapacity_mw = {{ 2015 = 1, 2018 = 4{} }}\n"
    whole = studies.write_study(
        tmp_path / "whole", solar.format(", 2020 = 90"), weather=weather, economics=economics, sales=sales
    )
    known = {
        "weather": weather[weather["date"] < "2019"],
        "economics": economics[economics["year"] <= 2018],
        "sales": sales[sales["month"] < "2019"],
    }
    cut = builder_for(studies.write_study(tmp_path / "cut", solar.format(""), end_year=2022, **known))
    totals = long_run.long_run(today(whole), [2018], 10, Findings(), lambda origin: None).query(
        "series == 'total sales'"
    )
    assert list(totals["forecast"]) == pytest.approx(list(cut.table("yearly_forecast")["billed_mwh"][:3]))
    years = sales.groupby(sales["month"].str[:4])["sales_mwh"].sum()
    assert list(totals["actual"]) == pytest.approx(list(years["2019":]))
    assert list(totals["last_year"]) == pytest.approx([years["2018"]] * 3)


def test_peers_by_hand():
    past = pd.Series([999, *range(100, 200, 10)], range(2000, 2011), float)
    people = pd.Series([1, 6, 7, 8, 9, 10], range(2005, 2011), float)
    per_head = (170 / 8 + 180 / 9 + 190 / 10) / 3 * 12
    [row] = peers(past, people, np.array([2012])).to_numpy()
    assert list(row) == pytest.approx([190, 210, per_head, (190 + 210 + per_head) / 3])
    assert peers(past[-1:], people[:0], np.array([2012])).loc[2012].tolist() == pytest.approx(
        [190, 190, np.nan, 190], nan_ok=True
    )


def test_long_run_scores_and_verdict_by_hand():
    rows = pd.DataFrame({"years_ahead": [1, 3, 8], "forecast": [102, 96, 109], "upper_95": [110, 110, 99]})
    simple = {"last_year": 90, "ten_year_line": 106, "use_a_head": np.nan, "peers_mean": 108}
    rows = rows.assign(origin=2000, series="total sales", actual=100, lower_95=90, **simple)
    table = long_run.scores(rows).set_index("years_ahead")[["error_percent", "bias_percent", "in_band_percent"]]
    assert list(table.index) == ["1-3", "8", "all"]
    assert table.to_numpy().ravel() == pytest.approx([3, -1, 100, 9, 9, 0, 5, 7 / 3, 200 / 3])
    assert "beat the best simple method (a ten-year line), with a mean error of 5.0% against 6.0%" in long_run.verdict(
        rows
    )
    assert "lost to the best simple method (last year repeated)" in long_run.verdict(rows.assign(last_year=101))
