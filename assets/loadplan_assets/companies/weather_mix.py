"""The blend of its own and its neighbours' weather that fits a company's load best.

One station also records what is local to it. A model of the summed load averages that away over all the stations, so a
company needs the same chance.
"""

import numpy as np
import pandas as pd

HOLDOUT_DAYS, LEAST_GAIN = 14, 0.01
FEWEST_DAYS = 300
KNOTS = np.linspace(0.1, 0.9, 5)
YESTERDAY = 0.25
"""The day before's part in the temperature that load answers to."""
PULL = 0.1
"""Moving all the weight to another place costs this share of the squared error, so like places share it."""
PASSES = 3
LEAST_WEIGHT = 0.03


def best_mix(load: pd.Series, temperature: pd.DataFrame, own: pd.Series) -> pd.Series:
    """Weights on the places in `temperature`; `own` unless others lower the error on withheld fortnights.

    Both `load` and `temperature` are daily means.
    """
    places = temperature.asfreq("D")
    places = ((1 - YESTERDAY) * places + YESTERDAY * places.shift()).reindex(load.index)
    places = places.loc[:, (places.notna().mean() > 0.9) | (own > 0)].dropna()
    if len(places) < FEWEST_DAYS or places.shape[1] < 2:
        return own
    days, start = pd.DatetimeIndex(places.index), own[places.columns].to_numpy()
    known = _calendar(days), places.to_numpy(), load[days].to_numpy()
    withheld = np.arange(len(days)) // HOLDOUT_DAYS % 3 == 1
    tried = _fitted_weights(known[0][~withheld], known[1][~withheld], known[2][~withheld], start)
    if _holdout_error(*known, tried, withheld) >= (1 - LEAST_GAIN) * _holdout_error(*known, start, withheld):
        return own
    weights = pd.Series(_fitted_weights(*known, start), places.columns).round(2)
    return weights[weights >= LEAST_WEIGHT] / weights[weights >= LEAST_WEIGHT].sum()


def _calendar(days: pd.DatetimeIndex) -> np.ndarray:
    years = (days - days[0]).days.to_numpy() / 365.25
    angles = np.outer(2 * np.pi * years, [1, 2])
    return np.column_stack([np.eye(7)[days.day_of_week], years, np.sin(angles), np.cos(angles)])


def _design(calendar: np.ndarray, temperature: np.ndarray) -> np.ndarray:
    """A linear spline in temperature comes first."""
    knots = np.r_[temperature.min() - 1, np.quantile(temperature, KNOTS)]
    return np.column_stack([np.maximum(temperature[:, None] - knots, 0), calendar])


def _holdout_error(
    calendar: np.ndarray, places: np.ndarray, load: np.ndarray, weights: np.ndarray, withheld: np.ndarray
) -> float:
    design = _design(calendar, places @ weights)
    return float(np.abs(load - design @ np.linalg.lstsq(design[~withheld], load[~withheld])[0])[withheld].mean())


def _fitted_weights(calendar: np.ndarray, places: np.ndarray, load: np.ndarray, start: np.ndarray) -> np.ndarray:
    """Gauss-Newton: along the spline's slope, load is linear in the weights, which are held at 0 or more."""
    from scipy.optimize import nnls

    weights, spline = start, slice(len(KNOTS) + 1)
    for _ in range(PASSES):
        design = _design(calendar, places @ weights)
        coefficients = np.linalg.lstsq(design, load)[0]
        error, slope = load - design @ coefficients, (design[:, spline] > 0) @ coefficients[spline]
        effects = slope[:, None] * (places - (places @ weights)[:, None])
        effects -= design @ np.linalg.lstsq(design, effects)[0]
        size = np.linalg.norm(error) or 1
        # The last row holds their sum at 1.
        rows = np.vstack([effects / size, np.sqrt(PULL / 2) * np.eye(len(start)), np.full(len(start), 100)])
        weights = nnls(rows, np.r_[error / size, np.sqrt(PULL / 2) * start, 100])[0]
    return weights / weights.sum()
