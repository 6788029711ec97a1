"""A regression on monthly system energy, to which the classes are aligned."""

import re
from collections.abc import Callable
from typing import Annotated

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.calendarized_energy.within_year import yearly
from loadplan_assets.declare import MadeBy
from loadplan_assets.libraries import regression
from loadplan_assets.libraries.regression.model import FittedModel
from loadplan_assets.libraries.station_weather.by_class import class_weather
from loadplan_schemas.findings import Findings, refusal
from loadplan_schemas.settings.model import ModelSettings

NAME = "energy"
USUAL_ALIGNMENT = (0.03, 0.1)
"""In the first year, where a gap is a step from history, and in any other."""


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


def alignment(system: pd.Series, from_sales: pd.Series) -> pd.Series:
    """Each year's direct forecast of system energy, over the energy that the class forecasts need with their losses."""
    needed = yearly(from_sales)
    return (yearly(system) / needed.where(needed > 0)).fillna(1.0)


def aligned(gross: pd.DataFrame, direct_energy: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Sales are scaled to the direct model in each year. A scenario's change that it cannot see is added to both."""
    direct = direct_energy.set_index("month")
    seen = direct["class_energy_mwh"].fillna(gross["energy_mwh"])
    factor = alignment(direct["energy_mwh"], seen)
    system = (direct["energy_mwh"] + factor * (gross["energy_mwh"] - seen)).clip(lower=0)
    gap = (factor - 1).abs() / np.where(np.arange(len(factor)) < 12, *USUAL_ALIGNMENT)
    if gap.max() > 1:
        findings.warn(
            "alignment_large",
            f"Class sales are multiplied by {factor[gap.idxmax()]:.3f} in {gap.idxmax().year} to agree with "
            "[energy.model], so the two forecasts are far apart. Check the growth of each, and the losses.",
        )
    load_losses = gross["load_losses_mwh"] * (system / gross["energy_mwh"]).where(gross["energy_mwh"] > 0, 0)
    sales = gross["sales_mwh"] * factor
    return gross.assign(sales_mwh=sales, energy_mwh=system, load_losses_mwh=load_losses, alignment=factor)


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
