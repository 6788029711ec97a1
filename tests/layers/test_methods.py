"""Each named layer, on a baseline simple enough to work by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from loadplan_assets.layers import dispatch, heat_pumps, stack
from loadplan_assets.layers.baseline import Baseline
from loadplan_assets.libraries.calendar.periods import clock_for
from loadplan_assets.libraries.loads.heat_pumps import heat_pump_mw, unit_kw
from loadplan_schemas.columns import empty
from loadplan_schemas.findings import Findings, StudyError
from loadplan_schemas.settings.layer_kinds import DispatchSettings, HeatPumpSettings
from loadplan_schemas.settings.layers import LayerSettings
from loadplan_schemas.tables.end_use import SAE_ELECTRIFICATION

CLASSES = pd.MultiIndex.from_tuples([("", "industrial"), ("", "residential")], names=["company", "class"])


def baseline(first="2022-01-01"):
    """Each class buys 10,000 MWh a month; load peaks in the hour from 17:00, and the cold in January."""
    months = pd.date_range(first, "2025-12-01", freq="MS")
    clock = clock_for(months, "America/New_York")
    load = 100 + 20 * np.cos(2 * np.pi * (clock.hour - 17) / 24) + np.random.default_rng(0).random(1500)[clock.day]
    temperature = 50 - 30 * np.cos(2 * np.pi * clock.hour_of_year / 8760)
    sales, factor = np.full((len(months), 2), 10_000.0), np.full(len(months), 1.25)
    return Baseline(clock, CLASSES, sales, factor, load, temperature, "F", pd.DataFrame(), 40)


BASE = baseline()


def laid(base=BASE, embedded=0.0, growth=None, **settings):
    growth = empty(SAE_ELECTRIFICATION) if growth is None else growth
    savings = np.broadcast_to([0, embedded], base.sales.shape)
    return stack.named_layers(LayerSettings(**settings), base, savings, growth, Findings())[0]


def yearly(layer, base=BASE):
    return list(pd.Series(layer.sales.sum(axis=1)).groupby(base.clock.months.year).sum())


def sae_growth(technology, mwh, units):
    keys = {"company": "", "class": "residential", "month": BASE.clock.months, "technology": technology}
    return pd.DataFrame({**keys, "added_mwh": mwh, "added_units": units})


def test_vehicles_in_history_are_left_out():
    (cars,) = laid(vehicles={"units": {2021: 400, 2022: 1400}, "kwh_per_year": 3000})
    assert yearly(cars)[1:] == pytest.approx([3000] * 3)
    assert not cars.sales[:, 0].any()
    assert cars.sales[12, 1] > 1.2 * cars.sales[18, 1]


@pytest.mark.parametrize(("mwh", "units"), [(900.0, np.nan), (1.0, 300.0)])
def test_vehicles_in_the_sae_indices_are_taken_off_once(mwh, units):
    fleets = {name: {"units": {2022: count}, "kwh_per_year": 3000} for name, count in [("vans", 200), ("cars", 1000)]}
    vans, cars = laid(growth=sae_growth("vehicle", mwh, units), vehicles=fleets)
    assert (yearly(vans)[-1], yearly(cars)[-1]) == pytest.approx((0, 900 * 3))


def test_managed_charging_moves_load_to_the_night_and_keeps_its_energy():
    free, managed = (laid(vehicles={"units": {2022: 1000}, "managed_share": share})[0] for share in (0, 1))
    assert managed.sales == pytest.approx(free.sales)
    assert BASE.clock.hour[free.load.argmax()] in (19, 20)
    assert BASE.clock.hour[managed.load.argmax()] in (1, 2, 3)


@pytest.mark.parametrize(
    ("settings", "temperature", "kw"),
    [
        ({}, 65, 0),
        ({}, 47, 1.3 / 3.5),
        ({}, 5, 5.5 / 2),
        ({}, -9, 5.5 / 1.5 + 1.4),
        ({}, -40, 10),
        ({"backup": "fuel"}, -9, 5.5 / 1.5),
        ({"backup": "fuel", "switchover_temperature": 15}, 5, 0),
        ({"backup": "fuel", "switchover_temperature": 5}, 5, 5.5 / 4),
        ({"switchover_temperature": 15}, 5, 5.5),
        ({"replaces_resistance": 1}, 5, -2.75),
        ({"cooling_kw": 2}, 80, 0.8),
    ],
)
def test_a_heat_pumps_load_by_hand_in_both_units(settings, temperature, kw):
    for unit, convert in (("F", float), ("C", lambda degrees: (degrees - 32) / 1.8)):
        given = {name: convert(value) if "temperature" in name else value for name, value in settings.items()}
        pump = heat_pumps.rating(HeatPumpSettings(units={2030: 1}, heat_kw=5.5, **given), unit, "pumps")
        assert unit_kw(pump, np.array([convert(temperature)]))[0] == pytest.approx(kw)


def test_heat_pumps_can_be_sized_by_yearly_use_and_net_of_saturations():
    pumps = {"units": {2022: 1000}, "kwh_per_year": 4000}
    assert yearly(laid(heat_pumps=pumps)[0])[1] == pytest.approx(4000, rel=0.005)
    growth = sae_growth("heat_pump", 1.0, 250.0)
    assert yearly(laid(growth=growth, heat_pumps=pumps)[0])[1] == pytest.approx(3000, rel=0.005)


def test_a_cold_month_or_year_does_not_shrink_heat_pumps():
    settings = LayerSettings(heat_pumps={"units": {2022: 1000}, "kwh_per_year": 4000})

    def size(base):
        (stock,) = stack.named_layers(settings, base, 0 * BASE.sales, empty(SAE_ELECTRIFICATION), Findings())[1]
        return stock["heat_kw"].iloc[0]

    first = np.arange(48) == 0
    cold = replace(BASE, temperature=BASE.temperature - 20 * first[BASE.clock.month], given=first)
    assert size(cold) == pytest.approx(size(BASE), rel=1e-3)
    assert size(replace(BASE, given=True, to_normal=lambda load_at: 0.8)) == pytest.approx(size(BASE) / 0.8, rel=1e-3)


def test_heat_pumps_in_other_weather():
    settings = LayerSettings(heat_pumps={"units": {2022: 1200}})
    (stock,) = stack.named_layers(settings, BASE, 0 * BASE.sales, empty(SAE_ELECTRIFICATION), Findings())[1]
    mw = heat_pump_mw(stock, pd.to_datetime(["2022-01-01", "2024-01-01"]), [[5, 70], [5, 70]])
    assert mw == pytest.approx(np.array([[0.3, 0], [3.6, 0]]) * 1.25)


def test_programmes_count_only_beyond_the_embedded_savings_that_standards_leave():
    path = {"class": "residential", "savings_mwh": {2022: 500, 2025: 2000}}
    codes, rebates = laid(embedded=100, standards={"class": "residential", "savings_mwh": {2022: 300}}, efficiency=path)
    assert yearly(codes) == pytest.approx([0] * 4)
    assert yearly(rebates) == pytest.approx([0, -100, -600, -1100])
    assert yearly(laid(embedded=100, efficiency=path | {"net_of_sae": False})[0])[0] == pytest.approx(-500)


def test_new_savings_pile_up_and_expire():
    programme = {"class": "residential", "new_savings_mwh": {2020: 100}, "life_years": 2}
    assert yearly(laid(efficiency=programme)[0]) == pytest.approx([-50, -150, -200, -200])


def test_a_standard_saves_a_share_beyond_that_in_history_in_the_dark_hours():
    (lamps,) = laid(standards={"class": "industrial", "share": {2021: 0.01, 2025: 0.05}, "shape": "lighting"})
    assert yearly(lamps) == pytest.approx([-1200, -2400, -3600, -4800])
    assert BASE.clock.hour[lamps.load.argmin()] in (19, 20)


def test_a_late_origin_has_nine_months_of_the_years_savings_in_history():
    base = baseline("2022-10-01")
    (saving,) = laid(base, efficiency={"class": "residential", "savings_mwh": {2022: 1200}})
    assert yearly(saving, base)[:2] == pytest.approx([-75, -300])


def test_a_fleet_that_starts_in_a_year_partly_past_is_doubted():
    base, findings = baseline("2022-10-01"), Findings()
    fleet = LayerSettings(vehicles={"units": {2022: 1000}})
    stack.named_layers(fleet, base, 0 * base.sales, empty(SAE_ELECTRIFICATION), findings)
    assert "layer_units_unanchored" in {finding.code for finding in findings}


def test_dated_losses_and_rate_switching():
    closure = {"class": "industrial", "start": "2023-07", "end": 2024, "sales_mwh": -2400, "customers": -1}
    switch = {"class": "industrial", "to_class": "residential", "share": 0.1, "customers": 5}
    closed, moved = laid(adjustments={"closure": closure, "switch": switch})
    assert yearly(closed) == pytest.approx([0, -1200, -2400, 0])
    assert list(closed.customers[17:19, 0]) == [0, -1]
    assert [*moved.sales[0], *moved.customers[0]] == pytest.approx([-1000, 1000, -5, 5])
    assert not moved.load.any()


def test_an_event_cuts_around_the_peak_and_refills_the_valley():
    programme = DispatchSettings(peak_mw=5, event_hours=2, payback=0.6)
    assert list(dispatch.event(np.array([4.0, 6, 20, 30, 25, 9]), 5, programme)) == pytest.approx([4, 2, 0, -5, -5, 0])


@pytest.mark.parametrize(
    ("load", "change"), [([9, 30, 28, 9, 29], [0, -3, -1, 0, -2]), ([9, 30, 25, 9, 9], [0, -6, -1, 0, 0])]
)
def test_a_flexible_event_shaves_within_its_energy_and_power(load, change):
    programme = DispatchSettings(peak_mw=6, event_hours=1 if load[-1] > 9 else 2, flexible=True)
    assert list(dispatch.event(np.array(load, float), 6, programme)) == pytest.approx(change)


@given(st.integers(1, 60), st.integers(1, 12), st.floats(1, 200))
def test_dispatch_keeps_within_its_limits(events, hours, size):
    programme = DispatchSettings(peak_mw=size, events_per_year=events, event_hours=hours, months=[6, 7])
    cut = -dispatch.dispatch_layer("calls", programme, BASE.load, BASE, Findings()).load
    called = BASE.clock.starts.tz_convert("America/New_York")[cut > 0]
    assert set(called.month) <= {6, 7}
    assert list(np.unique(dispatch.dispatch_days(BASE.clock)[cut > 0], return_counts=True)[1]) == [hours] * events * 4
    assert cut.max() <= size and (cut * 1.25 <= BASE.load + 1e-9).all()


def test_layer_peaks_carry_the_gross_peak_to_the_net_one():
    (cars,) = laid(vehicles={"units": {2022: 80_000}, "shape": "overnight"})
    parts = stack.peak_rows([cars], BASE, Findings()).groupby("month")["peak_mw"].sum()
    net = BASE.clock.max(BASE.load + 1.25 * cars.load)
    assert BASE.clock.max(BASE.load) + parts.to_numpy() == pytest.approx(net)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"vehicles": {"units": {2030: 1}, "class": "residental"}}, 'Did you mean "residential"'),
        ({"vehicles": {"units": {2030: 1}, "shape": "hom"}}, 'Did you mean "home"'),
        ({"efficiency": {"savings_mwh": {2030: 1}}}, "say which class"),
        ({"adjustments": {"class": "industrial", "sales_mwh": 1, "start": "2020-01"}}, "already in sales"),
        ({"adjustments": {"class": "industrial", "sales_mwh": 1, "to_class": "industrial"}}, "that they leave"),
        ({"heat_pumps": {"units": {2030: 1}, "balance_temperature": 15}}, "no balance temperature"),
    ],
)
def test_wrong_layers_are_refused(settings, words):
    with pytest.raises(StudyError, match=words):
        laid(**settings)


def test_savings_beyond_a_class_are_refused():
    layers = laid(efficiency={"class": "residential", "savings_mwh": {2022: 120_001}})
    with pytest.raises(StudyError, match='in 2022 the layers take more from "residential"'):
        stack.refuse_impossible_savings(layers, BASE)


def test_a_class_that_two_companies_have_is_shared_by_sales():
    both = pd.MultiIndex.from_tuples([("east", "residential"), ("west", "residential")], names=CLASSES.names)
    base = replace(BASE, classes=both, sales=BASE.sales * [1, 3])
    assert list(base.shares("residential", "")) == [0.25, 0.75]
    assert list(base.shares("east.residential", "")) == [1, 0]


@pytest.mark.parametrize(
    ("settings", "embedded"),
    [
        ({"efficiency": {"class": "residential", "savings_mwh": {2022: 1000}}}, 500),
        ({"vehicles": {"units": {2021: 0, 2022: 100}}}, 0),
    ],
)
def test_a_layer_that_is_netted_to_nothing_says_so(settings, embedded):
    findings, savings = Findings(), np.broadcast_to([0, embedded], BASE.sales.shape)
    growth = sae_growth("vehicle", 1.0, 300.0)
    (layer,), _ = stack.named_layers(LayerSettings(**settings), BASE, savings, growth, findings)
    assert not layer.load.any()
    assert [finding.code for finding in findings if finding.severity == "warning"] == ["layer_netted_out"]
