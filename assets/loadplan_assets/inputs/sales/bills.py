"""Checks each class's run of monthly bills. A lasting change of level is no error: the models deal with it."""

import numpy as np
import pandas as pd

from loadplan_assets.inputs.kinds.sums import LATE_PERIODS
from loadplan_assets.inputs.reading import Reading
from loadplan_assets.inputs.sales.months import SMALL_CLASS, by_month, by_row, median_around
from loadplan_assets.inputs.sales.revenue import without_stray_revenue
from loadplan_assets.inputs.sales.scale import in_one_unit
from loadplan_assets.inputs.sales.spans import checked_spans, to_common_end
from loadplan_assets.libraries.paths.monthly import month_serials
from loadplan_schemas.columns import class_label

LOW, HIGH, DOUBLED = 0.35, 1.5, 1.8
DEVIATIONS = 6
PART_MONTH = {"electric": 0.72, "gas": 0.55}


def screened(bills: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    labels = [class_label(*names) for names in zip(bills["company"], bills["class"], strict=True)]
    bills = bills.assign(label=labels, at=month_serials(bills["month"]))
    bills = checked_spans(bills.sort_values(["label", "month"], ignore_index=True), reading)
    bills = in_one_unit(bills, reading).dropna(subset="sales_mwh")
    if any(finding.code == "unit_change" and finding.severity == "error" for finding in reading.findings):
        return bills
    sales = by_month(bills, "sales_mwh")
    ratio = (sales / _expected(sales.where(sales > 0))).mask(sales == 0, 0)
    bills = bills.assign(ratio=by_row(ratio, bills), odd=by_row(_odd_bills(sales, ratio, reading), bills))
    bills = _without_part_month(bills, reading)
    _check_not_copied(bills, sales, reading)
    return to_common_end(without_stray_revenue(_without_odd_bills(bills, reading), reading), bills, reading)


def _expected(sales: pd.DataFrame) -> pd.DataFrame:
    """Each month's usual share of the year, at the level of the months around it."""
    season = sales / sales.rolling(13, center=True, min_periods=7).median()
    usual = season.groupby(sales.index % 12).transform("median")
    usual = usual.where(season.notna().groupby(sales.index % 12).transform("sum") >= 3)
    expected = usual * median_around(sales / usual)
    if len(sales) > 12:  # with under three years there is still the year before, to judge the last month by
        growth = (sales / sales.shift(12)).iloc[-4:-1].median().fillna(1)
        expected.iloc[-1] = expected.iloc[-1].fillna(sales.iloc[-13] * growth)
    return expected


def _odd_bills(sales: pd.DataFrame, ratio: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """`negative`, `doubled`, `missed` or blank. Only a class that is otherwise steady can show a doubled bill."""
    if not ((ratio > HIGH) | (ratio < LOW) | (sales <= 0)).any(axis=None):
        return pd.DataFrame("", sales.index, sales.columns)
    spread = 1.4826 * (ratio - 1).abs().where((ratio != 1) & (sales != 0)).median().fillna(0)
    high = (ratio > HIGH) & (ratio - 1 > DEVIATIONS * spread)
    low = (ratio < LOW) & (sales != 0) & (1 - ratio > DEVIATIONS * spread) | (sales < 0) | _unreported(sales)
    negative = (sales < 0) & ((sales < 0).sum() < sales.count() / 4)
    beside_low, beside_high = (
        flags.shift(fill_value=False) | flags.shift(-1, fill_value=False) for flags in (low, high)
    )
    # Cold weather alone can double a month of gas, and the last month may be the first at a new level.
    alone = (ratio >= (DOUBLED if reading.fuel == "electric" else 4)) & ~beside_high & sales.shift(-1).notna()
    lone = ~beside_low & sales.shift().notna() & sales.shift(-1).notna()
    missed = low & (beside_high | lone | (sales == 0))
    doubtful = high & (ratio >= DOUBLED) & ~beside_high
    kinds = [negative, high & (beside_low | alone), missed, doubtful]
    return pd.DataFrame(np.select(kinds, ["negative", "doubled", "missed", "high"], ""), sales.index, sales.columns)


def _unreported(sales: pd.DataFrame) -> pd.DataFrame:
    """Zeros in a class that is nearly always billed, and is billed again later or was until a moment ago."""
    zero, sold = sales == 0, sales.where(sales > 0)
    rare = zero.where(sold.bfill().notna(), False).sum() < sales.count() / 4
    seasonal = zero.groupby(sales.index % 12).transform("mean") > 0.5
    is_recent = sold.iloc[-LATE_PERIODS - 1 :].notna().any()
    return zero & rare & ~seasonal & (sold.bfill().notna() | is_recent)


def _without_part_month(bills: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A last month in which every class is low was probably extracted before it was fully billed."""
    last = bills[(bills["month"] == bills["month"].max()) & bills["ratio"].notna()]
    expected = (last["sales_mwh"] / last["ratio"]).where(last["ratio"] != 0, 0)
    share = last["sales_mwh"].sum() / expected.sum() if expected.sum() > 0 else 1
    large = expected > expected.sum() / 10
    is_part = share < PART_MONTH[reading.fuel] and (last["ratio"][large] < 0.9).all()
    if is_part:
        message = f"{last['month'].iloc[0]:%Y-%m} looks like a part month, with {share:.0%} of its usual sales. "
        reading.summarise("warning", "part_month", last, message + reading.fate("The forecast starts with that month."))
        return bills[bills["month"] < bills["month"].max()] if reading.options.clean else bills
    problem = '"{label}" has {ratio:.0%} of its usual sales in the last month, {month:%Y-%m}. It is kept; if it is not '
    problem += f"fully billed, set {reading.setting('end')} to the month before."
    short = last[last["ratio"].between(0, 0.5, "neither") & (last["odd"] == "")]
    reading.explain("warning", "part_month", short, problem)
    return bills


def _check_not_copied(bills: pd.DataFrame, sales: pd.DataFrame, reading: Reading) -> None:
    """A sheet is often filled to December with the last month's figure, or last year's, until the bills come in."""
    repeats = (sales > 0) & ((sales == sales.shift()) | (sales == sales.shift(12)))
    last = repeats[::-1].cummin()[::-1]
    own = sales.count() - last.sum()
    otherwise_differs = (own > 24) & ((repeats & ~last).sum() < own / 20)
    copied = last & ((last.sum() > 1) & otherwise_differs & (sales.sum() >= SMALL_CLASS * sales.sum().sum()))
    problem = (
        '"{label}" repeats earlier months exactly from {month:%Y-%m} to its end, as placeholders do. They are kept; if '
        f"they are not actual sales, set {reading.setting('end')} to the month before."
    )
    reading.explain("warning", "sales_copied", bills[by_row(copied & (copied.cumsum() == 1), bills)], problem)


def _without_odd_bills(bills: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    if (bills["odd"] == "").all():
        return bills
    dropped = reading.fate("It is left out of the fit.")
    for kind, code, problem in (
        ("negative", "negative_bill", "has negative sales, {sales_mwh:,.0f}, in {month:%Y-%m}. " + dropped),
        ("doubled", "doubled_bill", "has {ratio:.1f} times its usual sales in {month:%Y-%m}. " + dropped),
        ("missed", "missed_bill", "has {ratio:.0%} of its usual sales in {month:%Y-%m}. " + dropped),
        ("high", "doubled_bill", "has {ratio:.1f} times its usual sales in {month:%Y-%m}. It is kept: check it."),
    ):
        reading.explain("warning", code, bills[bills["odd"] == kind], '"{label}" ' + problem)
    return bills[bills["odd"].isin(["", "high"])] if reading.options.clean else bills
