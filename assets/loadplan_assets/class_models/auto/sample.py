"""The months that a model is chosen on."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from loadplan_assets.libraries.regression.error_process import wander_covariance
from loadplan_assets.libraries.regression.terms import evaluate
from loadplan_assets.libraries.regression.variables import Variables, month_numbers, month_text, on_months
from loadplan_schemas.settings.term_syntax import parse

LONGEST_MONTHS = 180
GROSS_ERROR = 4.0
"""A month this many times above or below what its season and its neighbours suggest is no reading at all."""
MOST_GROSS_ERRORS = 0.15


@dataclass(frozen=True)
class Sample:
    """Some of a series' months, which need not be consecutive."""

    months: np.ndarray
    values: np.ndarray
    variables: Variables
    _terms: dict[str, np.ndarray] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(cls, series: pd.Series, variables: Variables) -> "Sample":
        """The last fifteen years, from the first month with anything in it."""
        months, values = month_numbers(series.index), series.to_numpy(float)
        started = np.logical_or.accumulate(values > 0) | ~(values > 0).any()
        return cls(months, values, variables).where(started & (months > months[-1] - LONGEST_MONTHS))

    def __len__(self) -> int:
        return len(self.months)

    def where(self, kept: np.ndarray) -> Self:
        return replace(self, months=self.months[kept], values=self.values[kept])

    def term(self, text: str) -> np.ndarray:
        if text not in self._terms:
            with np.errstate(all="ignore"):
                self._terms[text] = evaluate(parse(text), self.variables)[self.months - self.variables.months[0]]
        return self._terms[text]

    @cached_property
    def unit_covariances(self) -> np.ndarray:
        """Of the three walks, of each month's own effect and of two waves a year, each with a variance of 1."""
        elapsed, apart = self.months - self.months[0], np.arange(12)
        patterns = np.array([apart == 0, np.cos(np.pi * apart / 6) + np.cos(np.pi * apart / 3)])
        walks = [wander_covariance(elapsed, elapsed, *unit) for unit in np.eye(3)]
        return np.array([*walks, *patterns[:, np.subtract.outer(elapsed, elapsed) % 12]])

    def has(self, *names: str) -> bool:
        """Whether each variable is above zero in every month."""
        return all(name in self.variables.series and (self.term(name) > 0).all() for name in names)

    def first_of(self, *names: str) -> str:
        return next((name for name in names if self.has(name)), "")

    def monthly_medians(self) -> np.ndarray:
        """From January to December; NaN for a month that the sample lacks."""
        by_month = (self.values[self.months % 12 == month] for month in range(12))
        return np.array([np.median(values) if len(values) else np.nan for values in by_month])

    def yearly_growth(self, values: np.ndarray) -> float:
        """The median change in the logarithm over twelve months, which a step or a spike leaves alone."""
        _, later, earlier = np.intersect1d(self.months, self.months + 12, return_indices=True)
        return float(np.median(np.log(values[later] / values[earlier]))) if len(later) else 0.0


def values_in(series: pd.Series, months: np.ndarray) -> np.ndarray:
    """NaN where the series has none."""
    laid = on_months(series.to_numpy(float), month_numbers(series.index), np.arange(months.min(), months.max() + 1))
    return np.asarray(laid[months - months.min()])


def idle_months(sample: Sample) -> np.ndarray:
    """Which calendar months have had nothing in any of their last five years, as irrigation has in winter."""
    recent = (sample.values[sample.months % 12 == month][-5:] for month in range(12))
    return np.array([len(values) > 1 and (values <= 0).all() for values in recent])


def is_lumpy(sample: Sample) -> bool:
    """Whether it often has nothing, as standby service does. No month of such a class is odd."""
    return bool((sample.values <= 0).mean() > MOST_GROSS_ERRORS)


def gross_errors(sample: Sample) -> np.ndarray:
    """Months that are far from any plausible value. Where many are, that is the class's nature, and none is."""
    usual = sample.monthly_medians()[sample.months % 12]
    sizeable = usual > 0.1 * np.nanmean(usual)
    ratio = np.divide(sample.values, usual, out=np.ones(len(sample)), where=sizeable & (usual > 0))
    nearby = np.median(np.lib.stride_tricks.sliding_window_view(np.pad(ratio, 3, "reflect"), 7), axis=1)
    wrong = sizeable & ((ratio <= nearby.clip(0) / GROSS_ERROR) | (ratio > nearby * GROSS_ERROR))
    return np.asarray(wrong & (wrong.mean() <= MOST_GROSS_ERRORS and not is_lumpy(sample)))


def periods(months: np.ndarray) -> list[str]:
    """Sorted months as `study.toml` writes them, with a run as "2020-04..2020-06"."""
    runs = np.split(months, np.flatnonzero(np.diff(months) > 1) + 1) if len(months) else []
    return ["..".join(map(month_text, np.unique(run[[0, -1]]))) for run in runs]
