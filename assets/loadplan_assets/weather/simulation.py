"""Seeded simulation of daily mean temperature and range."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.station_weather.days import (
    TAVG,
    TMAX,
    TMIN,
    Days,
    date_of_year,
    mean_of_known,
    seasonal_mean,
)
from loadplan_assets.weather.climate import Climate
from loadplan_schemas.findings import wrong_setting

LAGS = 3
SEASON_DAYS = 21
WARM_UP_DAYS = 60


def simulated_days(climate: Climate, dates: pd.DatetimeIndex, seed: int) -> Days:
    """Mean and range each follow an AR(3) about their seasonal mean, in units of their seasonal deviation.

    A day's shocks are those of one real day of the same season, at all stations together. That keeps the skew of cold
    snaps, and the ties between stations and between mean and range.
    """
    tavg, high, low = (climate.values[..., i].reshape(-1, len(climate.stations)) for i in (TAVG, TMAX, TMIN))
    series, date = np.c_[tavg, high - low], np.tile(np.arange(365), len(climate.years))
    mean = np.apply_along_axis(seasonal_mean, 0, series, date, SEASON_DAYS)
    deviation = np.sqrt(np.apply_along_axis(seasonal_mean, 0, (series - mean[date]) ** 2, date, SEASON_DAYS))
    slopes, shocks = _autoregression((series - mean[date]) / np.maximum(deviation[date], 1e-6))
    wanted = date_of_year(dates)
    warmed_up = np.r_[np.arange(wanted[0] - WARM_UP_DAYS, wanted[0]) % 365, wanted]
    anomaly = _run(slopes, _drawn(shocks, date[LAGS:], warmed_up, seed))[WARM_UP_DAYS:]
    tavg, spread = np.split(mean[wanted] + deviation[wanted] * anomaly, 2, axis=1)
    tavg = tavg + climate.warming(dates.year.to_numpy())[:, None]
    half = np.maximum(spread, np.fmin.reduce(high - low, axis=0)) / 2
    return Days(dates, climate.stations, np.stack([tavg, tavg + half, tavg - half], -1), np.ones(len(dates), bool))


def _autoregression(anomaly: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each series' slopes, from the oldest lag to the latest, and its residuals."""
    windows = np.lib.stride_tricks.sliding_window_view(anomaly, LAGS + 1, axis=0)
    slopes = np.zeros((anomaly.shape[1], LAGS))
    for series in range(len(slopes)):
        rows = windows[np.isfinite(windows[:, series]).all(axis=1), series]
        if len(rows):
            slopes[series] = np.linalg.lstsq(rows[:, :-1], rows[:, -1])[0]
    return slopes, windows[..., -1] - (windows[..., :-1] * slopes).sum(axis=-1)


def _drawn(shocks: np.ndarray, date: np.ndarray, wanted: np.ndarray, seed: int) -> np.ndarray:
    usable = np.isfinite(shocks[:, 0])
    shocks, date = np.nan_to_num(shocks[usable] - mean_of_known(shocks)), date[usable]
    chance, picks = np.random.default_rng(seed).random(len(wanted)), np.zeros(len(wanted), dtype=int)
    for day in np.unique(wanted):
        season = np.flatnonzero(np.abs((date - day + 182) % 365 - 182) <= SEASON_DAYS // 2)
        if not len(season):
            fix = "Add weather, or widen weather.normal_years."
            problem = f"the normal years have too many gaps to simulate from. {fix}"
            raise wrong_setting("simulation_history", "weather.simulation_seed", problem)
        picks[wanted == day] = season[(chance[wanted == day] * len(season)).astype(int)]
    return shocks[picks]


def _run(slopes: np.ndarray, shocks: np.ndarray) -> np.ndarray:
    path, by_lag = shocks.copy(), slopes.T
    for day in range(LAGS, len(path)):
        path[day] += (by_lag * path[day - LAGS : day]).sum(axis=0)
    return path
