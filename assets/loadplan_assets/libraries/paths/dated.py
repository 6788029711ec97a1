"""From `{ year = value }` paths and dates in `study.toml` to a value for each month."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from loadplan_assets.libraries.paths.monthly import month_serials
from loadplan_schemas.settings.layer_kinds import DatedLayer


def place_of(kind: str, name: str) -> str:
    """Where a layer is written in `study.toml`."""
    return f"layers.{kind}" if name == kind else f"layers.{kind}.{name}"


def in_service(dated: DatedLayer, months: pd.DatetimeIndex) -> np.ndarray:
    return (months >= pd.Timestamp(dated.start or months[0])) & (months <= pd.Timestamp(dated.end or months[-1]))


def year_ends(path: Mapping[int, float]) -> pd.Series:
    """A path of stocks, by the number of each year's December."""
    return pd.Series({year * 12 + 11: value for year, value in sorted(path.items())}, dtype=float)


def yearly(path: float | Mapping[int, float], years: np.ndarray | pd.Index) -> np.ndarray:
    """A path of yearly amounts: nothing before its first year, straight between its years and flat after the last."""
    if not isinstance(path, Mapping):
        return np.full(len(years), float(path))
    known = sorted(path)
    return np.interp(years, known, [path[year] for year in known], left=0)


def phased_in(path: float | Mapping[int, float], months: pd.DatetimeIndex) -> np.ndarray:
    """The same for each forecast month, but rising straight from nothing in the year before the forecast."""
    if isinstance(path, Mapping) and min(path) >= months[0].year:
        path = {months[0].year - 1: 0.0, **path}
    return yearly(path, months.year)


def in_history(path: float | Mapping[int, float], months: pd.DatetimeIndex) -> float:
    """A path's mean over the last twelve months of sales, which is already in the models."""
    years = (month_serials(months[0]) - np.arange(1, 13)) // 12
    return float(yearly(path, years).mean()) if isinstance(path, Mapping) else 0.0


def added_stock(path: Mapping[int, float], months: pd.DatetimeIndex) -> tuple[np.ndarray, float]:
    """The stock in each forecast month beyond that at the origin, and the stock at the origin."""
    origin = int(month_serials(months[0])) - 1
    points = year_ends(path)
    if points.index[0] > origin:
        points = pd.concat([pd.Series({origin: 0.0}), points])
    at_origin = float(np.interp(origin, points.index, points))
    return np.interp(month_serials(months), points.index, points) - at_origin, at_origin
