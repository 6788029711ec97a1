"""Whether a class answers to wind or humidity, as judged on years that are held out."""

from collections.abc import Callable

import numpy as np

from loadplan_assets.class_models.auto.draft import Draft
from loadplan_assets.class_models.auto.sample import Sample
from loadplan_assets.class_models.auto.weather_response import WeatherChoices
from loadplan_assets.libraries.station_weather.bases import FELT

LEAST_GAIN = 0.03
"""The share of the holdout's squared error that wind or humidity must take away."""


def with_felt_weather(
    choices: WeatherChoices,
    choices_with: Callable[..., WeatherChoices],
    fitted_on: Callable[[WeatherChoices], tuple[Draft, list[str]]],
    sample: Sample,
) -> WeatherChoices:
    """Wind-adjusted heating, then the temperature-humidity index, each where it does better than the plain measure."""
    for measure in (measure for measure in FELT if any(name.startswith(measure) for name in sample.variables.series)):
        trial = choices_with(**choices.measures | {measure.partition("_")[0]: measure})
        if holdout_error(fitted_on(trial)[0]) < (1 - LEAST_GAIN) * holdout_error(fitted_on(choices)[0]):
            choices = trial
    return choices


def holdout_error(draft: Draft) -> float:
    """The squared error of each year's months as the other years predict them, apart from the year's level."""
    years, total = draft.sample.months // 12, 0.0
    for held in (years == year for year in np.unique(years)):
        misses = np.linalg.solve(draft.precision[np.ix_(held, held)], draft.scores[held])
        total += float(((misses - misses.mean()) ** 2 / draft.noise_variances[held]).sum())
    return total
