"""Sales, revenue and customers that are in the wrong unit, for a month or for good."""

import numpy as np
import pandas as pd

from loadplan_assets.inputs.reading import Reading
from loadplan_assets.inputs.sales.months import by_month, by_row, median_around

NOUNS = {"sales_mwh": "sales", "revenue_usd": "revenue", "customers": "customers"}
THOUSANDFOLD = (400, 2500)
FAR = 200
USD_PER_UNIT = {"electric": (5, 2000), "gas": (0.3, 150)}
"""Prices beyond these, for a MWh or a Dth, point to a wrong unit."""

HOUSEHOLD_USE = {"electric": (0.03, 15), "gas": (0.3, 50)}
"""Likewise for a home's MWh or Dth in a month."""


def in_one_unit(bills: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """With NaN for stray values, and for counts of customers that cannot be right."""
    bills = _with_possible_customers(bills, reading)
    for column in NOUNS:
        extremes = bills[column].where(bills[column] > 0).groupby(bills["label"]).agg(["min", "max"])
        if (extremes["max"] > FAR * extremes["min"]).any():
            bills = _without_strays(bills, column, reading)
            bills = _without_steps(bills, column, reading)
    if not reading.failed:
        _check_magnitudes(bills, reading)
        _check_not_running_totals(bills, reading)
    return bills


def _with_possible_customers(bills: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    wrong = (bills["customers"] < 0) | (bills["customers"] == 0) & (bills["sales_mwh"] > 0)
    if not wrong.any():
        return bills
    problem = (
        '"{label}" has {customers:,.0f} customers in {month:%Y-%m}, with its sales. The count is taken as missing.'
    )
    reading.explain("warning", "impossible_customers", bills[wrong], problem)
    return bills.assign(customers=bills["customers"].mask(wrong))


def _positive(bills: pd.DataFrame, column: str) -> pd.DataFrame:
    wide = by_month(bills, column)
    return wide.where(wide > 0)


def _size(ratio: pd.DataFrame) -> pd.DataFrame:
    return np.maximum(ratio, 1 / ratio)


def _without_strays(bills: pd.DataFrame, column: str, reading: Reading) -> pd.DataFrame:
    """Up to three months that are far from those on both sides, and from their season in other years."""
    wide = _positive(bills, column)
    around = median_around(wide)
    seasonal = _size(wide / wide.shift(12).fillna(wide.shift(-12))) < 10
    stray = (_size(wide / around) > FAR) & ~seasonal & wide.bfill().shift(-1).notna()
    rows = by_row(stray, bills)
    problem = (
        f'"{{label}}" has {NOUNS[column]} of {{{column}:,.1f}} in {{month:%Y-%m}} and about {{around:,.1f}} in the '
        f"months around, as when a unit slips. {reading.fate('It is left out of the fit.')}"
    )
    reading.explain("warning", "unit_change", bills.assign(around=by_row(around, bills))[rows], problem)
    return bills.assign(**{column: bills[column].mask(rows)}) if reading.options.clean else bills


def _without_steps(bills: pd.DataFrame, column: str, reading: Reading) -> pd.DataFrame:
    """A thousandfold step from the month before which, unlike a season's, is also one from another year."""
    wide = _positive(bills, column)
    before = wide.ffill().shift()
    yearly = _is_thousandfold(wide / wide.shift(12)) | _is_thousandfold(wide / wide.shift(-12))
    confirmed = yearly | yearly.shift(fill_value=False) | (len(wide) <= 12)
    step = by_row(_is_thousandfold(wide / before, slack=2) & confirmed, bills)
    # A small class may really all but vanish, as when its one large customer is reclassified.
    large = by_row(np.maximum(wide, before) > wide.sum(axis=1).median() / 5, bills) & reading.options.clean
    rows = bills.assign(before=by_row(before, bills))
    problem = (
        f'"{{label}}" goes from {NOUNS[column]} of {{before:,.1f}} to {{{column}:,.1f}} in {{month:%Y-%m}}, about a '
        "thousandfold, as when a unit changes. "
    )
    reading.explain("warning", "unit_change", rows[step & ~large], problem + "It is kept: check it.")
    if column == "sales_mwh":
        fix = f"Give every row in the header's unit, or if the change is real set {reading.setting('clean')} = false."
        reading.explain("error", "unit_change", rows[step & large], problem + fix)
        return bills
    fate = reading.fate("What is in the rarer unit counts as missing.")
    reading.explain("warning", "unit_change", rows[step & large], problem + fate)
    rarer = by_row(_size(wide / wide.quantile(0.5, interpolation="lower")) > FAR, bills)
    return bills.assign(**{column: bills[column].mask(rarer & bills["label"].isin(bills["label"][step & large]))})


def _is_thousandfold(ratio: pd.DataFrame, slack: float = 1) -> pd.DataFrame:
    return (_size(ratio) > THOUSANDFOLD[0] / slack) & (_size(ratio) < THOUSANDFOLD[1] * slack)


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


def _check_not_running_totals(bills: pd.DataFrame, reading: Reading) -> None:
    """Sales for the year to date rise for eleven months and then start again, which no season does."""
    sales = _positive(bills, "sales_mwh")
    rise = sales / sales.shift()
    restarts = (rise < 1 / 3) & ((rise > 1).astype(int).rolling(11).sum().shift() == 11)
    rows = bills.assign(before=by_row(sales.shift(), bills))[by_row(restarts & (restarts.sum() > 1), bills)]
    problem = (
        '"{label}" rises for eleven months to {before:,.0f}, and starts again at {sales_mwh:,.0f} in {month:%Y-%m}, as '
        f"totals for the year to date do. Give each month's own sales, or set {reading.setting('clean')} = false."
    )
    reading.explain("error" if reading.options.clean else "warning", "running_total", rows, problem)
