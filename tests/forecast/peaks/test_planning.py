"""Who causes the peak, normalized history and every weather year's hours, against the synthetic study's truth."""

import numpy as np
import pandas as pd
import pytest
from tests import studies
from tests.peak.synthetic import true_sendout, write_gas_study

from loadplan.engine.builder import Builder
from loadplan.engine.cache import DiskCache
from loadplan.exports import weather_years
from loadplan.exports.weather_years import weather_year_hours
from loadplan.study import load_study
from loadplan_assets.forecast.peaks.causes import block_parts, is_hot, layer_parts, research_ratios, within_companies
from loadplan_assets.forecast.peaks.history_steps import level
from loadplan_assets.forecast.peaks.seasons import own_peak_months, usual_seasons
from loadplan_assets.libraries.calendar.local_days import months_of
from loadplan_assets.libraries.hourly_model.normal_peaks import to_usual_highs
from loadplan_assets.libraries.peak_days.weather import Thresholds
from loadplan_schemas.findings import StudyError

SETTINGS = """
[weather]
normal_years = [2012, 2021]
[classes.residential.sales]
terms = ["hdd(60)", "cdd(65)", "days", "trend"]
[classes.commercial.sales]
terms = ["hdd(60)", "cdd(65)", "days", "trend"]
[layers.heat_pumps.pumps]
units = { 2021 = 0, 2022 = 2000 }
kwh_per_year = 5000
[scenarios.like_2014]
weather.replay_year = 2014
weather.warming_per_decade = 5
[scenarios.mill]
layers.projects.mill = { peak_mw = 12, start = "2022-01", class = "commercial", load_factor = 1 }
"""
ZONE, WEATHER = "America/New_York", studies.daily_weather()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return studies.write_study(tmp_path_factory.mktemp("study"), SETTINGS, end_year=2022, hourly=True)


@pytest.fixture(scope="module")
def builder(folder):
    return Builder(load_study(folder), DiskCache(folder))


def true_daily_peaks(year):
    """Each class's load at 5 pm on every day of the record, with the customers of mid-`year`."""
    use = studies.daily_use(WEATHER)
    customers = studies.customers(pd.DatetimeIndex([f"{year}-07-01"])).iloc[0]
    return (use * customers / 24_000 * 1.06 * 1.22).mul(np.where(use.index.day_of_week < 5, 1.02, 0.95), axis=0)


def test_classes_end_uses_and_layers_sum_to_the_peak(builder):
    classes, parts, peak = (
        builder.table(name, "mill") for name in ("peak_by_class", "peak_by_end_use", "peak_forecast")
    )
    assert classes.groupby("month")["peak_mw"].sum().tolist() == pytest.approx(peak["peak_mw"].tolist(), rel=1e-12)
    assert parts.groupby(["class", "month"])["peak_mw"].sum().tolist() == pytest.approx(classes["peak_mw"].tolist())
    mill = parts[parts["end_use"] == "mill"]
    assert (set(mill["class"]), set(mill["kind"]), set(classes["basis"])) == ({"commercial"}, {"layer"}, {"estimate"})
    assert mill["peak_mw"].tolist() == pytest.approx([12 * 1.06] * 12, rel=0.02)


def test_the_estimated_shares_are_near_the_truth(builder):
    truth = true_daily_peaks(2022)
    july = truth[truth.index.month == 7]
    top = july.loc[july.sum(axis=1).groupby(july.index.year).idxmax()].mean()
    classes = builder.table("peak_by_class").query("month.dt.month == 7").set_index("class")["peak_mw"]
    assert classes["residential"] / classes.sum() == pytest.approx(top["residential"] / top.sum(), abs=0.015)
    parts = builder.table("peak_by_end_use").groupby(["month", "end_use"])["peak_mw"].sum()
    assert parts["2022-07-01", "heating"] == 0 == parts["2022-01-01", "cooling"]


def test_load_research_outranks_the_estimate(builder_for, tmp_path):
    """Homes take three times the load of businesses, for their size, from noon to midnight, when the system peaks."""
    load = studies.hourly_load(WEATHER, first="2021-01-01")
    late = (pd.to_datetime(load["hour_ending_utc"]) - pd.Timedelta(hours=1)).dt.tz_convert(ZONE).dt.hour >= 12
    shapes = {"residential": np.where(late, 1.5, 0.5), "commercial": np.where(late, 0.5, 1.5)}
    research = pd.concat(load.assign(**{"class": name}, load_mw=shape) for name, shape in shapes.items())
    builder = builder_for(studies.write_study(tmp_path, SETTINGS, end_year=2022, hourly=True, class_load=research))
    parts = builder.table("peak_by_end_use").query("month.dt.month == 7 and kind == 'end use'")
    sales = builder.table("class_forecast").query("month.dt.month == 7").set_index("class")["calendar_mwh"]
    per_sale = parts.groupby("class")["peak_mw"].sum() / sales
    assert per_sale["residential"] / per_sale["commercial"] == pytest.approx(3)
    assert set(builder.table("peak_by_class")["basis"]) == {"load research"}


