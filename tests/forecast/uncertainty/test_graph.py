import numpy as np
import pandas as pd
import pytest
from tests import studies

from loadplan_assets.forecast.peaks.hour_steps import hours_top_out_at_peak
from loadplan_assets.forecast.uncertainty.steps import rarer_peaks_are_higher

SCENARIOS = """
[peak]
design_temperatures = { heat_wave = 104 }
[scenarios.simulated]
uncertainty.method = "monte_carlo"
[scenarios.heat_pumps]
layers.heat_pumps.homes.units = { 2021 = 0, 2023 = 60000 }
[scenarios.no_drift]
uncertainty.drift = 0
[scenarios.replayed]
weather.replay_year = 2012
[scenarios.recent]
weather.normal_years = [2012, 2021]
[scenarios.queue]
layers.projects.mill = { peak_mw = 100, start = "2022-01", class = "commercial", load_factor = 1, likelihood = 0.5 }
layers.projects.mine = { peak_mw = 50, start = "2022-01", class = "commercial", load_factor = 1, likelihood = 0.2 }
layers.projects.sure = { peak_mw = 30, start = "2022-01", class = "residential", load_factor = 1 }
[scenarios.planning]
hourly.calibrate_to = "1_in_2"
[scenarios.severe]
hourly.calibrate_to = "1_in_20"
"""


@pytest.fixture(scope="module")
def builder(builder_for, tmp_path_factory):
    return builder_for(studies.write_study(tmp_path_factory.mktemp("study"), SCENARIOS, hourly=True))


def band(builder, measure, name="", scenario="base", table="monthly_bands"):
    bands = builder.table(table, scenario)
    return bands[(bands["measure"] == measure) & (bands["class"] == name)].reset_index(drop=True)


@pytest.mark.parametrize(("scenario", "first"), [("base", 2008), ("recent", 2012)])
def test_the_weather_part_of_sales_is_the_truths_in_the_scenarios_normal_years(builder, scenario, first):
    use = studies.daily_use(studies.daily_weather())["residential"][str(first) :].resample("YS").sum()
    homes = band(builder, "sales", "residential", scenario, "yearly_bands")
    assert homes["weather_sd"][0] / homes["forecast"][0] == pytest.approx(use.std() / use.mean(), rel=0.25)
    assert builder.table("peak_replay", scenario)["weather_year"].min() == first


def test_a_replayed_year_has_no_weather_part_and_the_same_design_peak(builder):
    assert builder.table("monthly_bands", "replayed")["weather_sd"].max() < 1e-6
    base, replayed = (builder.table("design_peaks", name)["peak_mw"][0] for name in ("base", "replayed"))
    assert replayed == pytest.approx(base, rel=0.02)


@pytest.mark.parametrize("measure", ["sales", "energy", "peak"])
def test_bands_widen_with_the_horizon_and_monte_carlo_agrees(builder, measure):
    normal, simulated = (band(builder, measure, "", name, "yearly_bands") for name in ("base", "simulated"))
    assert (normal["model_sd"].diff().dropna() > 0).all()
    assert simulated["upper_95"].tolist() == pytest.approx(normal["upper_95"].tolist(), rel=0.02)
    assert (band(builder, measure, "", "no_drift", "yearly_bands")["model_sd"] < normal["model_sd"]).all()


def test_one_in_n_peaks_leave_out_drift(builder):
    pd.testing.assert_frame_equal(builder.table("peak_forecast"), builder.table("peak_forecast", "no_drift"))


def test_heat_pumps_make_winter_more_weather_sensitive(builder):
    january = 24
    for measure, name in (("peak", ""), ("energy", ""), ("sales", "residential")):
        base, pumps = (band(builder, measure, name, scenario).iloc[january] for scenario in ("base", "heat_pumps"))
        assert pumps["weather_sd"] / pumps["forecast"] > 1.3 * base["weather_sd"] / base["forecast"]


def test_observed_weather_has_no_weather_part(builder_for, tmp_path):
    weather = studies.daily_weather()
    sales = studies.monthly_sales(weather, last="2021-06")
    folder = studies.write_study(tmp_path, hourly=True, end_year=2022, sales=sales)
    (folder / "study.toml").write_text((folder / "study.toml").read_text() + 'weather = "actual"\n')
    builder = builder_for(folder)
    bands = builder.table("monthly_bands")
    assert ((bands["weather_sd"] == 0) == (bands["month"] < "2022")).all()
    assert set(builder.table("yearly_bands")["year"]) == {2022}
    seasons = builder.table("seasonal_peaks")[["season", "year"]].to_numpy().tolist()
    assert sorted(seasons) == [["summer", 2022], ["winter", 2021], ["year", 2022]]


