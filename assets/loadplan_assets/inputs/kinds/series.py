"""Slips in a series that should move steadily: a changed unit, a dropped digit, a zero for a blank."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from loadplan_assets.inputs.kinds.rows import label
from loadplan_assets.inputs.reading import Reading
from loadplan_schemas.columns import key_of
from loadplan_schemas.findings import Severity
from loadplan_schemas.units import published_name

STEADY = {
    "system": ("energy_mwh", "peak_mw"),
    "sendout": ("sendout_mwh",),
    "solar": ("capacity_mw",),
    "prices": ("price",),
    "homes": ("square_feet",),
    "floor_space": ("floor_space",),
    "counties": ("customers",),
}
NEVER_ZERO = ("system", "sendout")
SLIP = 4
"""A value this many times both of its neighbours, or this far under both, is more than weather or growth."""
SPLICE, CPI_FALL, USUAL_CHANGES = 1.4, 1.1, 10
"""A driver's step is a splice above this ratio and this many of its median changes. Prices never fall as far."""


def checked_series(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    key = key_of(reading.schema)
    for column in STEADY.get(reading.name, ()):
        if reading.name in NEVER_ZERO:
            frame = _without_zeros(frame, column, reading)
        frame = steadied(frame, reading, column, key)
    return frame


def _without_zeros(frame: pd.DataFrame, column: str, reading: Reading) -> pd.DataFrame:
    zero, key = frame[column] == 0, key_of(reading.schema)
    problem = f"has a {published_name(column, reading.fuel)} of zero, which is treated as missing."
    reading.report("warning", "blank_row", frame[zero], lambda row: f"{label(row, key)} {problem}")
    return (
        frame.assign(**{column: frame[column].mask(zero)}) if reading.schema.columns[column].nullable else frame[~zero]
    )


def steadied(frame: pd.DataFrame, reading: Reading, column: str, key: list[str]) -> pd.DataFrame:
    """`key` is the series' names and its time. A thousandfold step is refused, and a lone slip is reported."""
    time = next(name for name in ("month", "date", "year") if name in key)
    rows = frame.dropna(subset=column).sort_values(time)
    series = [rows[name] for name in key if name != time] or [np.zeros(len(rows))]
    before, after = (rows[column].groupby(series).shift(lag) for lag in (1, -1))
    rise, fall = rows[column] / before, rows[column] / after
    step = rise.between(700, 1400) | rise.between(1 / 1400, 1 / 700)
    sharp = ~(rise.between(1 / 2, 2) | step | before.isna())
    # Rates of change and flags swing through zero, and are no guide.
    steady = (sharp.groupby(series).transform("mean") <= 0.25) & (rows[column] >= 0).groupby(series).transform("all")
    steady &= (rows[column] > 0).groupby(series).transform("mean") > 0.75
    lone = (np.minimum(rise, fall) > SLIP) | (np.maximum(rise, fall.fillna(rise.where(rise == 0))) < 1 / SLIP)
    rows = rows.assign(before=before)

    def change(row: pd.Series) -> str:
        return f"{label(row, key)} goes from {row['before']:,.10g} to {row[column]:,.10g}"

    if reading.name == "sendout":
        step &= ~lone & ~lone.shift(fill_value=False)
    thousandfold = "{}, about a thousandfold, as when a unit changes. Give it in one unit."
    severity: Severity = "error" if reading.options.clean else "warning"
    reading.report(severity, "unit_change", rows[step & steady], lambda row: thousandfold.format(change(row)))
    if reading.name == "economics":
        explained = step | lone | lone.groupby(series).shift(fill_value=False)
        _report_splices(rows[steady & ~explained], reading, severity, change)
    slips = rows[lone & steady & ~step & (reading.name != "sendout")]  # sendout has a screen of its own
    is_stock = reading.name == "solar"  # installed capacity cannot leap and fall back, whereas a driver can
    if is_stock and (fallen := rise < 0.9).sum() > max(len(rows) / 5, 2):
        often = "{}, and capacity often falls, as each month's additions do. Give the total installed by each month."
        reading.report(severity, "running_total", rows[fallen], lambda row: often.format(change(row)))
    odd = "{}, far from the values around it. " + (reading.fate("It is left out.") if is_stock else "It is kept.")
    reading.report("warning", "value_doubtful", slips, lambda row: odd.format(change(row)))
    return frame.drop(slips.index) if is_stock and reading.options.clean else frame


def _report_splices(
    rows: pd.DataFrame, reading: Reading, severity: Severity, change: Callable[[pd.Series], str]
) -> None:
    """A step in a driver. One down in consumer prices cannot be real, and would raise every real price after it."""
    rise = rows["value"] / rows["before"]
    size = np.log(rise.where(rise > 0)).abs()
    usual = size.groupby([rows["driver"], rows["area"]]).transform("median")
    rebased = (rows["driver"] == "cpi") & (rise < 1 / CPI_FALL)
    stepped = (size > np.log(SPLICE)) & (size > USUAL_CHANGES * usual) & ~rebased

    def describe(row: pd.Series) -> str:
        return f"{change(row)}, as when two series are joined. If so, put them on the same base and area."

    reading.report(severity, "series_spliced", rows[rebased], describe)
    reading.report("warning", "series_spliced", rows[stepped], describe)
