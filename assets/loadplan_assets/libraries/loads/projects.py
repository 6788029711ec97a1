"""A large project's planned load, month by month and hour by hour."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.periods import Clock
from loadplan_assets.libraries.loads.shapes import own_shape
from loadplan_assets.libraries.paths.dated import in_service, month_number, place_of, yearly
from loadplan_schemas.settings.layers import ProjectSettings


def above_mean(load: np.ndarray, clock: Clock) -> np.ndarray:
    """Load on a scale where each month's mean is 0 and its peak is 1; 0 throughout a flat month."""
    mean = clock.mean(load)
    rise = (clock.max(load) - mean)[clock.month]
    return np.divide(load - mean[clock.month], rise, out=np.zeros(len(load)), where=rise > 1e-9 * np.abs(load))


def demand(project: ProjectSettings, months: pd.DatetimeIndex, default_start: pd.Timestamp) -> np.ndarray:
    """The project's peak in each month, times its likelihood."""
    peak = yearly(project.peak_mw, months.year)
    if not isinstance(project.peak_mw, dict):
        age = month_number(months) - month_number(pd.Timestamp(project.start or default_start)) + 1
        peak = peak * np.clip(age / max(project.ramp_months, 1), 0, 1)
    return project.likelihood * peak * in_service(project, months)


def profile(name: str, project: ProjectSettings, shapes: pd.DataFrame, system: np.ndarray, clock: Clock) -> np.ndarray:
    """Load over demand. Each month it averages the load factor, and reaches 1 at the system's peak."""
    if project.shape:
        shape = clock.read(own_shape(shapes, project.shape, f"{place_of('projects', name)}.shape"))
        return shape / shape.max()
    factor = project.load_factor
    swing = np.maximum(factor + (1 - factor) * above_mean(system, clock), 0)
    return clock.spread(factor * clock.periods, swing)
