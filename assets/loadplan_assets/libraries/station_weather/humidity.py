"""Relative humidity from the dew point."""

import numpy as np
import pandas as pd

from loadplan_schemas.units import TemperatureUnit, fahrenheit_per_degree, from_fahrenheit


def relative_humidity(temperature: pd.Series, dew_point: pd.Series, unit: TemperatureUnit) -> pd.Series:
    """In percent, by the Magnus formula."""
    air, dew = (
        (values - from_fahrenheit(32, unit)) * fahrenheit_per_degree(unit) / 1.8 for values in (temperature, dew_point)
    )
    return (100 * np.exp(17.625 * (dew / (243.04 + dew) - air / (243.04 + air)))).clip(upper=100)
