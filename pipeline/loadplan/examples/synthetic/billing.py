"""Meter reading: when each cycle is read, and the bills that follow from daily use."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.random import Generator
from pandas.tseries.holiday import USFederalHolidayCalendar

from loadplan.examples.synthetic.series import DAYS, MONTHS, persistent_noise


def read_schedule(cycles: int = 20) -> pd.DataFrame:
    """Cycles are read in order through each month's working days. A bill starts the day after the last read."""
    holidays = USFederalHolidayCalendar().holidays(DAYS[0], DAYS[-1])
    working = DAYS[(DAYS.day_of_week < 5) & ~DAYS.isin(holidays)]
    firsts = working.searchsorted(pd.date_range(end=MONTHS[-1], periods=len(MONTHS) + 1, freq="MS"))
    counts = np.diff(firsts, append=len(working))
    reads = working.to_numpy()[firsts[:, None] + np.rint(np.outer(counts - 1, np.linspace(0, 1, cycles))).astype(int)]
    return pd.DataFrame(
        {
            "cycle": np.tile(np.arange(1, cycles + 1), len(MONTHS)),
            "start": reads[:-1].ravel() + np.timedelta64(1, "D"),
            "end": reads[1:].ravel(),
        },
        MONTHS.repeat(cycles),
    )


def billed(daily: pd.Series, schedule: pd.DataFrame) -> pd.Series:
    """What each month's bills hold, when every cycle has the same share of the customers."""
    meter = daily.cumsum()
    used = meter[schedule["end"]].to_numpy() - meter[schedule["start"] - pd.Timedelta(days=1)].to_numpy()
    return pd.Series(used, schedule.index).groupby("month").mean()


def calendar_total(daily: pd.Series) -> pd.Series:
    return daily.resample("MS").sum()[MONTHS]


def with_error(monthly: pd.Series, random: Generator, share: float, persistence: float = 0) -> pd.Series:
    """A monthly series with an AR(1) error, whose deviation is that share of its value."""
    return monthly * (1 + persistent_noise(random, len(monthly), share, persistence))


def sales_file(**columns: Mapping[str, pd.Series]) -> pd.DataFrame:
    """Each column's monthly series for each class, as the rows of `sales.csv`."""
    stacked = {
        name: pd.DataFrame(classes, MONTHS).rename_axis(columns="class").stack() for name, classes in columns.items()
    }
    return pd.DataFrame(stacked).round().reset_index("class")


def system_file(energy_mwh: pd.Series, peak_mw: pd.Series) -> pd.DataFrame:
    """Each month's energy, and its peak and that peak's date, from each day's."""
    peaks = peak_mw.groupby(pd.Grouper(freq="MS"))
    monthly = {"energy_mwh": energy_mwh.resample("MS").sum().round(), "peak_mw": peaks.max().round(1)}
    return pd.DataFrame(monthly | {"peak_date": peaks.idxmax()}).loc[MONTHS[0] :].rename_axis("month")
