import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from tests.weather.cases import dates, from_means, read_schedule

from loadplan_assets.libraries.calendar.timeline import months_between
from loadplan_assets.libraries.station_weather.days import Days
from loadplan_assets.weather import billing
from loadplan_assets.weather.checks import generated_periods_join
from loadplan_assets.weather.degree_days import degrees_of, monthly_degree_days

BASES = np.array([55.0, 65.0])


def months(first, last):
    return months_between(pd.Timestamp(first), pd.Timestamp(last))


def degree_days(tavg, calendar, periods):
    degrees = degrees_of(Days.from_table(from_means(tavg)), BASES)
    table = monthly_degree_days(degrees, billing.billed_spans(calendar, periods), ("a",), BASES)
    return table.set_index(["base", "month"])


def cold_january():
    """20 heating degrees a day at base 65 in January, and 10 in February."""
    days = dates("2021-01-01", "2021-02-28")
    return pd.Series(np.where(days.month == 1, 45, 55), days)


def test_cycles_are_summed_and_then_averaged():
    start, end = pd.to_datetime(["2021-01-06", "2021-01-22"]), pd.to_datetime(["2021-02-04", "2021-02-22"])
    periods = pd.DataFrame({"month": pd.Timestamp("2021-02-01"), "cycle": ["1", "2"], "start": start, "end": end})
    february = degree_days(cold_january(), billing.calendar_of_cycles(periods), periods).loc[65].iloc[0]
    assert february["hdd"] == ((26 * 20 + 4 * 10) + (10 * 20 + 22 * 10)) / 2
    assert (february["billing_days"], february["calendar_hdd"]) == (31, 280)


def test_without_a_schedule_two_months_are_weighted():
    calendar = billing.calendar_of_weights(months("2021-02", "2021-02"), 0.75)
    february = degree_days(cold_january(), calendar, pd.DataFrame()).loc[65].iloc[0]
    assert february["hdd"] == 0.75 * 280 + 0.25 * 620
    assert february["billing_days"] == calendar["billing_days"].iloc[0] == 0.75 * 28 + 0.25 * 31


def test_riverside_indices():
    """The source's example: 73.3 °F is 8.3 cooling degrees, and 51.5 °F is 3.5 extended heating degrees."""
    tavg = pd.Series(60.0, dates("2021-01-01", "2021-02-28"))
    tavg["2021-01-30":"2021-01-31"], tavg["2021-02-01"] = 90, 73.3
    tavg["2021-02-10":"2021-02-13"], tavg["2021-02-20":"2021-02-21"] = [66, 70, 71, 69], [51.5, 54]
    table = degree_days(tavg, billing.calendar_of_weights(months("2021-02", "2021-02"), 1), pd.DataFrame())
    assert table.loc[65, ["calendar_cdd", "max_cd3"]].iloc[0].tolist() == pytest.approx([8.3 + 16, 15])
    assert table.loc[55, ["calendar_hdd", "max_hd"]].iloc[0].tolist() == pytest.approx([4.5, 3.5])


@settings(max_examples=12)
@given(st.integers(1, 21), st.integers(1, 7), st.integers(0, 30), st.sets(st.integers(1, 29), max_size=6))
def test_each_day_falls_in_one_period_of_each_cycle(cycles, read_day, length, lost):
    span = months("2019-03", "2021-09")[: length + 1]
    schedule = read_schedule(span[0], span[-1], cycles, read_day, step=1)
    schedule = schedule[~schedule["month"].isin(span[[month for month in lost if month < length]])]
    periods = billing.extended_schedule(schedule, months("2016-01", "2025-12"))
    assert len(periods) == 120 * cycles
    assert len(periods.merge(schedule)) == len(schedule) == (~periods["generated"]).sum()
    gaps = (periods["start"] - periods.groupby("cycle")["end"].shift()).dt.days
    assert (gaps == 1).sum() == 119 * cycles
    assert (periods["end"] - periods["start"]).dt.days.between(23, 36).all()


def test_the_number_of_cycles_may_change():
    schedule = pd.concat([read_schedule("2019-01", "2019-12", 3), read_schedule("2020-01", "2020-12", 2)])
    calendar = billing.calendar_of_cycles(billing.extended_schedule(schedule, months("2018-01", "2021-12")))
    assert calendar["cycles"].tolist() == [3] * 24 + [2] * 24


def test_generated_reads_avoid_weekends_if_the_schedule_does():
    schedule = read_schedule("2020-01", "2020-12")
    schedule["end"] = schedule["end"].map(pd.offsets.BDay().rollforward)
    schedule["start"] = (schedule.groupby("cycle")["end"].shift() + pd.Timedelta(days=1)).fillna(schedule["start"])
    periods = billing.extended_schedule(schedule, months("2020-01", "2030-12"))
    assert periods["end"].dt.day_of_week.max() == 4
    assert generated_periods_join(periods).passed
    assert not generated_periods_join(periods.assign(end=periods["end"] + pd.Timedelta(days=1))).passed
