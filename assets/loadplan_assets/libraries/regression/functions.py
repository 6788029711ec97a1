"""The functions of the term language. Each takes the variables, then its arguments as plain values."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, reduce

import numpy as np

from loadplan_assets.libraries.regression.variables import Variables, month_number
from loadplan_schemas.settings.term_syntax import TermError

MONTH_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
BILLED_DEGREE_DAYS = ("hdd", "cdd", "hdd_wind", "cdd_thi")
DEGREE_DAYS = (*BILLED_DEGREE_DAYS, *(f"calendar_{kind}" for kind in BILLED_DEGREE_DAYS), "max_hd", "max_cd3")
FURTHER_WEATHER = {
    "wind": " Add wind_speed to the weather file.",
    "thi": " Add humidity or dew_point to the weather file.",
}
CLASS_QUANTITIES = ("customers", "use", "sales")
TREND_START = month_number("2000-01")


@dataclass(frozen=True)
class Function:
    """`takes` names the kind of each argument. The last `optional` may be left out; with `repeats`, it recurs."""

    compute: Callable[..., np.ndarray]
    example: str
    takes: tuple[str, ...] = ()
    optional: int = 0
    repeats: bool = False


def degree_days(kind: str, variables: Variables, base: float, weight: float | None = None) -> np.ndarray:
    """With a weight, the billing month is that share of this calendar month and the rest of the last."""
    name = f"{kind}_{base:g}" if weight is None else f"calendar_{kind}_{base:g}"
    if name not in variables.series:
        raise TermError(f"this model has no {kind} at base {base:g}.{FURTHER_WEATHER.get(kind.rpartition('_')[2], '')}")
    return variables.series[name] if weight is None else blend(variables, variables.series[name], weight)


def blend(variables: Variables, values: np.ndarray, weight: float) -> np.ndarray:
    if variables.calendar or weight == 1:
        return values
    return weight * values + (1 - weight) * variables.lagged(values, 1)


def count_days(week: str, variables: Variables) -> np.ndarray:
    first = variables.months.astype("datetime64[M]")
    return np.busday_count(first, first + 1, weekmask=week).astype(float)


def days(variables: Variables, weight: float | None = None) -> np.ndarray:
    if weight is None and "billing_days" in variables.series:
        return variables.series["billing_days"]
    return blend(variables, count_days("1111111", variables), 1 if weight is None else weight)


def lag(variables: Variables, values: np.ndarray, months: int = 1) -> np.ndarray:
    return variables.lagged(values, months)


def weighted_lags(variables: Variables, values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    return reduce(np.add, (weight * variables.lagged(values, months) for months, weight in enumerate(weights)))


def moving_average(variables: Variables, values: np.ndarray, months: int) -> np.ndarray:
    return weighted_lags(variables, values, np.full(months, 1 / months))


def growth(variables: Variables, values: np.ndarray, months: int = 12) -> np.ndarray:
    return values / variables.lagged(values, months) - 1


def lag_polynomial(length: int, power: int) -> np.ndarray:
    """Weights on lags 0 to `length`. Power 0 is their mean and the others sum to zero, so it alone lasts."""
    weights = np.linspace(-1, 1, length + 1) ** power
    return (weights - weights.mean() * (power > 0)) / (length + 1)


def distributed_lag(variables: Variables, values: np.ndarray, length: int, degree: int, power: int = 0) -> np.ndarray:
    if not power <= degree <= length:
        raise TermError("the degree of a pdl cannot exceed its length, as in pdl(price, 12, 2).")
    return weighted_lags(variables, values, lag_polynomial(length, power))


def trend(variables: Variables, start: int | None = None) -> np.ndarray:
    """Years since January 2000; or since `start`, and zero before it."""
    return (variables.months - TREND_START) / 12 if start is None else (variables.months - start).clip(0) / 12


def damped_trend(variables: Variables, turn: int, half_life: float) -> np.ndarray:
    """Years from `turn`: a straight line before it, and after it a slope that halves every `half_life` months."""
    elapsed, rate = variables.months - turn, np.log(2) / half_life
    return np.where(elapsed > 0, -np.expm1(-rate * elapsed.clip(0)) / rate, elapsed) / 12


def harmonic(wave: np.ufunc, months: np.ndarray, cycles: int) -> np.ndarray:
    """A wave with `cycles` periods a year, read at the middle of each month."""
    return wave(cycles * 2 * np.pi * (months % 12 + 0.5) / 12)


def in_months(variables: Variables, *chosen: str | int) -> np.ndarray:
    """Each is a month of every year, by name, or a single month, by number."""
    months = variables.months
    hits = [months % 12 == MONTH_NAMES.index(one) if isinstance(one, str) else months == one for one in chosen]
    return np.any(hits, axis=0).astype(float)


def in_years(variables: Variables, *years: int) -> np.ndarray:
    return np.isin(variables.months // 12 + 1970, years).astype(float)


def between(variables: Variables, first: float, last: float = np.inf) -> np.ndarray:
    return ((variables.months >= first) & (variables.months <= last)).astype(float)


def pattern(variables: Variables, *values: tuple[str, float]) -> np.ndarray:
    given = dict(values)
    return np.array([given.get(name, 0.0) for name in MONTH_NAMES])[variables.months % 12]


def of_class(quantity: str, variables: Variables, name: str) -> np.ndarray:
    if f"{quantity}({name})" not in variables.series:
        raise TermError(f'this model cannot read the {quantity} of "{name}".')
    return variables.series[f"{quantity}({name})"]


FUNCTIONS = {
    **{kind: Function(partial(degree_days, kind), f"{kind}(65)", ("number",)) for kind in DEGREE_DAYS},
    **{
        kind: Function(partial(degree_days, kind), f"{kind}(65)", ("number", "share"), 1) for kind in BILLED_DEGREE_DAYS
    },
    **{name: Function(partial(of_class, name), f"{name}(residential)", ("class",)) for name in CLASS_QUANTITIES},
    "days": Function(days, "days(0.7)", ("share",), 1),
    "weekdays": Function(partial(count_days, "1111100"), "weekdays"),
    "weekend_days": Function(partial(count_days, "0000011"), "weekend_days"),
    "log": Function(lambda _, values: np.log(values), "log(price)", ("series",)),
    "exp": Function(lambda _, values: np.exp(values), "exp(0.01 * trend)", ("series",)),
    "min": Function(lambda _, a, b: np.minimum(a, b), "min(cdd(65), 400)", ("series", "series")),
    "max": Function(lambda _, a, b: np.maximum(a, b), "max(hdd(55) - 100, 0)", ("series", "series")),
    "lag": Function(lag, "lag(employment, 3)", ("series", "count"), 1),
    "blend": Function(blend, "blend(weekdays, 0.5)", ("series", "share")),
    "moving_average": Function(moving_average, "moving_average(price, 12)", ("series", "count")),
    "growth": Function(growth, "growth(employment, 12)", ("series", "count"), 1),
    "pdl": Function(distributed_lag, "pdl(price, 12, 2)", ("series", "count", "degree", "degree"), 1),
    "trend": Function(trend, "trend(2015-01)", ("month",), 1),
    "damped_trend": Function(damped_trend, "damped_trend(2021-12, 60)", ("month", "positive")),
    "sin": Function(lambda variables, n: harmonic(np.sin, variables.months, n), "sin(1)", ("harmonic",)),
    "cos": Function(lambda variables, n: harmonic(np.cos, variables.months, n), "cos(1)", ("harmonic",)),
    "month": Function(in_months, "month(2008-08)", ("any month",), repeats=True),
    "months": Function(in_months, "months(dec, jan, feb)", ("any month",), repeats=True),
    "year": Function(in_years, "year(2006)", ("year",), repeats=True),
    "from": Function(between, "from(2013-09)", ("month",)),
    "until": Function(lambda variables, last: between(variables, -np.inf, last), "until(2013-08)", ("month",)),
    "between": Function(between, "between(2020-04, 2020-12)", ("month", "month")),
    "pattern": Function(pattern, "pattern(dec=1, jan=1.5)", ("pair",), repeats=True),
}
