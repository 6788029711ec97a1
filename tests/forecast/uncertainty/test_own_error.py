"""A band holds its model's own error."""

import numpy as np
import pandas as pd
import pytest
from tests import studies

from loadplan_assets.libraries.own_error import noise_and_drift

BLIND_CLASS = '[classes.residential.sales]\nterms = ["days"]\n'
BLIND_ENERGY = '[energy.model]\nterms = ["days"]\n'


def band(builder, measure, name=""):
    bands = builder.table("monthly_bands")
    return bands[(bands["measure"] == measure) & (bands["class"] == name)].set_index("month")


@pytest.mark.parametrize(
    ("settings", "measure", "name"), [(BLIND_CLASS, "sales", "residential"), (BLIND_ENERGY, "energy", "")]
)
def test_a_model_blind_to_the_seasons_has_a_band_that_holds_them(builder_for, tmp_path, settings, measure, name):
    sales = studies.monthly_sales(studies.daily_weather())
    truth = sales[sales["class"].str.startswith(name)].groupby("month")["sales_mwh"].sum() * (1 if name else 1.06)
    system = (sales.groupby("month")["sales_mwh"].sum() * 1.06).rename("energy_mwh").reset_index()
    limits = band(builder_for(studies.write_study(tmp_path, settings, end_year=2022, system=system)), measure, name)
    assert limits["model_sd"].min() > 0.9 * truth.std()
    assert truth.tail(12).between(limits["lower_95"].to_numpy(), limits["upper_95"].to_numpy()).sum() >= 11


def test_a_class_with_variance_harmonics_has_their_seasonal_error(builder_for, tmp_path):
    settings = """[uncertainty]\ndrift = 0\n[classes.residential.sales]
    terms = ["hdd(60)", "cdd(65)", "days", "trend"]\nvariance_harmonics = 1"""
    sales = studies.monthly_sales(studies.daily_weather(), first="2009-01")
    true_sd = 2000 * np.exp(-np.cos(2 * np.pi * (sales["month"].str[5:].astype(int) - 0.5) / 12))
    sales["sales_mwh"] += np.random.default_rng(1).normal(0, true_sd)
    builder = builder_for(studies.write_study(tmp_path, settings, end_year=2022, sales=sales))
    found = band(builder, "sales", "residential")["model_sd"]
    assert found.iloc[[0, 6]].tolist() == pytest.approx([np.hypot(760, 1000), 5250], rel=0.3)


def test_an_error_is_split_into_what_is_new_each_month_and_what_lasts():
    """Twelve months with noise 3 and a common error 4 have a deviation of 5 each, and √(12·9 + 48²) in sum."""
    months = pd.date_range("2030-01", periods=12, freq="MS")
    parts = noise_and_drift(np.tile([5, np.sqrt(12 * 9 + 48**2)], (12, 1)), months)
    assert parts[:, 0] == pytest.approx([3, 4])


RIVERSIDE = """
[uncertainty]
drift = 0
[weather]
billing_weight = 1
[energy.model]
terms = ["weekdays", "weekend_days", "cdd(65)", "hdd(55)", "fourier(2)"]
variance_harmonics = 1
[energy.model.fixed]
constant = 47.532
weekdays = 5337.5
weekend_days = 4946.3
"cdd(65)" = 169.8
"hdd(55)" = 47.5
"sin(1)" = -4468.9
"cos(1)" = -7261.8
"sin(2)" = 2139.8
"cos(2)" = 2444.8
"variance(sin(1))" = -0.2184
"variance(cos(1))" = -0.5233
"""
CD = np.array([1.6, 2.2, 7.4, 26.8, 88.7, 212.1, 340.8, 362.4, 243.7, 93.0, 14.6, 2.7])
XHD = np.array([98.3, 66.8, 41.4, 14.4, 2.1, 0.1, 0.0, 0.0, 0.1, 2.7, 27.4, 77.1])
LOAD = [161.55, 143.75, 158.35, 156.26, 176.98, 199.97, 230.84, 234.37, 203.58, 176.77, 156.70, 161.29]
DEVIATION = np.array([3.25, 3.10, 3.27, 4.63, 8.01, 11.05, 12.41, 12.34, 11.71, 8.22, 3.75, 3.17])


def test_riversides_table_of_loads_and_standard_deviations(builder_for, tmp_path):
    """Its printed equation and normals. It prints no spread of degree days, so these years have the one it implies."""
    angle, month = 2 * np.pi * (np.arange(12) + 0.5) / 12, np.tile(np.arange(12), 20)
    root_mse = 3.00167 * np.exp((-0.2184 * np.sin(angle) - 0.5233 * np.cos(angle)) / 2)
    swing = np.sqrt(DEVIATION**2 - root_mse**2)[month] * np.repeat([2, -0.5, -0.5, -0.5, -0.5] * 4, 12) * 0.95**0.5
    warm = (month >= 3) & (month <= 10)
    cd, xhd = CD[month] + warm * swing / 0.1698, XHD[month] + ~warm * swing / 0.0475
    days = pd.date_range("1991", "2010-12-31")
    place = (days.year - 1991) * 12 + days.month - 1
    tavg = np.select([days.day <= 14, days.day <= 28], [65 + cd[place] / 14, 55 - xhd[place] / 14], 60)
    gwh = np.bincount(place, np.where(days.day_of_week < 5, 5.3375, 4.9463)) + 0.1698 * cd + 0.0475 * xhd + 0.047532
    waves = -4.4689 * np.sin(angle) - 7.2618 * np.cos(angle) + 2.1398 * np.sin(2 * angle) + 2.4448 * np.cos(2 * angle)
    gwh += waves[month] + root_mse[month] * np.repeat([1, -1] * 10, 12)
    system = pd.DataFrame({"month": days.strftime("%Y-%m").unique(), "energy_mwh": 1000 * gwh}).tail(96)
    sales = system[["month"]].assign(**{"class": "retail"}, sales_mwh=0.95 * system["energy_mwh"])
    inputs = {"weather": pd.DataFrame({"date": days, "tavg": tavg}), "sales": sales, "system": system}
    builder = builder_for(studies.write_study(tmp_path, RIVERSIDE, end_year=2011, economics=None, **inputs))
    energy = band(builder, "energy")
    assert (energy["forecast"] / 1000).tolist() == pytest.approx(LOAD, abs=0.03)
    assert (energy["sd"] / 1000).tolist() == pytest.approx(DEVIATION, abs=0.02)
