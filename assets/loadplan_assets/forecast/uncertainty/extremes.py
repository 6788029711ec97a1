"""1-in-N peaks of months, seasons and years."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from loadplan_assets.forecast.peaks.seasons import CALENDAR_YEAR, in_sequence, whole_periods
from loadplan_assets.forecast.uncertainty.spread import Outlook, highest_quantiles, quantiles
from loadplan_schemas.settings.uncertainty import UncertaintySettings
from loadplan_schemas.tables.peak import WHEN
from loadplan_schemas.tables.uncertainty import ONE_IN_N, RETURN_PERIODS

PROBABILITIES = [1 - 1 / years for years in RETURN_PERIODS]

Seasons = Mapping[str, Sequence[int]]


def monthly_extremes(net_peak: pd.DataFrame, outlook: Outlook, uncertainty: UncertaintySettings) -> pd.DataFrame:
    """Each month's peak and its 1-in-N peaks."""
    rare = quantiles(outlook.with_risk(uncertainty.one_in_n), PROBABILITIES, uncertainty)
    # A few very hot years in a mild month can leave four years in five below the mean.
    rare = np.maximum(rare, outlook.forecast)
    return net_peak[["month", "peak_mw", *WHEN]].assign(**dict(zip(ONE_IN_N, rare, strict=True)))


def seasonal_extremes(
    monthly: pd.DataFrame, outlook: Outlook, seasons: Seasons, uncertainty: UncertaintySettings
) -> pd.DataFrame:
    """The peak of each season and year. Its 1-in-N is that of the highest of its months, whichever that is."""
    months = pd.DatetimeIndex(monthly["month"])
    risk = outlook.with_risk(uncertainty.one_in_n)
    names = ["peak_1_in_2_mw", *ONE_IN_N]
    by_month = np.vstack([outlook.forecast, monthly[list(ONE_IN_N)].to_numpy().T])
    by_season, tables = by_month.copy(), []
    for name, season in {**seasons, "year": CALENDAR_YEAR}.items():
        periods = whole_periods(months, season)
        top = periods[np.arange(len(periods)), monthly["peak_mw"].to_numpy()[periods].argmax(axis=1)]
        in_order = replace(risk, weather=in_sequence(risk.weather, months, season))
        rare, _ = highest_quantiles(in_order, periods, [0.5, *PROBABILITIES], uncertainty)
        # No season is below one of its months, though a normal curve fitted to its maximum can be.
        rare = np.maximum.accumulate(np.maximum(rare, by_month[:, periods].max(axis=-1)))
        # Nor is a year below a season that lies within it.
        if name == "year":
            rare = np.maximum(rare, by_season[:, periods].max(axis=-1))
        elif season[0] <= season[-1]:
            by_season[:, top] = np.maximum(by_season[:, top], rare)
        columns = dict(zip(names, rare, strict=True))
        tables.append(monthly.iloc[top].assign(season=name, year=months.year[periods[:, 0]], **columns))
    return pd.concat(tables)


def raised_peaks(monthly: pd.DataFrame, seasonal: pd.DataFrame, column: str) -> pd.Series:
    """The monthly peaks, with each season's highest raised to its figure in `column`.

    A season that the forecast's start or end cuts short is raised as its neighbour is, a year on or back.
    """
    peaks = monthly.set_index("month")["peak_mw"]
    factors = np.ones(len(peaks))
    for _, whole in seasonal[(seasonal["season"] != "year") & (seasonal["peak_mw"] > 0)].groupby("season"):
        top, factor = peaks.index.get_indexer(whole["month"]), (whole[column] / whole["peak_mw"]).to_numpy()
        top, factor = np.r_[top[0] - 12, top, top[-1] + 12], np.r_[factor[0], factor, factor[-1]]
        inside = (top >= 0) & (top < len(peaks))
        np.maximum.at(factors, top[inside], factor[inside])
    return monthly["peak_mw"] * factors
