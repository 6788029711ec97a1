"""A mine in the synthetic study: 30 MW from noon to 22:00, and 10 MW otherwise. Losses are set to nothing."""

import numpy as np
import pandas as pd
import pytest
from tests import studies

from loadplan_assets.history.large_customers import profiles
from loadplan_assets.layers.large_customers import future_rows
from loadplan_assets.libraries.calendar.periods import clock_for
from loadplan_assets.libraries.classes.tables import classes_of
from loadplan_assets.libraries.loads.large_customers import laid
from loadplan_schemas.findings import Findings, StudyError

ZONE = "America/New_York"
SETTINGS = "[energy]\nloss_share = 0\n"
WEATHER = studies.daily_weather()
STARTS = pd.date_range("2015-01-01", "2021-12-31 23:00", freq="h", tz=ZONE)
MINE = pd.Series(np.where((STARTS.hour >= 12) & (STARTS.hour < 22), 30.0, 10.0), STARTS)
ENERGY = MINE.groupby(STARTS.tz_localize(None).to_period("M")).sum().rename(str)
BILLS = pd.DataFrame({"customer": "Mine", "class": "commercial", "month": ENERGY.index, "sales_mwh": ENERGY.to_numpy()})
SALES = studies.monthly_sales(WEATHER).drop(columns="revenue_usd")
LOAD = studies.hourly_load(WEATHER)
HOURS = LOAD.assign(customer="Mine", load_mw=MINE["2019":].to_numpy())


def with_mine(folder, bills, **inputs):
    inside = SALES["class"] == "commercial"
    sales = SALES.assign(
        sales_mwh=SALES["sales_mwh"] + SALES["month"].map(ENERGY) * inside, customers=SALES["customers"] + inside
    )
    inputs = {"hourly_load": LOAD.assign(load_mw=LOAD["load_mw"] + HOURS["load_mw"])} | inputs
    return studies.write_study(folder, SETTINGS, end_year=2023, sales=sales, large_customers=bills, **inputs)


@pytest.fixture(scope="module")
def plain(builder_for, tmp_path_factory):
    folder = studies.write_study(tmp_path_factory.mktemp("plain"), SETTINGS, end_year=2023, sales=SALES, hourly=True)
    return builder_for(folder)


@pytest.mark.parametrize(
    ("bills", "inputs", "tolerance"),
    [(BILLS, {"large_customer_load": HOURS}, 0.01), (BILLS.assign(peak_mw=30), {}, 1.5)],
    ids=["hours", "billing peaks"],
)
def test_demand_comes_out_of_past_peaks_and_is_added_back(builder_for, tmp_path, plain, bills, inputs, tolerance):
    """The system peaks in the mine's shift. As a flat block it would add 18 MW."""
    held = builder_for(with_mine(tmp_path, bills, **inputs))
    past, ahead = (held.table(name)["peak_mw"] - plain.table(name)["peak_mw"] for name in ("peak_history", "net_peak"))
    assert past.abs().max() < 0.01
    assert ahead.mean() == pytest.approx(30, abs=tolerance)


def test_a_metered_customer_keeps_its_own_hours_in_the_forecast(builder_for, tmp_path):
    hours = builder_for(with_mine(tmp_path, BILLS, large_customer_load=HOURS)).table("hourly_forecast")
    on_shift = hours["hour_start_utc"].dt.tz_convert(ZONE).dt.hour.between(12, 21)
    assert hours["large_customers_mw"].to_numpy() == pytest.approx(np.where(on_shift, 30, 10), abs=0.1)


def test_a_night_shift_moves_the_peak_and_adds_what_it_added_before():
    """Metered in one month, 40 MW on weekday nights. The system is 100 by day and 80 by night, so it adds 20."""
    clock = clock_for(pd.date_range("2021-01", "2021-02", freq="MS"), "UTC")
    mill = np.where((clock.hour < 6) & (clock.starts.day_of_week < 5), 40.0, 0)
    january = pd.DataFrame({"customer": "mill", "hour_start_utc": clock.starts, "load_mw": mill})[:744]
    rows = pd.DataFrame({"customer": "mill", "month": clock.months, "sales_mwh": clock.sum(mill), "coincident_mw": 20})
    rows, week, system = rows.assign(peak_mw=40.0), profiles(january, clock), np.where(clock.hour < 6, 80.0, 100)
    assert laid(rows, week, system, clock) == pytest.approx(mill, abs=1e-6)
    assert laid(rows.assign(coincident_mw=30), week, system, clock).max() < 45  # and not 50, for 10 MW more


def test_billing_peaks_take_the_coincidence_of_the_metered_months(builder_for, tmp_path):
    built = builder_for(with_mine(tmp_path, BILLS.assign(peak_mw=40), large_customer_load=HOURS))
    assert built.table("large_customer_history")["coincident_mw"].to_numpy() == pytest.approx(30)


def test_monthly_peaks_lose_the_coincident_share_and_a_plan_may_be_in_megawatts(builder_for, tmp_path):
    plan = pd.DataFrame({"customer": ["Mine"], "class": "commercial", "month": "2022-07", "peak_mw": 60})
    system = pd.DataFrame({"month": ENERGY.index, "peak_mw": 400})
    bills = pd.concat([BILLS.assign(peak_mw=30, coincidence=0.9), plan])
    built = builder_for(with_mine(tmp_path, bills, hourly_load=None, system=system))
    assert built.table("peak_history")["peak_mw"].to_numpy() == pytest.approx(373)
    july = built.table("large_customer_forecast").query("month.dt.month == 7")
    assert july[["sales_mwh", "coincident_mw"]].to_numpy() == pytest.approx(np.array([[2 * ENERGY["2021-07"], 54]] * 2))


@pytest.mark.parametrize(
    ("plan", "warned"),
    [([], False), ([150], False), ([300], True), ([300] * 12, False), ([300] * 24, False), ([0], False)],
)
def test_demand_lasts_through_a_leap_february_and_a_change_that_does_not_last_draws_a_warning(plan, warned):
    clock, findings = clock_for(pd.date_range("2021-01", "2025-12", freq="MS"), ZONE), Findings()
    account = {"customer": "arc", "company": "", "class": "industrial", "coincidence": np.nan}
    past = pd.DataFrame({**account, "month": clock.months[:24], "sales_mwh": 75.0 * clock.periods[:24]})
    past = past.assign(peak_mw=150.0, coincident_mw=150.0)
    ahead = pd.DataFrame({**account, "month": clock.months[24:][: len(plan)], "peak_mw": np.array(plan, float)})
    rows = future_rows(past, ahead, classes_of(past), clock.months[24], clock, findings).set_index("month")
    demand = plan[-1] if len(plan) > 1 or plan == [0] else 150
    assert rows.loc["2024-02-01", "sales_mwh"] == pytest.approx(demand / 2 * 29 * 24)
    assert rows.loc["2024-02-01", "peak_mw"] == pytest.approx(demand)
    assert ("large_customer_reverts" in {finding.code for finding in findings}) == warned


@pytest.mark.parametrize(
    ("bills", "hours", "message"),
    [
        (BILLS.assign(peak_mw=30_000), None, "load factor of 0.1%"),
        (BILLS, HOURS.assign(load_mw=HOURS["load_mw"] * 1000), "sum to 1e.03 times"),
        (BILLS, HOURS.assign(customer="Mines"), 'Did you mean "mine"'),
    ],
)
def test_wrong_units_and_names_are_refused(builder_for, tmp_path, bills, hours, message):
    with pytest.raises(StudyError, match=message):
        builder_for(with_mine(tmp_path, bills, large_customer_load=hours)).table("gross_sales")
