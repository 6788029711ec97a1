"""Hourly load in the two layouts that production-cost models take."""

from collections.abc import Callable

import pandas as pd

from loadplan_schemas.zones import local_clock, standard_time


def in_local_hours(hours: pd.DataFrame, timezone: str) -> pd.DataFrame:
    """Local date and hour ending. Where the clocks change a day has 23 rows, or 25 with one hour `repeated`."""
    clock = local_clock(hours["hour_start_utc"], timezone).to_series(index=hours.index)
    stamps = pd.DataFrame({"date": clock.dt.date, "hour_ending": clock.dt.hour + 1, "repeated": clock.duplicated()})
    return stamps.join(hours.drop(columns="hour_start_utc"))


def in_days(hours: pd.DataFrame, timezone: str) -> pd.DataFrame:
    """A row a day, in local standard time, so that every day has 24 hours and none is lost or invented."""
    clock = hours["hour_start_utc"] + standard_time(timezone)
    load = hours["load_mw"].set_axis(
        pd.MultiIndex.from_arrays([clock.dt.normalize().rename("date"), clock.dt.hour + 1])
    )
    days = load.unstack().rename(columns=lambda hour: f"he{hour:02}_mw").rename_axis(columns=None).reset_index()
    return days.assign(date=days["date"].dt.date)


LAYOUTS: dict[str, Callable[[pd.DataFrame, str], pd.DataFrame]] = {
    "hourly_local": in_local_hours,
    "hourly_by_day": in_days,
}
DESCRIPTIONS = {
    "hourly_local": "Hourly load by date and hour ending, on the local clock, with daylight saving.",
    "hourly_by_day": "Hourly load by hour ending, in local standard time all year: no daylight saving.",
}
