"""1-in-N peaks of months, seasons and years."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from loadplan_assets.forecast.uncertainty.spread import Outlook, highest_quantiles, quantiles
from loadplan_schemas.settings.uncertainty import UncertaintySettings
from loadplan_schemas.tables.peak import WHEN
from loadplan_schemas.tables.uncertainty import ONE_IN_N, RETURN_PERIODS

PROBABILITIES = [1 - 1 / years for years in RETURN_PERIODS]
CALENDAR_YEAR = range(1, 13)
NORTHERN_SEASONS = {"summer": [6, 7, 8, 9], "winter": [11, 12, 1, 2, 3]}
SOUTHERN_SEASONS = {"summer": [12, 1, 2, 3], "winter": [5, 6, 7, 8, 9]}


def monthly_extremes(net_peak: pd.DataFrame, outlook: Outlook, uncertainty: UncertaintySettings) -> pd.DataFrame:
    """Each month's peak and its 1-in-N peaks."""
    rare = quantiles(outlook.with_risk(uncertainty.one_in_n), PROBABILITIES, uncertainty)
    # A few very hot years in a mild month can leave four years in five below the mean.
    rare = np.maximum(rare, outlook.forecast)
    return net_peak[["month", "peak_mw", *WHEN]].assign(**dict(zip(ONE_IN_N, rare, strict=True)))


def usual_seasons(normals: pd.DataFrame) -> dict[str, list[int]]:
    january, july = normals["mean_temperature"].iloc[[0, 6]]
    return SOUTHERN_SEASONS if january > july else NORTHERN_SEASONS


def whole_periods(months: pd.DatetimeIndex, season: Sequence[int]) -> np.ndarray:
    """The positions of a season's months, a row for each time that all of them are forecast.

    The season's months are in their order of time, so 11, 12, 1, 2 spans New Year.
    """
    offsets = (np.array(season) - season[0]) % 12
    periods = np.flatnonzero(months.month == season[0])[:, None] + offsets
    return periods[periods.max(axis=1) < len(months)]


def seasonal_extremes(
    monthly: pd.DataFrame, outlook: Outlook, seasons: Mapping[str, Sequence[int]], uncertainty: UncertaintySettings
) -> pd.DataFrame:
    """The peak of each season and year. Its 1-in-N is that of the highest of its months, whichever that is."""
    months = pd.DatetimeIndex(monthly["month"])
    risk = outlook.with_risk(uncertainty.one_in_n)
    names = ["peak_1_in_2_mw", *ONE_IN_N]
    by_month = monthly[["peak_mw", *ONE_IN_N]].to_numpy().T
    by_season, tables = by_month.copy(), []
    for name, season in {**seasons, "year": CALENDAR_YEAR}.items():
        periods = whole_periods(months, season)
        top = periods[np.arange(len(periods)), outlook.forecast[periods].argmax(axis=1)]
        rare, _ = highest_quantiles(risk, periods, [0.5, *PROBABILITIES], uncertainty)
        # No season is below one of its months, though a normal curve fitted to its maximum can be.
        rare = np.maximum(rare, by_month[:, periods].max(axis=-1))
        # Nor is a year below a season that lies within it.
        if name == "year":
            rare = np.maximum(rare, by_season[:, periods].max(axis=-1))
        elif season[0] <= season[-1]:
            by_season[:, top] = np.maximum(by_season[:, top], rare)
        columns = dict(zip(names, rare, strict=True))
        tables.append(monthly.iloc[top].assign(season=name, year=months.year[periods[:, 0]], **columns))
    return pd.concat(tables)
