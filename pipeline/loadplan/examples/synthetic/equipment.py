"""End uses: how many there are, how efficient, and the energy that they take each day."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from loadplan.examples.synthetic.series import DAYS, LAST_YEAR, YEARS, path, spread

# Lighting against its yearly mean, from January.
DARKNESS = [1.25, 1.15, 1.03, 0.92, 0.84, 0.8, 0.81, 0.87, 0.96, 1.04, 1.13, 1.2]


@dataclass(frozen=True)
class EndUse:
    """Equipment that serves `heat`, `cool`, `light` or `other`. `uec` is one unit's kWh in the base year."""

    name: str
    group: str
    uec: float
    saturation: Mapping[int, float]
    efficiency: Mapping[int, float]

    def intensity(self) -> pd.Series:
        efficiency = pd.Series(path(self.efficiency), YEARS)
        return self.uec * path(self.saturation) * efficiency[LAST_YEAR] / efficiency


HOMES = (
    EndUse("resistance_heating", "heat", 7800, {2010: 0.13, 2025: 0.12, 2050: 0.1}, {2025: 1}),
    EndUse("heat_pump_heating", "heat", 4600, {2010: 0.05, 2025: 0.1, 2050: 0.18}, {2010: 7.2, 2025: 8.3, 2050: 9.4}),
    EndUse("furnace_fans", "heat", 420, {2010: 0.72, 2025: 0.7, 2050: 0.65}, {2010: 1, 2025: 1.12, 2050: 1.5}),
    EndUse("central_cooling", "cool", 1900, {2010: 0.66, 2025: 0.77, 2050: 0.88}, {2010: 11.4, 2025: 13.6, 2050: 15.6}),
    EndUse("room_cooling", "cool", 750, {2010: 0.24, 2025: 0.18, 2050: 0.1}, {2010: 9.4, 2025: 10.8, 2050: 12.4}),
    EndUse("lighting", "light", 720, {2025: 1}, {2010: 19, 2014: 22, 2020: 35, 2025: 46, 2035: 58, 2050: 64}),
    EndUse("water_heating", "other", 2700, {2010: 0.36, 2025: 0.39, 2050: 0.43}, {2010: 0.89, 2025: 0.97, 2050: 1.3}),
    EndUse("refrigeration", "other", 610, {2010: 1.5, 2025: 1.58, 2050: 1.62}, {2010: 1, 2025: 1.22, 2050: 1.42}),
    EndUse("cooking", "other", 480, {2010: 0.61, 2025: 0.64, 2050: 0.7}, {2010: 1, 2050: 1.05}),
    EndUse("laundry", "other", 860, {2010: 0.76, 2025: 0.79, 2050: 0.81}, {2010: 1, 2025: 1.12, 2050: 1.28}),
    EndUse("miscellaneous", "other", 3300, {2010: 0.86, 2025: 1, 2050: 1.2}, {2025: 1}),
)
# Commercial use is for each square foot.
BUSINESSES = (
    EndUse("heating", "heat", 3.2, {2010: 0.24, 2025: 0.25, 2050: 0.28}, {2010: 1, 2025: 1.14, 2050: 1.35}),
    EndUse("cooling", "cool", 1.9, {2010: 0.86, 2025: 0.89, 2050: 0.92}, {2010: 1, 2025: 1.14, 2050: 1.3}),
    EndUse("lighting", "light", 1.9, {2025: 1}, {2010: 55, 2015: 63, 2025: 92, 2035: 112, 2050: 125}),
    EndUse("ventilation", "other", 1.9, {2025: 1}, {2010: 1, 2025: 1.12, 2050: 1.4}),
    EndUse("refrigeration", "other", 1.7, {2025: 1}, {2010: 1, 2025: 1.07, 2050: 1.16}),
    EndUse("miscellaneous", "other", 5.2, {2010: 0.87, 2025: 1, 2050: 1.18}, {2025: 1}),
)


def end_uses_file(**sectors: Sequence[EndUse]) -> pd.DataFrame:
    """Saturation and efficiency in every year, and the base year's unit consumption."""
    frames = [
        pd.DataFrame(
            {
                "sector": sector,
                "end_use": use.name,
                "saturation": path(use.saturation).round(4),
                "efficiency": path(use.efficiency).round(3),
                "uec": np.where(YEARS == LAST_YEAR, use.uec, np.nan),
            },
            YEARS,
        ).loc[DAYS[0].year :]
        for sector, uses in sectors.items()
        for use in uses
    ]
    return pd.concat(frames)


def daily_use(
    uses: Sequence[EndUse], heating: pd.Series, cooling: pd.Series, lighting: Sequence[float]
) -> pd.DataFrame:
    """Each group's kWh a day. Heating and cooling take their stated energy in the base year's degree days."""
    timing = {
        "heat": heating[DAYS] / heating.loc[str(LAST_YEAR)].sum(),
        "cool": cooling[DAYS] / cooling.loc[str(LAST_YEAR)].sum(),
        "light": np.array(lighting)[DAYS.month - 1] / 365.25,
        "other": 1 / 365.25,
    }
    none = pd.Series(0.0, YEARS)
    yearly = {group: sum((use.intensity() for use in uses if use.group == group), none) for group in timing}
    return pd.DataFrame({group: spread(yearly[group], DAYS) * share for group, share in timing.items()})
