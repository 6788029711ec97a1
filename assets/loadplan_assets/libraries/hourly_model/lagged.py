"""For each hour of the day, a regression on the hours before it, with AR(1) errors from one day to the next.

load = weekday + b1 load[-1] + b2 mean(load[-2], load[-3], load[-4]) + month × (T, T²) + holiday + trend + error
"""

from functools import reduce

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.days_off import Calendar, any_of, within
from loadplan_assets.libraries.calendar.local_days import Clock
from loadplan_assets.libraries.hourly_model import equations
from loadplan_assets.libraries.hourly_model.equations import Term, Variables
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.calendar import WEEKDAYS

LAG_1, LAGS_2_TO_4 = "load 1 hour before", "mean load 2 to 4 hours before"
AR_1, LAST_ERROR = "AR(1)", "error on the last day fitted"
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
MARGIN = 10.0
"""How far, in °F, a month's parabola is followed beyond the temperatures that the month has had."""
SHRINK = 1e-8
MOST_PERSISTENCE = 0.9
"""The most of a disturbance that may be left after a day. At 1, the simulation would never settle."""
SETTLING_DAYS = 63
AR_PASSES = 4
FEWEST_TREND_YEARS = 1.5
"""With less load than this, a trend cannot be told from the months' own terms."""


def _variables(
    days: pd.DatetimeIndex, temperature: np.ndarray, calendar: Calendar, years_back: np.ndarray, ranges: np.ndarray
) -> Variables:
    """`ranges` holds each month's lowest and highest temperature: a parabola soon runs wild outside its data."""
    month = days.month.to_numpy()[:, None] - 1
    held = np.clip(temperature, ranges[month, 0], ranges[month, 1])
    inside = {name: held * (month == number) for number, name in enumerate(MONTHS)}
    weekdays, further = calendar.weekdays(days), calendar.further_drops(days)
    listed, weekend = within(days, *calendar.closures), calendar.at_weekend(days)
    closures = {"closure": listed & ~weekend, "closure at a weekend": listed & weekend}
    low_days = {"low days": further, "low days on a day off": calendar.drops(days) - further}
    return {
        **{name: weekdays == number for number, name in enumerate(WEEKDAYS)},
        "holiday": any_of(days, list(calendar.named_days(days).values())),
        **(closures if calendar.closures or calendar.resting else {}),
        **(low_days if calendar.low_days else {}),
        "trend": -years_back,
        **{f"{name} × T": values for name, values in inside.items()},
        **{f"{name} × T²": values**2 for name, values in inside.items()},
    }


def _lags(load: np.ndarray) -> dict[str, np.ndarray]:
    before = [np.r_[np.full(lag, np.nan), load.ravel()[:-lag]].reshape(-1, 24) for lag in range(1, 5)]
    return {LAG_1: before[0], LAGS_2_TO_4: np.mean(before[1:], axis=0)}


def _ranges(days: pd.DatetimeIndex, temperature: np.ndarray) -> np.ndarray:
    seen = [temperature[days.month == month] for month in range(1, 13)]
    return np.array([(month.min() - MARGIN, month.max() + MARGIN) for month in seen])


def persistence(lags: np.ndarray) -> float:
    """The share of a disturbance that is left after each further day. `lags` holds b1 and b2 for each hour."""
    day = np.eye(4)
    for first, later in lags:
        day = np.vstack([[first, later / 3, later / 3, later / 3], np.eye(3, 4)]) @ day
    return float(np.abs(np.linalg.eigvals(day)).max())


def _with_ar_errors(values: np.ndarray, load: np.ndarray, penalties: np.ndarray) -> tuple[np.ndarray, ...]:
    """Cochrane and Orcutt's iteration. It gives the coefficients, each hour's AR(1) and the grid of errors."""
    rho = np.zeros(24)
    for passes_left in range(AR_PASSES, -1, -1):
        changes = values[:, :, 1:] - rho[:, None, None] * values[:, :, :-1]
        coefficients = equations.solve(changes, load[1:] - rho * load[:-1], np.ones(1), penalties)
        errors = load - equations.fitted(values, coefficients)
        if passes_left:
            pairs = errors[1:] * errors[:-1]
            squares = np.where(np.isnan(pairs), 0, errors[:-1] ** 2).sum(axis=0)
            rho = np.clip(np.nansum(pairs, axis=0) / np.maximum(squares, 1e-12), -0.95, 0.95)
    return coefficients, rho, errors


