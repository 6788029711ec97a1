"""Billing months: from a read schedule, extended to the months it lacks, or from weights on two calendar months."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.timeline import months_between
from loadplan_assets.libraries.station_weather.days import days_since, mean_of_known
from loadplan_schemas.findings import Findings

EPOCH = pd.Timestamp("1970-01-05")
"""A Monday, so that a count of days since it gives the weekday."""

TO_NEAREST_WEEKDAY = np.array([0, 0, 0, 0, 0, -1, 1])


def extended_schedule(schedule: pd.DataFrame, months: pd.DatetimeIndex) -> pd.DataFrame:
    """Each cycle's period in each of these months.

    A month that the schedule lacks has the cycles of the last month before it, or else of the first. Each is read on
    the date of the nearest year's same month, off the weekend if the schedule avoids weekends, and starts the day
    after its last read.
    """
    first, last = min(months[0], schedule["month"].min()), max(months[-1], schedule["month"].max())
    span = months_between(first - pd.offsets.MonthBegin(), last)
    cycle, cycles = pd.factorize(schedule["cycle"])
    start, end = np.full((2, len(span), len(cycles)), np.nan)
    row = span.get_indexer(schedule["month"])
    start[row, cycle], end[row, cycle] = days_since(schedule["start"], EPOCH), days_since(schedule["end"], EPOCH)
    given = np.unique(row)
    model_month = given[(np.searchsorted(given, np.arange(len(span)), side="right") - 1).clip(0)]
    read = np.isfinite(end)[model_month] & span.isin(months)[:, None]
    generated = np.isnan(end)
    usual = _usual_reads(end, days_since(span, EPOCH))
    end[:-1] = np.where(generated[:-1], start[1:] - 1, end[:-1])
    end = np.where(np.isnan(end), usual, end)
    start[1:] = np.where(generated[1:], end[:-1] + 1, start[1:])
    row, cycle = np.nonzero(read)
    return pd.DataFrame(
        {
            "month": span[row],
            "cycle": cycles[cycle],
            "start": EPOCH + pd.to_timedelta(start[read].astype(int), unit="D"),
            "end": EPOCH + pd.to_timedelta(np.maximum(end, start)[read].astype(int), unit="D"),
            "generated": generated[read],
        }
    )


def _usual_reads(end: np.ndarray, month_start: np.ndarray) -> np.ndarray:
    """When each cycle would be read in each month, as days since the epoch."""
    day = end - month_start[:, None]
    usual = np.empty_like(day)
    for month in range(12):
        usual[month::12] = pd.DataFrame(day[month::12]).ffill().bfill().to_numpy()
    reads = np.where(np.isnan(usual), mean_of_known(day).round(), usual).astype(int) + month_start[:, None]
    avoids_weekends = np.mean(end[np.isfinite(end)] % 7 >= 5) < 0.05
    return reads + TO_NEAREST_WEEKDAY[reads % 7] if avoids_weekends else reads


def calendar_of_cycles(periods: pd.DataFrame) -> pd.DataFrame:
    days = ((periods["end"] - periods["start"]).dt.days + 1).groupby(periods["month"])
    calendar = days.agg(billing_days="mean", cycles="size").reset_index()
    return calendar.assign(calendar_days=calendar["month"].dt.days_in_month, weight=np.nan, weight_is_set=False)


def calendar_of_weights(months: pd.DatetimeIndex, weight: float, is_set: bool = False) -> pd.DataFrame:
    prior_days = (months - pd.Timedelta(days=1)).day
    days = months.days_in_month
    billing_days = weight * days + (1 - weight) * prior_days
    calendar = pd.DataFrame({"month": months, "billing_days": billing_days, "calendar_days": days, "cycles": 0})
    return calendar.assign(weight=weight, weight_is_set=is_set)


def billed_spans(calendar: pd.DataFrame, periods: pd.DataFrame) -> pd.DataFrame:
    """The runs of days (`start`, `end`) that make up each of the calendar's billing months, and each one's `share`."""
    months = pd.DatetimeIndex(calendar["month"])
    if not periods.empty:
        periods = periods[periods["month"].isin(months)]
        return periods.assign(share=1 / periods.groupby("month")["cycle"].transform("size"))
    weight = calendar["weight"].to_numpy()
    starts = months.append(months - pd.offsets.MonthBegin())
    ends = starts + pd.offsets.MonthEnd(0)
    return pd.DataFrame(
        {"month": months.append(months), "start": starts, "end": ends, "share": np.r_[weight, 1 - weight]}
    )


def report_generated(periods: pd.DataFrame, part: str, findings: Findings) -> None:
    """Guessed dates for past bills blur a model, so they are a warning; for future bills they are routine."""
    months = periods.loc[periods["generated"], "month"]
    if not months.empty:
        (findings.warn if part == "sales" else findings.info)(
            "read_schedule_extended",
            f"The read schedule lacks {months.nunique()} months of {part}, between {months.min():%Y-%m} and "
            f"{months.max():%Y-%m}. They repeat the read dates of the nearest year that it has.",
        )
