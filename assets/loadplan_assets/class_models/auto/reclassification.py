"""Telling a lasting change in a class from the pandemic, and finding the class that it came from."""

import numpy as np
import pandas as pd

from loadplan_assets.class_models.auto.breaks import SETTLED_MONTHS
from loadplan_assets.class_models.auto.pandemic import PANDEMIC_END, PANDEMIC_START
from loadplan_assets.class_models.auto.sample import values_in
from loadplan_assets.class_models.class_history import ClassHistory
from loadplan_assets.libraries.regression.variables import month_number

LEAST_SHIFT = 0.04
LARGE_SHIFT = 0.2
LOCKDOWN_MONTHS = 4


def is_lasting_shift(history: ClassHistory, least: float, month: int, size: float) -> bool:
    """In the pandemic a shift must be large, must not undo an earlier fall and, in the lockdown, must be a transfer."""
    if not PANDEMIC_START - SETTLED_MONTHS < month <= PANDEMIC_END + 1:
        return abs(size) > least
    until = PANDEMIC_START if month < PANDEMIC_START else month + 12
    after, before = (_against_2019(history.sales, np.arange(*span)) for span in ((month, until), (month - 3, month)))
    if abs(size) < LARGE_SHIFT or abs(after - 1) < LARGE_SHIFT or abs(after - before) < LARGE_SHIFT:
        return False
    return not PANDEMIC_START <= month < PANDEMIC_START + LOCKDOWN_MONTHS or bool(counterpart(history, month))


def _against_2019(sales: pd.Series, months: np.ndarray) -> float:
    """NaN for a class that has no sales then, which rules nothing out."""
    now, then = _paired(sales, months, month_number("2019-01") + months % 12)
    return now / then if then > 0 else np.nan


def counterpart(history: ClassHistory, month: int) -> str:
    """The class that moved the other way from that month by about as much, if there is one."""
    after = np.arange(month, month + 12)

    def change(sales: pd.Series) -> float:
        return float(np.subtract(*_paired(sales, after, after - 12)))

    own = change(history.sales)
    offsets = {label: -change(sales) / own for label, sales in history.other_sales.items() if own}
    return next((label for label, offset in offsets.items() if 0.7 < offset < 1.4), "")


def _paired(sales: pd.Series, these: np.ndarray, those: np.ndarray) -> tuple[float, float]:
    """Sales in two sets of months, over the pairs that have both."""
    pairs = np.array([values_in(sales, these), values_in(sales, those)])
    first, second = pairs[:, np.isfinite(pairs).all(axis=0)].sum(axis=1)
    return float(first), float(second)
