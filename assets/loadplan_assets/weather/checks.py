"""Checks on the weather's own arithmetic."""

import pandas as pd

from loadplan_assets.declare import Verdict
from loadplan_assets.libraries.calendar.timeline import month_of

HOUR = pd.Timedelta(hours=1)


def no_day_is_missing(daily_weather: pd.DataFrame) -> Verdict:
    dates = daily_weather["date"]
    missing = ((dates.max() - dates.min()).days + 1) * daily_weather["station"].nunique() - len(dates)
    return Verdict(missing == 0, f"{missing} station days are missing.")


def weights_sum_to_one(station_weights: pd.DataFrame) -> Verdict:
    error = (station_weights.groupby(["company", "class"])["weight"].sum() - 1).abs().max()
    return Verdict(error < 1e-9, f"A class's weights are at most {error:.1g} from 1.")


def degree_days_match_temperatures(billing_degree_days: pd.DataFrame, daily_weather: pd.DataFrame) -> Verdict:
    """At any base, cooling less heating degree days is the sum of the days' temperatures above it."""
    sums = daily_weather.groupby(["station", month_of(daily_weather["date"])])["tavg"].agg(["sum", "size"])
    rows = billing_degree_days.join(sums, on=["station", "month"])
    error = (rows["calendar_cdd"] - rows["calendar_hdd"] - rows["sum"] + rows["base"] * rows["size"]).abs().max()
    return Verdict(error < 1e-6, f"Degree days and temperatures differ by at most {error:.1g} in a month.")


def generated_periods_join(cycle_periods: pd.DataFrame) -> Verdict:
    """Each day falls in one period of each cycle, wherever either neighbour was generated."""
    periods = cycle_periods.sort_values("month")
    before = periods.groupby("cycle")[["month", "end", "generated"]].shift()
    next_month = periods["month"] == before["month"] + pd.offsets.MonthBegin()
    ours = next_month & (periods["generated"] | before["generated"].eq(True))
    broken = int((ours & ((periods["start"] - before["end"]).dt.days != 1)).sum())
    return Verdict(broken == 0, f"{broken} generated periods leave a gap or overlap.")


def no_hour_is_missing(hourly_temperature: pd.DataFrame) -> Verdict:
    gaps = int((hourly_temperature["hour_start_utc"].diff() > HOUR).sum())
    return Verdict(gaps == 0, f"The hours have {gaps} gaps.")
