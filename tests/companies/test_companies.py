"""Two synthetic companies, whose weather, losses and day shapes are known."""

import numpy as np
import pandas as pd
import pytest
from tests import studies

import loadplan

SETTINGS = """
[layers.projects.smelter]
class = "south.commercial"
start = "2023-01"
peak_mw = 40
load_factor = 1

[layers.projects.depot]
class = "north.commercial"
start = "2023-01"
peak_mw = 20
load_factor = 0.4
likelihood = 0.5

[scenarios.cars]
layers.vehicles.cars.units = { 2021 = 0, 2022 = 30000 }
"""
SOLAR = """zone,month,capacity_mw
north,2015-01,1
north,2023-12,1
south,2021-12,0
south,2022-12,3
south,2023-12,3
"""
LOSSES = {"north": 1.04, "south": 1.10}
SIZE = {"north": 1, "south": 2}


def two_companies(folder, settings="", **files):
    """The south is twice as large and 12 degrees warmer, has weather of its own, and peaks three hours later."""
    north, south = studies.daily_weather(), studies.daily_weather(seed=7)
    south[["tmax", "tmin"]] += 12
    weather, sales, load = [], [], []
    for name, days in (("north", north), ("south", south)):
        sold, hours = studies.monthly_sales(days), studies.hourly_load(days, first="2020-01-01")
        sold[["sales_mwh", "customers", "revenue_usd"]] *= SIZE[name]
        hours["load_mw"] = np.roll(hours["load_mw"], 3 * (name == "south")) * SIZE[name] * LOSSES[name] / 1.06
        weather.append(days.assign(station=name))
        sales.append(sold.assign(company=name))
        load.append(hours.assign(company=name))
    inputs = {"weather": pd.concat(weather), "sales": pd.concat(sales), "hourly_load": pd.concat(load)}
    return studies.write_study(folder, settings, end_year=2023, **inputs, **files)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return two_companies(tmp_path_factory.mktemp("companies"), SETTINGS, solar=SOLAR)


@pytest.fixture(scope="module")
def forecast(study):
    return loadplan.run(study)


pytestmark = pytest.mark.xdist_group("companies")


def test_the_system_is_the_sum_of_its_companies(forecast):
    companies = forecast.table("company_peaks", "base")
    sums = companies.groupby("month").sum(numeric_only=True)
    assert sums["coincident_mw"].to_numpy() == pytest.approx(forecast.table("peak_forecast", "base")["peak_mw"])
    assert sums["energy_mwh"].to_numpy() == pytest.approx(forecast.table("energy_forecast", "base")["energy_mwh"])
    assert (companies["peak_mw"] >= companies["coincident_mw"]).all()
    hours = forecast.table("company_layered_hours", "base").groupby("hour_start_utc")["load_mw"].sum()
    assert hours.to_numpy() == pytest.approx(forecast.table("hourly_forecast", "base")["load_mw"])


def test_each_company_has_its_own_losses(forecast):
    energy, sales = (
        rows[rows["month"].dt.year == 2022].groupby("company")[column].sum()
        for rows, column in (
            (forecast.table("company_peaks", "base"), "energy_mwh"),
            (forecast.table("sales_forecast", "base"), "calendar_mwh"),
        )
    )
    # A week of the synthetic load averages (5 × 1.02 + 2 × 0.95) / 7 = 1 of its sales and losses.
    assert (energy / sales).to_dict() == pytest.approx(LOSSES, abs=0.006)


def test_diversity_is_that_of_history(study, forecast):
    load = pd.read_csv(study / "inputs/hourly_load.csv").pivot(index="hour_ending_utc", columns="company")["load_mw"]
    months = load.index.str[:7]
    past = (load.sum(axis=1).groupby(months).max() / load.groupby(months).max().sum(axis=1)).iloc[:24].mean()
    sums = forecast.table("company_peaks", "base").groupby("month").sum(numeric_only=True).iloc[:12]
    assert past < 0.97
    assert (sums["coincident_mw"] / sums["peak_mw"]).mean() == pytest.approx(past, abs=0.01)


def test_a_layer_goes_to_its_company_or_is_shared_by_sales(forecast):
    hours = forecast.table("company_layered_hours", "cars")
    last = hours[hours["hour_start_utc"].dt.year == 2023].iloc[10:].groupby("company")["smelter_mw"].max()
    assert last.to_dict() == pytest.approx({"north": 0, "south": 40 * LOSSES["south"]}, rel=0.05)
    layers, sales = forecast.table("layer_energy", "cars"), forecast.table("sales_forecast", "base")
    cars = layers[(layers["layer"] == "cars") & (layers["month"].dt.year == 2023)].groupby("company")["sales_mwh"].sum()
    homes = sales[sales["class"] == "residential"].groupby("company")["billed_mwh"].sum()
    assert cars.sum() == pytest.approx(30_000 * 3.5, rel=0.01)
    assert (cars / cars.sum()).to_numpy() == pytest.approx((homes / homes.sum()).to_numpy(), abs=0.02)


