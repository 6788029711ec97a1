"""The peak to expect in normal weather: the mean of the month's peaks in the weather of each normal year.

One typical year cannot give it. Its extremes all fall on one working day, and its peak moves with the calendar.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
import pandas as pd

from loadplan_assets.declare import MadeBy
from loadplan_assets.libraries.calendar.local_days import Clock, Months, months_of
from loadplan_assets.libraries.calendar.periods import clock_for
from loadplan_assets.libraries.hourly_model.model import BASE
from loadplan_schemas.settings.weather import WeatherSettings

DAYS_KEPT = 4
WEIGHT_TRIED = 4.0
"""At each hour of the day, the days kept are those that would be highest if one component were this much larger."""
TOP_POWER = 4
WARMER_F = 3.0
PER_DEGREE = "_per_degree"

Components = Mapping[str, np.ndarray]


def years_replayed(normal_years: pd.Series, weather: WeatherSettings) -> tuple[pd.Series, bool]:
    """The scenario's normal years, if the study's include them all; else the study's. The flag says which."""
    if weather.normal_years is None or normal_years.empty:
        return normal_years, True
    first, last = weather.normal_years
    inside = normal_years[normal_years.between(first, last)]
    return (inside, True) if len(inside) > last - first else (normal_years, False)


def month_temperatures(hours: pd.DataFrame, timezone: str) -> pd.DataFrame:
    months, temperature = months_of(hours, timezone), hours["temperature"].to_numpy()
    columns = {"high": months.peaks(temperature), "low": months.troughs(temperature)}
    return pd.DataFrame(columns | {"mean": months.sums(temperature) / months.hours}, months.index)


def shifts(ahead: pd.DataFrame, past: pd.DataFrame) -> pd.DataFrame:
    """How much warmer each forecast month's temperatures are than the mean of those in the years replayed."""
    return ahead - past.groupby(past.index.month).mean().loc[ahead.index.month].to_numpy()


def highest_hours(
    components: Components, warmer: Components, sizes: Mapping[str, float], clock: Clock, temperature: np.ndarray
) -> pd.DataFrame:
    """Each month's means, as rank 0, and its highest hours. `warmer` is the load with WARMER_F added."""
    months, rows = clock.months, clock.filled_grid(np.arange(len(clock.hours))).astype(int)
    parts = np.array([components[name][rows] * size for name, size in sizes.items()])
    tried = parts.sum(axis=0) + (WEIGHT_TRIED - 1) * np.concatenate([0 * parts[:1], parts])
    firsts, lengths = clock.day[months.starts], np.diff(clock.day[months.starts], append=len(rows))
    heights = tried / np.maximum.reduceat(tried, firsts, axis=1).clip(min=1e-12).repeat(lengths, axis=1)
    height = heights.max(axis=0) + 1e-9 * heights[0]  # the load as it is wins a tie
    tops = [
        np.take_along_axis(days, np.argsort(-own, axis=0, kind="stable")[:DAYS_KEPT], axis=0).ravel()
        for days, own in zip(np.split(rows, firsts[1:]), np.split(height, firsts[1:]), strict=True)
    ]
    columns = {**components, **{f"{name}{PER_DEGREE}": (warmer[name] - components[name]) / WARMER_F for name in warmer}}
    columns["temperature"] = clock.hourly(temperature)
    kept = {
        name: np.c_[months.sums(part) / months.hours, part[np.array(tops)]].ravel() for name, part in columns.items()
    }
    index = pd.MultiIndex.from_product([months.index, range(DAYS_KEPT * 24 + 1)], names=["month", "rank"])
    return pd.DataFrame(kept, index).reset_index()


def to_usual_highs(load: np.ndarray, usual_highs: pd.DataFrame, months: Months, timezone: str) -> np.ndarray:
    """The load, with each hour of the day topping out at its usual high for the month. Each keeps its energy.

    Layers move the peak to other hours of the day, where one typical day is no better a guide than at the gross peak.
    """
    if usual_highs.empty:
        return load
    clock = clock_for(months.index, timezone)
    cell, wanted = clock.month * 24 + clock.hour, np.full((len(months.index), 24), np.nan)
    wanted[months.index.isin(usual_highs["month"])] = usual_highs["load_mw"].to_numpy().reshape(-1, 24)
    top, low = np.zeros(wanted.size), np.full(wanted.size, np.inf)
    np.maximum.at(top, cell, load)
    np.minimum.at(low, cell, load)
    height = ((load - low[cell]) / np.maximum(top - low, 1e-12)[cell]) ** TOP_POWER
    mean = np.bincount(cell, height) / np.bincount(cell)
    # Any more would turn the order of the days round.
    most = (top - low) / (TOP_POWER + 1)
    lift = np.clip(np.nan_to_num((wanted.ravel() - top) / np.maximum(1 - mean, 1e-12)), -most, TOP_POWER * most)
    return load + lift[cell] * (height - mean[cell])


