"""Rows that are added up, as counties, gate stations and renamed classes are. A sum that lacks one looks sound."""

import numpy as np
import pandas as pd

from loadplan_assets.inputs.kinds.rows import label
from loadplan_assets.inputs.reading import Reading, quoted

LATE_PERIODS = 3
"""A series that lacks this many last periods has not been reported yet. One that lacks more has ended."""
REGULAR = 0.8
"""A part with rows for less of its span than this, as irrigation may have, is nil where it has none."""
LEAST_SHARE = 0.03


def without_short_sums(rows: pd.DataFrame, reading: Reading, key: list[str], value: str) -> pd.DataFrame:
    """Less the rows of each `key` whose sum would lack a `part` that is due. `key` has a time, and any names."""
    time = next(name for name in ("month", "date", "year") if name in key)
    names = [rows[name] for name in key if name != time] or [np.zeros(len(rows))]
    for _, own in rows.groupby(names):
        if own["part"].nunique() < 2:
            continue
        parts = own.groupby([time, "part"])[value].sum(min_count=1).unstack()
        shares = _shares(parts)
        short = np.minimum(shares.ffill(), shares.bfill()).where(parts.isna())
        for in_order, side, event in ((parts, "later", "has closed"), (parts[::-1], "earlier", "is new")):
            stopped = _stopped(in_order)
            short = short.fillna(stopped.iloc[-LATE_PERIODS:].ffill())
            ended = _rows_lacking(own, time, _felt(stopped, in_order).iloc[:-LATE_PERIODS])
            _report(ended, reading, key, f"as does every {side} sum. They are kept: unless it {event}, add its rows.")
        short = short.mask(_out_of_season(parts))
        fell = _fell_with(short, parts)
        kept = _rows_lacking(own, time, short[~fell])
        _report(kept, reading, key, "but the sum did not fall. It is kept: unless the others took over, add its row.")
        wrong = _rows_lacking(own, time, short[fell])
        _report(wrong, reading, key, f"so the sum would be too low. Add its row. {reading.fate('It is left out.')}")
        rows = rows.drop(wrong.index) if reading.options.clean else rows
    return rows


def _shares(parts: pd.DataFrame) -> pd.DataFrame:
    """Each part's share of the sum; NaN throughout for one that is not regular."""
    span = (parts.ffill().notna() & parts.bfill().notna()).sum()
    return parts.div(parts.sum(axis=1), axis=0) * np.where(parts.count() >= REGULAR * span, 1, np.nan)


def _out_of_season(parts: pd.DataFrame) -> pd.DataFrame:
    """Marks the calendar months in which a part has missed rows in most of its years, and in two at least."""
    if not isinstance(parts.index, pd.DatetimeIndex):
        return parts.isna() & False
    absent = parts.isna().astype(float).where(parts.ffill().notna() & parts.bfill().notna())
    years = absent.groupby([parts.index.month, parts.index.year]).max().groupby(level=0)
    return ((years.mean() > 0.5) & (years.sum() > 1)).loc[parts.index.month].set_axis(parts.index)


def _fell_with(short: pd.DataFrame, parts: pd.DataFrame) -> pd.Series:
    """Marks each run of periods that lack a part, if the sum fell on entering it or rose on leaving."""
    felt = _felt(short, parts).fillna(_felt(short[::-1], parts[::-1]))
    return felt.notna().any(axis=1).groupby(short.isna().all(axis=1).cumsum()).transform("any")


def _stopped(parts: pd.DataFrame) -> pd.DataFrame:
    """Each part's last share, in the period after it; unless another begins in its place, as under a new code."""
    stopped = _shares(parts).shift().where(parts.bfill().isna())
    begun = parts.where(parts.ffill().shift().isna()).sum(axis=1) / parts.sum(axis=1)
    return stopped.where(begun < stopped.sum(axis=1) / 2, axis=0)


def _felt(stopped: pd.DataFrame, parts: pd.DataFrame) -> pd.DataFrame:
    """Only where the sum fell, beyond its usual season. Otherwise the other parts took over."""
    change = parts.sum(axis=1) / parts.sum(axis=1).shift()
    if isinstance(parts.index, pd.DatetimeIndex):
        change /= change.reindex(parts.index - pd.DateOffset(years=1)).fillna(1).to_numpy()
    return stopped.where(1 - change > stopped.sum(axis=1) / 2, axis=0)


def _rows_lacking(rows: pd.DataFrame, time: str, shares: pd.DataFrame) -> pd.DataFrame:
    """The rows of the periods that lack enough to matter, with that `share` and the largest part `absent`."""
    shares = shares[shares.sum(axis=1) > LEAST_SHARE]
    lacking = pd.DataFrame({"share": shares.sum(axis=1), "absent": shares.idxmax(axis=1)})
    return rows.join(lacking, time, "inner")


def _report(rows: pd.DataFrame, reading: Reading, key: list[str], outcome: str) -> None:
    def describe(row: pd.Series) -> str:
        return f"{label(row, key)} lacks {quoted(row['absent'])}, about {row['share']:.0%} of the whole, {outcome}"

    reading.report("warning", "part_missing", rows, describe)
