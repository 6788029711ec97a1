"""The default hourly model: for each hour of the day, a ridge regression on splines in temperature and the calendar."""

from collections import defaultdict
from functools import reduce
from itertools import pairwise

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.days_off import (
    Calendar,
    any_of,
    date_codes,
    middle_of_week,
    runs_of_dates,
    within,
)
from loadplan_assets.libraries.calendar.local_days import Clock
from loadplan_assets.libraries.hourly_model import equations
from loadplan_assets.libraries.hourly_model.air import NO_AIR
from loadplan_assets.libraries.hourly_model.equations import Term, Variables

HEATING_BASE, COOLING_BASE = 60.0, 62.0
SMOOTHING_HOURS = (2, 8, 24, 96)
HARMONICS = 4
HALF_LIFE_YEARS = 2.0
YEARS_BACK = "years back"
WEEKDAYS = {"Monday": 0, "Tuesday": 1, "Thursday": 3, "Friday": 4, "Saturday": 5, "Sunday": 6}
SEGMENTS = 7
DAILY_SEGMENTS = 4
TAIL = 0.02
"""The share of hours beyond each end of a spline's evenly spaced knots."""

# Penalties, for each unit of the weighted mean square error. Those on temperature are for each °F.
SHRINK = {"day": 1e-4, "holiday": 2e-4, "season": 1e-3, "level": 3e-2, "slope": 1e-2, "daily": 0.1, "product": 0.3}
SMOOTH = 0.1
HOLDOUT_DAYS, LEAST_GAIN = 14, 0.005
LEVEL_STEP_YEARS = 0.5
LEVEL_FLAT_YEARS = 0.25


def smoothed(temperature: np.ndarray, hours: float) -> np.ndarray:
    """An exponentially weighted mean of the hours so far: the heat that buildings hold."""
    decay = np.exp(-1 / hours)
    start = temperature[0].mean()
    mean = (temperature.ravel() - start) * (1 - decay)
    reach = 1
    while reach < min(16 * hours, len(mean)):
        mean[reach:] += decay**reach * mean[:-reach]
        reach *= 2
    return mean.reshape(-1, 24) + start


def _seasons(day_of_year: np.ndarray, harmonic: int) -> dict[str, np.ndarray]:
    angle = 2 * np.pi * harmonic * (day_of_year - 1) / 365.25
    return {f"sin {harmonic}": np.sin(angle), f"cos {harmonic}": np.cos(angle)}


def _holidays(days: pd.DatetimeIndex, calendar: Calendar) -> dict[str, np.ndarray]:
    """Each holiday has its own effect, shrunk toward that of all holidays."""
    named, closed, weekend = calendar.named_days(days), calendar.is_holiday(days), calendar.at_weekend(days)
    listed = within(days, *calendar.closures)
    after, before = np.r_[False, closed[:-1]], np.r_[closed[1:], False]
    bridge = (after & np.r_[weekend[1:], False]) | (before & np.r_[False, weekend[:-1]])
    return {
        "holiday": closed & ~weekend,
        "holiday at a weekend": any_of(days, [closed, *named.values()]) & weekend,
        "holiday: any closure": listed & ~weekend,
        "holiday: any closure at a weekend": listed & weekend,
        **{f"holiday: {name}": falls & ~weekend for name, falls in named.items()},
        "holiday eve": before & ~closed,
        "holiday morrow": after & ~weekend & ~closed,
        "holiday bridge": bridge & ~weekend & ~closed,
        "holiday on 25 December": closed & (date_codes(days) == 1225),
    }


def _low_days(days: pd.DatetimeIndex, calendar: Calendar) -> dict[str, np.ndarray]:
    """Each run of low days is 1 on its lowest, and the others' share of that. It has a day's shape of its own."""
    further, dates = calendar.further_drops(days), date_codes(days)
    rest = (calendar.drops(days) - further) * calendar.at_weekend(days)
    values: dict[str, np.ndarray] = {}
    for name, run in runs_of_dates(calendar.low_days).items():
        scale = np.isin(dates, [day.date for day in run]) / max(day.drop for day in run)
        values |= {f"low days, {name}": further * scale, f"low days at a weekend, {name}": rest * scale}
    return values


def _hidden_holidays(days: pd.DatetimeIndex, calendar: Calendar) -> set[str]:
    """The terms of holidays that mostly fall on a lower low day. That day's term holds at a weekend too."""
    low, public = calendar.further_drops(days) > 0, Calendar(calendar.holidays).named_days(days)
    return {f"holiday: {name}" for name, falls in public.items() if (low & falls).sum() > falls.sum() / 2}


def _air(days: pd.DatetimeIndex, air: pd.DataFrame) -> dict[str, np.ndarray]:
    return {
        f"unusual {name}{when}": air[name].reindex(days - pd.Timedelta(days=back)).fillna(0.0).to_numpy()
        for name in air
        for back, when in enumerate(("", " the day before"))
    }


