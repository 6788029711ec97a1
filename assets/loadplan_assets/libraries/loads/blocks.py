"""A large load's hours, from its monthly energy and its demand at the system's peak."""

import numpy as np

from loadplan_assets.libraries.calendar.periods import WholeMonths

MOST_PASSES = 30


def above_mean(load: np.ndarray, clock: WholeMonths) -> np.ndarray:
    """Load on a scale where each month's mean is 0 and its peak is 1; 0 throughout a flat month."""
    mean = clock.mean(load)
    rise = (clock.max(load) - mean)[clock.month]
    return np.divide(load - mean[clock.month], rise, out=np.zeros(len(load)), where=rise > 1e-9 * np.abs(load))


def with_the_system(mean: np.ndarray, peak: np.ndarray, system: np.ndarray, clock: WholeMonths) -> np.ndarray:
    """Load that averages `mean` in each month, is `peak` at the system's peak, and follows the system between.

    It never changes sign, so a load with a low load factor is off in the system's lowest hours.
    """
    sign = np.where(mean < 0, -1, 1)
    mean, peak, depth = sign * mean, sign * peak, 1 - above_mean(system, clock)
    slope = peak - mean
    for _ in range(MOST_PASSES):
        load = np.maximum(peak[clock.month] - slope[clock.month] * depth, 0)
        excess = clock.mean(load) - mean
        if (excess <= 1e-9 * peak).all():
            break
        slope = slope + excess / np.maximum(clock.mean(depth * (load > 0)), 1e-12)
    return clock.spread(sign * mean * clock.periods, load)