def test_the_hourly_models_design_peak_is_the_truths(builder):
    """A high of 104 °F is a mean of 95 °F. The true peak is the day's mean load times losses and the day's shape."""
    day = pd.DataFrame({"date": pd.to_datetime(["2022-07-15"]), "tmax": 104, "tmin": 86})
    use = studies.daily_use(day)
    truth = (use * studies.customers(use.index)).to_numpy().sum() / 24_000 * 1.06 * 1.22 * 1.02
    assert builder.table("peak_model_fit").empty
    assert builder.table("design_peaks")["peak_mw"][0] == pytest.approx(truth, rel=0.07)


def test_the_checks_can_fail(builder):
    peaks, hours, seasons = (builder.table(name) for name in ("peak_forecast", "hourly_forecast", "seasonal_peaks"))
    raised = peaks.assign(peak_mw=peaks["peak_mw"] * 1.5)
    assert hours_top_out_at_peak(peaks, hours, "America/New_York").passed
    assert not hours_top_out_at_peak(raised, hours, "America/New_York").passed
    assert not rarer_peaks_are_higher(raised, seasons, builder.study.base.hourly).passed


def test_the_yearly_forecast_has_the_years_one_in_two(builder):
    years = builder.table("seasonal_peaks").query("season == 'year'")
    yearly = builder.table("yearly_forecast")
    assert yearly["peak_1_in_2_mw"].tolist() == years["peak_1_in_2_mw"].tolist()
    assert (yearly["peak_1_in_2_mw"] > yearly["peak_mw"]).all()


@pytest.mark.parametrize(("scenario", "column"), [("planning", "peak_1_in_2_mw"), ("severe", "peak_1_in_20_mw")])
def test_calibrated_hours_reach_each_seasons_peak_and_keep_their_energy(builder, scenario, column):
    usual, hours = builder.table("seasonal_peaks"), builder.table("hourly_forecast", scenario)
    load = hours["load_mw"].set_axis(hours["hour_start_utc"].dt.tz_convert("America/New_York").dt.tz_localize(None))
    target = usual.set_index(["season", "year"])[column]
    assert load["2023-06":"2023-09"].max() == pytest.approx(target["summer", 2023])
    assert load["2022-11":"2023-03"].max() == pytest.approx(target["winter", 2022])
    assert load[:"2022-03"].max() == pytest.approx(target["winter", 2022], rel=0.02)
    assert load.resample("MS").sum().tolist() == pytest.approx(builder.table("energy_forecast")["energy_mwh"].tolist())
    for table in ("peak_forecast", "net_peak"):
        assert load.resample("MS").max().tolist() == pytest.approx(builder.table(table, scenario)["peak_mw"].tolist())
    assert (hours["gross_mw"] + hours["calibration_mw"]).tolist() == pytest.approx(load.tolist())
    for table in ("peak_forecast", "seasonal_peaks"):
        pd.testing.assert_frame_equal(*(builder.table(table, name).filter(like="1_in") for name in ("base", scenario)))


def test_the_bands_carry_the_chance_that_projects_come_or_not(builder):
    """The variance of independent projects is Σ p (1 − p) size²: 50² + 20² MW²."""
    mw = np.hypot(50, 20)
    for measure, name, size in (
        ("sales", "commercial", 8760),
        ("sales", "", 8760),
        ("energy", "", 8760 * 1.06),
        ("peak", "", 1.06),
    ):
        year = band(builder, measure, name, "queue", "yearly_bands").iloc[1]
        assert year["project_sd"] == pytest.approx(mw * size, rel=0.03)
        assert year["lower_95"] < year["forecast"] - 60 * size < year["forecast"] + 90 * size < year["upper_95"]
    assert not band(builder, "sales", "residential", "queue")["project_sd"].any()


def test_a_class_that_is_the_whole_system_has_the_band_of_its_energy(builder_for, tmp_path):
    sales = studies.monthly_sales(studies.daily_weather()).groupby("month", as_index=False)["sales_mwh"].sum()
    builder = builder_for(studies.write_study(tmp_path, sales=sales.assign(**{"class": "system"})))
    sold, sent = (band(builder, measure, table="yearly_bands").iloc[-1] for measure in ("sales", "energy"))
    assert sold["upper_95"] / sold["forecast"] == pytest.approx(sent["upper_95"] / sent["forecast"], abs=0.003)