def test_the_cases_and_the_bands_take_each_projects_own_losses_and_hours(forecast):
    hours = forecast.table("company_layered_hours", "base").query("hour_start_utc >= '2023-01-01 05:00'")
    without = (hours["load_mw"] - hours["smelter_mw"] - hours["depot_mw"]).groupby(hours["hour_start_utc"]).sum()
    none = forecast.table("project_cases", "base").query("year == 2023 and projects == 'none'").iloc[0]
    assert [none["energy_mwh"], none["peak_mw"]] == pytest.approx([without.sum(), without.max()], rel=1e-9)
    band = forecast.table("yearly_bands", "base").query("year == 2023 and measure == 'energy'")
    assert band["project_sd"].item() == pytest.approx(0.5 * 20 * 0.4 * 8760 * LOSSES["north"], rel=0.006)


def test_a_companys_part_of_a_layer_is_its_own_load_in_the_peak_hour(forecast):
    hours = forecast.table("company_layered_hours", "cars").query("hour_start_utc >= '2023-12-01 05:00'")
    top = hours[hours["hour_start_utc"] == hours.groupby("hour_start_utc")["load_mw"].sum().idxmax()]
    parts = forecast.table("peak_by_end_use", "cars").query("month >= '2023-12-01' and end_use == 'cars'")
    assert parts.groupby("company")["peak_mw"].sum().tolist() == pytest.approx(top["cars_mw"].tolist())


def test_each_company_has_its_own_solar(study, forecast):
    assert set(loadplan.read(study, "solar")["company"]) == {"north", "south"}
    solar = forecast.table("layer_energy", "base").query("layer == 'solar' and month.dt.year == 2023")
    expected = {"north": -1 * 8760 * 0.16, "south": -3 * 8760 * 0.16}
    assert solar.groupby("company")["sales_mwh"].sum().to_dict() == pytest.approx(expected, rel=1e-3)
    assert set(forecast.table("layer_history")["company"]) == {"north"}


def test_the_report_shows_them(study, forecast):
    page = (study / "output/report.html").read_text(encoding="utf-8")
    assert "Companies in 2023" in page and "Coincidence factor" in page


def test_one_load_is_one_company(tmp_path, builder_for):
    builder = builder_for(studies.write_study(tmp_path, hourly=True))
    peaks = builder.table("company_peaks")
    assert set(peaks["company"]) == {""}
    assert peaks["coincident_mw"].tolist() == builder.table("peak_forecast")["peak_mw"].tolist()


def test_sales_cannot_be_switched_between_companies(tmp_path, builder_for):
    settings = '[layers.adjustments.sold]\nclass = "north"\nto_class = "south"\nshare = 0.1'
    with pytest.raises(loadplan.StudyError, match="another company's class"):
        builder_for(two_companies(tmp_path, settings)).table("energy_forecast")


def test_a_direct_model_gives_the_energy_and_each_company_keeps_its_losses(tmp_path, builder_for):
    built = builder_for(two_companies(tmp_path, '[energy.model]\nterms = ["days", "cdd(65)", "hdd(60)"]'))
    energy, sales = built.table("company_peaks"), built.table("sales_forecast")
    direct = built.table("direct_energy")["energy_mwh"]
    assert energy.groupby("month")["energy_mwh"].sum().tolist() == pytest.approx(direct.tolist())
    losses = energy.groupby("company")["energy_mwh"].sum() / sales.groupby("company")["calendar_mwh"].sum()
    assert losses.to_dict() == pytest.approx(LOSSES, abs=0.006)


def test_load_that_follows_a_neighbours_weather_is_found_and_heat_pumps_keep_their_own(builder_for, tmp_path):
    swapped = "[weather.class_stations]\nsouth = { north = 1 }\nnorth = { south = 1 }\n"
    built = builder_for(two_companies(tmp_path, swapped + "[layers.heat_pumps]\nunits = { 2021 = 0, 2022 = 3000 }"))
    mix = built.table("company_weather").set_index(["company", "source"])["weight"]
    assert mix["north", "north"] > 0.9 and mix["south", "south"] > 0.9
    pumps = built.table("layer_energy").groupby("company")["sales_mwh"].sum() / pd.Series(SIZE)
    assert pumps["south"] > 1.5 * pumps["north"]


def test_a_peak_regression_is_fitted_to_each_companys_own_peaks(builder_for, tmp_path):
    built = builder_for(two_companies(tmp_path, '[peak]\nmethod = "monthly"'))
    load = pd.read_csv(tmp_path / "inputs/hourly_load.csv").groupby("company")["load_mw"].max()
    peaks = built.table("company_peaks").groupby("company")["peak_mw"].max()
    assert peaks.to_dict() == pytest.approx(load.to_dict(), rel=0.1)
