"""The height of the sun, and what a solar panel makes under a clear sky."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.days_off import middle_of_week
from loadplan_assets.libraries.calendar.periods import HOURS_IN_YEAR

PANEL_TILT = np.radians(25)
DIFFUSE_SHARE = 0.15


def sun_height(latitude: float, noon: float = 12) -> np.ndarray:
    """The sine of the sun's elevation in the middle of each hour. `noon` is mean solar noon in standard time."""
    hours = np.arange(HOURS_IN_YEAR) + 0.5
    season = 2 * np.pi * (hours / 24 - 80) / 365
    declination = np.radians(23.45) * np.sin(season)
    equation_of_time = (9.87 * np.sin(2 * season) - 7.53 * np.cos(season) - 1.5 * np.sin(season)) / 60
    hour_angle = np.radians(15 * (hours % 24 - noon + equation_of_time))
    phi = np.radians(latitude)
    return np.sin(phi) * np.sin(declination) + np.cos(phi) * np.cos(declination) * np.cos(hour_angle)


def clear_sky(latitude: float, noon: float) -> np.ndarray:
    """Relative sunlight on a panel tilted toward the equator: the beam through Meinel's air mass, and diffuse light."""
    height = sun_height(latitude, noon)
    # A tilted panel sees the sun as a flat one does that much nearer the equator.
    incidence = sun_height(latitude - np.sign(latitude) * min(np.degrees(PANEL_TILT), abs(latitude)), noon)
    beam = 0.7 ** (np.maximum(height, 1e-3) ** -0.678)
    return np.where(height > 0, beam * (np.maximum(incidence, 0) + DIFFUSE_SHARE * height), 0)


def week_by_week(shape: np.ndarray) -> np.ndarray:
    """Each hour's mean over its week of the month, so that a net peak meets the same sun on whichever day it falls."""
    weeks = middle_of_week(pd.date_range("2001-01-01", "2001-12-31"))
    return np.asarray(pd.DataFrame(shape.reshape(-1, 24)).groupby(weeks).transform("mean")).ravel()
