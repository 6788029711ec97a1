"""Missing days: filled from other stations, else from normals, and flagged."""

from dataclasses import replace

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.timeline import month_of
from loadplan_assets.libraries.station_weather.days import (
    FROM_NORMALS,
    TAVG,
    TMAX,
    TMIN,
    Days,
    date_of_year,
    days_between,
    month_end,
    seasonal_mean,
)
from loadplan_schemas.findings import Findings

OFFSET_WINDOW = 61
NORMAL_WINDOW = 15
LEAST_OVERLAP = 60
NORMAL_DAYS = 20 * 365


def filled_weather(
    weather: pd.DataFrame, first_month: pd.Timestamp, origin: pd.Timestamp, findings: Findings
) -> pd.DataFrame:
    """Every station on every day of the record's months and of sales. Nothing after the origin shapes a fill."""
    last_day = month_end(origin)
    weather, lone_extremes = weather.dropna(subset="tavg"), weather[weather["tavg"].isna()]
    weather = _stations_with_history(weather, last_day, findings)
    first = min(weather["date"].min().replace(day=1), first_month)
    observed = Days.from_table(weather, days_between(first, max(weather["date"].max(), last_day)))
    values = observed.values.copy()
    source = np.zeros(values.shape[:2], dtype=int)
    for station in range(len(observed.stations)):
        if np.isnan(values[observed.known, station, TAVG]).any():
            _fill_from_others(observed, station, last_day, values[:, station], source[:, station])
    days = replace(observed, values=values)
    if not days.known.all():
        values[~days.known] = normal_days(days.between(None, last_day), days.dates[~days.known]).values
        source[~days.known] = -1
    _report(days, source, first_month, last_day, findings)
    table = days.table().assign(filled_from=pd.Index(["", *days.stations, FROM_NORMALS]).take(source.T.ravel()))
    return table if lone_extremes.empty else _through_readings(table, lone_extremes, findings)


def _through_readings(table: pd.DataFrame, lone_extremes: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Move each filled day that has only its high or its low to meet that reading, so that a cold snap is kept."""
    read = table[["station", "date"]].merge(lone_extremes, "left")
    shift = (read["tmax"] - table["tmax"]).fillna(read["tmin"] - table["tmin"])
    if shift.notna().any():
        moved = _span(pd.DatetimeIndex(table["date"][shift.notna()].sort_values()))
        message = f"Only a high or a low was read on {moved}. The filled day is moved to meet it."
        findings.info("weather_one_extreme", message)
    return table.assign(**{name: table[name] + shift.fillna(0) for name in ("tavg", "tmax", "tmin")})


def normal_days(history: Days, dates: pd.DatetimeIndex) -> Days:
    """Each date's mean over the latest 20 years of known days, smoothed over a fortnight."""
    recent = np.flatnonzero(history.known)[-NORMAL_DAYS:]
    by_date = np.apply_along_axis(
        seasonal_mean, 0, history.values[recent], date_of_year(history.dates[recent]), NORMAL_WINDOW
    )
    return Days(dates, history.stations, _in_order(by_date)[date_of_year(dates)], np.zeros(len(dates), dtype=bool))


def _fill_from_others(
    observed: Days, station: int, last_day: pd.Timestamp, values: np.ndarray, source: np.ndarray
) -> None:
    """Fill the station's `values` from the station that tracks it best, then from the next."""
    history = observed.between(None, last_day)
    date = date_of_year(observed.dates)
    others = [other for other in range(len(observed.stations)) if other != station]
    fits = {other: _offset(history.values[:, station], history.values[:, other], date) for other in others}
    for other in sorted(others, key=lambda other: fits[other][1]):
        rows = np.isnan(values[:, TAVG]) & np.isfinite(observed.values[:, other, TAVG])
        values[rows] = _in_order(observed.values[rows, other] + fits[other][0][date[rows]])
        source[rows] = other + 1


def _offset(own: np.ndarray, other: np.ndarray, date: np.ndarray) -> tuple[np.ndarray, float]:
    """How much warmer a station is than another on each date of the year, and the spread that this leaves."""
    date = date[: len(own)]

    def seasonal(values: np.ndarray) -> np.ndarray:
        return np.apply_along_axis(seasonal_mean, 0, values, date, OFFSET_WINDOW)

    difference = own - other
    if np.isfinite(difference[:, TAVG]).sum() < LEAST_OVERLAP:
        return seasonal(own) - seasonal(other), np.inf
    offset = seasonal(difference)
    return offset, float(np.nanstd(difference[:, TAVG] - offset[date, TAVG]))


def _in_order(values: np.ndarray) -> np.ndarray:
    """Offsets fitted apart could put a day's low above its mean."""
    values[..., TMAX] = np.maximum(values[..., TMAX], values[..., TAVG])
    values[..., TMIN] = np.minimum(values[..., TMIN], values[..., TAVG])
    return values


def _stations_with_history(weather: pd.DataFrame, last_day: pd.Timestamp, findings: Findings) -> pd.DataFrame:
    starts = weather.groupby("station")["date"].min()
    late = starts.index[starts > last_day]
    if late.empty:
        return weather
    findings.warn("station_after_sales", f"Left out, having no weather before sales end: {', '.join(late)}.")
    return weather[~weather["station"].isin(late)]


def _report(
    days: Days, source: np.ndarray, first_month: pd.Timestamp, last_day: pd.Timestamp, findings: Findings
) -> None:
    for station, name in enumerate(days.stations):
        borrowed = source[:, station] > 0
        if borrowed.any():
            lenders = ", ".join(days.stations[other - 1] for other in np.unique(source[borrowed, station]))
            findings.warn(
                "weather_filled_from_station",
                f'Station "{name}" lacks {_span(days.dates[borrowed])}. Filled from {lenders}, plus the '
                "usual difference for the season.",
            )
    missing = days.dates[~days.known]
    if len(missing):
        billed = missing[(missing >= first_month) & (missing <= last_day)]
        months = month_of(billed).value_counts()
        blind = months.index[months > 10].sort_values()
        message = f"No station has weather for {_span(missing)}. Filled from normals, and left out of the averages."
        if len(blind):
            message += (
                f" Models see mostly normal weather in {len(blind)} of the months of sales, from {blind[0]:%Y-%m} to "
                f"{blind[-1]:%Y-%m}: add the readings, or a nearby station."
            )
        findings.warn("weather_filled_from_normals", message)


def _span(dates: pd.DatetimeIndex) -> str:
    if len(dates) == 1:
        return f"{dates[0]:%Y-%m-%d}"
    return f"{len(dates):,} days between {dates[0]:%Y-%m-%d} and {dates[-1]:%Y-%m-%d}"
