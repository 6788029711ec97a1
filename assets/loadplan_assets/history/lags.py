"""How far bills lag use."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.classes.sharing import by_calendar
from loadplan_assets.libraries.classes.tables import classes_of


def prior_share(calendar: pd.DataFrame, cycles: pd.DataFrame) -> float:
    """The share of billed days that fall before their billing month, by recent cycles or the billing weight."""
    if cycles.empty:
        return 1 - float(calendar["weight"].iloc[-1])
    recent = cycles[cycles["month"].isin(calendar["month"].iloc[-12:])]
    days = (recent["end"] - recent["start"]).dt.days + 1
    return float((recent["month"] - recent["start"]).dt.days.clip(0, days).sum() / days.sum())


def class_lags(classes: pd.DataFrame, share: float, calendar_classes: list[str]) -> pd.DataFrame:
    """A row a class, in the order of `classes_of`."""
    keys = classes_of(classes)
    return keys.to_frame(index=False).assign(prior_share=np.where(by_calendar(keys, calendar_classes), 0, share))
