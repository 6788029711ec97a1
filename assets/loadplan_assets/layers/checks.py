"""The layers' books."""

import numpy as np
import pandas as pd

from loadplan_assets.declare import Verdict
from loadplan_assets.libraries.books import agree
from loadplan_assets.libraries.calendar import timeline
from loadplan_assets.libraries.calendar.periods import clock_for

NOT_COMPONENTS = ("hour_start_utc", "load_mw")


def components_sum_to_load(layered_hours: pd.DataFrame) -> Verdict:
    components = np.sum([layered_hours[name] for name in layered_hours if name not in NOT_COMPONENTS], axis=0)
    return agree(components, layered_hours["load_mw"].to_numpy(), "Load and the sum of its components")


def hours_sum_to_energy(
    layered_hours: pd.DataFrame, gross_energy: pd.DataFrame, layer_energy: pd.DataFrame, timezone: str
) -> Verdict:
    if layered_hours.empty:
        return Verdict(True, "There are no hours.")
    energy = pd.concat([gross_energy, layer_energy]).groupby("month")["energy_mwh"].sum()
    clock = clock_for(pd.DatetimeIndex(energy.index), timezone)
    if not clock.starts.equals(pd.DatetimeIndex(layered_hours["hour_start_utc"])):
        return Verdict(False, "The hours are not those of the forecast's months.")
    return agree(clock.sum(layered_hours["load_mw"].to_numpy()), energy.to_numpy(), "Summed hours and energy")


def load_stays_positive(layered_hours: pd.DataFrame, timezone: str) -> Verdict:
    below = layered_hours[layered_hours["load_mw"] < 0]
    if below.empty:
        return Verdict(True, "No hour's net load is negative.")
    first = timeline.local_clock(below["hour_start_utc"].iloc[:1], timezone)[0]
    return Verdict(
        False, f"The layers exceed gross load in {len(below):,} hours, from {first:%Y-%m}: the system exports."
    )
