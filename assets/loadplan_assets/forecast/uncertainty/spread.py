"""From a forecast's sources of error to its standard deviation and its quantiles."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

from loadplan_schemas.settings.uncertainty import UncertaintySettings

LIMITS_95 = (0.025, 0.975)

Series = tuple[str, str, str]
"""A measure, a company and a class."""


@dataclass(frozen=True)
class Outlook:
    """One series in each period, and its errors in the same unit.

    `noise` is the deviation of an error that is new each month, and `drift` of one that lasts.
    `weather` has a row for each weather year: that year's departure from the forecast.
    """

    forecast: np.ndarray
    noise: np.ndarray
    drift: np.ndarray
    weather: np.ndarray

    @property
    def model_sd(self) -> np.ndarray:
        return np.hypot(self.noise, self.drift)

    @property
    def weather_sd(self) -> np.ndarray:
        return self.weather.std(axis=0, ddof=min(1, len(self.weather) - 1))

    @property
    def sd(self) -> np.ndarray:
        return np.hypot(self.model_sd, self.weather_sd)

    def summed(self, periods: np.ndarray) -> "Outlook":
        """Over longer periods, given as a row of month positions for each."""
        return Outlook(
            self.forecast[periods].sum(axis=-1),
            np.sqrt((self.noise[periods] ** 2).sum(axis=-1)),
            self.drift[periods].sum(axis=-1),
            self.weather[:, periods].sum(axis=-1),
        )

    def with_risk(self, risk: str) -> "Outlook":
        """Without the errors that a 1-in-N peak leaves out."""
        return replace(self, noise=self.noise * (risk != "weather"), drift=self.drift * (risk == "total"))


def total(parts: Sequence[Outlook], noise_correlation: np.ndarray, drift_correlation: np.ndarray) -> Outlook:
    """The sum of several classes. They share each weather year."""

    def sd_of_sum(deviations: list[np.ndarray], correlation: np.ndarray) -> np.ndarray:
        stacked = np.array(deviations)
        return np.sqrt((stacked * (correlation @ stacked)).sum(axis=0))

    return Outlook(
        np.sum([part.forecast for part in parts], axis=0),
        sd_of_sum([part.noise for part in parts], noise_correlation),
        sd_of_sum([part.drift for part in parts], drift_correlation),
        np.sum([part.weather for part in parts], axis=0),
    )


def normal_quantiles(mean: np.ndarray, sd: np.ndarray, probabilities: Sequence[float]) -> np.ndarray:
    """mean + z × sd, a row for each probability."""
    return mean + np.multiply.outer([NormalDist().inv_cdf(probability) for probability in probabilities], sd)


def simulated(outlook: Outlook, periods: np.ndarray, uncertainty: UncertaintySettings) -> np.ndarray:
    """Outcomes by period, month of the period and draw.

    A draw is one weather year, one drift and new noise each month. Every period takes the same random numbers, so
    that results do not jitter from year to year, and each number is paired with its opposite.
    """
    half = np.random.default_rng(uncertainty.seed).standard_normal((periods.shape[1] + 1, uncertainty.draws // 2))
    normals = np.hstack([half, -half])
    weather_years = np.tile(np.arange(half.shape[1]) % len(outlook.weather), 2)
    forecast, noise, drift = (part[periods, None] for part in (outlook.forecast, outlook.noise, outlook.drift))
    outcomes = (forecast + outlook.weather.T[periods])[..., weather_years] + noise * normals[1:]
    if drift.any():
        # Drift compounds, so it is lognormal, and cannot take load below zero.
        size = np.maximum(np.abs(forecast), drift) + np.finfo(float).tiny
        outcomes += size * np.expm1(drift / size * normals[0])
    return outcomes


def quantiles(outlook: Outlook, probabilities: Sequence[float], uncertainty: UncertaintySettings) -> np.ndarray:
    """A row for each probability."""
    if uncertainty.method == "normal":
        return normal_quantiles(outlook.forecast, outlook.sd, probabilities)
    outcomes = simulated(outlook, np.arange(len(outlook.forecast))[:, None], uncertainty)
    return np.quantile(outcomes[:, 0], probabilities, axis=-1)


def highest_quantiles(
    outlook: Outlook, periods: np.ndarray, probabilities: Sequence[float], uncertainty: UncertaintySettings
) -> tuple[np.ndarray, np.ndarray]:
    """The quantiles of each period's highest month, a row for each probability, and its standard deviation."""
    normal = uncertainty.method == "normal"
    highest = simulated(outlook.with_risk("short_run") if normal else outlook, periods, uncertainty).max(axis=1)
    if not normal:
        return np.quantile(highest, probabilities, axis=-1), highest.std(axis=-1)
    sd = np.hypot(highest.std(axis=-1), outlook.drift[periods].max(axis=-1))
    return normal_quantiles(highest.mean(axis=-1), sd, probabilities), sd
