"""Layers through the graph, on the synthetic study."""

import numpy as np
import pandas as pd
import pytest
from tests import studies

from loadplan_assets.layers import checks
from loadplan_schemas.findings import StudyError

ZONE = "America/New_York"
MONTHS = pd.period_range("2015-01", "2021-12", freq="M")
NOON_SUN = pd.DataFrame({"hour_of_year": range(1, 8761), "solar": np.tile(np.arange(24) == 12, 365) * 0.96})
EVERYTHING = """
[energy]
loss_share = 0.05
[layers.solar]
capacity_mw = { 2021 = 0, 2023 = 40 }
latitude = 42
[layers.vehicles]
units = { 2021 = 1000, 2024 = 21000 }
[layers.heat_pumps]
units = { 2024 = 80000 }
[layers.efficiency.rebates]
class = "residential"
savings_mwh = { 2024 = 9000 }
[layers.projects.mill]
peak_mw = 10
load_factor = 1
start = "2023-03"
[layers.dispatch.calls]
peak_mw = 5
[scenarios.no_mill]
layers.without = ["mill"]
"""


def mill(months, mwh=744.0):
    return pd.DataFrame({"customer": "Mill", "class": "commercial", "month": months.astype(str), "sales_mwh": mwh})


@pytest.fixture(scope="module")
def layered(builder_for, tmp_path_factory):
    return builder_for(studies.write_study(tmp_path_factory.mktemp("layered"), EVERYTHING, hourly=True))


def test_solar_is_added_back_and_large_customers_taken_out(builder_for, tmp_path):
    inputs = {
        "solar": "month,capacity_mw\n2015-01,10\n2021-12,10\n",
        "shapes": NOON_SUN,
        "large_customers": mill(MONTHS),
    }
    settings = (
        "[energy]\nloss_share = 0.05\n[weather]\nbilling_weight = 0.75\n[layers.solar]\nclasses = { residential = 1 }"
    )
    built = builder_for(studies.write_study(tmp_path, settings, hourly=True, **inputs))
    sales = built.table("gross_sales").set_index(["month", "class"]).loc["2021-07-01"]
    added = sales["sales_mwh"] - sales["reported_mwh"]
    assert added.to_dict() == pytest.approx({"commercial": -744, "residential": 9.6 * (0.75 * 31 + 0.25 * 30)})
    load = built.table("gross_load").set_index("hour_start_utc").tz_convert(ZONE).loc["2021-07-04"]
    expected = (9.6 * (np.arange(24) == 13) - 1) / 0.95
    assert (load["load_mw"] - load["metered_mw"]).to_numpy() == pytest.approx(expected)


def test_a_large_customer_is_counted_once(builder_for, tmp_path):
    """A class that holds a known customer forecasts as the class without it, plus that customer."""
    sales = studies.monthly_sales(studies.daily_weather()).drop(columns="revenue_usd")
    inside = sales["class"] == "commercial"
    with_mill = sales.assign(sales_mwh=sales["sales_mwh"] + 5000 * inside, customers=sales["customers"] + inside)
    rows = pd.concat([mill(MONTHS, 5000), mill(pd.period_range("2024-01", "2024-01", freq="M"), 0)])
    plain, held = (
        builder_for(studies.write_study(tmp_path / name, **inputs))
        .table("sales_forecast")
        .set_index(["class", "month"])
        for name, inputs in (("plain", {"sales": sales}), ("held", {"sales": with_mill, "large_customers": rows}))
    )
    extra = (held.select_dtypes("number") - plain.select_dtypes("number")).loc["commercial"]
    assert list(extra["billed_mwh"]) == pytest.approx([5000] * 24 + [0] * 12, abs=0.1)
    assert list(extra["customers"]) == pytest.approx([1] * 24 + [0] * 12, abs=0.01)


def test_a_customer_larger_than_its_class_is_refused(builder_for, tmp_path):
    with pytest.raises(StudyError, match='more than all of "commercial"'):
        builder_for(studies.write_study(tmp_path, large_customers=mill(MONTHS, 1e7))).table("gross_sales")


def test_hours_sum_to_energy_and_heat_pumps_move_the_peak_to_winter(layered):
    hours = layered.table("hourly_forecast").set_index("hour_start_utc").tz_convert(ZONE)
    energy = layered.table("energy_forecast")["energy_mwh"].to_numpy()
    assert hours["load_mw"].resample("MS").sum().to_numpy() == pytest.approx(energy)
    assert hours.loc["2024", "gross_mw"].idxmax().month in (6, 7, 8)
    assert hours.loc["2024", "load_mw"].idxmax().month in (12, 1, 2)
    assert hours.loc["2024", "mill_mw"].to_numpy() == pytest.approx(10 / 0.95)
    uncurtailed = layered.table("uncurtailed_load")["load_mw"].to_numpy()
    assert uncurtailed == pytest.approx((hours["load_mw"] - hours["calls_mw"]).to_numpy())


