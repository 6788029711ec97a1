"""The yearly changes, summed over the last ten years of history and each decade ahead."""

from itertools import pairwise

import numpy as np

from loadplan_assets.libraries.class_simulation.actuals import Actuals
from loadplan_assets.libraries.class_simulation.roster import ClassKey
from loadplan_assets.libraries.class_simulation.simulation import ClassModels, Simulation

DECADE = 10


def turning_years(actuals: Actuals) -> list[int]:
    """The whole years at which periods begin and end."""
    sold = np.any([np.isfinite(series["sales"]) for series in actuals.series.values()], axis=0)
    first, base = -(-actuals.months[sold][0] // 12) + 1970, last_whole_year(actuals.origin)
    last = last_whole_year(actuals.months[-1])
    return sorted({year for year in (max(first, base - DECADE), *range(base, last, DECADE), last) if year >= first})


def last_whole_year(month: int) -> int:
    return int(month + 1) // 12 - 1 + 1970


def _has_started(actuals: Actuals, key: ClassKey) -> np.ndarray:
    return np.logical_or.accumulate(np.isfinite(actuals.series[key]["sales"]))


def class_changes(changes: dict[str, np.ndarray], models: ClassModels, key: ClassKey) -> dict[str, np.ndarray]:
    """A class's part of its group's changes, by its share a year before."""
    share = np.r_[np.zeros(12), (models.share(key, "sales") * _has_started(models.actuals, key))[:-12]]
    return {cause: values * share for cause, values in changes.items()}


def net_and_layers(
    billed: Simulation, key: ClassKey, forecast: np.ndarray, alignment: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """A class's net sales through history and the `forecast`, and the part of them that is layers."""
    actuals = billed.models.actuals
    sold, gross = actuals.series[key], np.nan_to_num(billed.of_class(key, "sales"))
    past = np.where(np.isfinite(sold["reported"]), sold["reported"], gross * _has_started(actuals, key))
    layers = np.where(actuals.ahead, forecast - gross * alignment, np.nan_to_num(sold["reported"] - sold["sales"]))
    return np.where(actuals.ahead, forecast, past), layers


def bridges(
    actuals: Actuals, changes: dict[str, np.ndarray], net: np.ndarray, layers: np.ndarray, departure: np.ndarray
) -> list[dict[str, float | str]]:
    """One class's rows. `departure` is what history's weather added to its sales, against normal; 0 ahead."""
    years, rows = actuals.months // 12 + 1970, []
    weather = np.where(actuals.ahead, -np.roll(departure, 12), changes["weather"])
    parts = changes | {"weather": weather, "weather_trend": changes["weather"] - weather}
    parts["layers"] = layers - np.roll(layers, 12)
    for first, last in pairwise(turning_years(actuals)):
        within = (years > first) & (years <= last)
        start, end = (net[years == year].sum() for year in (first, last))
        sums = {f"{cause}_mwh": values[within].sum() for cause, values in parts.items()}
        period = "history" if last <= last_whole_year(actuals.origin) else "forecast"
        ends = {"start_mwh": start, "other_mwh": end - start - sum(sums.values()), "end_mwh": end}
        rows.append({"period": period, "from_year": first, "to_year": last, **sums, **ends})
    return rows