def fit(
    clock: Clock,
    temperature: np.ndarray,
    load: np.ndarray,
    calendar: Calendar,
    years_back: np.ndarray,
    findings: Findings,
) -> tuple[pd.DataFrame, np.ndarray]:
    """The coefficients, and history simulated from them with no sight of actual load."""
    ranges, lags = _ranges(clock.days, temperature), _lags(load)
    known = _variables(clock.days, temperature, calendar, years_back * (years_back[0] > FEWEST_TREND_YEARS), ranges)
    terms = [Term(name, SHRINK) for name in (*known, *lags)]
    values = np.nan_to_num(equations.design(terms, {**known, **lags}))
    usable = np.where(np.isnan(lags[LAG_1] + lags[LAGS_2_TO_4]), np.nan, load)
    coefficients, rho, errors = _with_ar_errors(values, usable, equations.penalty(terms))
    if persistence(coefficients[:, -2:]) > MOST_PERSISTENCE:
        held = _damped(coefficients[:, -2:], findings)
        rest = usable - equations.fitted(values[:, -2:], held)
        coefficients, rho, errors = _with_ar_errors(values[:, :-2], rest, equations.penalty(terms[:-2]))
        coefficients = np.column_stack([coefficients, held])
    table = equations.coefficient_table(
        [*terms, Term(AR_1), Term(LAST_ERROR)], np.column_stack([coefficients, rho, np.nan_to_num(errors[-1])])
    )
    for name, bounds in zip(MONTHS, ranges, strict=True):
        table.loc[table["term"].str.startswith(f"{name} ×"), ["low", "high"]] = bounds
    return table, simulate(equations.fitted(values[:, :-2], coefficients[:, :-2]), coefficients[:, -2:])


def _damped(lags: np.ndarray, findings: Findings) -> np.ndarray:
    scale = next(scale for scale in np.arange(0.999, 0, -0.001) if persistence(lags * scale) <= MOST_PERSISTENCE)
    findings.warn(
        "hourly_lags_damped",
        f"The lagged hourly regression keeps {persistence(lags):.0%} of a disturbance from one day to the next, so it "
        f"would drift when simulated. Its lag coefficients are multiplied by {scale:.3f} and the rest fitted again.",
    )
    return lags * scale


def simulate(drive: np.ndarray, lags: np.ndarray) -> np.ndarray:
    """Run the recursion over a grid of all the other terms. It first settles on repeats of the opening week."""
    from scipy.linalg.lapack import dtbtrs

    settling = np.resize(drive[:7], (SETTLING_DAYS, 24))
    series = np.vstack([settling, drive]).reshape(-1, 1)
    weights = np.column_stack([np.ones(24), -lags[:, 0], *[-lags[:, 1] / 3] * 3])
    bands = np.tile([np.roll(weights[:, lag], -lag) for lag in range(5)], len(series) // 24)
    return dtbtrs(bands, series, uplo="L")[0].reshape(-1, 24)[SETTLING_DAYS:]


def predict(
    coefficients: pd.DataFrame, clock: Clock, temperature: np.ndarray, calendar: Calendar, last_date: pd.Timestamp
) -> np.ndarray:
    """The trend stops on the last day fitted, since growth comes from sales. That day's errors die away."""
    special = {name: coefficients["term"] == name for name in (LAG_1, LAGS_2_TO_4, AR_1, LAST_ERROR)}
    first, later, rho, last_error = (coefficients.loc[rows, "coefficient"].to_numpy() for rows in special.values())
    ranges = coefficients[["low", "high"]].dropna().to_numpy()[:12]
    others = coefficients[~coefficients["term"].isin(list(special))].assign(low=np.nan, high=np.nan)
    today = np.zeros(len(clock.days))
    known = (_variables(clock.days, temperature, one, today, ranges) for one in calendar.readings(clock.days))
    ahead = (clock.days - last_date).days.to_numpy()[:, None]
    carried = np.where(ahead > 0, last_error * rho ** np.clip(ahead, 1, 400), 0)
    lags = np.column_stack([first, later])
    loads = (simulate(equations.predict(others, values), lags) for values in known)
    return reduce(np.minimum, loads) + _after_rest(carried, lags)


def _after_rest(carried: np.ndarray, lags: np.ndarray) -> np.ndarray:
    """The response to errors that follow a week with none."""
    return simulate(np.vstack([np.zeros((7, 24)), carried]), lags)[7:]