def variables(
    clock: Clock, temperature: np.ndarray, calendar: Calendar, years_back: np.ndarray, air: pd.DataFrame
) -> Variables:
    """`temperature` is a grid in °F. A holiday that never falls on these days is all zeros."""
    days = clock.days
    weekdays, day_off = calendar.weekdays(days), calendar.day_types(days) > 0
    day_of_year = middle_of_week(days).day_of_year.to_numpy()
    season = _seasons(day_of_year, 1)
    means = {f"temperature over {hours} hours": smoothed(temperature, hours) for hours in SMOOTHING_HOURS}
    high, low = temperature.max(axis=1), temperature.min(axis=1)
    next_low = np.r_[low[1:], low[-1]]
    swing = high - (low + next_low) / 2
    felt, built_up = means["temperature over 8 hours"], means["temperature over 24 hours"]
    degrees = {"heating": np.maximum(HEATING_BASE - felt, 0), "cooling": np.maximum(felt - COOLING_BASE, 0)}
    modifiers = {"day off": day_off, **season}
    values = {
        "constant": np.ones(len(days)),
        **{name: weekdays == number for name, number in WEEKDAYS.items()},
        "daylight saving": clock.daylight_saving,
        **_holidays(days, calendar),
        **_low_days(days, calendar),
        **{
            name: wave for harmonic in range(1, HARMONICS + 1) for name, wave in _seasons(day_of_year, harmonic).items()
        },
        **{f"{name} × day off": wave * day_off for name, wave in season.items()},
        "temperature": temperature,
        **means,
        "day's high": high,
        "day's low": low,
        "next day's low": next_low,
        "day's range": swing,
        **{f"(range - 20) × {name}": (swing - 20) * by for name, by in (season | {YEARS_BACK: years_back}).items()},
        **{f"{use} × {name}": degrees[use] * by[:, None] for use in degrees for name, by in modifiers.items()},
        "heating × build-up": degrees["heating"] * np.maximum(HEATING_BASE - built_up, 0) / 40,
        "cooling × build-up": degrees["cooling"] * np.maximum(built_up - COOLING_BASE, 0) / 20,
        YEARS_BACK: years_back,
        **_air(days, air),
    }
    return defaultdict(lambda: np.zeros(len(days)), values)


def _spline(name: str, seen: np.ndarray, segments: int, shrink: float) -> list[Term]:
    """Straight segments between even knots. The outer two run on, so weather beyond history's still moves load."""
    first, last = np.quantile(seen, [TAIL, 1 - TAIL])
    knots = np.linspace(first, last, segments + 1).round(6)
    knots[[0, -1]] = -np.inf, np.inf
    return [Term(name, shrink, low, high, SMOOTH if low > -np.inf else 0) for low, high in pairwise(knots)]


def _terms_of(name: str, values: np.ndarray) -> list[Term]:
    if name == "constant":
        return [Term(name)]
    if name == YEARS_BACK:
        knots = np.arange(LEVEL_FLAT_YEARS, values.max() + LEVEL_STEP_YEARS, LEVEL_STEP_YEARS)
        return [Term(name, SHRINK["level"] * LEVEL_STEP_YEARS**2, low, high) for low, high in pairwise(knots)]
    if name.startswith("temperature"):
        return _spline(name, values, SEGMENTS, SHRINK["slope"])
    if name.startswith("unusual"):
        return [Term(name, SHRINK["slope"])]
    if "day's" in name:
        return _spline(name, values, DAILY_SEGMENTS, SHRINK["daily"])
    if name.startswith(("sin", "cos")):
        return [Term(name, SHRINK["season"] * int(name.split()[1]) ** 2)]
    if "×" in name:
        return [Term(name, SHRINK["product"], values.min(), values.max())]
    return [Term(name, SHRINK["holiday" if name.startswith(("holiday", "low")) else "day"])] if values.any() else []


def _holdout_error(terms: list[Term], known: Variables, load: np.ndarray) -> float:
    """The mean absolute error of every third fortnight, from a fit to the others."""
    values, withheld = equations.design(terms, known), np.arange(len(load)) // HOLDOUT_DAYS % 3 == 1
    coefficients = equations.solve(values, load, 1.0 - withheld[:, None], equations.penalty(terms))
    return float(np.nanmean(np.abs(load - equations.fitted(values, coefficients))[withheld]))


def fit(
    clock: Clock,
    temperature: np.ndarray,
    load: np.ndarray,
    calendar: Calendar,
    years_back: np.ndarray,
    air: pd.DataFrame = NO_AIR,
) -> tuple[pd.DataFrame, np.ndarray]:
    """The coefficients, and the fitted grid. A second pass gives less weight to outages and other stray hours."""
    known = variables(clock, temperature, calendar, years_back, air)
    hidden = _hidden_holidays(clock.days, calendar)
    terms = [term for name, values in known.items() if name not in hidden for term in _terms_of(name, values)]
    for name in air:
        without = [term for term in terms if not term.variable.startswith(f"unusual {name}")]
        if _holdout_error(terms, known, load) > (1 - LEAST_GAIN) * _holdout_error(without, known, load):
            terms = without
    values, penalties = equations.design(terms, known), equations.penalty(terms)
    recency = 0.5 ** (years_back[:, None] / HALF_LIFE_YEARS)
    error = np.abs(load - equations.fitted(values, equations.solve(values, load, recency, penalties)))
    usual = 3 * np.nanmedian(error) + 1e-9
    coefficients = equations.solve(values, load, recency * usual / np.fmax(error, usual), penalties)
    return equations.coefficient_table(terms, coefficients), equations.fitted(values, coefficients)


def predict(
    coefficients: pd.DataFrame, clock: Clock, temperature: np.ndarray, calendar: Calendar, air: pd.DataFrame = NO_AIR
) -> np.ndarray:
    """Load at the level of the last months fitted."""
    known = (
        variables(clock, temperature, one, np.zeros(len(clock.days)), air) for one in calendar.readings(clock.days)
    )
    return reduce(np.minimum, (equations.predict(coefficients, values) for values in known))
