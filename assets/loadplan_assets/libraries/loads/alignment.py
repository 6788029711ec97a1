"""Aligning the class forecasts to a direct model of system energy."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.timeline import by_year
from loadplan_schemas.findings import Findings

USUAL_ALIGNMENT = (0.03, 0.1)
"""In the first year, where a gap is a step from history, and in any other."""


def aligned(gross: pd.DataFrame, direct_energy: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Sales are scaled to the direct model in each year. A scenario's change that it cannot see is added to both."""
    direct, months = direct_energy.set_index("month"), pd.DatetimeIndex(gross.index)
    seen = direct["class_energy_mwh"].fillna(gross["energy_mwh"])
    modelled, needed = (pd.Series(by_year(own.to_numpy(float), months), months) for own in (direct["energy_mwh"], seen))
    factor = (modelled / needed.where(needed > 0)).fillna(1.0)
    system = (direct["energy_mwh"] + factor * (gross["energy_mwh"] - seen)).clip(lower=0)
    gap = (factor - 1).abs() / np.where(np.arange(len(factor)) < 12, *USUAL_ALIGNMENT)
    if gap.max() > 1:
        findings.warn(
            "alignment_large",
            f"Class sales are multiplied by {factor[gap.idxmax()]:.3f} in {gap.idxmax().year} to agree with "
            "[energy.model], so the two forecasts are far apart. Check the growth of each, and the losses.",
        )
    return scaled(gross, system, factor)


def scaled(gross: pd.DataFrame, energy: pd.Series, factor: pd.Series) -> pd.DataFrame:
    """Rows of `gross_energy` with this energy, and their sales times the alignment `factor`."""
    load_losses = gross["load_losses_mwh"] * (energy / gross["energy_mwh"]).where(gross["energy_mwh"] > 0, 0)
    sales = gross["sales_mwh"] * factor
    return gross.assign(sales_mwh=sales, energy_mwh=energy, load_losses_mwh=load_losses, alignment=factor)
