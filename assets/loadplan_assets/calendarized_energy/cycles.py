"""Bills spread over the calendar months that their cycles cover, by degree days."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.station_weather.bases import COOLING_BASE_F, HEATING_BASE_F
from loadplan_schemas.units import TemperatureUnit, from_fahrenheit

USES = ("base_mwh", "heating_mwh", "cooling_mwh")
LAGS = (-1, 0, 1, 2)
"""How many months before its billing month a day of use may fall."""


def weighted_coverage(months: pd.DatetimeIndex, prior_share: float) -> np.ndarray:
    """With no schedule, every use is billed in the same two shares. The axes are use, billing month and lag."""
    return np.broadcast_to([0, 1 - prior_share, prior_share, 0], (len(USES), len(months), len(LAGS)))


def cycle_coverage(
    months: pd.DatetimeIndex, periods: pd.DataFrame, tavg: pd.Series, unit: TemperatureUnit
) -> np.ndarray:
    """The share of a calendar month's days, heating degrees and cooling degrees that each month's cycles bill."""
    edges = pd.date_range(months[0] - pd.DateOffset(months=2), periods=len(months) + 4, freq="MS", unit="ns")
    dates = pd.date_range(edges[0], edges[-1], inclusive="left", unit="ns")
    mean = tavg.reindex(dates).ffill().bfill().to_numpy()
    heating, cooling = from_fahrenheit(HEATING_BASE_F, unit) - mean, mean - from_fahrenheit(COOLING_BASE_F, unit)
    # A trace of a degree each day spreads a month that has none evenly.
    daily = np.maximum([np.ones(len(dates)), heating, cooling], 1e-6)
    running = np.concatenate([np.zeros((len(USES), 1)), daily.cumsum(axis=1)], axis=1)
    periods = periods[periods["month"].isin(months)]
    billed, edge = months.get_indexer(periods["month"]), dates.searchsorted(edges)
    start, end = dates.searchsorted(periods["start"]), dates.searchsorted(periods["end"], side="right")
    coverage = np.zeros((len(USES), len(months), len(LAGS)))
    for place, lag in enumerate(LAGS):
        first, after = edge[billed + 2 - lag], edge[billed + 3 - lag]
        inside = running[:, end.clip(first, after)] - running[:, start.clip(first, after)]
        for use, shares in enumerate(inside / (running[:, after] - running[:, first])):
            coverage[use, :, place] = np.bincount(billed, shares, len(months))
    return coverage / np.bincount(billed, minlength=len(months)).clip(1)[:, None]


def _shifted(values: np.ndarray, lag: int) -> np.ndarray:
    """Each month's row from `lag` months before. Past either end, the nearest year's same month stands in."""
    rows = np.arange(len(values)) - lag
    rows = np.where(rows < 0, rows + 12, np.where(rows >= len(values), rows - 12, rows))
    return values[rows.clip(0, len(values) - 1)]


def split_bills(billed: np.ndarray, uses: np.ndarray, coverage: np.ndarray) -> dict[int, np.ndarray]:
    """The part of each month's bills that was used `lag` months before. `uses` has the axes use, month and class."""
    weights = {
        lag: sum(_shifted(use.clip(0), lag) * covered[:, [place]] for use, covered in zip(uses, coverage, strict=True))
        + 1e-12 * coverage[0][:, [place]]
        for place, lag in enumerate(LAGS)
    }
    total = sum(weights.values())
    return {lag: billed * weight / total for lag, weight in weights.items()}


def calendar_of(parts: dict[int, np.ndarray]) -> np.ndarray:
    """A month's use is its part of its own bills, and of those around it."""
    return np.sum([_shifted(part, -lag) for lag, part in parts.items()], axis=0)


def unbilled_of(parts: dict[int, np.ndarray]) -> np.ndarray:
    """What later bills hold of the use up to each month's end, less what is billed before it is used."""
    return _shifted(parts[1] + parts[2], -1) + _shifted(parts[2], -2) - parts[-1]
