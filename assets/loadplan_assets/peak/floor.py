"""A month's peak is never below its mean load."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.timeline import hours_in
from loadplan_assets.libraries.peak_days.top import listed
from loadplan_schemas.findings import Findings
from loadplan_schemas.units import Fuel

HIGHEST_LOAD_FACTOR = 0.98


def above_mean_load(
    peaks: pd.Series, gross_energy: pd.DataFrame, timezone: str, fuel: Fuel, findings: Findings
) -> pd.DataFrame:
    """A regression's peaks in the forecast months, raised where they could not hold the month's energy."""
    energy = gross_energy.set_index("month")["energy_mwh"]
    least = energy / (energy.index.days_in_month if fuel == "gas" else hours_in(energy.index, timezone))
    least, peaks = least / HIGHEST_LOAD_FACTOR, peaks[energy.index]
    if (low := peaks < least).any():
        findings.warn(
            "peak_below_mean_load",
            f"The peak model gives a peak at or below the month's mean load in {listed(energy.index[low])}, so those "
            f"peaks are raised to a load factor of {HIGHEST_LOAD_FACTOR:.0%}. Check the units of the peaks, and that "
            "the terms in [peak] grow with sales.",
        )
    return np.maximum(peaks, least).rename("peak_mw").reset_index()
