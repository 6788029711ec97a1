"""A peak in normal weather is the one to expect, and moves only with what should move it."""

import numpy as np
import pandas as pd
import pytest
from tests import studies

END_USES = "year,sector,end_use,saturation,efficiency\n" + "".join(
    f"{year},residential,{use},0.4,1\n" for year in (2010, 2040) for use in ("heating", "cooling", "lighting", "misc")
)
SCENARIOS = """
[scenarios.heat]
sae.saturation_growth = { "residential.heating" = 0.08 }
[scenarios.cool]
sae.saturation_growth = { "residential.cooling" = 0.08 }
[scenarios.warm]
weather.warming_per_decade = 2
[scenarios.recent]
weather.normal_years = [2012, 2021]
"""
METHODS = ["hourly", "monthly", "end_use"]


@pytest.fixture(scope="module")
def study(builder_for, tmp_path_factory):
    def build(method, settings=SCENARIOS, end_year=2026):
        settings = f'[peak]\nmethod = "{method}"\ndesign_temperatures = {{ hot = 100, cold = -5 }}\n{settings}'
        folder = tmp_path_factory.mktemp(method)
        return builder_for(studies.write_study(folder, settings, hourly=True, end_year=end_year, end_uses=END_USES))

    return build


def last_year(builder, scenario):
    """Each month's peak over the base's, from January."""
    own, base = (builder.table("gross_peak", name)["peak_mw"].to_numpy()[-12:] for name in (scenario, "base"))
    return own / base


def test_the_hourly_peak_is_the_mean_of_the_true_peaks_in_the_normal_years(study):
    truth = studies.hourly_load(studies.daily_weather(), first="2008-01-01")
    starts = pd.DatetimeIndex(truth["hour_ending_utc"]).tz_convert("America/New_York") - pd.Timedelta(hours=1)
    in_2022 = truth["load_mw"] * 1.01 ** (2022 - starts.year)
    months = in_2022.groupby([starts.year, starts.month]).agg(["max", "sum"]).groupby(level=1).mean()
    builder = study("hourly")
    peaks, energy = builder.table("gross_peak")["peak_mw"][:12], builder.table("gross_energy")["energy_mwh"][:12]
    errors = (peaks / energy.sum()).to_numpy() / (months["max"] / months["sum"].sum()).to_numpy() - 1
    assert np.abs(errors[[0, 1, 6, 7]]).max() < 0.012
    assert np.abs(errors).mean() < 0.012


@pytest.mark.parametrize("method", METHODS)
def test_heating_moves_no_summer_peak_nor_cooling_a_winter_one(study, method):
    heat, cool = (last_year(study(method), name) for name in ("heat", "cool"))
    assert [*heat[6:8], *cool[:2]] == pytest.approx([1] * 4, abs=3e-4)
    assert min(heat[0], cool[6]) > 1.05


@pytest.mark.parametrize("method", [*METHODS, "class_load", "economic"])
def test_a_peak_at_one_temperature_ignores_warming(study, method):
    builder = study(method)
    base, warm = (builder.table("design_peaks", name)["peak_mw"] for name in ("base", "warm"))
    assert warm.tolist() == pytest.approx(base.tolist(), rel=0.002)
    assert last_year(builder, "warm")[6] > 1.02


def test_warming_adds_the_true_load_for_each_degree(study):
    builder = study("hourly")
    base, warm = (builder.table("gross_peak", name)["peak_mw"].iloc[6] for name in ("base", "warm"))
    degrees = 0.2 * (2022 - np.arange(2008, 2022).mean())
    counts = studies.customers(pd.DatetimeIndex(["2022-07-15"])).iloc[0]
    true_slope = (1.1 * counts["residential"] + 5 * counts["commercial"]) / 24_000 * 1.06 * 1.22 * 1.02
    assert warm - base == pytest.approx(true_slope * degrees, rel=0.15)


def test_a_scenarios_normal_years_give_the_peak_of_a_study_that_has_them(study):
    own = study("hourly", "[weather]\nnormal_years = [2012, 2021]").table("gross_peak")["peak_mw"]
    assert study("hourly").table("gross_peak", "recent")["peak_mw"].tolist() == pytest.approx(own.tolist(), rel=0.003)


@pytest.mark.parametrize("losses", ["hourly_pattern", "fixed"])
def test_seasonal_peaks_grow_smoothly_through_every_calendar(study, losses):
    settings = f'[energy]\nlosses = "{losses}"\n[layers.solar]\ncapacity_mw = {{ 2021 = 0, 2022 = 60 }}'
    seasons = study("hourly", settings, end_year=2031).table("seasonal_peaks")
    growth = seasons.pivot(index="year", columns="season", values="peak_mw").loc[2023:].pct_change()
    assert growth.diff().abs().max(axis=None) < 0.004
