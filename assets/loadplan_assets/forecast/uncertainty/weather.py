"""What the weather of each normal year adds to sales and to energy, by year and forecast month."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import MadeBy
from loadplan_assets.forecast.peaks.replay import NormalYears
from loadplan_assets.forecast.peaks.sales_replay import sales_departures
from loadplan_assets.libraries.calendar.timeline import month_of
from loadplan_assets.libraries.classes.tables import by_class, classes_of
from loadplan_assets.libraries.loads.heat_pumps import heat_pump_mw
from loadplan_assets.libraries.peak_days.scenario import ScenarioWeather
from loadplan_assets.libraries.weather_years import departures, relative_departures


@dataclass(frozen=True)
class _GrossWeather:
    normal: NormalYears
    class_forecast: Frame
    gross_energy: Frame
    weather_year_sales: Frame
    weather_year_peaks: Frame
    direct_energy_replay: Frame

    @cached_property
    def sales(self) -> np.ndarray:
        return sales_departures(self.class_forecast, self.weather_year_sales, self.normal.years)

    @property
    def energy(self) -> np.ndarray:
        """By the direct model, or else the hourly model, or else in step with sales."""
        gross, years = self.gross_energy.set_index("month"), self.normal.years
        if len(self.direct_energy_replay):
            replays = self.direct_energy_replay.pivot(index="weather_year", columns="month", values="energy_mwh")
            return (replays.reindex(years) - replays.reindex(years).mean()).fillna(0.0).to_numpy()
        if len(self.weather_year_peaks):
            past = self.weather_year_peaks.set_index("month")["energy_mwh"]
            shares = relative_departures(past / past.index.days_in_month, years, pd.DatetimeIndex(gross.index))
        else:
            shares = self.sales.sum(axis=0) / gross["sales_mwh"].where(gross["sales_mwh"] > 0, np.inf).to_numpy()
        return shares * gross["energy_mwh"].to_numpy()


@dataclass(frozen=True)
class Changes:
    """`billed` has a first axis of classes."""

    billed: np.ndarray
    energy: np.ndarray


def _changes(
    gross: Annotated[_GrossWeather, MadeBy(_GrossWeather)],
    days: ScenarioWeather,
    heat_pump_stock: Frame,
    layer_energy: Frame,
) -> Changes:
    sales, energy = gross.sales, gross.energy
    if len(heat_pump_stock):
        months = pd.DatetimeIndex(gross.gross_energy["month"])
        pumps = heat_pump_departures(heat_pump_stock, days.past, gross.normal.years, months)
        shares = heat_pump_shares(layer_energy, heat_pump_stock, classes_of(gross.class_forecast))
        sales, energy = sales + np.multiply.outer(shares, pumps), energy + pumps
    return Changes(as_billed(sales * ~days.given, gross.class_forecast), energy * ~days.given)


WeatherChanges = Annotated[Changes, MadeBy(_changes)]


def as_billed(change: np.ndarray, class_forecast: pd.DataFrame) -> np.ndarray:
    """Calendar changes, with the share moved to the next month's bills that each class's own forecast moves."""
    billed, calendar = (by_class(class_forecast, name).to_numpy() for name in ("billed_mwh", "calendar_mwh"))
    fall, carried = -np.diff(calendar, axis=0), (billed - calendar)[1:]
    late = ((fall * carried).sum(axis=0) / np.maximum((fall**2).sum(axis=0), 1)).clip(0, 1)[:, None, None]
    prior = np.concatenate([change[..., :1], change[..., :-1]], axis=-1)
    return (1 - late) * change + late * prior


def heat_pump_departures(
    stock: pd.DataFrame, days: pd.DataFrame, years: np.ndarray, months: pd.DatetimeIndex
) -> np.ndarray:
    """What each year's weather adds to new heat pumps' energy at the generator, from its daily highs and lows."""
    change = np.zeros((len(years), len(months)))
    readings = days[["tmin", "tavg", "tavg", "tmax"]].to_numpy().ravel()
    for _, rows in stock.groupby("layer"):
        one_unit = rows.head(1).assign(units=1.0, layer_factor=1.0)
        daily_mw = heat_pump_mw(one_unit, one_unit["month"], readings[None]).reshape(len(days), -1).mean(axis=1)
        mean_mw = pd.Series(daily_mw).groupby(month_of(days.index)).mean()
        units = (rows["units"] * rows["layer_factor"]).set_axis(rows["month"]).reindex(months, fill_value=0.0)
        change += departures(mean_mw, years, months) * units.to_numpy() * 24 * months.days_in_month.to_numpy()
    return change


def heat_pump_shares(layer_energy: pd.DataFrame, stock: pd.DataFrame, classes: pd.Index) -> np.ndarray:
    """Each class's sales for each unit of heat pumps' energy at the generator."""
    pumps = layer_energy[layer_energy["layer"].isin(stock["layer"])]
    sizes = pumps[["sales_mwh", "energy_mwh"]].abs().groupby([pumps["company"], pumps["class"]]).sum()
    return (sizes["sales_mwh"] / sizes["energy_mwh"].sum()).reindex(classes).fillna(0.0).to_numpy()
