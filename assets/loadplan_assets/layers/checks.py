"""The layers' books."""

import numpy as np
import pandas as pd

from loadplan_assets.declare import Verdict
from loadplan_assets.libraries.books import agree
from loadplan_assets.libraries.calendar import timeline
from loadplan_assets.libraries.calendar.periods import clock_for

NOT_COMPONENTS = ("hour_start_utc", "load_mw")


def components_sum_to_load(hourly_forecast: pd.DataFrame) -> Verdict:
    components = np.sum([hourly_forecast[name] for name in hourly_forecast if name not in NOT_COMPONENTS], axis=0)
    return agree(components, hourly_forecast["load_mw"].to_numpy(), "Load and the sum of its components")


def hours_sum_to_energy(
    hourly_forecast: pd.DataFrame, gross_energy: pd.DataFrame, layer_energy: pd.DataFrame, timezone: str
) -> Verdict:
    if hourly_forecast.empty:
        return Verdict(True, "There are no hours.")
    energy = pd.concat([gross_energy, layer_energy]).groupby("month")["energy_mwh"].sum()
    clock = clock_for(pd.DatetimeIndex(energy.index), timezone)
    if not clock.starts.equals(pd.DatetimeIndex(hourly_forecast["hour_start_utc"])):
        return Verdict(False, "The hours are not those of the forecast's months.")
    return agree(clock.sum(hourly_forecast["load_mw"].to_numpy()), energy.to_numpy(), "Summed hours and energy")


def load_stays_positive(hourly_forecast: pd.DataFrame, timezone: str) -> Verdict:
    below = hourly_forecast[hourly_forecast["load_mw"] < 0]
    if below.empty:
        return Verdict(True, "No hour's net load is negative.")
    first = timeline.local_clock(below["hour_start_utc"].iloc[:1], timezone)[0]
    return Verdict(
        False, f"The layers exceed gross load in {len(below):,} hours, from {first:%Y-%m}: the system exports."
    )
