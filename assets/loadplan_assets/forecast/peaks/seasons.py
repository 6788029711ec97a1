"""Which months make a season."""

import calendar
from collections.abc import Sequence
from typing import Annotated

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import MadeBy
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.peak import PeakSettings

CALENDAR_YEAR = range(1, 13)
NORTHERN_SEASONS = {"summer": [6, 7, 8, 9], "winter": [11, 12, 1, 2, 3]}
SOUTHERN_SEASONS = {"summer": [12, 1, 2, 3], "winter": [5, 6, 7, 8, 9]}
RECENT_YEARS = 10
NEAR_THE_TOP = 0.98


def whole_periods(months: pd.DatetimeIndex, season: Sequence[int]) -> np.ndarray:
    """The positions of a season's months, a row for each time that all of them are among the consecutive `months`.

    The season's months are in their order of time, so 11, 12, 1, 2 spans New Year.
    """
    offsets = (np.array(season) - season[0]) % 12
    periods = np.flatnonzero(months.month == season[0])[:, None] + offsets
    return periods[periods.max(axis=1) < len(months)]


def in_sequence(by_year: np.ndarray, months: pd.DatetimeIndex, season: Sequence[int]) -> np.ndarray:
    """Figures by weather year and month, with a December followed by its own January."""
    return np.where(months.month < season[0], np.roll(by_year, -1, axis=0), by_year)


def own_peak_months(peak_history: Frame) -> list[int]:
    """Those that set a recent year's peak, or on average come near it."""
    peaks = peak_history.set_index("month")["metered_mw"]
    years = peaks.set_axis([peaks.index.year, peaks.index.month]).unstack().reindex(columns=CALENDAR_YEAR)
    years = years.dropna().tail(RECENT_YEARS)
    usual = years.div(years.max(axis=1), axis=0).mean()
    return sorted({*years.idxmax(axis=1), *usual.index[usual >= NEAR_THE_TOP * usual.max()]})


def stretched(season: list[int], month: int) -> list[int]:
    """The season run on to this month, or back to it, whichever is shorter."""
    before, after = (season[0] - month) % 12, (month - season[-1]) % 12
    if month in season:
        return season
    first, length = (month, len(season) + before) if before <= after else (season[0], len(season) + after)
    return [(first - 1 + place) % 12 + 1 for place in range(length)]


def usual_seasons(mean_temperature: np.ndarray, peak_months: list[int]) -> dict[str, list[int]]:
    """The hemisphere's seasons. Summer is stretched over the warm months that peak, and winter over the cool."""
    seasons = dict(SOUTHERN_SEASONS if mean_temperature[0] > mean_temperature[6] else NORTHERN_SEASONS)
    for month in peak_months:
        name, other = ("summer", "winter")[:: 1 if mean_temperature[month - 1] >= mean_temperature.mean() else -1]
        seasons[name] = stretched(seasons[name], month) if seasons[name] else [month]
        seasons[other] = [own for own in seasons[other] if own not in seasons[name]]
    return {name: months for name, months in seasons.items() if months}


def report_seasons(seasons: dict[str, list[int]], peak: PeakSettings, findings: Findings) -> None:
    if not peak.seasons and seasons not in (NORTHERN_SEASONS, SOUTHERN_SEASONS):
        name = calendar.month_name
        spans = " and ".join(f"{season} is {name[own[0]]} to {name[own[-1]]}" for season, own in seasons.items())
        message = f"So that the seasons hold the months in which this system peaks, {spans}. peak.seasons sets others."
        findings.info("seasons_stretched", message)


def _seasons(peak: PeakSettings, peak_history: Frame, peak_weather_normals: Frame) -> dict[str, list[int]]:
    own = own_peak_months(peak_history) if len(peak_history) else []
    return peak.seasons or usual_seasons(peak_weather_normals["mean_temperature"].to_numpy(), own)


Seasons = Annotated[dict[str, list[int]], MadeBy(_seasons)]
