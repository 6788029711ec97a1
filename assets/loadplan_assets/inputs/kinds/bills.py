"""Checks each class's run of monthly bills. A lasting change of level is no error: the models deal with it."""

import numpy as np
import pandas as pd

from loadplan_assets.inputs.kinds.rows import require_rows, runs
from loadplan_assets.inputs.reading import Reading, quoted, some
from loadplan_schemas.columns import class_label

THOUSANDFOLD = (400, 2500)
DOUBLED = 1.8
DEVIATIONS = 6
PART_MONTH = {"electric": 0.72, "gas": 0.55}
USD_PER_UNIT = {"electric": (5, 2000), "gas": (0.3, 150)}
"""Prices beyond these, for a MWh or a Dth, point to a wrong unit."""

HOUSEHOLD_USE = {"electric": (0.03, 15), "gas": (0.3, 50)}
"""Likewise for a home's MWh or Dth in a month."""


def screened(bills: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    labels = [class_label(*names) for names in zip(bills["company"], bills["class"], strict=True)]
    bills = bills.assign(label=labels, at=bills["month"].dt.year * 12 + bills["month"].dt.month - 1)
    bills = _started(bills.sort_values(["label", "month"], ignore_index=True), reading)
    require_rows(bills, reading)
    if not reading.failed:
        _check_same_end(bills, reading)
    _report_gaps(bills, reading)
    if _changes_unit(bills, reading):
        return bills
    _check_magnitudes(bills, reading)
    sales = _by_month(bills, "sales_mwh")
    ratio = sales / _expected(sales.where(sales > 0))
    bills["ratio"], bills["odd"] = _by_row(ratio, bills), _by_row(_odd_bills(sales, ratio, reading), bills)
    bills = _without_part_month(bills, reading)
    return _without_odd_bills(bills, reading)


def _by_month(bills: pd.DataFrame, column: str) -> pd.DataFrame:
    wide = bills.pivot(index="at", columns="label", values=column)
    return wide.reindex(range(wide.index.min(), wide.index.max() + 1))


def _by_row(wide: pd.DataFrame, bills: pd.DataFrame) -> np.ndarray:
    return wide.to_numpy()[bills["at"] - wide.index[0], wide.columns.get_indexer(bills["label"])]


def _month(at: int) -> str:
    return f"{at // 12}-{at % 12 + 1:02d}"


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


def _check_same_end(bills: pd.DataFrame, reading: Reading) -> None:
    ends, last = bills.drop_duplicates("label", keep="last"), bills["month"].max()
    for _, end in ends[ends["month"] < last].groupby("label"):
        month, name = end["month"].iloc[0], end["class"].iloc[0]
        problem = (
            f'"{end["label"].iloc[0]}" ends in {month:%Y-%m}, but other sales run to {last:%Y-%m}. Add the missing '
            f'months, or set {reading.setting("end")} = "{month:%Y-%m}". If the class was closed, join it to another '
            f'with {reading.setting("rename")}, or set {reading.setting("exclude")} = ["{name}"].'
        )
        reading.explain("error", "classes_end_apart", end, problem)


def _report_gaps(bills: pd.DataFrame, reading: Reading) -> None:
    gaps, step = [], bills.groupby("label")["at"].diff()
    if len(bills) > 8 and step.min() >= 3:
        reading.summarise(
            "error", "wrong_frequency", bills, "the file is quarterly or yearly, and monthly data is needed."
        )
        return
    for label, months in bills[bills["label"].isin(bills["label"][step > 1])].groupby("label")["at"]:
        for first, last in runs(np.setdiff1d(np.arange(months.min(), months.max()), months)):
            gaps.append(f'"{label}" in {_month(first)}' + f" to {_month(last)}" * (last > first))
    if gaps and not reading.failed:
        message = f"there are no sales for {some(gaps, 8)}. Those months are left out of the fit."
        reading.summarise("warning", "missing_months", bills[step > 1], message)


def _changes_unit(bills: pd.DataFrame, reading: Reading) -> bool:
    """A thousandfold step from the month before which, unlike a season's, is also one from another year."""
    found = False
    for column, noun in (("sales_mwh", "sales"), ("revenue_usd", "revenue"), ("customers", "customers")):
        extremes = bills[column].where(bills[column] > 0).groupby(bills["label"]).agg(["min", "max"])
        if not (extremes["max"] > THOUSANDFOLD[0] / 2 * extremes["min"]).any():
            continue
        wide = _by_month(bills, column)
        wide = wide.where(wide > 0)
        before = wide.ffill().shift()
        yearly = [_is_thousandfold(wide / wide.shift(lag)) for lag in (12, -12)]
        confirmed = yearly[0] | yearly[1] | yearly[0].shift(fill_value=False) | yearly[1].shift(fill_value=False)
        others = wide.sum(axis=1).median()
        matters = np.maximum(wide, before) > others / 20
        step = _is_thousandfold(wide / before, slack=2) & (confirmed | (len(wide) <= 12)) & matters
        rows = bills.assign(before=_by_row(before, bills))[_by_row(step, bills)]
        problem = (
            f'{noun} of "{{label}}" go from {{before:,.6g}} to {{{column}:,.6g}} in {{month:%Y-%m}}, about a '
            "thousandfold, as when a unit changes. Give every row in the unit of the header, or if the change is "
            f"real set {reading.setting('clean')} = false."
        )
        reading.explain("error" if reading.options.clean else "warning", "unit_change", rows, problem)
        found |= not rows.empty
    return found


def _is_thousandfold(ratio: pd.DataFrame, slack: float = 1) -> pd.DataFrame:
    size = np.maximum(ratio, 1 / ratio)
    return (size > THOUSANDFOLD[0] / slack) & (size < THOUSANDFOLD[1] * slack)


def _check_magnitudes(bills: pd.DataFrame, reading: Reading) -> None:
    """A whole column in the wrong unit shows in the price, or in what a home uses."""
    unit = "Dth" if reading.fuel == "gas" else "MWh"
    sold = bills[bills["sales_mwh"] > 0]
    homes = sold[sold["class"].str.startswith("res") & ~sold["class"].str.contains("resale") & (sold["customers"] > 0)]
    for rows, values, (low, high), meaning in (
        (sold, sold["revenue_usd"] / sold["sales_mwh"], USD_PER_UNIT[reading.fuel], f"dollars a {unit}"),
        (homes, homes["sales_mwh"] / homes["customers"], HOUSEHOLD_USE[reading.fuel], f"{unit} a month for each home"),
    ):
        usual = values[values > 0].median()
        if usual < low or usual > high:
            message = (
                f"the figures come to {usual:,.4g} {meaning}, which is not believable. Check the units in the headers."
            )
            reading.summarise("warning", "unit_doubtful", rows.iloc[:1], message)


def _expected(sales: pd.DataFrame) -> pd.DataFrame:
    """Each month's usual share of the year, at the level of the months around it."""
    season = sales / sales.rolling(13, center=True, min_periods=7).median()
    usual = season.groupby(sales.index % 12).transform("median")
    usual = usual.where(season.notna().groupby(sales.index % 12).transform("sum") >= 3)
    expected = usual * (sales / usual).rolling(7, center=True, min_periods=3).median()
    if len(sales) > 12:  # with under three years there is still the year before, to judge the last month by
        growth = (sales / sales.shift(12)).iloc[-4:-1].median().fillna(1)
        expected.iloc[-1] = expected.iloc[-1].fillna(sales.iloc[-13] * growth)
    return expected


def _odd_bills(sales: pd.DataFrame, ratio: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """`negative`, `doubled`, `missed` or blank. Only a class that is otherwise steady can show a doubled bill."""
    spread = 1.4826 * (ratio - 1).abs().where(ratio != 1).median().fillna(0)
    high = (ratio > 1.5) & (ratio - 1 > DEVIATIONS * spread)
    low = (ratio < 0.35) & (1 - ratio > DEVIATIONS * spread) | (sales < 0)
    negative = (sales < 0) & ((sales < 0).sum() < sales.count() / 4)
    beside_low, beside_high = (
        flags.shift(fill_value=False) | flags.shift(-1, fill_value=False) for flags in (low, high)
    )
    # Cold weather alone can double a month of gas, and the last month may be the first at a new level.
    alone = (ratio >= (DOUBLED if reading.fuel == "electric" else 4)) & ~beside_high & sales.shift(-1).notna()
    missed = low & (beside_high | (sales == 0) & sales.shift().gt(0) & sales.shift(-1).gt(0))
    doubtful = high & (ratio >= DOUBLED) & ~beside_high
    kinds = [negative, high & (beside_low | alone), missed, doubtful]
    return pd.DataFrame(np.select(kinds, ["negative", "doubled", "missed", "high"], ""), sales.index, sales.columns)


def _without_part_month(bills: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A last month in which every class is low was probably extracted before it was fully billed."""
    last = bills[(bills["month"] == bills["month"].max()) & bills["ratio"].notna()]
    expected = (last["sales_mwh"] / last["ratio"]).where(last["ratio"] != 0, 0)
    share = last["sales_mwh"].sum() / expected.sum() if expected.sum() > 0 else 1
    large = expected > expected.sum() / 10
    is_part = share < PART_MONTH[reading.fuel] and (last["ratio"][large] < 0.9).all()
    if is_part:
        message = f"{last['month'].iloc[0]:%Y-%m} looks like a part month, with {share:.0%} of its usual sales. "
        reading.summarise(
            "warning", "part_month", last, message + _fate(reading, "The forecast starts with that month.")
        )
        return bills[bills["month"] < bills["month"].max()] if reading.options.clean else bills
    problem = '"{label}" has {ratio:.0%} of its usual sales in the last month, {month:%Y-%m}. It is kept; if it is not '
    problem += f"fully billed, set {reading.setting('end')} to the month before."
    short = last[last["ratio"].between(0, 0.5, "left") & (last["odd"] == "")]
    reading.explain("warning", "part_month", short, problem)
    return bills


def _fate(reading: Reading, repair: str) -> str:
    return f"{repair} To keep it, set {reading.setting('clean')} = false." if reading.options.clean else "It is kept."


def _without_odd_bills(bills: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    if (bills["odd"] == "").all():
        return bills
    dropped = _fate(reading, "It is left out of the fit.")
    for kind, code, problem in (
        ("negative", "negative_bill", "has negative sales, {sales_mwh:,.0f}, in {month:%Y-%m}. " + dropped),
        ("doubled", "doubled_bill", "has {ratio:.1f} times its usual sales in {month:%Y-%m}. " + dropped),
        ("missed", "missed_bill", "has {ratio:.0%} of its usual sales in {month:%Y-%m}. " + dropped),
        ("high", "doubled_bill", "has {ratio:.1f} times its usual sales in {month:%Y-%m}. It is kept: check it."),
    ):
        reading.explain("warning", code, bills[bills["odd"] == kind], '"{label}" ' + problem)
    if not reading.options.clean:
        return bills
    sound = bills[bills["odd"].isin(["", "high"])]
    shared = sound.groupby("month").size()
    end = shared.index[shared == sound["label"].nunique()].max()
    if end < bills["month"].max() and not reading.failed:
        message = f"the history ends in {end:%Y-%m}, the last month in which every class has a usable bill."
        reading.summarise("warning", "history_shortened", bills[bills["month"] > end], message)
        return sound[sound["month"] <= end]
    return sound
