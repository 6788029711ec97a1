"""Hourly shapes: those that a study brings, and the defaults that are computed."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.periods import HOURS_IN_YEAR
from loadplan_schemas.findings import did_you_mean, refusal, wrong_setting

MONTH_OF_DAY = pd.date_range("2001-01-01", "2001-12-31").month.to_numpy() - 1
SMOOTHING_DAYS = 15


def own_shape(shapes: pd.DataFrame, name: str, setting: str, built_in: Iterable[str] = ()) -> np.ndarray:
    """One column of `shapes`."""
    known = [column for column in shapes if column != "hour_of_year"]
    if name not in known:
        hint = did_you_mean(name, [*known, *built_in])
        raise wrong_setting("unknown_shape", setting, f'there is no shape "{name}" in inputs/shapes.csv. {hint}')
    values = shapes.set_index("hour_of_year")[name].reindex(range(1, HOURS_IN_YEAR + 1))
    if values.isna().any():
        problem = f"has no value for {values.isna().sum():,} hours, the first being {values.isna().idxmax()}"
        raise refusal("shape_incomplete", f'shapes: "{name}" {problem}. Give all 8,760.', "shapes")
    # An inverter's draw at night leaves small negative values in measured solar output.
    if values.max() <= 0 or values.min() < -0.02 * values.max():
        problem = f"runs from {values.min():g} to {values.max():g}"
        raise refusal("shape_negative", f'shapes: "{name}" {problem}. Give it as positive amounts.', "shapes")
    return values.clip(lower=0).to_numpy()


def without_clouds(shape: np.ndarray) -> np.ndarray:
    """Each hour's mean over the days around it, scaled to keep each month's energy."""
    days = shape.reshape(-1, 24)
    reach = SMOOTHING_DAYS // 2
    smooth = np.mean([np.roll(days, shift, axis=0) for shift in range(-reach, reach + 1)], axis=0)
    given, kept = (np.bincount(MONTH_OF_DAY, table.sum(axis=1)) for table in (days, smooth))
    scale = np.divide(given, kept, out=np.zeros(12), where=kept > 0)
    return (smooth * scale[MONTH_OF_DAY, None]).ravel()


def bell(centre: float, width: float) -> np.ndarray:
    """A bell curve around the 24 hours, with a mean of 1."""
    distance = (np.arange(24) + 0.5 - centre + 12) % 24 - 12
    curve = np.exp(-0.5 * (distance / width) ** 2)
    return curve / curve.mean()


CHARGING = {
    "home": 0.5 * bell(20, 2.8) + 0.2 * bell(0.5, 3) + 0.3 * bell(13, 4),
    "workplace": 0.9 * bell(10.5, 2.5) + 0.1,
    "overnight": 0.8 * bell(2.5, 3) + 0.2,
    "flat": np.ones(24),
}
"""Vehicle charging by hour of the wall clock. These are stylised, not measured."""

WAKING_HOURS = 0.15 + 0.25 * bell(7, 1.5) + 0.6 * bell(20, 2.5)
MILD_DAY = 0.7 + 0.14 * bell(11.5, 3.5) + 0.025 * bell(7.5, 1.3) + 0.135 * bell(18.5, 2.5)
"""A stylised system's load by hour, with neither heating nor cooling."""
