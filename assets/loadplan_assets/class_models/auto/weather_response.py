"""Which degree days a class responds to, and how late its bills show them."""

from dataclasses import dataclass, replace

import numpy as np

from loadplan_assets.class_models.auto.draft import Draft, probabilities, rounded
from loadplan_assets.class_models.auto.sample import Sample
from loadplan_assets.class_models.class_history import ClassHistory
from loadplan_assets.libraries.station_weather.bases import USUAL_BASES_F
from loadplan_schemas.units import fahrenheit_per_degree, from_fahrenheit

BASES_F = np.array(USUAL_BASES_F)
USUAL_BASE_F = {"hdd": 58, "cdd": 63}
BASE_DEVIATION_F = 6
FEWEST_DEGREE_DAYS_F = 60
"""In a year. A base that is seldom crossed gives a slope that one odd month decides."""
BILLING_WEIGHTS = np.arange(10, 1, -1) / 10
LAG_PENALTY = 3.0
SCHEDULE_PREFERENCE = 10.0
"""In log likelihood, as is the penalty: a class must show plainly that the read schedule is not its own."""
TEMPERING = 1.5
"""Residuals are not quite independent, so the likelihood is surer than it should be."""
LEAST_SHARE = 0.12
LEAST_T = 1.5


@dataclass(frozen=True)
class Response:
    """`weight` is this month's share of a bill, or None for the study's own billing months."""

    weight: float | None
    degree_days: dict[str, str]
    """For `hdd` and `cdd`, where the class responds to them, a blend of neighbouring bases."""


@dataclass(frozen=True)
class WeatherChoices:
    """`columns` has, for `hdd` and `cdd`, an array by billing weight, base and month, in hundreds of °F days."""

    weights: list[float | None]
    bases: list[str]
    columns: dict[str, np.ndarray]
    log_prior: np.ndarray
    measures: dict[str, str]
    """The degree days that stand for `hdd` and `cdd`: themselves, or those with wind or humidity."""

    @classmethod
    def of(
        cls, history: ClassHistory, sample: Sample, equipment: dict[str, np.ndarray], **felt: str
    ) -> "WeatherChoices":
        """`equipment` multiplies each kind of degree day. A kind that it lacks is ruled out."""
        weights, preference = _billing_weights(history, sample)
        bases = [f"{round(from_fahrenheit(base, history.temperature_unit), 4):g}" for base in BASES_F]
        columns, priors, measures = {}, {}, {"hdd": "hdd", "cdd": "cdd"} | felt
        for kind, usual in USUAL_BASE_F.items():
            degrees = np.array(
                [[sample.term(_call(measures[kind], base, weight)) for base in bases] for weight in weights]
            )
            degrees *= fahrenheit_per_degree(history.temperature_unit)
            common = 12 * degrees[0].mean(axis=1) >= FEWEST_DEGREE_DAYS_F
            index = equipment[kind] / equipment[kind].mean() if kind in equipment else 0
            columns[kind] = degrees * common[:, None] * index / 100
            priors[kind] = -0.5 * ((BASES_F - usual) / BASE_DEVIATION_F) ** 2
        overlap = np.where(BASES_F[:, None] > BASES_F, -np.inf, 0)
        return cls(
            weights,
            bases,
            columns,
            preference[:, None, None] + priors["hdd"][:, None] + priors["cdd"] + overlap,
            measures,
        )

    def best(self, draft: Draft) -> Response:
        """Average the pairs of bases by their posterior probability, at the mean billing weight."""
        slopes, gains, squares = self._regressions(replace(draft, weather=()))
        misfit = np.log(np.maximum(squares, 1e-12))
        log_posterior = self.log_prior - draft.spare_months / 2 * misfit / TEMPERING
        lag = self._likeliest_lag(probabilities(log_posterior).sum(axis=(1, 2)))
        posterior, blends = probabilities(log_posterior[lag]), {}
        for kind, other_axis in (("hdd", 1), ("cdd", 0)):
            t_squared = (posterior * gains[kind][lag] / np.exp(misfit[lag])).sum() * draft.spare_months
            if t_squared > LEAST_T**2:
                blends[kind] = self._blend(kind, lag, (posterior * slopes[kind][lag]).sum(axis=other_axis))
        return Response(self.weights[lag], blends)

    def _regressions(self, draft: Draft) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray], np.ndarray]:
        """GLS with no slope below zero, for every billing weight and pair of bases.

        Gives the slopes, the sum of squares that each explains given the other, and the sum that is left.
        """
        heat, cool, ridge = self.columns["hdd"], self.columns["cdd"], 0.01
        weighted_heat = heat @ draft.precision
        hh = (weighted_heat * heat).sum(axis=2)[:, :, None] + ridge
        cc = (cool @ draft.precision * cool).sum(axis=2)[:, None, :] + ridge
        hc = weighted_heat @ cool.transpose(0, 2, 1)
        hy, cy = (heat @ draft.scores)[:, :, None], (cool @ draft.scores)[:, None, :]
        determinant = hh * cc - hc**2
        h, c = (hy * cc - cy * hc) / determinant, (cy * hh - hy * hc) / determinant
        h, c = np.where(c < 0, hy / hh, h).clip(0), np.where(h < 0, cy / cc, c).clip(0)
        gains = {"hdd": h**2 * determinant / cc, "cdd": c**2 * determinant / hh}
        return {"hdd": h, "cdd": c}, gains, draft.target @ draft.scores - h * hy - c * cy

    def _likeliest_lag(self, posterior: np.ndarray) -> int:
        """The study's own billing months come last, and are not averaged with the blends."""
        if self.weights[-1] is None and posterior[-1] > 0.5:
            return len(self.weights) - 1
        return round(np.average(np.arange(len(BILLING_WEIGHTS)), weights=posterior[: len(BILLING_WEIGHTS)]))

    def _blend(self, kind: str, lag: int, slopes: np.ndarray) -> str:
        """A base is kept for its share of the load, so that a rare one with a steep slope is not."""
        load = slopes * self.columns[kind][lag].sum(axis=1)
        kept = np.flatnonzero(load >= min(LEAST_SHARE * load.sum(), load.max()))
        calls = [_call(self.measures[kind], self.bases[base], self.weights[lag]) for base in kept]
        shares = slopes[kept] / slopes[kept].sum()
        parts = [f"{rounded(share):g} * {call}" for share, call in zip(shares, calls, strict=True)]
        return calls[0] if len(calls) == 1 else f"({' + '.join(parts)})"


def _call(kind: str, base: str, weight: float | None) -> str:
    return f"{kind}({base})" if weight is None else f"{kind}({base}, {weight:g})"


def _billing_weights(history: ClassHistory, sample: Sample) -> tuple[list[float | None], np.ndarray]:
    """The billing months to try, and the log prior of each."""
    if history.billing_is_settled:
        return [None], np.zeros(1)
    blends, preference = BILLING_WEIGHTS.tolist(), -LAG_PENALTY * (1 - BILLING_WEIGHTS)
    if _has_schedule(sample):
        return [*blends, None], np.append(preference, SCHEDULE_PREFERENCE)
    return blends, preference


def _has_schedule(sample: Sample) -> bool:
    """Without one, billing days are a fixed blend of this month's days and the last's."""
    calendar = np.column_stack([sample.term("days(1)"), sample.term("days(0)")])
    billed = sample.term("days")
    return bool(np.abs(billed - calendar @ np.linalg.lstsq(calendar, billed)[0]).max() > 1e-3)
