"""Monthly system energy in history."""

import numpy as np
import pandas as pd


def made_gross(metered: pd.Series, layer_history: pd.DataFrame, factors: np.ndarray) -> pd.Series:
    """Metered energy without the layers that were taken out of sales to make them gross."""
    layers = layer_history.groupby("month")["sales_mwh"].sum()
    return metered - layers.reindex(metered.index, fill_value=0) * factors[metered.index.month - 1]


def total_sales(class_history: pd.DataFrame) -> pd.Series:
    """Calendar sales of all classes; blank in a month that any class lacks after its first."""
    wide = class_history.pivot(index="month", columns=["company", "class"], values="calendar_mwh")
    started = np.maximum.accumulate(wide.notna(), axis=0)
    return wide.sum(axis=1).where(~(started & wide.isna()).any(axis=1))
