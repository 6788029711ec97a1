"""Daily temperatures that a thermometer could show, but not on that day or at that station."""

import numpy as np
import pandas as pd

from loadplan_assets.inputs.reading import Reading
from loadplan_schemas.units import fahrenheit_per_degree

TEMPERATURES = ["tavg", "tmax", "tmin"]
FAR_F, FAR_DEVIATIONS = 50, 6
"""A slip is beyond both of these from its month's median. Record cold snaps and heat waves are within one of them."""
OUTSIDE_F = 10
"""A mean over other hours than those of its extremes may lie a little outside them."""
STUCK_DAYS = 14


def means(days: pd.DataFrame) -> pd.Series:
    return days["tavg"].fillna((days["tmax"] + days["tmin"]) / 2)


def without_placeholders(days: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A day of nothing but zeros, in a season that is nowhere near zero, is a blank that a formula filled."""
    zero = (days[TEMPERATURES].fillna(0) == 0).all(axis=1) & days[TEMPERATURES].notna().any(axis=1)
    if not zero.any():
        return days
    seasons = means(days).mask(zero).groupby([days["part"], days["date"].dt.month])
    margin = np.where(days["tmax"].notna() & days["tmin"].notna(), 25, 50)  # a mean alone may really be zero
    zero &= seasons.transform("median") * fahrenheit_per_degree(reading.temperature_unit) > margin
    problem = "{date:%Y-%m-%d} has only zeros, far from its season's temperatures. It is treated as missing."
    reading.explain("warning", "impossible_temperature", days[zero], problem)
    return days.assign(**days[TEMPERATURES].mask(zero, axis=0))


def consistent(days: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    crossed = days["tmin"] > days["tmax"]
    swapped = crossed.groupby(days["source"]).transform("mean") > 0.5
    problem = "the minimum, {tmin:g}, is above the maximum, {tmax:g}, on {date:%Y-%m-%d}. "
    fix = "The two columns seem to be swapped: exchange their headers."
    reading.explain("error", "min_above_max", days[crossed & swapped], problem + fix)
    reading.explain("warning", "min_above_max", days[crossed & ~swapped], problem + "Both are treated as missing.")
    return days.assign(tmax=days["tmax"].mask(crossed), tmin=days["tmin"].mask(crossed))


def without_slips(days: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """With NaN for a dropped digit or sign, or a zero for a blank."""
    if reading.failed:
        return days
    degrees, values = fahrenheit_per_degree(reading.temperature_unit), days[TEMPERATURES]
    seasons = [days["part"], days["date"].dt.month]
    usual = values.groupby(seasons).transform("median")
    far = _far((values - usual) * degrees, seasons)
    outside = np.maximum(days["tavg"] - days["tmax"], days["tmin"] - days["tavg"]) * degrees > OUTSIDE_F
    outside &= ~far.any(axis=1)
    fate = reading.fate("It is treated as missing.")
    for name in far.columns[far.any()]:
        problem = f"{name} is {{{name}:g}} on {{date:%Y-%m-%d}}, against a usual {{usual:.0f}} in that month (limit "
        problem += f"{FAR_F / degrees:.0f} apart), as from a typing error or a zero for a blank. {fate}"
        reading.explain("warning", "temperature_spike", days.assign(usual=usual[name])[far[name]], problem)
    problem = "the mean, {tavg:g}, is far outside the extremes, {tmin:g} and {tmax:g}, on {date:%Y-%m-%d}. "
    reading.explain("warning", "temperature_spike", days[outside], problem + reading.fate("Their midpoint is used."))
    wrong = far.assign(tavg=far["tavg"] | outside)
    return days.assign(**values.mask(wrong)) if reading.options.clean else days


def _far(departures: pd.DataFrame, seasons: list[pd.Series]) -> pd.DataFrame:
    """Real weather moves the high and the low together, so an extreme is a slip only if the other stays behind."""
    size = departures.abs()
    far = size > FAR_F
    if not far.any(axis=None):
        return far
    followed = departures[["tmin", "tmax"]].to_numpy() / departures[["tmax", "tmin"]].replace(0, np.nan) > 0.5
    far &= size > FAR_DEVIATIONS * 1.4826 * size.groupby(seasons).transform("median")
    return far & ~followed.assign(tavg=followed.any(axis=1))


def without_copies(days: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Less the days that repeat the one before for weeks, where most days differ."""
    read = days.dropna(subset=TEMPERATURES, how="all")
    read = read.iloc[np.lexsort([read["date"], pd.factorize(read["part"])[0]])]
    changes = np.nansum(np.abs(np.diff(read[TEMPERATURES].to_numpy(), axis=0, prepend=np.inf)), axis=1) > 0
    run = changes.cumsum()
    copies = read[~changes & (np.bincount(run)[run] >= STUCK_DAYS) & (changes.sum() > len(read) / 2)]
    problem = f"{{date:%Y-%m-%d}} is one of {STUCK_DAYS} or more equal days, as when a row is copied down. "
    reading.explain("warning", "temperature_stuck", copies, problem + reading.fate("It is treated as missing."))
    return days.drop(copies.index) if reading.options.clean else days
