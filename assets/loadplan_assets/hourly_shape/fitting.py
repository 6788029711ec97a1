"""Fitting the hourly model to the latest years of load."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.days_off import Calendar
from loadplan_assets.libraries.calendar.local_days import Clock
from loadplan_assets.libraries.hourly_model import class_shapes, lagged, splines
from loadplan_assets.libraries.hourly_model.model import in_fahrenheit
from loadplan_schemas.findings import Findings
from loadplan_schemas.units import TemperatureUnit

FEWEST_DAYS = 7
"""Each month of the year needs this many readings of every hour of the day."""


@dataclass(frozen=True)
class Sample:
    """The days fitted, with grids of their temperature in °F and their load."""

    clock: Clock
    temperature: np.ndarray
    load: np.ndarray

    @property
    def years_back(self) -> np.ndarray:
        return (self.clock.days[-1] - self.clock.days).days.to_numpy() / 365.25

    def thin_months(self, usable: np.ndarray) -> str:
        """The months of the year with too few usable days, by name."""
        months = self.clock.days.month
        thin = [month for month in range(1, 13) if usable[months == month].sum(axis=0).min() < FEWEST_DAYS]
        return ", ".join(lagged.MONTHS[month - 1] for month in thin)

    def beside(self, fitted: np.ndarray) -> pd.DataFrame:
        """The hours that have load, with their fitted values."""
        hours = {"load_mw": self.clock.hourly(self.load), "fitted_mw": self.clock.hourly(fitted)}
        return pd.DataFrame({"hour_start_utc": self.clock.hours, **hours}).dropna()


def latest_years(
    load: pd.DataFrame, hourly_temperature: pd.DataFrame, years: int, timezone: str, unit: TemperatureUnit
) -> Sample | None:
    """The last years in which load and temperature are both known; None if they share under a week."""
    series = load.set_index("hour_start_utc")["load_mw"]
    hours = hourly_temperature["hour_start_utc"]
    shared = hours[series.reindex(hours).notna().to_numpy()]
    if len(shared) < FEWEST_DAYS * 24:
        return None
    first = max(shared.iloc[0], shared.iloc[-1] - pd.DateOffset(years=years) + pd.Timedelta(hours=1))
    clock, temperature = in_fahrenheit(hourly_temperature[hours.between(first, shared.iloc[-1])], timezone, unit)
    return Sample(clock, temperature, clock.grid(series.reindex(clock.hours).to_numpy()))


def fit_regression(
    sample: Sample, method: str, calendar: Calendar, air: pd.DataFrame, findings: Findings
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The coefficients, and the fitted hours."""
    given = sample.clock, sample.temperature, sample.load, calendar, sample.years_back
    coefficients, fitted = lagged.fit(*given, findings) if method == "lagged" else splines.fit(*given, air)
    return coefficients, sample.beside(fitted)


def fit_class(sample: Sample, calendar: Calendar) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """One class's profiles, daily models and fitted hours."""
    profiles, daily = class_shapes.fit(sample.clock, sample.temperature, sample.load, calendar)
    return (
        profiles,
        daily,
        sample.beside(class_shapes.predict(profiles, daily, sample.clock, sample.temperature, calendar)),
    )


def summed_fits(fits: list[pd.DataFrame], mean_loads: list[float]) -> pd.DataFrame:
    """The classes' hours at the scale of their sales, summed where all of them have load."""
    scaled = [
        fit.set_index("hour_start_utc") * mean / fit["load_mw"].mean()
        for fit, mean in zip(fits, mean_loads, strict=True)
    ]
    return sum(scaled[1:], scaled[0]).dropna().reset_index()


def statistics(load: np.ndarray, fitted: np.ndarray) -> dict[str, float]:
    if not load.any():
        return {"hours": len(load), "r_squared": np.nan, "mape": np.nan, "rmse_mw": np.nan}
    errors, used = fitted - load, load != 0
    return {
        "hours": len(load),
        "r_squared": 1 - np.mean(errors**2) / load.var() if load.var() else np.nan,
        "mape": 100 * np.abs(errors[used] / load[used]).mean(),
        "rmse_mw": np.sqrt(np.mean(errors**2)),
    }


def statistics_by_hour(fit: pd.DataFrame, clock: Clock) -> pd.DataFrame:
    load, fitted = fit["load_mw"].to_numpy(), fit["fitted_mw"].to_numpy()
    rows = [statistics(load[clock.hour_of_day == hour], fitted[clock.hour_of_day == hour]) for hour in range(24)]
    return pd.DataFrame(rows).assign(hour_ending=np.arange(1, 25))
