"""Numbers and names, as the report prints them. An unknown figure is a blank."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

MINUS = "−"
END_USE_NAMES = {"base": "base use", "other": "other end uses", "tv": "televisions"}
LEVEL = 0.0005
"""A yearly rate below this would print as 0.0%."""


def decimals_for(values: Iterable[float]) -> int:
    """The decimals that give the largest value four figures."""
    largest = max((abs(value) for value in values if math.isfinite(value)), default=0)
    return min(max(3 - math.floor(math.log10(largest)), 0), 4) if largest else 0


def figure(value: float, decimals: int | None = None, sign: str = "") -> str:
    if not math.isfinite(value):
        return ""
    decimals = decimals_for([value]) if decimals is None else decimals
    return f"{value:{sign if round(value, decimals) else ''}z,.{decimals}f}".replace("-", MINUS)


def figures(values: Iterable[float], decimals: int | None = None, sign: str = "") -> list[str]:
    """A column of figures, all to the same decimals."""
    column = np.asarray(values, dtype=float).tolist()
    decimals = decimals_for(column) if decimals is None else decimals
    return [figure(value, decimals, sign) for value in column]


def significant(value: float, digits: int = 5) -> str:
    """For coefficients and statistics, whose sizes are far apart."""
    if abs(value) >= 10 ** (digits - 1):
        return figure(value, 0)
    return f"{value:z,.{digits}g}".replace("-", MINUS) if math.isfinite(value) else ""


def percent(share: float, sign: str = "+") -> str:
    return f"{figure(100 * share, 1, sign)}%" if math.isfinite(share) else ""


def percents(shares: Iterable[float], sign: str = "+") -> list[str]:
    return [percent(share, sign) for share in shares]


def pace(rate: float) -> str:
    """A yearly rate as a verb: `grows 1.2% a year`."""
    if abs(rate) < LEVEL:
        return "stays level"
    return f"{'grows' if rate > 0 else 'falls'} {percent(abs(rate), '')} a year"


def words(name: str) -> str:
    """`water_heating` as `water heating`."""
    return name.replace("_", " ")


def end_use_name(name: str) -> str:
    return END_USE_NAMES.get(name, words(name))


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


def listed(names: Sequence[str], most: int = 6) -> str:
    shown = [*names[: most - 1], f"{len(names) - most + 1} more"] if len(names) > most else list(names)
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def day(date: pd.Timestamp) -> str:
    return "" if pd.isna(date) else f"{date.day} {date:%b %Y}"


def clock_hour(hour_ending: float) -> str:
    """Hour ending 18 as `5 to 6 pm`."""
    start, end = int(hour_ending) - 1, int(hour_ending) % 24
    before, after = ("am" if hour < 12 else "pm" for hour in (start, end))
    return f"{start % 12 or 12}{'' if before == after else f' {before}'} to {end % 12 or 12} {after}"
