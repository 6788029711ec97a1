import numpy as np
import pandas as pd
import pytest

from loadplan_assets.calendarized_energy import cycles
from loadplan_assets.calendarized_energy.ratios import shifts
from loadplan_assets.forecast.sales.net import net_sales
from loadplan_assets.history import lags

MONTHS = pd.date_range("2021-01-01", "2023-12-01", freq="MS", unit="ns")
DAYS = pd.date_range("2020-09-01", "2024-03-31", unit="ns")


def schedule(read_days):
    rows = [
        (month, month - pd.DateOffset(months=1) + pd.Timedelta(days=day), month + pd.Timedelta(days=day - 1))
        for month in MONTHS
        for day in read_days
    ]
    return pd.DataFrame(rows, columns=["month", "start", "end"])


@pytest.mark.parametrize(("read_days", "seed"), [([15], 0), ([1, 10, 20, 28], 1), ([-3, 12, 33], 2)])
def test_cycles_recover_the_true_calendar_and_unbilled_sales(read_days, seed):
    """The truth is metered day by day: a base, heating below 60 and cooling above 65."""
    noise = np.random.default_rng(seed).normal(0, 8, len(DAYS))
    tavg = pd.Series(52 - 25 * np.cos(2 * np.pi * DAYS.day_of_year / 365) + noise, DAYS)
    daily = pd.DataFrame({"base": 10, "heat": (60 - tavg).clip(lower=0), "cool": 3 * (tavg - 65).clip(lower=0)})
    use, periods = daily.sum(axis=1), schedule(read_days)
    periods["bill"] = [use[start:end].sum() for start, end in zip(periods["start"], periods["end"], strict=True)]
    periods["unread"] = use.cumsum()[periods["month"] + pd.offsets.MonthEnd()].to_numpy()
    periods["unread"] -= use.cumsum()[periods["end"]].to_numpy()
    truth, monthly = periods.groupby("month")[["bill", "unread"]].mean(), daily.resample("MS").sum().loc[MONTHS]

    coverage = cycles.cycle_coverage(MONTHS, periods, tavg, "F")
    parts = cycles.split_bills(truth[["bill"]].to_numpy(), monthly.to_numpy().T[:, :, None], coverage)

    inner = slice(3, -3)
    assert cycles.calendar_of(parts)[inner, 0] == pytest.approx(monthly.sum(axis=1).to_numpy()[inner], rel=1e-4)
    assert cycles.unbilled_of(parts)[inner, 0] == pytest.approx(truth["unread"].to_numpy()[inner], abs=0.05)


def test_without_a_schedule_steady_use_leaves_the_prior_share_unbilled():
    uses = np.zeros((3, 36, 1)) + np.array([100, 0, 0])[:, None, None]
    parts = cycles.split_bills(np.full((36, 1), 100.0), uses, cycles.weighted_coverage(MONTHS, 0.25))
    assert cycles.calendar_of(parts) == pytest.approx(100)
    assert cycles.unbilled_of(parts) == pytest.approx(25)


def test_the_lag_is_the_share_of_days_billed_from_earlier_months():
    june = pd.DataFrame({"month": [pd.Timestamp("2021-06-01")]})
    cycle = june.assign(start=pd.Timestamp("2021-05-22"), end=pd.Timestamp("2021-06-20"))
    assert lags.prior_share(june, cycle) == pytest.approx(10 / 30)


def test_ratios_share_the_year_as_metered_energy_and_calendar_classes_pass_through():
    classes = pd.MultiIndex.from_product([[""], ["homes", "mill", "shops"]], names=["company", "class"])
    sales = pd.DataFrame([[60.0, 20, 20]] * 36, MONTHS, classes)
    system = pd.Series([3.0, 1] * 6, MONTHS[:12])
    calendar = sales[:12] + shifts(sales[:12], sales, system, np.array([False, True, False]), 10)
    assert calendar.to_numpy()[:2] == pytest.approx(np.array([[97.5, 20, 32.5], [22.5, 20, 7.5]]))


def test_net_sales_are_aligned_and_last_months_solar_reaches_the_first_bill():
    keys = {"company": "", "class": "homes"}
    gross = pd.DataFrame(
        {**keys, "month": MONTHS[1:3], "billed_mwh": 100.0, "calendar_mwh": 110.0, "customers": np.nan}
    )
    unbilled = pd.DataFrame({**keys, "month": MONTHS[:3], "unbilled_mwh": 25.0})
    solar = pd.DataFrame({**keys, "month": MONTHS[:3], "layer": "solar", "sales_mwh": [-4, -8, -8], "customers": 0})
    lag = pd.DataFrame([{**keys, "prior_share": 0.25}])
    net, balances = net_sales(gross, unbilled, pd.Series(1.1, MONTHS[1:3]), solar[1:], solar[:1], lag)
    assert list(net["calendar_mwh"]) == pytest.approx([113, 113])
    assert list(net["billed_mwh"]) == pytest.approx([103, 102])
    assert list(balances["unbilled_mwh"]) == pytest.approx([24 + 10, 24 + 21])
    assert net["customers"].isna().all()
