"""Each forecast series with its errors: those measured on history, its model's own, weather and projects."""

from dataclasses import replace
from typing import Annotated

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import MadeBy
from loadplan_assets.forecast.uncertainty.errors import drift_growth, ratio_growth
from loadplan_assets.forecast.uncertainty.projects import Chances
from loadplan_assets.forecast.uncertainty.spread import Outlook, Series, total
from loadplan_assets.forecast.uncertainty.weather import WeatherChanges
from loadplan_assets.libraries.classes.tables import by_class
from loadplan_assets.libraries.own_error import DEVIATIONS, deviations, noise_and_drift
from loadplan_assets.libraries.peak_days.fitted import PeakRegression
from loadplan_schemas.settings.uncertainty import UncertaintySettings

TOTAL_SALES, ENERGY, PEAK = (("sales", "", ""), ("energy", "", ""), ("peak", "", ""))


class ErrorTable:
    """The table `forecast_errors`, laid on the forecast's months. `drift` replaces the measured drifts."""

    def __init__(self, forecast_errors: Frame, months: pd.DatetimeIndex, drift: float | None) -> None:
        self.rows = forecast_errors.groupby(["measure", "company", "class"]).indices
        self.noise, self.persistence = (forecast_errors[name].to_numpy() for name in ("noise", "persistence"))
        self.drift = forecast_errors["drift"].to_numpy() if drift is None else np.full(len(self.noise), drift)
        self.months = months
        self.ahead = np.arange(1, len(months) + 1)

    def lasting_error(self, series: Series) -> np.ndarray:
        """What energy and peak drift beyond total sales is in their ratio to sales, which is bounded."""
        own = self.drift[self.rows[series][0]]
        of_sales = self.drift[self.rows[TOTAL_SALES][0]] if series in (ENERGY, PEAK) else own
        return np.hypot(of_sales * drift_growth(self.ahead), np.sqrt(own**2 - of_sales**2) * ratio_growth(self.ahead))

    def outlook(
        self, series: Series, net: pd.Series, gross: pd.Series, weather: np.ndarray, projects: np.ndarray
    ) -> Outlook:
        """Errors are shares of the gross load that was modelled, or of net load where layers have raised it."""
        rows, load = self.rows[series][self.months.month - 1], np.maximum(np.abs(net.to_numpy()), gross.to_numpy())
        noise, drift = load * self.noise[rows], load * self.lasting_error(series)
        return Outlook(net.to_numpy(), noise, drift, weather, projects, self.persistence[rows[0]])


def _errors(forecast_errors: Frame, gross_energy: Frame, uncertainty: UncertaintySettings) -> ErrorTable:
    return ErrorTable(forecast_errors, pd.DatetimeIndex(gross_energy["month"]), uncertainty.drift)


def _class_errors(class_forecast: Frame) -> np.ndarray:
    """The class models' own errors, by class, noise or drift, and month."""
    of_month, of_year = (by_class(class_forecast, name) for name in DEVIATIONS)
    months = pd.DatetimeIndex(of_month.index)
    return np.array([noise_and_drift(own, months) for own in np.dstack([of_month.T, of_year.T])])


Errors = Annotated[ErrorTable, MadeBy(_errors)]
ClassErrors = Annotated[np.ndarray, MadeBy(_class_errors)]


def _sales(
    errors: Errors,
    own_errors: ClassErrors,
    weather: WeatherChanges,
    chances: Chances,
    sales_forecast: Frame,
    class_forecast: Frame,
    error_correlations: Frame,
) -> dict[Series, Outlook]:
    """Each class, and their total."""
    net, gross = by_class(sales_forecast, "billed_mwh"), by_class(class_forecast, "billed_mwh")
    outlooks = {}
    for key, change, own in zip(gross.columns, weather.billed, own_errors, strict=True):
        series: Series = ("sales", key[0], key[1])
        outlooks[series] = errors.outlook(series, net[key], gross[key], change, chances.of_class(*key))
        outlooks[series] = outlooks[series].no_surer_than(*own)
    matrices = (error_correlations[kind].to_numpy().reshape(len(outlooks), -1) for kind in ("noise", "drift"))
    summed = total(list(outlooks.values()), *matrices)
    return {TOTAL_SALES: replace(summed, forecast=net.sum(axis=1).to_numpy()), **outlooks}


def _energy_errors(own_errors: ClassErrors, direct_energy_errors: Frame, gross_energy: Frame) -> np.ndarray:
    """The own noise and drift of the models that give energy, as shares of it: the direct one's, or the classes'."""
    if direct_energy_errors.empty:
        own, size = np.sqrt((own_errors**2).sum(axis=0)), gross_energy["sales_mwh"]
    else:
        own = noise_and_drift(direct_energy_errors[DEVIATIONS].to_numpy(), pd.DatetimeIndex(gross_energy["month"]))
        size = gross_energy["energy_mwh"]
    return own / size.where(size > 0, np.inf).to_numpy()


EnergyErrors = Annotated[np.ndarray, MadeBy(_energy_errors)]


def _energy(
    errors: Errors,
    own: EnergyErrors,
    weather: WeatherChanges,
    chances: Chances,
    energy_forecast: Frame,
    gross_energy: Frame,
) -> Outlook:
    net, gross = energy_forecast["energy_mwh"], gross_energy["energy_mwh"]
    outlook = errors.outlook(ENERGY, net, gross, weather.energy, chances.at_generator("sales_mwh"))
    return outlook.no_surer_than(*own * gross.to_numpy())


def _peak(errors: Errors, chances: Chances, normal_peak: Frame, peak_replay: Frame) -> Outlook | None:
    if normal_peak.empty:
        return None
    net = normal_peak["peak_mw"]
    weather = peak_replay["peak_mw"].to_numpy().reshape(-1, len(net)) - net.to_numpy()
    return errors.outlook(PEAK, net, normal_peak["gross_mw"], weather, chances.at_generator("peak_mw"))


PeakRisk = Annotated[Outlook | None, MadeBy(_peak)]
"""What 1-in-N peaks rest on. None where no peak is forecast."""


def _peak_band(
    risk: PeakRisk, model: PeakRegression, of_energy: EnergyErrors, peak_variables: Frame, gross_peak: Frame
) -> Outlook | None:
    """A peak that is read from the hours is no surer than the energy that they are scaled to."""
    if risk is None or model is None:
        return risk and risk.no_surer_than(*of_energy * gross_peak["peak_mw"].to_numpy())
    months = pd.DatetimeIndex(gross_peak["month"])
    own = deviations(model, peak_variables.set_index("month"), months)
    return risk.no_surer_than(*noise_and_drift(own.to_numpy(), months))


def _outlooks(
    sales: Annotated[dict[Series, Outlook], MadeBy(_sales)],
    energy: Annotated[Outlook, MadeBy(_energy)],
    peak: Annotated[Outlook | None, MadeBy(_peak_band)],
) -> dict[Series, Outlook]:
    return sales | {ENERGY: energy} | ({PEAK: peak} if peak else {})


Outlooks = Annotated[dict[Series, Outlook], MadeBy(_outlooks)]
