"""Each month's highest period, and when it fell."""

import numpy as np
import pandas as pd


def top_rows(values: np.ndarray, months: pd.DatetimeIndex) -> pd.Series:
    """The position of each month's highest value, by month. The rows are in order of time."""
    starts = np.flatnonzero(np.r_[True, months[1:] != months[:-1]])
    tops = [start + part.argmax() for start, part in zip(starts, np.split(values, starts[1:]), strict=True)]
    return pd.Series(tops, months[starts])


def date_and_hour(clock: pd.DatetimeIndex) -> dict[str, pd.Index]:
    """The date and hour ending of hours that start at these local times."""
    return {"date": clock.normalize(), "hour_ending": clock.hour + 1.0}


def listed(months: pd.DatetimeIndex, most: int = 6) -> str:
    more = f" and {len(months) - most} more" if len(months) > most else ""
    return ", ".join(months[:most].strftime("%Y-%m")) + more
