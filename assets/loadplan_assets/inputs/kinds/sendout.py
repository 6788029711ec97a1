"""Daily gas sendout, screened for days that the weather does not explain."""

import numpy as np
import pandas as pd

from loadplan_assets.inputs.kinds.generic import read_generic
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.reading import Reading
from loadplan_schemas.units import fahrenheit_per_degree

FORTNIGHT = 15
MOST_DAYS = 3
STEP = 1.5
"""A fault starts and ends with a step of at least this ratio, within `MOST_DAYS`."""

FAR_IN_STEADY_WEATHER, FAR_IN_UNKNOWN_WEATHER, FAR_IN_ANY_WEATHER = 1.7, 3, 4.5
SWING_F = 4
"""A day this much colder or warmer than the days around it may really be far from them."""

STUCK_DAYS = 7


def read_sendout(sheets: list[Sheet], reading: Reading) -> pd.DataFrame:
    days = read_generic(sheets, reading).sort_values("date")
    if reading.failed or len(days) < FORTNIGHT:
        return days
    sendout = days.set_index("date")["sendout_mwh"]
    usual, colder = _around(sendout), _colder_than_around(sendout.index, reading)
    days, dropped = days.assign(usual=usual.to_numpy()), np.zeros(len(days), bool)
    for code, found, meaning in (
        ("load_spike", _leaps(sendout, usual, colder), "a leap that is undone at once, and that no cold explains"),
        ("load_dropout", _leaps(1 / sendout, 1 / usual, -colder), "a fall that is undone at once, as of a lost meter"),
        ("load_stuck", _stuck(sendout), f"and stays the same for {STUCK_DAYS} days or more, as when a meter sticks"),
    ):
        wrong = found & ~days["censored"].to_numpy(bool)
        problem = "sendout on {date:%Y-%m-%d} is {sendout_mwh:,.0f} Dth against about {usual:,.0f} on the days around, "
        reading.explain("warning", code, days[wrong], f"{problem}{meaning}. {reading.fate('It is left out.')}")
        dropped |= wrong
    return days[~dropped] if reading.options.clean else days


def _around(daily: pd.Series) -> pd.Series:
    return daily.rolling(f"{FORTNIGHT}D", center=True).median()


def _colder_than_around(dates: pd.Index, reading: Reading) -> np.ndarray:
    """In °F, and NaN where the day's weather is not known."""
    if reading.input_weather is None:
        return np.full(len(dates), np.nan)
    tavg = reading.input_weather.groupby("date")["tavg"].mean()
    return (_around(tavg) - tavg).reindex(dates).to_numpy() * fahrenheit_per_degree(reading.temperature_unit)


def _leaps(sendout: pd.Series, usual: pd.Series, colder: np.ndarray) -> np.ndarray:
    """The runs of a few days that step above those on both sides, and lie far above their fortnight."""
    limit = np.select(
        [colder > SWING_F, colder <= SWING_F], [FAR_IN_ANY_WEATHER, FAR_IN_STEADY_WEATHER], FAR_IN_UNKNOWN_WEATHER
    )
    values, far = sendout.to_numpy(), (sendout / usual).to_numpy() > limit
    sides = np.concatenate([[np.nan], values, [np.nan]])
    wrong = np.zeros(len(values), bool)
    for start in np.flatnonzero(far).tolist():
        for end in range(start + 1, min(start + MOST_DAYS, len(values)) + 1):
            if far[start:end].all() and values[start:end].min() > STEP * np.fmax(sides[start], sides[end + 1]):
                wrong[start:end] = True
    return wrong


def _stuck(sendout: pd.Series) -> np.ndarray:
    """Runs of one value, in a series that otherwise changes every day. Summer's base load may really be flat."""
    changes = (sendout.diff() != 0).to_numpy()
    run = changes.cumsum()
    return (np.bincount(run)[run] >= STUCK_DAYS) & (changes.mean() > 0.9) & (sendout > 1.5 * sendout.min()).to_numpy()
