"""Heat pumps: heat need over a coefficient of performance (COP) that falls in the cold, then the backup."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

Rating = Mapping[str, Any]
"""The columns of `heat_pump_stock` that describe one unit."""


def _running(pump: Rating, temperature: np.ndarray) -> np.ndarray | float:
    """The share of units that have not switched over. Thermostats and local weather differ, so they go gradually."""
    if np.isnan(pump["switchover_temperature"]):
        return 1.0
    return np.clip(0.5 + (temperature - pump["switchover_temperature"]) / pump["switchover_range"], 0, 1)


def unit_kw(pump: Rating, temperature: np.ndarray) -> np.ndarray:
    """What one unit adds to load at these temperatures."""
    balance, cold = pump["balance_temperature"], pump["cold_temperature"]
    need = pump["heat_kw"] * np.maximum(balance - temperature, 0) / (balance - cold)
    slope = (pump["cop_mild"] - pump["cop_cold"]) / (pump["mild_temperature"] - cold)
    cop = np.maximum(pump["cop_cold"] + slope * (temperature - cold), 1)
    pumped = np.minimum(need, pump["heat_kw"]) * _running(pump, temperature)
    backup = (need - pumped) * pump["resistance_backup"]
    cooling = pump["cooling_kw_per_degree"] * np.maximum(temperature - pump["cooling_temperature"], 0)
    return pumped / cop + backup - pump["replaces_resistance"] * need + cooling


def heat_pump_mw(stock: pd.DataFrame, months: pd.DatetimeIndex | pd.Series, temperature: np.ndarray) -> np.ndarray:
    """All new heat pumps' load at the generator, in any weather. `temperature` has a row for each of `months`."""
    degrees = np.asarray(temperature, dtype=float)
    load = np.zeros(degrees.shape)
    for _, rows in stock.groupby("layer"):
        units = (rows["units"] * rows["layer_factor"]).set_axis(rows["month"]).reindex(months, fill_value=0)
        load += (units.to_numpy() * unit_kw(rows.iloc[0], degrees).T).T / 1000
    return load