def test_a_scenario_drops_a_layer(layered):
    base, other = (layered.table("sales_forecast", name).set_index("month") for name in ("base", "no_mill"))
    assert (base["calendar_mwh"] - other["calendar_mwh"])["2024-02-01"].sum() == pytest.approx(10 * 29 * 24)


def test_the_checks_fail_on_a_changed_hour(layered):
    hours, gross, layers = map(layered.table, ("hourly_forecast", "gross_energy", "layer_energy"))
    hours["load_mw"] = hours["load_mw"].mask(hours.index == 9, -1)
    assert not checks.components_sum_to_load(hours).passed
    assert not checks.hours_sum_to_energy(hours, gross, layers, ZONE).passed
    assert not checks.load_stays_positive(hours, ZONE).passed


def test_layers_reach_the_peak_without_hourly_load(builder_for, tmp_path, layered):
    metered = layered.table("gross_load").set_index("hour_start_utc").tz_convert(ZONE)["load_mw"].resample("MS").max()
    system = pd.DataFrame({"month": metered.index.strftime("%Y-%m"), "peak_mw": metered.to_numpy()})
    built = builder_for(studies.write_study(tmp_path, EVERYTHING, system=system))
    assert built.table("hourly_forecast").empty
    parts = built.table("layer_peaks").set_index(["month", "layer"])["peak_mw"]
    assert parts["2024-01-01", "mill"] == pytest.approx(10 / 0.95)
    monthly, hourly = (study.table("net_peak")["peak_mw"].to_numpy() for study in (built, layered))
    assert np.abs(monthly / hourly - 1).mean() < 0.06


def gas_study(folder, settings):
    sales = studies.monthly_sales(studies.daily_weather()).rename(columns={"sales_mwh": "sales_dth"})
    return studies.write_study(folder, f'fuel = "gas"\n{settings}', sales=sales)


def test_gas_layers_are_in_dekatherms_a_day(builder_for, tmp_path):
    settings = "[layers.projects.dryer]\npeak_dth_per_day = 100\nload_factor = 0.9"
    energy = builder_for(gas_study(tmp_path, settings)).table("layer_energy")
    assert list(energy["sales_mwh"][:2]) == pytest.approx([90 * 31, 90 * 28])


@pytest.mark.parametrize("settings", ["[layers.vehicles]\nunits = { 2030 = 5 }", "[layers.solar]\ngrowth = 0.1"])
def test_electric_layers_are_refused_for_gas(builder_for, tmp_path, settings):
    with pytest.raises(StudyError, match="gas"):
        builder_for(gas_study(tmp_path, settings)).table("layer_energy")


SAE_STUDY = """
[classes.residential.use]
constant = false
terms = ["xheat", "xcool", "xother"]
[layers.heat_pumps]
units = { 2021 = 10000, 2024 = 40000 }
[layers.efficiency]
savings_mwh = { 2022 = 90000 }
"""


def test_what_the_sae_indices_hold_is_not_counted_again(builder_for, tmp_path):
    """The study has one class. Its heat pumps gain 2 points of saturation a year, and other uses get 1% better."""
    paths = [
        (year, "residential", use, saturation, uec)
        for age, year in enumerate(range(2015, 2025))
        for use, saturation, uec in [
            ("heat_pumps", 0.1 + 0.02 * age, 4000),
            ("cooling", 0.8, 1500),
            ("other", 1, 7000 * 0.99**age),
        ]
    ]
    end_uses = pd.DataFrame(paths, columns=["year", "sector", "end_use", "saturation", "uec"])
    homes = studies.monthly_sales(studies.daily_weather()).query("`class` == 'residential'")
    built = builder_for(studies.write_study(tmp_path, SAE_STUDY, sales=homes, end_uses=end_uses))
    model = built.table("class_forecast").set_index("month").loc["2024"]
    in_sae = 30000 - built.table("heat_pump_stock")["units"].iloc[-1]
    assert in_sae == pytest.approx(0.06 * model["customers"].mean(), rel=0.25)
    saved = built.table("layer_energy").query("layer == 'efficiency'").set_index("month").loc["2024", "sales_mwh"]
    assert model["embedded_savings_mwh"].sum() > 10000
    assert -saved.sum() == pytest.approx(90000 - model["embedded_savings_mwh"].sum())


@pytest.mark.parametrize(
    ("settings", "inputs"),
    [
        ("", {"solar": "month,capacity_mw\n2015-01,10000\n2021-12,20000\n"}),
        ("[layers.solar]\ncapacity_mw = { 2021 = 0, 2023 = 40000 }", {}),
    ],
)
def test_solar_in_kilowatts_is_refused(builder_for, tmp_path, settings, inputs):
    with pytest.raises(StudyError, match="capacity_kw"):
        builder_for(studies.write_study(tmp_path, settings, **inputs)).table("sales_forecast")


