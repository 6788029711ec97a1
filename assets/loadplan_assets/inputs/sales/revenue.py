"""Revenue that does not go with its month's sales. One such cell in the last year would set the price for decades."""

import numpy as np
import pandas as pd

from loadplan_assets.inputs.reading import Reading
from loadplan_assets.inputs.sales.months import by_month, by_row, median_around

PRICE_SLIP = 3
RARE = 0.1
"""A class whose price leaps in more of its months than this, as with a fixed charge on little use, is left alone."""


def without_stray_revenue(bills: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """With NaN where a month's price is far from the months around, and from its season in the years beside it."""
    price = by_month(bills, "revenue_usd") / by_month(bills, "sales_mwh")
    price = price.where((price > 0) & np.isfinite(price))
    around = median_around(price)
    before, after, beside = (np.log(price / other).abs() for other in (price.shift(12), price.shift(-12), around))
    stray = (beside > np.log(PRICE_SLIP)) & ~(np.fmin(before, after) < np.log(PRICE_SLIP) / 2)
    rows = by_row(stray & (stray.sum() <= np.ceil(RARE * price.count())), bills)
    problem = (
        '"{label}" has revenue of {revenue_usd:,.0f} in {month:%Y-%m}, at {times:.2g} times the price of the months '
        f"around. {reading.fate('It counts as missing.')}"
    )
    reading.explain("warning", "revenue_doubtful", bills.assign(times=by_row(price / around, bills))[rows], problem)
    return bills.assign(revenue_usd=bills["revenue_usd"].mask(rows)) if reading.options.clean else bills
