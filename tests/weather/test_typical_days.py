import holidays
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from tests.weather.cases import climate, dates, readings, without_leap_days

from loadplan_assets.libraries.calendar.days_off import Calendar
from loadplan_assets.weather.simulation import simulated_days
from loadplan_assets.weather.typical_days import typical_days

FUTURE = dates("2022-01-01", "2049-12-31")
DAYS_OFF = pd.to_datetime(list(holidays.US(years=range(2022, 2050))))


def persistence(tavg):
    anomaly = tavg - tavg.groupby(tavg.index.month).transform("mean")
    return anomaly.autocorr()


@settings(max_examples=6)
@given(st.integers(0, 1000))
def test_rank_and_average_keeps_the_mean_and_the_extremes_and_peaks_on_a_working_day(seed):
    weather = readings(seed=seed)
    days = typical_days(climate(weather), FUTURE, 57, Calendar("US")).table().set_index("date")
    past = without_leap_days(weather).set_index("date")
    for name, statistic in (("tavg", "mean"), ("tavg", "max"), ("tavg", "min"), ("tmax", "max"), ("tmin", "min")):
        monthly = past[name].resample("MS").agg(statistic)
        expected = monthly.groupby(monthly.index.month).mean()
        np.testing.assert_allclose(days.loc["2023", name].resample("MS").agg(statistic), expected)
    months = days["tavg"].groupby(days.index.to_period("M"))
    extremes = pd.DatetimeIndex(pd.concat([months.idxmax(), months.idxmin()]))
    assert extremes.day_of_week.max() < 5
    assert not extremes.isin(DAYS_OFF).any()


def test_typical_days_run_in_spells_and_months_join():
    weather = readings()
    tavg, past = (
        table.set_index("date")["tavg"] for table in (typical_days(climate(weather), FUTURE, 57).table(), weather)
    )
    assert persistence(tavg) == pytest.approx(persistence(past), abs=0.15)
    assert tavg.diff()[tavg.index.day == 1].abs().max() < past.diff().abs().quantile(0.75)


def test_the_days_about_the_extreme_are_the_same_every_year_and_avoid_a_closure():
    calendar = Calendar(weekend=(5, 4), closures=("07-08 to 07-21",))
    tavg = typical_days(climate(readings()), FUTURE, 57, calendar).table().set_index("date")["tavg"]
    july = tavg[tavg.index.month == 7]
    hottest = pd.DatetimeIndex(july.groupby(july.index.year).idxmax())
    assert set(hottest.day) == set(range(22, 29))
    assert set(hottest.day_name()) == {"Tuesday"}
    spells = {tuple(tavg[day - pd.Timedelta(days=7) : day + pd.Timedelta(days=1)]) for day in hottest}
    assert len(spells) == 1


def test_a_simulation_is_seeded_and_a_longer_one_starts_the_same():
    normal = climate(readings())
    first, longer, other = (
        simulated_days(normal, FUTURE[:n], seed).values for n, seed in ((365, 1), (730, 1), (365, 2))
    )
    np.testing.assert_array_equal(first, longer[:365])
    assert np.abs(first - other).mean() > 3


def test_a_simulation_has_the_records_mean_spread_persistence_and_range():
    weather = readings()
    half = np.random.default_rng(0).uniform(4, 14, len(weather))
    weather = weather.assign(tmax=weather["tavg"] + half, tmin=weather["tavg"] - half)
    days, past = simulated_days(climate(weather), FUTURE, 7).table().set_index("date"), weather.set_index("date")
    for statistic, tolerance in (("mean", 1.5), ("std", 0.9)):
        by_month = [table["tavg"].groupby(table.index.month).agg(statistic) for table in (days, past)]
        np.testing.assert_allclose(*by_month, atol=tolerance)
    assert persistence(days["tavg"]) == pytest.approx(persistence(past["tavg"]), abs=0.04)
    assert (days["tmax"] - days["tmin"]).agg(["mean", "std"]).tolist() == pytest.approx([18, 20 / 12**0.5], abs=0.3)
