"""Choose a plain regression: a window, binaries by their t statistics, perhaps a trend and perhaps AR(1)."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from loadplan_assets.class_models.auto.sample import Sample, periods
from loadplan_assets.class_models.classic.outline import Outline
from loadplan_assets.class_models.classic.stepwise import Trial
from loadplan_assets.libraries.class_simulation.causes import causes_of
from loadplan_assets.libraries.regression.functions import MONTH_NAMES
from loadplan_assets.libraries.regression.variables import month_numbers, month_text
from loadplan_schemas.settings.classes import ClassModel
from loadplan_schemas.settings.term_syntax import parse

WINDOWS = (144, 120, 108, 96, 84, 72, 60, 48)
LARGE_STEP, MONTHS_AFTER_STEP = 0.15, 36
"""History before a large step is left out, once enough has followed it."""
BINARY_T, OUTLIER_T, LEAST_T = 2.0, 3.5, 1.0
MOST_MONTH_BINARIES, MOST_OUTLIERS = 8, 3
BETTER_FIT = 0.95
"""A class's own bases and billing weight must cut the sum of squares to this share of the plain form's."""
STEEP = 0.025
"""A yearly trend beyond this is compounded, since a straight line would soon pass zero or fall behind."""
WEAK_TERM = 0.0005
"""What a term that is not significant adds to a distance from the outlook, which is a share of it."""
LEVEL_MONTHS, COUNT_LEVEL_MONTHS = (12, 24), (3,)
ONE = "1"


def classic_model(outline: Outline, recorded: pd.Series, is_count: bool) -> ClassModel:
    """Of the windows, with and without a trend and a binary for the latest level, take the nearest to the outlook."""
    has_sae = any("sae" in causes_of(parse(term)) for term in outline.forms[0])
    is_log = abs(outline.trend) > STEEP and not has_sae and bool((outline.sample.values > 0).all())
    scale, forms = _footing(outline, is_log, is_count)
    trials = [
        trial for sample in _windows(outline) for trial in _trials(outline, sample, scale, forms, is_log, is_count)
    ]
    outlook, column = outline.outlook, cache(outline.outlook.term)

    def distance(trial: Trial) -> float:
        fitted = trial.forecast(outlook.months, column)
        forecast = column(scale or ONE) * (np.exp(fitted) if is_log else fitted)
        gap = np.nansum(np.abs(forecast - outlook.values)) / (np.nansum(np.abs(outlook.values)) or 1)
        return float(gap + _doubt(trial, is_log))

    best = min(trials, key=distance)
    left_out = np.setdiff1d(month_numbers(recorded.index), best.months)
    return ClassModel(
        terms=sorted((term for term in best.terms if term != ONE), key=_place),
        constant=ONE in best.terms,
        form="log" if is_log else "linear",
        scale=scale or None,
        start=month_text(best.months[0]),
        exclude=periods(left_out[left_out > best.months[0]]),
        ar=int(best.correlation > 0),
    )


def _footing(outline: Outline, is_log: bool, is_count: bool) -> tuple[str, list[tuple[str, ...]]]:
    """The scale, and each choice of the terms that it multiplies. A count is regressed on its driver."""
    factors = [*outline.drivers, *_restatements(outline)]
    if is_log:
        days, weather = outline.forms[0][:1], outline.forms[0][1:]
        return " * ".join([*days, *factors]), [(ONE, *(f"{term} / days" for term in weather))]
    return ("", [(" * ".join(outline.drivers) or ONE,)]) if is_count else (" * ".join(factors), outline.forms)


def _large_steps(outline: Outline, settled: bool) -> dict[int, float]:
    def is_settled(month: int) -> bool:
        return bool((outline.sample.months >= month).sum() >= MONTHS_AFTER_STEP)

    return {at: size for at, size in outline.steps.items() if abs(size) > LARGE_STEP and is_settled(at) == settled}


def _restatements(outline: Outline) -> list[str]:
    """A large step changes the weather slopes too, which no binary can. Earlier history is scaled to the new level."""
    return [f"{np.exp(-size):.4g}^until({month_text(at - 1)})" for at, size in _large_steps(outline, False).items()]


def _windows(outline: Outline) -> list[Sample]:
    months = outline.sample.months
    firsts = {max(months[0], months[-1] - length + 1, *_large_steps(outline, True)) for length in WINDOWS}
    samples = [outline.sample.where(months >= first) for first in sorted(firsts)]
    return [samples[0], *(sample for sample in samples[1:] if len(sample) >= MONTHS_AFTER_STEP)]


def _trials(
    outline: Outline, sample: Sample, scale: str, forms: list[tuple[str, ...]], is_log: bool, is_count: bool
) -> Iterator[Trial]:
    values, first = sample.values / sample.term(scale or ONE), month_text(sample.months[0])
    empty = Trial(sample.months, np.log(values) if is_log else values, cache(sample.term), ())
    events = [*(f"from({month_text(at)})" for at in outline.steps), *outline.binaries]
    for trend in ([], [f"trend({first})"])[: 1 + (len(sample) >= 18)]:
        fits = [_with_binaries(replace(empty, terms=(*form, *trend)), events, is_count) for form in forms]
        trial = fits[-1] if fits[-1].squares < BETTER_FIT * fits[0].squares else fits[0]
        yield from _finished(trial, is_count)


def _with_binaries(trial: Trial, events: list[str], is_count: bool) -> Trial:
    seasons = [f"month({name})" for name in MONTH_NAMES]
    trial = trial.grown(events, 0, len(events)).grown(seasons, BINARY_T, MOST_MONTH_BINARIES)
    trial = trial.grown([f"month({month_text(month)})" for month in trial.months], OUTLIER_T, MOST_OUTLIERS)
    return trial.grown(seasons, BINARY_T, MOST_MONTH_BINARIES - len(set(seasons) & set(trial.terms)))


def _finished(trial: Trial, is_count: bool) -> Iterator[Trial]:
    """As it is, and with each binary that would start the forecast from the latest level."""
    lengths = COUNT_LEVEL_MONTHS if is_count else LEVEL_MONTHS
    levels = [trial.grown([f"from({month_text(trial.months[-1] - length + 1)})"], LEAST_T, 1) for length in lengths]
    for one in [trial, *(level for level in levels if level is not trial)]:
        yield ((one.is_correlated and one.with_ar()) or one).pruned(_is_weak)


def _is_weak(term: str, t: float) -> bool:
    """Heating and cooling must add to sales. A trend is judged by `_doubt`."""
    causes = causes_of(parse(term))
    if causes & {"weather", "sae"}:
        return t < LEAST_T
    return causes != {"drift"} and abs(t) < (BINARY_T if term.startswith("month") else LEAST_T)


def _doubt(trial: Trial, is_log: bool) -> float:
    """A straight line that falls steeply is ruled out, since it would pass zero."""
    slope = sum(value for term, value in trial.coefficients.items() if term.startswith("trend"))
    if not is_log and slope < -STEEP * np.abs(trial.dependent[-12:]).mean():
        return np.inf
    return WEAK_TERM * sum(abs(t) < BINARY_T for t in trial.t.values())


def _place(term: str) -> tuple[int, int, str]:
    """Drivers and weather, the trend, calendar months in order, and then events by date."""
    causes, name = causes_of(parse(term)), term[6:-1]
    if causes == {"season"}:
        return 2, MONTH_NAMES.index(name), ""
    return (3, 0, term.partition("(")[2]) if causes == {"events"} else (int(causes == {"drift"}), 0, "")
