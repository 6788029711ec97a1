"""Backtests score what a run at the origin would have published."""

import numpy as np
import pandas as pd
import pytest

from loadplan.backtest.scores import backtest, scores
from loadplan.study import load_study
from loadplan_schemas.findings import Findings
from tests import studies

LATER_TERM = '[classes.commercial.use]\nterms = ["days", "hdd(60)", "cdd(65)"{}]\n'


def test_scores_by_hand():
    pairs = pd.DataFrame({"actual": [100, 300], "forecast": [110, 270], "naive": [np.nan, 360], "series": "homes"})
    [row] = scores(pairs.assign(lower_95=[90, 250], upper_95=[130, 290]), ["series"]).drop(columns="series").to_numpy()
    assert list(row) == pytest.approx([2, 10, -5, 20, 20, 50])


def test_a_backtest_equals_a_run_that_never_had_the_later_sales(tmp_path, builder_for):
    sales = studies.monthly_sales(studies.daily_weather())
    whole = studies.write_study(tmp_path / "whole", LATER_TERM.format(', "month(2021-03)"'), hourly=True)
    cut = tmp_path / "cut"
    studies.write_study(cut, LATER_TERM.format(""), end_year=2021, hourly=True, sales=sales[sales["month"] < "2021"])
    pairs = backtest(load_study(whole), [2020], 3, Findings(), lambda origin: None)
    homes = pairs.query("series == 'residential' and period == 'month' and weather == 'normal'")
    published = builder_for(cut).table("sales_forecast").query("`class` == 'residential'")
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
    assert "Choose from 2017 to 2020." in cli("backtest", built, "--origin", 2021).text


def test_energy_that_was_first_metered_after_the_origin_is_not_scored(tmp_path):
    study = load_study(studies.write_study(tmp_path, hourly=True))
    pairs = backtest(study, [2018, 2019], 1, Findings(), lambda origin: None)
    assert set(pairs.query("series == 'total sales'")["origin"]) == {2018, 2019}
    assert set(pairs.query("series == 'total energy'")["origin"]) == {2019}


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
        backtest(load_study(studies.write_study(tmp_path / name, text)), [2019], 2, Findings(), lambda origin: None)
        for name, text in (("plain", model), ("laid", model + future))
    )
    pd.testing.assert_frame_equal(plain, laid)


def test_gas_with_a_layer_can_be_backtested(tmp_path):
    sales = studies.monthly_sales(studies.daily_weather()).rename(columns={"sales_mwh": "sales_dth"})
    folder = studies.write_study(
        tmp_path, 'fuel = "gas"\n[layers.projects.dryer]\npeak_dth_per_day = 9000', sales=sales
    )
    pairs = backtest(load_study(folder), [2020], 1, Findings(), lambda origin: None).query("series == 'total sales'")
    assert pairs["forecast"].sum() == pytest.approx(pairs["actual"].sum(), rel=0.03)
