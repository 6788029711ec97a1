"""The size of model errors, measured on weather-normalized history: monthly noise about a level that drifts."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from loadplan_assets.libraries.classes.names import sector_of

RECENT_MONTHS = 132
# A short or quiet history says little about the next recession, so each estimate is blended with a general figure.
SYSTEM_DRIFT = 0.016
RESIDENTIAL_DRIFT = 0.012
CLASS_DRIFT = 0.025
USUAL_NOISE = 0.025
USUAL_CORRELATION = 0.2
USUAL_PERSISTENCE = 0.5
USUAL_YEARS = 4
# How many years of history one year's own estimate for a calendar month must outweigh.
SEASONAL_YEARS = 6
# A reclassification or a billing fault counts as an error of this many typical ones, and no more.
LARGEST_ERROR = 4.0
MEDIAN_TO_SD = 1.4826
# Growth is known as well as the mean of this many years' changes, and an error in it lasts about as long.
TREND_YEARS = 5
# The ratio of load to sales strays no further than a random walk does in this many years.
RATIO_YEARS = 5


@dataclass(frozen=True)
class Errors:
    """Relative errors of several series. `noise` is by series and month of the year, `drift` by series."""

    noise: np.ndarray
    drift: np.ndarray
    noise_correlation: np.ndarray
    drift_correlation: np.ndarray


def measured_errors(normalized: pd.DataFrame, usual_drift: float | np.ndarray) -> Errors:
    """From a column a series, by month. Changes on the year before need no seasonal model."""
    logs = np.log(normalized.where(normalized > 0).asfreq("MS").tail(RECENT_MONTHS))
    change = logs.diff(12)
    level_change = change.rolling(12, center=True, min_periods=9).mean()
    # A change holds two months' errors, and its twelve-month mean takes away a twelfth of their variance.
    noise = limited((change - level_change) * np.sqrt(12 / 11 / 2))
    drift = limited(level_change - level_change.median())
    # A forecast also errs in each month's usual level, which it has from only a few years.
    years = (logs.count().to_numpy()[:, None] / 12).clip(1, TREND_YEARS)
    return Errors(
        seasonal_sd(noise, blended_sd(noise, USUAL_NOISE, usual_years=1)) * np.sqrt(1 + 1 / years),
        np.maximum(blended_sd(drift, usual_drift, USUAL_YEARS).to_numpy(), usual_drift),
        blended_correlation(noise),
        blended_correlation(drift),
    )


def usual_drifts(classes: pd.Index) -> np.ndarray:
    """Homes are many and alike, so they stray less than classes that one closure can move. A lone class is a system."""
    other = CLASS_DRIFT if len(classes) > 1 else SYSTEM_DRIFT
    return np.array([RESIDENTIAL_DRIFT if sector_of(name) == "residential" else other for _, name in classes])


def limited(errors: pd.DataFrame) -> pd.DataFrame:
    limit = LARGEST_ERROR * MEDIAN_TO_SD * errors.abs().median()
    return errors.clip(-limit, limit, axis=1)


def blended_sd(errors: pd.DataFrame, usual: float | np.ndarray, usual_years: float) -> pd.Series:
    usual_months = 12 * usual_years
    return np.sqrt(((errors**2).sum() + usual_months * usual**2) / (errors.count() + usual_months))


def seasonal_sd(errors: pd.DataFrame, overall: pd.Series) -> np.ndarray:
    """Each calendar month's own deviation, drawn towards that of all months."""
    squares = (errors**2).groupby(errors.index.month)
    total, count = (part.reindex(range(1, 13), fill_value=0) for part in (squares.sum(), squares.count()))
    return np.sqrt((total + SEASONAL_YEARS * overall**2) / (count + SEASONAL_YEARS)).to_numpy().T


def blended_correlation(errors: pd.DataFrame) -> np.ndarray:
    """Missing months count as no error, which keeps the matrix positive definite."""
    standard = (errors / np.sqrt((errors**2).mean())).fillna(0.0).to_numpy()
    usual = USUAL_CORRELATION + (1 - USUAL_CORRELATION) * np.eye(errors.shape[1])
    products = standard.T @ standard + 12 * USUAL_YEARS * usual
    scale = np.sqrt(np.diag(products))
    return products / np.outer(scale, scale)


def persistence(ratios: pd.Series, noise: np.ndarray) -> float:
    """The share of the noise's variance that neighbouring months have in common, from actuals over a model's values.

    Only the rest can make one month of a season top the others. A change in a yearly change holds four such errors.
    """
    changes = np.log(ratios.where(ratios > 0).asfreq("MS").tail(RECENT_MONTHS)).diff(12).diff().dropna()
    if len(changes) < 12 or not noise.any():
        return USUAL_PERSISTENCE
    return float(np.clip(1 - (MEDIAN_TO_SD * changes.abs().median() / 2) ** 2 / (noise**2).mean(), 0, 1))


def years_ahead(months_ahead: np.ndarray) -> np.ndarray:
    """Time runs from the middle of the last year of history, which is where the level is known."""
    return (months_ahead + 5.5) / 12


def drift_growth(months_ahead: np.ndarray) -> np.ndarray:
    """The drift so many months ahead, in years' worth: one in the starting level, a random walk, and a fading trend."""
    years = years_ahead(months_ahead)
    from_growth = 2 * (years + TREND_YEARS * np.expm1(-years / TREND_YEARS))
    return np.sqrt(1 + years + from_growth)


def ratio_growth(months_ahead: np.ndarray) -> np.ndarray:
    """The same for the ratio of load to sales: a random walk at first, and then bounded."""
    return np.sqrt(-RATIO_YEARS * np.expm1(-years_ahead(months_ahead) / RATIO_YEARS))
