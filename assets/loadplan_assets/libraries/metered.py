"""Monthly system energy, from hourly load, daily sendout or monthly totals."""

import pandas as pd

from loadplan_assets.libraries.calendar.timeline import hours_between, local_clock, month_of

LEAST_COVERAGE = 0.9


def energy_from_hours(gross_load: pd.DataFrame, timezone: str) -> pd.Series:
    """The energy of each month that is nearly whole. A missing hour takes the month's mean for its time of day."""
    if gross_load.empty:
        return pd.Series(index=pd.DatetimeIndex([], name="month"), dtype=float)
    first, last = month_of(local_clock(gross_load["hour_start_utc"].iloc[[0, -1]], timezone))
    hours = hours_between(first, last, timezone)
    load, clock = gross_load.set_index("hour_start_utc")["load_mw"].reindex(hours), local_clock(hours, timezone)
    months = month_of(clock)
    filled = load.fillna(load.groupby([months, clock.hour]).transform("mean"))
    energy = filled.groupby(months).sum(skipna=False)
    return energy[load.notna().groupby(months).mean() >= LEAST_COVERAGE].dropna()


def metered_months(input_system: pd.DataFrame, input_sendout: pd.DataFrame) -> pd.Series:
    """Monthly energy as given, or else from the daily sendout of each month that is nearly whole."""
    days = input_sendout.groupby(month_of(input_sendout["date"]))["sendout_mwh"].agg(["mean", "count"])
    length = days.index.days_in_month
    summed = (days["mean"] * length)[days["count"] >= LEAST_COVERAGE * length]
    return input_system.set_index("month")["energy_mwh"].dropna().combine_first(summed).sort_index()
