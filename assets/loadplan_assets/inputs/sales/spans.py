"""When each class starts and ends, and the months that it lacks in between."""

import difflib

import numpy as np
import pandas as pd

from loadplan_assets.inputs.kinds.rows import require_rows, runs
from loadplan_assets.inputs.kinds.sums import LATE_PERIODS
from loadplan_assets.inputs.reading import Reading, quoted
from loadplan_assets.inputs.sales.months import SMALL_CLASS, by_month
from loadplan_assets.libraries.paths.monthly import serial_text
from loadplan_schemas.findings import some


def checked_spans(bills: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    bills = _started(bills, reading)
    require_rows(bills, reading)
    if not reading.failed:
        bills = _with_closed_classes(bills, reading)
    _report_gaps(bills, reading)
    return bills


def to_common_end(sound: pd.DataFrame, bills: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """The sound bills, up to the last month in which every large class has one."""
    if (sound["at"] == bills["at"].max()).sum() == bills["label"].nunique():
        return sound
    recent = bills[bills["at"] > bills["at"].max() - 24].groupby("label")["sales_mwh"].sum().abs()
    large = recent.index[recent >= min(SMALL_CLASS * recent.sum(), recent.max())]
    shared = sound[sound["label"].isin(large)].groupby("at").size()
    end = shared.index[shared == len(large)].max()
    if end < bills["at"].max() and not reading.failed:
        message = f"the history ends in {serial_text(end)}, the last month with a usable bill for every large class."
        reading.summarise("warning", "history_shortened", bills[bills["at"] > end], message)
        return sound[sound["at"] <= end]
    return sound


def _started(bills: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Zeros before a class's first sale, or after every class's last, only hold a place."""
    sold = bills["sales_mwh"] != 0
    started = sold.groupby(bills["label"]).cummax() & (bills["month"] <= bills["month"][sold].max())
    if not started.all():
        never = sorted(set(bills["label"]) - set(bills["label"][started]))
        message = "the zeros before a class's first sale, or after the last month of sales, are left out."
        if never:
            message = (
                f"there are no sales in any month for {some([quoted(name) for name in never])}, which is left out."
            )
        reading.summarise("info", "zero_sales", bills[~started], message)
    return bills[started]


def _with_closed_classes(bills: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A class that stops has zero sales from then on, if it was small or its sales went to the others."""
    ends, last = bills.drop_duplicates("label", keep="last"), bills["at"].max()
    if (ends["at"] == last).all():
        return bills
    sales, zeros = by_month(bills, "sales_mwh"), []
    for label, end in ends[ends["at"] < last].groupby("label"):
        at, name = end["at"].iloc[0], end["class"].iloc[0]
        problem = f'"{{label}}" ends in {serial_text(at)}, but other sales run to {serial_text(last)}. '
        alike = difflib.get_close_matches(label, sales.columns[sales.loc[at].isna()], n=1, cutoff=0.85)
        if alike or (last - at > LATE_PERIODS and not _was_absorbed(sales, label, at)):
            problem += (f'Is it "{alike[0]}"? ' if alike else "") + (
                f'Add the missing months, or set {reading.setting("end")} = "{serial_text(at)}". If the class was '
                f"closed, join it to another with {reading.setting('rename')}, or set {reading.setting('exclude')} = "
                f'["{name}"].'
            )
            reading.explain("error", "classes_end_apart", end, problem)
        elif last - at > LATE_PERIODS:
            problem += f"It is taken as closed, with no sales since. If it was merged, set {reading.setting('rename')}."
            reading.explain("warning", "classes_end_apart", end, problem)
            months = pd.date_range(end["month"].iloc[0], periods=last - at + 1, freq="MS", unit="ns")[1:]
            since = end.iloc[[0] * len(months)].assign(month=months, at=range(at + 1, last + 1))
            zeros.append(since.assign(sales_mwh=0.0, customers=since["customers"] * 0, revenue_usd=np.nan))
        else:
            reading.explain("warning", "classes_end_apart", end, problem + "Add the missing months when they come.")
    return pd.concat([bills, *zeros]).sort_values(["label", "at"], ignore_index=True)


def _was_absorbed(sales: pd.DataFrame, label: str, end: int) -> bool:
    """Whether the class was small, or the total held up without it, as it does not in a file that was cut short."""
    total, own = sales.sum(axis=1), sales[label].loc[end - 11 : end].mean()
    lost = (total.shift(12) - total).loc[end + 1 : end + 12].mean()
    return bool(own < SMALL_CLASS * total.loc[end - 11 : end].mean() or lost < own / 2)


def _report_gaps(bills: pd.DataFrame, reading: Reading) -> None:
    gaps, step = [], bills.groupby("label")["at"].diff()
    if len(bills) > 8 and step.min() >= 3:
        reading.summarise(
            "error", "wrong_frequency", bills, "the file is quarterly or yearly, and monthly data is needed."
        )
        return
    for label, months in bills[bills["label"].isin(bills["label"][step > 1])].groupby("label")["at"]:
        for first, last in runs(np.setdiff1d(np.arange(months.min(), months.max()), months)):
            gaps.append(f'"{label}" in {serial_text(first)}' + f" to {serial_text(last)}" * (last > first))
    if gaps and not reading.failed:
        message = f"there are no sales for {some(gaps, 8)}. Those months are left out of the fit."
        reading.summarise("warning", "missing_months", bills[step > 1], message)
