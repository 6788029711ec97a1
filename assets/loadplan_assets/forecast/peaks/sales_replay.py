"""Class sales in the weather of each normal year."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.classes.tables import by_class
from loadplan_assets.libraries.peak_days.variables import class_loads, continuous
from loadplan_assets.libraries.weather_years import by_weather_year
from loadplan_schemas.units import Fuel

PARTS = ("heating_mwh", "cooling_mwh")


def sales_departures(sales: pd.DataFrame, weather_year_sales: pd.DataFrame, years: np.ndarray) -> np.ndarray:
    """What each year's weather adds to gross sales, by class, weather year and month of `sales`.

    Heating's swings grow as heating does in `sales`, which are in normal weather, and cooling's as cooling does.
    """
    total = 0.0
    for part in PARTS:
        forecast = continuous(sales, part)
        past = by_class(weather_year_sales, part).reindex(columns=forecast.columns, fill_value=0.0)
        replays = np.array([by_weather_year(past[key], years) for key in past])[..., forecast.index.month - 1]
        normal = replays.mean(axis=1)
        total = total + (replays - normal[:, None]) * growth(forecast.to_numpy().T, normal)[:, None]
    return np.asarray(total)


def load_departures(
    sales: pd.DataFrame,
    weather_year_sales: pd.DataFrame,
    years: np.ndarray,
    commercial_share: float,
    fuel: Fuel,
) -> dict[str, np.ndarray]:
    """What each year's weather adds to each of a peak model's loads, by weather year and month of `sales`."""
    usual = continuous(sales, "calendar_mwh")
    change = sales_departures(sales, weather_year_sales, years).reshape(usual.shape[1], -1).T
    loads = class_loads(pd.DataFrame(change, np.tile(usual.index, len(years)), usual.columns), commercial_share, fuel)
    return {name: loads[name].to_numpy().reshape(len(years), -1) for name in loads}


def growth(forecast: np.ndarray, normal: np.ndarray) -> np.ndarray:
    """Forecast over normal use in the twelve months about each month, by class and month."""
    forecast_year, normal_year = (
        pd.DataFrame(use.T).rolling(12, center=True, min_periods=1).sum().to_numpy().T for use in (forecast, normal)
    )
    return np.divide(forecast_year, normal_year, out=np.ones(normal.shape), where=np.abs(normal_year) > 1e-6).clip(
        0, 10
    )
