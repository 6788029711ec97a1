"""A fitted model's own error in the months that it forecasts."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.regression import FittedModel

DEVIATIONS = ["deviation_mwh", "year_deviation_mwh"]


def deviations(model: FittedModel, variables: pd.DataFrame, months: pd.DatetimeIndex) -> pd.DataFrame:
    """The standard deviation of each month, and of the sum of its year. `variables` end with the `months`."""
    covariance = model.error_covariance(variables)[-len(months) :, -len(months) :]
    year = (months.year - months.year[0]).to_numpy()
    of_year = np.bincount(year, (covariance * np.equal.outer(year, year)).sum(axis=1))[year]
    return pd.DataFrame(np.sqrt(np.c_[covariance.diagonal(), of_year].clip(0)), months, DEVIATIONS)


def noise_and_drift(own: np.ndarray, months: pd.DatetimeIndex) -> np.ndarray:
    """An error that is new each month and one that lasts the year, which together give both columns of deviations."""
    of_month, of_year = own.T
    year = (months.year - months.year[0]).to_numpy()
    independent, shared = np.bincount(year, of_month**2)[year], np.bincount(year, of_month)[year] ** 2
    lasting = ((of_year**2 - independent) / np.maximum(shared - independent, 1e-12)).clip(0, 1)
    return of_month * np.sqrt([1 - lasting, lasting])
