"""Losses between the generator and the meter: those assumed, and those measured."""

import numpy as np
import pandas as pd

from loadplan_schemas.settings.energy import EnergySettings
from loadplan_schemas.units import Fuel

DEFAULT_SHARE = {"electric": 0.05, "gas": 0.01}
LEVEL_MONTHS = 12
PLAUSIBLE_FACTORS = (1.0, 1.15)
"""Outside these, energy over sales is not losses alone: the load covers another area, or other customers."""


def overlap(system_energy: pd.DataFrame, years: int) -> pd.DataFrame:
    """The latest months that have both energy and sales."""
    both = system_energy[(system_energy["energy_mwh"] > 0) & (system_energy["sales_mwh"] > 0)]
    return both[both["month"] > both["month"].max() - pd.DateOffset(years=years)] if len(both) else both


def recent_factor(history: pd.DataFrame) -> float:
    recent = history.tail(LEVEL_MONTHS)
    return float(recent["energy_mwh"].sum() / recent["sales_mwh"].sum())


def are_losses(factor: float) -> bool:
    return PLAUSIBLE_FACTORS[0] <= factor <= PLAUSIBLE_FACTORS[1]


def physical_factors(energy: EnergySettings, fuel: Fuel) -> np.ndarray:
    """Energy at the generator for each unit at the meter, January to December, from the set or default loss share.

    Layers use these and not the measured ratios, which also hold billing's timing and any other area's load.
    """
    shares = DEFAULT_SHARE[fuel] if energy.loss_share is None else energy.loss_share
    return np.broadcast_to(1 / (1 - np.array(shares)), 12)