@dataclass(frozen=True)
class ReplayedHours:
    """`load` and `per_degree` are by month of the year, weather year, rank and component; `temperature` is in °F.

    `warming` has a row for each forecast month whose weather is normal.
    """

    components: pd.Index
    years: np.ndarray
    load: np.ndarray
    per_degree: np.ndarray
    temperature: np.ndarray
    warming: pd.DataFrame

    def unwarmed(self, months: Months) -> "ReplayedHours":
        return replace(self, warming=pd.DataFrame(0.0, months.index, self.warming.columns))

    def calendar_effect(self, shape_energy: pd.DataFrame, months: Months, *, yearly: bool) -> pd.DataFrame:
        """The typical month's energy over the normal years' mean, for each class or else for the system.

        The two differ by the month's mix of weekdays. Where forecast energy follows that mix, take the `yearly` ratio.
        """
        month = self.warming.index.month - 1
        load, per_degree = (values[:, :, 0].mean(axis=1)[month] for values in (self.load, self.per_degree))
        usual = pd.DataFrame(load + per_degree * self.warming[["mean"]].to_numpy(), self.warming.index, self.components)
        usual = usual.mul(pd.Series(months.hours, months.index)[usual.index], axis=0)
        own = shape_energy.loc[usual.index]
        if BASE not in own:
            return own / usual.where(usual > 0)
        totals = pd.DataFrame({"own": own.sum(axis=1), "usual": usual.sum(axis=1)})
        totals = totals.groupby(totals.index.year).transform("sum") if yearly else totals
        return pd.DataFrame(dict.fromkeys(own, totals["own"] / totals["usual"]))

    def grown(self, weights: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        """The load and temperature of the hours kept, by forecast month, weather year, day and hour of the day.

        `weights` is by forecast month and component. A hot hour warms as the month's high, a cold as its low.
        """
        scales, month = weights.loc[self.warming.index, self.components].to_numpy(), self.warming.index.month - 1
        load, temperature = self._weighted(self.load, scales), self.temperature[month, :, 1:]
        if self.warming.any(axis=None):
            slope = self._weighted(self.per_degree, scales)
            shift = np.where(slope > 0, *self.warming[["high", "low"]].to_numpy().T[:, :, None, None])
            load, temperature = load + slope * shift, temperature + shift
        shape = len(month), len(self.years), DAYS_KEPT, 24
        return load.reshape(shape), temperature.reshape(shape)

    def _weighted(self, values: np.ndarray, scales: np.ndarray) -> np.ndarray:
        total, months = np.empty((len(scales), len(self.years), DAYS_KEPT * 24)), self.warming.index.month - 1
        for month in range(12):
            total[months == month] = np.tensordot(scales[months == month], values[month, :, 1:], (1, 2))
        return total


def _replayed(normal_year_hours: pd.DataFrame, normal_year_warming: pd.DataFrame) -> ReplayedHours | None:
    if normal_year_hours.empty:
        return None
    components = normal_year_hours.columns[normal_year_hours.columns.str.endswith("_mw")]
    ordered = normal_year_hours.iloc[np.argsort(normal_year_hours["month"].dt.month.to_numpy(), kind="stable")]
    load, per_degree, temperature = (
        ordered[names].to_numpy().reshape(12, -1, DAYS_KEPT * 24 + 1, len(names))
        for names in (components, components + PER_DEGREE, ["temperature"])
    )
    years = ordered["month"].dt.year.to_numpy().reshape(temperature.shape)[0, :, 0, 0]
    return ReplayedHours(
        components, years, load, per_degree, temperature[..., 0], normal_year_warming.set_index("month")
    )


NormalYearHours = Annotated[ReplayedHours | None, MadeBy(_replayed)]
