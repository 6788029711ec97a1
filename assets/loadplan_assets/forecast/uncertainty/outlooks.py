"""Each forecast series with its errors: the measured model errors, and the replay of the normal years."""

from dataclasses import replace

import numpy as np
import pandas as pd

from loadplan_assets.forecast.peaks.replay import departures, relative_departures
from loadplan_assets.forecast.uncertainty.errors import drift_growth, ratio_growth
from loadplan_assets.forecast.uncertainty.spread import Outlook, Series, total
from loadplan_assets.libraries.calendar.timeline import month_of
from loadplan_assets.libraries.classes.tables import by_class
from loadplan_assets.libraries.loads.heat_pumps import heat_pump_mw

TOTAL_SALES, ENERGY, PEAK = (("sales", "", ""), ("energy", "", ""), ("peak", "", ""))


class ErrorTable:
    """The table `forecast_errors`, laid on the forecast's months. `drift` replaces the measured drifts."""

    def __init__(self, forecast_errors: pd.DataFrame, months: pd.DatetimeIndex, drift: float | None) -> None:
        self.rows = forecast_errors.groupby(["measure", "company", "class"]).indices
        self.noise = forecast_errors["noise"].to_numpy()
        self.drift = forecast_errors["drift"].to_numpy() if drift is None else np.full(len(self.noise), drift)
        self.month = months.month.to_numpy() - 1
        self.year = (months.year - months.year[0]).to_numpy()
        self.ahead = np.arange(1, len(months) + 1)

    def lasting_error(self, series: Series) -> np.ndarray:
        """What energy and peak drift beyond total sales is in their ratio to sales, which is bounded."""
        own = self.drift[self.rows[series][0]]
        of_sales = self.drift[self.rows[TOTAL_SALES][0]] if series in (ENERGY, PEAK) else own
        return np.hypot(of_sales * drift_growth(self.ahead), np.sqrt(own**2 - of_sales**2) * ratio_growth(self.ahead))

    def outlook(self, series: Series, net: np.ndarray, gross: np.ndarray, weather: np.ndarray) -> Outlook:
        """Errors are shares of the gross load that was modelled, or of net load where layers have raised it."""
        rows, load = self.rows[series][self.month], np.maximum(np.abs(net), gross)
        # Each row moves on one weather year with each forecast year, so that a December keeps its own January.
        years = (np.arange(len(weather))[:, None] + self.year) % len(weather)
        in_sequence = np.take_along_axis(weather, years, axis=0)
        return Outlook(net, load * self.noise[rows], load * self.lasting_error(series), in_sequence)


def peak_outlook(net_peak: pd.DataFrame, peak_replay: pd.DataFrame, errors: ErrorTable) -> Outlook:
    net = net_peak["peak_mw"].to_numpy()
    replays = peak_replay["peak_mw"].to_numpy().reshape(-1, len(net))
    return errors.outlook(PEAK, net, net_peak["gross_mw"].to_numpy(), replays - net)


def sales_outlooks(
    sales_forecast: pd.DataFrame,
    class_forecast: pd.DataFrame,
    weather: np.ndarray,
    errors: ErrorTable,
    correlations: pd.DataFrame,
) -> dict[Series, Outlook]:
    """Each class and their total. `weather` is what it adds to billed sales, by class, weather year and month."""
    gross = by_class(class_forecast, "billed_mwh")
    net = by_class(sales_forecast, "billed_mwh")
    outlooks = {}
    for (company, name), change in zip(gross.columns, weather, strict=True):
        series = ("sales", company, name)
        outlooks[series] = errors.outlook(
            series, net[company, name].to_numpy(), gross[company, name].to_numpy(), change
        )
    matrices = (correlations[kind].to_numpy().reshape(len(outlooks), -1) for kind in ("noise", "drift"))
    summed = total(list(outlooks.values()), *matrices)
    return {TOTAL_SALES: replace(summed, forecast=net.sum(axis=1).to_numpy()), **outlooks}


def as_billed(change: np.ndarray, class_forecast: pd.DataFrame) -> np.ndarray:
    """Calendar changes, with the share moved to the next month's bills that each class's own forecast moves."""
    billed, calendar = (by_class(class_forecast, name).to_numpy() for name in ("billed_mwh", "calendar_mwh"))
    fall, carried = -np.diff(calendar, axis=0), (billed - calendar)[1:]
    late = ((fall * carried).sum(axis=0) / np.maximum((fall**2).sum(axis=0), 1)).clip(0, 1)[:, None, None]
    prior = np.concatenate([change[..., :1], change[..., :-1]], axis=-1)
    return (1 - late) * change + late * prior


def energy_departures(
    gross_energy: pd.DataFrame, weather_year_peaks: pd.DataFrame, sales_change: np.ndarray, years: np.ndarray
) -> np.ndarray:
    """What each year's weather adds to gross energy: by the hourly model, or else in step with sales."""
    energy, months = gross_energy["energy_mwh"].to_numpy(), pd.DatetimeIndex(gross_energy["month"])
    if weather_year_peaks.empty:
        return sales_change * energy / gross_energy["sales_mwh"].where(lambda sales: sales > 0, np.inf).to_numpy()
    past = weather_year_peaks.set_index("month")["energy_mwh"]
    return relative_departures(past / past.index.days_in_month, years, months) * energy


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
