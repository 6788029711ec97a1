"""Bills as a table of months by classes. A bill's `label` is its class, and `at` its month counted from year 0."""

import numpy as np
import pandas as pd

SMALL_CLASS = 0.05
"""A class under this share of sales never decides where the history ends."""


def by_month(bills: pd.DataFrame, column: str) -> pd.DataFrame:
    wide = bills.pivot(index="at", columns="label", values=column)
    return wide.reindex(range(wide.index.min(), wide.index.max() + 1))


def by_row(wide: pd.DataFrame, bills: pd.DataFrame) -> np.ndarray:
    return wide.to_numpy()[bills["at"] - wide.index[0], wide.columns.get_indexer(bills["label"])]


def median_around(wide: pd.DataFrame) -> pd.DataFrame:
    """The median of each month and the three on either side, which up to three odd months do not move."""
    return wide.rolling(7, center=True, min_periods=3).median()