def test_a_layer_that_moves_load_between_classes_shows_in_both():
    mean = pd.DataFrame({"small": [-5.0], "large": [5.0]})
    assert layer_parts(pd.Series([0.0]), mean, mean.abs()).iloc[0].tolist() == [-5, 5]


def test_off_the_gross_peak_a_flat_project_keeps_its_demand_and_none_goes_below_nothing():
    mean = pd.DataFrame({"chargers": [20.0] * 3, "flat": 100.0})
    parts = block_parts(pd.Series([200.0, 160, 90]), mean, mean * 0 + 100)
    assert parts.to_numpy() == pytest.approx(np.array([[100, 100], [60, 100], [0, 90]]), abs=1e-3)


def test_a_cold_peak_is_of_heating_even_if_its_hour_is_mild_for_the_month():
    temperature, cooling_month = np.array([36, 50, 70, 60, 60, np.nan]), np.array([0, 1, 0, 0, 1, 1], bool)
    assert is_hot(temperature, cooling_month, Thresholds(55, 65, 32, "F")).tolist() == [0, 0, 1, 0, 1, 1]


@pytest.mark.parametrize("method", ["hourly", "end_use"])
def test_normalized_peaks_are_the_truths_in_one_in_two_weather(builder_for, tmp_path, method):
    settings = f'{SETTINGS}[peak]\nmethod = "{method}"'
    found = builder_for(studies.write_study(tmp_path, settings, end_year=2022, hourly=True)).table("normalized_peaks")
    summers, load = found[found["season"] == "summer"], studies.hourly_load(WEATHER)
    assert summers["actual_mw"].tolist() == load.groupby(load["hour_ending_utc"].str[:4])["load_mw"].max().tolist()[:3]
    truth = [true_daily_peaks(year).sum(axis=1)["2012":].resample("YS").max().median() for year in (2019, 2020, 2021)]
    assert summers["normalized_mw"].tolist() == pytest.approx(truth, rel=0.04)
    assert found.loc[found["season"] == "winter", "year"].tolist() == [2019, 2020]


def test_an_odd_peak_counts_for_a_fifth_of_the_level_and_a_censored_one_for_nothing():
    modelled, whole = pd.Series([100.0] * 7), pd.Series([False] * 7)
    gross = pd.Series([110.0, 110, 110, 130, 110, np.nan, 110])
    assert level(gross.fillna(110), modelled, whole)[3] == pytest.approx(1.14)
    assert level(gross, modelled, whole)[3] == pytest.approx(1.15)
    assert level(gross.replace(130, 70), modelled, gross == 130).tolist() == pytest.approx([1.1] * 7)
    assert level(gross, modelled, ~whole)[3] == pytest.approx(1.3)


def test_normalized_energy_is_the_truths_in_normal_weather(builder):
    use = studies.daily_use(WEATHER)["2012":].resample("MS").sum()
    january = use[use.index.month == 1].mean() * studies.customers(pd.DatetimeIndex(["2021-01-15"])).iloc[0]
    found = builder.table("normalized_energy").set_index("month").loc["2021-01-01"]
    assert found["normalized_mwh"] == pytest.approx(january.sum() * 1.06 / 1000, rel=0.01)
    review = builder.table("forecast_review").query("check_name == 'first_year_level'").set_index("subject")
    assert review.loc[["system energy", "summer peak"], "passed"].all()


def test_gas_has_causes_and_normalized_peaks_but_no_hours_to_calibrate(builder_for, tmp_path):
    settings = '[classes.firm.sales]\nterms = ["hdd(65)", "days"]\n[scenarios.hours]\nhourly.calibrate_to = "1_in_2"'
    builder = builder_for(write_gas_study(tmp_path, settings))
    assert builder.table("peak_by_class")["peak_mw"].tolist() == pytest.approx(
        builder.table("net_peak")["peak_mw"].tolist()
    )
    winters = builder.table("normalized_peaks").query("season == 'winter'")
    tavg = ((WEATHER["tmax"] + WEATHER["tmin"]) / 2).set_axis(WEATHER["date"])["2008-07":"2021-06"]
    truth = true_sendout(tavg).resample("YS-JUL").max().median()
    assert winters["normalized_mw"].tolist() == pytest.approx([truth] * 6, rel=0.05)
    with pytest.raises(StudyError, match="forecasts no hours"):
        builder.table("hourly_forecast", "hours")


