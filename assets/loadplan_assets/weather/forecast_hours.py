"""A scenario's hourly temperatures."""

from dataclasses import replace

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.timeline import month_of
from loadplan_assets.libraries.station_weather.days import MONTH_LENGTHS, Days, days_since
from loadplan_assets.weather.climate import Climate
from loadplan_assets.weather.hours import Site, with_readings
from loadplan_assets.weather.outlook import Outlook, replayed


def scenario_hours(outlook: Outlook, site: Site, observed: pd.DataFrame) -> np.ndarray:
    """By day and hour of the outlook's dates. Days that really happened are made exactly as in history."""
    record, dates, settings = outlook.record, outlook.dates, outlook.settings
    hours = site.drawn(outlook.days)
    if settings.replay_year is not None:
        rows, warming = replayed(record, dates, settings, outlook.climate)
        assumed = site.hours(record, observed)[rows] + warming[:, None]
    elif settings.simulation_seed is None:
        history = record.between(pd.Timestamp(outlook.climate.years[0], 1, 1), outlook.last_day_of_history)
        examples = _examples(history, site.hours(history, observed), outlook.climate)
        # With one sunrise for a month, its hours keep their ranks as its days slide from year to year.
        typical = site.drawn(replace(outlook.days, dates=month_of(dates) + pd.Timedelta(days=14)))
        assumed = _normal_hours(typical, dates, examples, settings.hourly_normals == "rank_and_average")
        assumed += outlook.climate.warming(dates.year.to_numpy())[:, None]
    else:
        assumed = hours
    hours = np.where(outlook.observed[:, None], hours, assumed)
    return with_readings(hours, site.readings(observed, dates)) if outlook.actual else hours


def _examples(history: Days, hours: np.ndarray, climate: Climate) -> list[np.ndarray]:
    """Each month's hours in the normal years, by year and hour of the month, warmed to the climate's year."""
    examples = []
    for month, length in enumerate(MONTH_LENGTHS):
        years = climate.years[climate.whole_months[:, month]]
        firsts = days_since(pd.DatetimeIndex([pd.Timestamp(year, month + 1, 1) for year in years]), history.dates[0])
        days = hours[firsts[:, None] + np.arange(length)]
        examples.append(days.reshape(len(years), -1) - climate.warming(years)[:, None])
    return examples


def _normal_hours(
    drawn: np.ndarray, dates: pd.DatetimeIndex, examples: list[np.ndarray], by_average_rank: bool
) -> np.ndarray:
    """Each month's ranked and averaged hours, placed in the drawn hours' order or by each hour's average rank."""
    ranked = [np.sort(month, axis=1).mean(axis=0) for month in examples]
    average_ranks = [_ranks(month).mean(axis=0) for month in examples] if by_average_rank else []
    hours = np.empty_like(drawn)
    firsts = np.flatnonzero(dates.day == 1)
    for first, month, length in zip(firsts, dates.month[firsts] - 1, dates.days_in_month[firsts], strict=True):
        days = slice(first, first + length)
        if by_average_rank:
            usual = average_ranks[month].reshape(-1, 24).take(np.arange(length), axis=0, mode="clip")
        else:
            usual = drawn[days]
        place = _ranks(usual.ravel()) * (len(ranked[month]) - 1) / (usual.size - 1)
        hours[days] = np.interp(place, np.arange(len(ranked[month])), ranked[month]).reshape(-1, 24)
    return hours


def _ranks(values: np.ndarray) -> np.ndarray:
    """Along the last axis. Scaled and rounded, so that equal hours tie, earliest first, alike in °F and °C."""
    steps = np.round((values - values.min()) / (np.ptp(values) or 1) * 1e9).astype(np.int64)
    return (steps * values.shape[-1] + np.arange(values.shape[-1])).argsort().argsort()