PLANT = '[layers.projects.plant]\npeak_mw = 10\nload_factor = 1\nclass = "commercial"\nstart = "{}"\n'


@pytest.mark.parametrize("start", ["2021-12", "2021-09", "2020-06"])
def test_a_project_that_has_started_is_counted_once(builder_for, tmp_path, start):
    """Sales that hold a project forecast as those without it, plus the project."""
    sales, weight = studies.monthly_sales(studies.daily_weather()), "[weather]\nbilling_weight = 1\n"
    running = (sales["class"] == "commercial") & (sales["month"] >= start)
    months = pd.PeriodIndex(sales["month"], freq="M")
    hours = ((months + 1).start_time.tz_localize(ZONE) - months.start_time.tz_localize(ZONE)) / pd.Timedelta(hours=1)
    with_plant = sales.assign(sales_mwh=sales["sales_mwh"] + 10 * hours * running)
    plain, held = (
        builder_for(studies.write_study(tmp_path / name, text, sales=table.drop(columns="revenue_usd")))
        .table("sales_forecast")
        .query("month.dt.year == 2023")["calendar_mwh"]
        .sum()
        for name, text, table in (("plain", weight, sales), ("held", weight + PLANT.format(start), with_plant))
    )
    assert held - plain == pytest.approx(87_600, rel=0.001)


def test_a_started_project_leaves_hourly_load_as_it_joins_the_forecast(builder_for, tmp_path):
    settings = PLANT.format("2021-07").replace("load_factor = 1", "load_factor = 0.8") + "[energy]\nloss_share = 0.05"
    load = builder_for(studies.write_study(tmp_path, settings, hourly=True)).table("gross_load")
    load = load.set_index("hour_start_utc").tz_convert(ZONE)
    taken = (load["metered_mw"] - load["load_mw"]) * 0.95
    assert not taken[:"2021-06"].any()
    assert taken["2021-08"].mean() == pytest.approx(8)
    assert taken[load["metered_mw"]["2021-08"].idxmax()] == pytest.approx(10)


def test_a_project_that_history_cannot_hold_is_refused(builder_for, tmp_path):
    built = builder_for(studies.write_study(tmp_path, PLANT.format("2021-07").replace("= 10", "= 5000")))
    with pytest.raises(StudyError, match="in 2021-07 it would have bought"):
        built.table("gross_sales")


def test_a_scenarios_own_project_is_in_no_history(builder_for, tmp_path):
    settings = PLANT.format("2021-07").replace("[layers", "[scenarios.early.layers")
    energy = builder_for(studies.write_study(tmp_path, settings)).table("layer_energy", "early")
    assert energy["sales_mwh"][0] == pytest.approx(7440)


def test_a_started_gas_project_leaves_past_peaks_at_full_demand_and_energy_by_calendar(builder_for, tmp_path):
    settings = '[layers.projects.dryer]\npeak_dth_per_day = 100\nload_factor = 0.6\nstart = "2021-07"'
    folder = gas_study(tmp_path, f"[energy]\nloss_share = 0\n[weather]\nbilling_weight = 0.5\n{settings}")
    pd.DataFrame({"month": MONTHS, "energy_dth": 200_000}).to_csv(folder / "inputs/system.csv", index=False)
    built = builder_for(folder)
    assert built.table("peak_add_back")["peak_mw"].iloc[-1] == pytest.approx(-100)
    assert built.table("system_energy").set_index("month")["energy_mwh"]["2021-07-01"] == pytest.approx(
        200_000 - 60 * 31
    )


@pytest.mark.parametrize("source", ["a named shape", "load research beside a regression"])
def test_a_class_layer_takes_the_classs_own_hours(builder_for, tmp_path, source):
    """The class uses power only in the hour from noon, which is the same on both clocks in January."""
    settings = '[energy]\nloss_share = 0\n[layers.adjustments.closure]\nclass = "commercial"\nsales_mwh = -3650\n'
    if source == "a named shape":
        folder = studies.write_study(tmp_path, settings + '[hourly]\nshapes.commercial = "solar"', shapes=NOON_SUN)
    else:
        research = studies.hourly_load(studies.daily_weather(), first="2021-01-01")
        noon = pd.date_range("2021-01-01", periods=8760, freq="h", tz=ZONE).hour == 12
        research = research.assign(load_mw=noon * 5.0, **{"class": "commercial"})
        folder = studies.write_study(tmp_path, settings, hourly=True, class_load=research)
    hours = builder_for(folder).table("layered_hours").set_index("hour_start_utc").tz_convert(ZONE)
    closure = hours.loc["2022-01", "closure_mw"]
    assert closure[closure.index.hour == 12].sum() == pytest.approx(closure.sum())
    assert hours.loc["2022", "closure_mw"].sum() == pytest.approx(-3650)
