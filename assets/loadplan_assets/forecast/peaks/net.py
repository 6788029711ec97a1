"""The net peak, read once the layers are summed."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.local_days import Months
from loadplan_assets.libraries.calendar.timeline import local_clock, month_of
from loadplan_assets.libraries.peak_days.top import date_and_hour, top_rows
from loadplan_schemas.zones import day_starts

TOP_POWER = 6


def top_hours(hours: pd.DataFrame, months: pd.DatetimeIndex, timezone: str) -> np.ndarray:
    """The row of each local month's highest hour."""
    starts = day_starts(months, timezone)
    month_number = starts.searchsorted(pd.DatetimeIndex(hours["hour_start_utc"]), side="right") - 1
    return top_rows(hours["load_mw"].to_numpy(), months[month_number]).to_numpy()


def peaks_of_hours(
    hours: pd.DataFrame, temperature: pd.DataFrame, months: pd.DatetimeIndex, timezone: str
) -> pd.DataFrame:
    """Each month's highest hour, with its time, its temperature and what each component adds to it."""
    top = hours.iloc[top_hours(hours, months, timezone)]
    clock = local_clock(top["hour_start_utc"], timezone)
    in_hour = temperature.set_index("hour_start_utc")["temperature"].reindex(top["hour_start_utc"])
    parts = top.drop(columns="hour_start_utc").rename(columns={"load_mw": "peak_mw"}).reset_index(drop=True)
    return parts.assign(month=month_of(clock), **date_and_hour(clock), temperature=in_hour.to_numpy())


def peaks_of_months(gross_peak: pd.DataFrame, layer_peaks: pd.DataFrame) -> pd.DataFrame:
    """The gross peak plus what each layer adds to it, in a study with no hours."""
    gross = gross_peak.set_index("month")
    layers = layer_peaks.pivot(index="month", columns="layer", values="peak_mw").add_suffix("_mw")
    parts = layers.reindex(gross.index).fillna(0.0)
    parts.insert(0, "gross_mw", gross["peak_mw"])
    return parts.assign(peak_mw=parts.sum(axis=1), date=pd.NaT, hour_ending=np.nan, temperature=np.nan).reset_index()


def lifted(load: np.ndarray, months: Months, lift: np.ndarray) -> np.ndarray:
    """What raises each month's highest hour by `lift`, keeping the month's energy and the order of its hours.

    A rarer peak is a matter of a few extreme days, so the highest hours take nearly all of it.
    """
    low, top = months.troughs(load), months.peaks(load)
    height = ((load - months.each_hour(low)) / months.each_hour(np.maximum(top - low, 1e-12))) ** TOP_POWER
    mean = months.each_hour(months.sums(height) / months.hours)
    return months.each_hour(lift) * (height - mean) / (1 - mean) + 0.0
