"""The meter-read schedule, in which each day should fall in one period of each cycle."""

from functools import partial

import pandas as pd

from loadplan_assets.inputs.kinds.generic import parse_generic, tidied
from loadplan_assets.inputs.kinds.rows import gathered
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.reading import Reading

DAY = pd.Timedelta(days=1)
TOLERATED_DAYS = 7
"""Moving routes between cycles leaves gaps and overlaps of a few days. More is a typing error."""


def read_schedule(sheets: list[Sheet], reading: Reading) -> pd.DataFrame:
    reads = gathered(map(_read_dates, sheets), reading, partial(parse_generic, optional=("start",)))
    reads["cycle"] = reads["cycle"].str.replace(r"^0+(\d)", r"\1", regex=True)
    reads = reads.sort_values(["cycle", "month"])
    if reads["start"].isna().all() and not reads.empty:
        reads = reads.assign(start=_previous_end(reads) + DAY).dropna(subset="start")
        message = "there are no start dates, so each period starts the day after its cycle's last read."
        reading.findings.info("schedule_starts", f"{reading.sources[0][1]}: {message}", reading.sources[0][0])
    reads = tidied(reads, reading)
    slip = (reads["start"] - _previous_end(reads)).dt.days - 1
    if slip.count() and (slip == -1).sum() > 0.8 * slip.count():
        message = "periods start on the day that the one before ends, so each is taken to start a day later."
        reading.summarise("warning", "schedule_overlap", reads[slip == -1], message)
        reads, slip = reads.assign(start=reads["start"] + DAY), slip + 1
    _check_periods(reads.assign(slip=slip, days=slip.abs()), reading)
    return reads


def _read_dates(sheet: Sheet) -> Sheet:
    """With months across the page, the cells are the read dates."""
    return sheet.with_cells(sheet.cells_named({"value": "end"}))


def _previous_end(reads: pd.DataFrame) -> pd.Series:
    """The end of each cycle's period in the month before, if it has one."""
    before = reads.groupby("cycle")[["month", "end"]].shift()
    return before["end"].where((reads["month"] - before["month"]).dt.days <= 31)


def _check_periods(reads: pd.DataFrame, reading: Reading) -> None:
    period = "cycle {cycle} of {month:%Y-%m} runs from {start:%Y-%m-%d} to {end:%Y-%m-%d}"
    backward = reads["end"] < reads["start"]
    astray = ~(reads["end"] - reads["month"]).dt.days.between(-31, 62) & ~backward
    fix = " Correct the dates."
    reading.explain("error", "schedule_backward", reads[backward], f"{period}, ending before it starts.{fix}")
    reading.explain("error", "schedule_astray", reads[astray], f"{period}, far from its month.{fix}")
    large = reads["days"] > TOLERATED_DAYS
    for code, found, problem in (
        ("schedule_gap", reads["slip"] > 0, ", which leaves {days:.0f} days unbilled before it."),
        ("schedule_overlap", reads["slip"] < 0, ", which bills {days:.0f} days a second time."),
    ):
        reading.explain("error", code, reads[found & large], period + problem + fix)
        reading.explain("warning", code, reads[found & ~large], f"{period}{problem} The dates are used as given.")
