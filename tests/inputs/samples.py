"""Small synthetic tables, and ways to save them."""

import io
from datetime import date, datetime

import numpy as np
import pandas as pd
import xlsxwriter


def sales(months=48):
    starts = pd.date_range("2016-01", periods=months, freq="MS")
    season = 1 + 0.2 * np.cos(2 * np.pi * (starts.month - 1) / 12)
    noise = np.random.default_rng(0).normal(1, 0.02, (2, months))
    frames = [
        pd.DataFrame({"month": starts, "class": name, "sales_mwh": np.round(level * season * wobble, 1)}).assign(
            customers=count + np.arange(months), revenue_usd=lambda frame: np.round(frame["sales_mwh"] * 120)
        )
        for name, level, count, wobble in zip(
            ("commercial", "residential"), (52_000, 81_000), (9_000, 98_000), noise, strict=True
        )
    ]
    return pd.concat(frames, ignore_index=True)


def load(first="2021-03-01", last="2021-11-20", freq="h", zone="America/New_York"):
    """Smooth load, indexed by the local start of each interval."""
    starts = pd.date_range(first, last, freq=freq, tz=zone, inclusive="left")
    hours = ((starts - starts[0]) / pd.Timedelta(hours=1)).to_numpy()
    return pd.Series(np.round(1000 + 200 * np.cos(2 * np.pi * (hours - 17) / 24) + 60 * np.sin(hours / 61), 2), starts)


def utc_file(series):
    ends = series.index.tz_convert("UTC").tz_localize(None) + pd.Timedelta(hours=1)
    return pd.DataFrame({"hour_ending_utc": np.datetime_as_string(ends.to_numpy(), "m"), "load_mw": series.to_numpy()})


def local_file(series):
    """Hours ending as the clock shows them: no hour 3 in spring, and hour 2 twice in autumn."""
    clock = series.index.tz_localize(None)
    return pd.DataFrame({"date": clock.normalize(), "hour_ending": clock.hour + 1, "load_mw": series.to_numpy()})


def workbook(**sheets):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        dated = book.add_format({"num_format": "yyyy-mm-dd hh:mm"})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                for column, cell in enumerate(row):
                    sheet.write(at, column, cell, dated if isinstance(cell, date | datetime) else None)
    return stream.getvalue()


def rows_of(frame):
    return [list(frame), *frame.astype(object).to_numpy().tolist()]
