"""Losses between the generator and the meter: those assumed, and those measured."""

from collections.abc import Callable
from typing import Annotated

import numpy as np
import pandas as pd

from loadplan_assets.declare import MadeBy
from loadplan_schemas.findings import wrong_setting
from loadplan_schemas.settings.energy import EnergySettings
from loadplan_schemas.units import Fuel

DEFAULT_SHARE = {"electric": 0.05, "gas": 0.01}
FEWEST_MONTHS, LEVEL_MONTHS = 6, 12
PLAUSIBLE_FACTORS = (1.0, 1.15)
"""Outside these, energy over sales is not losses alone: the load covers another area, or other customers."""


def _in_force(energy: EnergySettings, sales_basis: pd.DataFrame) -> EnergySettings:
    if not sales_basis["load_alone"].any():
        return energy
    if energy.loss_share:
        problem = "the study has no sales, and its load already holds the losses. Remove it, or add inputs/sales.csv."
        raise wrong_setting("losses_without_sales", "energy.loss_share", problem)
    return EnergySettings(loss_share=0, model=energy.model)


EnergyInForce = Annotated[EnergySettings, MadeBy(_in_force)]
"""The `[energy]` settings, with no losses where system load stands for sales."""


def _layer_factors(gross_energy: pd.DataFrame, company_gross_energy: pd.DataFrame) -> Callable[..., np.ndarray]:
    table, key = (company_gross_energy, ["company"]) if len(company_gross_energy) else (gross_energy, [])
    return lambda rows: rows[[*key, "month"]].merge(table, "left")["layer_factor"].to_numpy()


LayerFactors = Annotated[Callable[[pd.DataFrame], np.ndarray], MadeBy(_layer_factors)]
"""Gives each row's load at the generator for a unit at the meter, by its month and its company's own losses."""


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
    """Energy at the generator for each unit at the meter, January to December, from the set or default loss share."""
    shares = DEFAULT_SHARE[fuel] if energy.loss_share is None else energy.loss_share
    return np.broadcast_to(1 / (1 - np.array(shares)), 12)


def layer_losses(metered: pd.Series, sales: pd.DataFrame, energy: EnergySettings, fuel: Fuel) -> pd.DataFrame:
    """The last year's energy over its sales, both as reported. A ratio that losses do not explain is not used."""
    both = pd.DataFrame({"energy_mwh": metered, "sales_mwh": sales.groupby("month")["sales_mwh"].sum()})
    history = overlap(both.rename_axis("month").reset_index(), energy.years)
    measured = energy.loss_share is None and len(history) >= FEWEST_MONTHS and are_losses(recent_factor(history))
    factor = recent_factor(history) if measured else physical_factors(energy, fuel)
    return pd.DataFrame({"month_of_year": np.arange(1, 13), "factor": factor, "measured": measured})
