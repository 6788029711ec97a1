"""A regression on monthly system energy, to which the classes are aligned."""

import re
from collections.abc import Callable
from typing import Annotated

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import MadeBy
from loadplan_assets.libraries import regression
from loadplan_assets.libraries.regression.model import FittedModel
from loadplan_assets.libraries.station_weather.by_class import class_weather
from loadplan_schemas.findings import refusal
from loadplan_schemas.settings.model import ModelSettings

NAME = "energy"


def variables(
    degree_days: pd.DataFrame, station_weights: pd.DataFrame, drivers: pd.DataFrame, prices: pd.DataFrame
) -> pd.DataFrame:
    """System energy is metered by calendar month, so its `hdd`, `cdd` and `days` are the calendar's."""
    weather = class_weather(degree_days, station_weights, "", "")
    calendar = {name.removeprefix("calendar_"): weather[name] for name in weather if name.startswith("calendar_")}
    calendar["billing_days"] = calendar.pop("days")
    economy = drivers.set_index("month").assign(price=prices.groupby("month")["price"].mean())
    return pd.concat([weather.assign(**calendar), economy], axis=1, sort=True)


def fit(settings: ModelSettings, system_energy: pd.DataFrame, known: pd.DataFrame) -> FittedModel:
    if system_energy.empty:
        raise refusal(
            "no_system_energy",
            "study.toml, [energy.model]: there is no system energy to fit. Add inputs/hourly_load.csv, or energy_mwh "
            "in inputs/system.csv.",
            "study.toml",
        )
    return regression.fit(NAME, settings, system_energy.set_index("month")["energy_mwh"], known)


def predict(model: FittedModel, known: pd.DataFrame, months: pd.DatetimeIndex) -> pd.DataFrame:
    known = known.loc[: months[-1]]
    energy = model.predict(known).reindex(months)
    if (energy <= 0).any():
        raise refusal(
            "energy_not_positive",
            f"study.toml, [energy.model]: it forecasts {energy[energy <= 0].iloc[0]:,.0f} in "
            f'{months[energy <= 0][0]:%Y-%m}. Remove or damp its trend, or set form = "log".',
            "study.toml",
        )
    return energy.rename("energy_mwh").reset_index().assign(class_energy_mwh=np.nan)


def as_it_sees(settings: ModelSettings, drivers: Frame, prices: Frame, as_base: Callable[..., Frame]) -> Frame:
    """A scenario's gross energy, with the base's assumptions wherever the model cannot see a change.

    Drivers move together, so one that the model reads and the scenario changes stands for them all.
    """
    read = set(re.findall(r"\w+", " ".join([*settings.terms, settings.scale or ""])))
    names, given = sorted(read & set(drivers)), {"price_forecast": prices} if "price" in read else {}
    if not drivers[names].equals(as_base("driver_forecast")[names]):
        given["driver_forecast"] = drivers
    return as_base("gross_energy", **given)[["month", "energy_mwh", "class_energy_mwh"]]


def _energy_regression(
    energy_model_coefficients: Frame,
    energy_model_statistics: Frame,
    energy_model_design: Frame,
    energy_model_fit: Frame,
    energy_model_covariance: Frame,
) -> FittedModel | None:
    return regression.restore(
        energy_model_coefficients,
        energy_model_statistics,
        energy_model_design,
        energy_model_fit,
        energy_model_covariance,
    ).get(NAME)


EnergyRegression = Annotated[FittedModel | None, MadeBy(_energy_regression)]
