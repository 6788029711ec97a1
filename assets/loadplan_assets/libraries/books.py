"""Whether two ways of adding up the same load agree."""

import numpy as np
import pandas as pd

from loadplan_assets.declare import Verdict
from loadplan_assets.libraries.classes.tables import class_totals, classes_of

TOLERANCE = 1e-6


def agree(found: np.ndarray | pd.Series, expected: np.ndarray | pd.Series, what: str) -> Verdict:
    """Whether two sets of figures match to a millionth of the largest. A missing figure is a mismatch."""
    if not len(found) and not len(expected):
        return Verdict(True, "There is nothing to compare.")
    gap = float(np.abs(np.asarray(found - expected, dtype=float)).max())
    return Verdict(gap <= TOLERANCE * max(float(np.abs(expected).max()), 1), f"{what} differ by at most {gap:.3g}.")


def sales_balance(sales: pd.DataFrame, balances: pd.DataFrame, opening: np.ndarray) -> Verdict:
    classes, months = classes_of(sales), pd.DatetimeIndex(sales["month"].unique())
    billed, calendar = class_totals(sales, ["billed_mwh", "calendar_mwh"], classes, months)
    change = np.diff(class_totals(balances, ["unbilled_mwh"], classes, months)[0], axis=0, prepend=opening[None])
    return agree(billed + change, calendar, "Calendar sales and billed plus the change in unbilled")


def first_balance(balances: pd.DataFrame, column: str) -> np.ndarray:
    return class_totals(balances, [column], classes_of(balances), pd.DatetimeIndex([balances["month"].min()]))[0, 0]
