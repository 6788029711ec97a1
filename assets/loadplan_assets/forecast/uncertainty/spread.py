"""From a forecast's sources of error to its standard deviation and its quantiles."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

from loadplan_schemas.settings.uncertainty import UncertaintySettings

LIMITS_95 = (0.025, 0.975)
MIXTURE_POINTS = 100
HALVINGS = 14

Series = tuple[str, str, str]
"""A measure, a company and a class."""


@dataclass(frozen=True)
class Outlook:
    """One series in each period, and its errors in the same unit.

    `noise` is the deviation of an error that is new each month, and `drift` of one that lasts.
    `weather` has a row for each weather year: that year's departure from the forecast. `projects` has one for
    each equally likely outcome of the doubtful projects, or a row of zeros where there are none.
    """

    forecast: np.ndarray
    noise: np.ndarray
    drift: np.ndarray
    weather: np.ndarray
    projects: np.ndarray
    persistence: float = 0.0
    """The share of the noise's variance that a season's months have in common."""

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
            self.projects[:, periods].sum(axis=-1),
        )

    def with_risk(self, risk: str) -> "Outlook":
        """Without the errors that a 1-in-N peak leaves out."""
        if risk == "total":
            return self
        return replace(
            self, noise=self.noise * (risk != "weather"), drift=0 * self.drift, projects=0 * self.drift[None]
        )

    def no_surer_than(self, noise: np.ndarray, drift: np.ndarray) -> "Outlook":
        return replace(self, noise=np.maximum(self.noise, noise), drift=np.maximum(self.drift, drift))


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
        np.asarray(sum(part.projects for part in parts)),
    )


def normal_quantiles(
    mean: np.ndarray, sd: np.ndarray, projects: np.ndarray, probabilities: Sequence[float]
) -> np.ndarray:
    """mean + z × sd, a row for each probability. Projects come whole or not at all, so each outcome has its curve."""
    plain = mean + np.multiply.outer([NormalDist().inv_cdf(probability) for probability in probabilities], sd)
    if not projects.any():
        return plain
    from scipy.special import ndtr

    outcomes = np.array([rows.mean(axis=0) for rows in np.array_split(np.sort(projects, axis=0), MIXTURE_POINTS)])
    low, high = plain + outcomes[0], plain + outcomes[-1]
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        below = ndtr((middle[:, None] - mean - outcomes) / np.maximum(sd, 1e-9)).mean(axis=1)
        too_low = below < np.array(probabilities)[:, None]
        low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
    return (low + high) / 2


def simulated(outlook: Outlook, periods: np.ndarray, uncertainty: UncertaintySettings) -> np.ndarray:
    """Outcomes by period, month of the period and draw.

    A draw is one weather year, drift and set of projects, with new noise each month. A month of the year always
    takes the same random numbers, so that results do not jitter from year to year, and a year's peak agrees with its
    season's. Each number is paired with its opposite.
    """
    half = np.random.default_rng(uncertainty.seed).standard_normal((2 + 12, uncertainty.draws // 2))
    normals = np.hstack([half, -half])
    weather_years = np.tile(np.arange(half.shape[1]) % len(outlook.weather), 2)
    forecast, noise, drift = (part[periods, None] for part in (outlook.forecast, outlook.noise, outlook.drift))
    own = normals[1 + periods[:1] % 12]
    shocks = np.sqrt(outlook.persistence) * normals[-1] + np.sqrt(1 - outlook.persistence) * own
    outcomes = (forecast + outlook.weather.T[periods])[..., weather_years] + noise * shocks
    if outlook.projects.any():
        outcomes += outlook.projects.T[periods][..., np.arange(normals.shape[1]) // 2 % len(outlook.projects)]
    if drift.any():
        # Drift compounds, so it is lognormal, and cannot take load below zero.
        size = np.maximum(np.abs(forecast), drift) + np.finfo(float).tiny
        outcomes += size * np.expm1(drift / size * normals[0])
    return outcomes


def quantiles(outlook: Outlook, probabilities: Sequence[float], uncertainty: UncertaintySettings) -> np.ndarray:
    """A row for each probability."""
    if uncertainty.method == "normal":
        return normal_quantiles(outlook.forecast, outlook.sd, outlook.projects, probabilities)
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
    projects = outlook.projects[:, highest_month(outlook, periods)]
    sd = np.hypot(highest.std(axis=-1), outlook.drift[periods].max(axis=-1))
    limits = normal_quantiles(highest.mean(axis=-1), sd, projects, probabilities)
    # A few severe years pull the mean up, and half of the years must still top the 1-in-2.
    limits[np.equal(probabilities, 0.5)] += np.median(highest, axis=-1) - highest.mean(axis=-1)
    return limits, np.hypot(sd, projects.std(axis=0))


def highest_month(outlook: Outlook, periods: np.ndarray) -> np.ndarray:
    return periods[np.arange(len(periods)), outlook.forecast[periods].argmax(axis=1)]