def test_every_weather_years_hours(builder, folder, monkeypatch):
    one_in_two = builder.table("yearly_forecast")["peak_1_in_2_mw"][0]
    builder.table("hourly_forecast")
    hours = pd.concat(weather_year_hours(folder, 2022))
    peaks = hours.groupby("weather_year")["load_mw"].max()
    assert hours["weather_year"].value_counts().to_dict() == dict.fromkeys(range(2012, 2022), 8760)
    assert peaks.median() == pytest.approx(one_in_two, rel=0.02)
    assert np.corrcoef(peaks, true_daily_peaks(2022).sum(axis=1)["2012":].resample("YS").max())[0, 1] > 0.7
    monkeypatch.setattr(weather_years, "_cases", lambda *options, cases=weather_years._cases: cases(*options)[:2])
    early, usual = weather_year_hours(folder, 2022, shift_days=1)
    assert (set(early["shift_days"]), usual["load_mw"].sum()) == ({-1}, pytest.approx(hours["load_mw"][:8760].sum()))
    one, two = weather_year_hours(folder, 2022, simulated=2)
    assert one["load_mw"].sum() == pytest.approx(two["load_mw"].sum(), rel=0.05)
    assert one["load_mw"].max() != two["load_mw"].max()
    with pytest.raises(StudyError, match="Give a year from 2022 to 2022"):
        next(weather_year_hours(folder, 2030))


@pytest.mark.parametrize(("median", "moved"), [(99, 99), (96, 98.2), (105, 101.8)])
def test_peaks_are_moved_only_as_far_as_the_limit(median, moved):
    said = []
    lift = weather_years._lift(median + np.arange(-5.0, 6), pd.Series([100.0]), said.append)
    assert (median * (1 + lift), len(said)) == (pytest.approx(moved), 1 + (moved != median))


def test_heat_pumps_keep_their_size_in_other_weather(builder):
    normal, replayed = (builder.table("heat_pump_stock", name)["heat_kw"][0] for name in ("base", "like_2014"))
    assert replayed == pytest.approx(normal, rel=0.02)


def test_each_hour_of_the_day_tops_out_at_its_usual_high_and_keeps_its_energy():
    hours = pd.DataFrame({"hour_start_utc": pd.date_range("2030-06-01", periods=720, freq="h", tz="UTC")})
    load, wanted = np.random.default_rng(0).uniform(60, 100, (30, 24)), np.linspace(97, 103, 24)
    highs = pd.DataFrame({"month": pd.Timestamp("2030-06"), "load_mw": wanted})
    bent = to_usual_highs(load.ravel(), highs, months_of(hours, "UTC"), "UTC").reshape(30, 24)
    assert (bent.max(axis=0), bent.sum(axis=0)) == (pytest.approx(wanted), pytest.approx(load.sum(axis=0)))
    assert (bent.argsort(axis=0) == load.argsort(axis=0)).all()


def test_the_default_seasons_hold_a_tropical_systems_peak_months():
    months = pd.date_range("2020-01", periods=24, freq="MS")
    peaks = pd.DataFrame({"month": months, "metered_mw": 80.0}).set_index("month")
    peaks.loc[["2020-10-01", "2021-03-01"], "metered_mw"] = 100
    warmth = np.array([19, 22, 27, 29, 29, 29, 29, 29, 29, 28, 24, 20])
    assert usual_seasons(warmth, own_peak_months(peaks.reset_index())) == {
        "summer": [3, 4, 5, 6, 7, 8, 9, 10],
        "winter": [11, 12, 1, 2],
    }
    assert usual_seasons(np.roll(warmth, 6), [1]) == {"summer": [12, 1, 2, 3], "winter": [5, 6, 7, 8, 9]}


def test_a_companys_classes_sum_to_its_coincident_peak():
    month = pd.Timestamp("2030-07")
    parts = pd.DataFrame({"company": ["a", "a", "a", "b"], "month": month, "peak_mw": [30.0, 10, -5, 65]})
    companies = pd.DataFrame({"company": ["a", "b"], "month": month, "coincident_mw": [39.0, 61]})
    found = within_companies(parts.assign(kind=["end use", "end use", "layer", "end use"]), companies)
    assert found.tolist() == pytest.approx([33, 11, -5, 61])


@pytest.mark.parametrize("system_from", ["2021-01-01", "2021-04-01", "2022-01-01"])
def test_lighting_research_serves_every_month_however_little_system_load_overlaps_it(system_from):
    """Lamps that burn for 12 hours draw twice their mean at night, and nothing by day."""
    hours = pd.date_range("2021-01-01", "2021-12-31 23:00", freq="h", tz="UTC", unit="ns")
    lamps = pd.DataFrame({"hour_start_utc": hours, "load_mw": 30.0 * ((hours.hour < 6) | (hours.hour >= 18))})
    system = lamps.assign(load_mw=np.arange(len(hours), dtype=float))[hours >= system_from]
    ratios = research_ratios(lamps, system, "UTC")["ratio"].unstack()
    assert (ratios[16].tolist(), ratios[22].tolist()) == ([0] * 12, [2] * 12)
