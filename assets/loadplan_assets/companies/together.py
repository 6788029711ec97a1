"""What no company can work out alone. Each function follows a step, once every company has run it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from loadplan_assets.companies import sums
from loadplan_assets.companies.views import View
from loadplan_assets.libraries.calendar.local_days import months_of
from loadplan_assets.libraries.loads.alignment import aligned, scaled
from loadplan_assets.libraries.peak_days.normals import given_months
from loadplan_schemas.findings import refusal
from loadplan_schemas.tables.energy import GROSS_ENERGY

READS = ("company_coincidence", "direct_energy", "forecast_daily_weather", "weather", "timezone")


def _aligned(views: list[View], values: Mapping[str, Any]) -> None:
    """A direct model gives the system's energy, and each company keeps its share of each month."""
    if values["direct_energy"].empty:
        return
    total = sums.summed(pd.concat(view["gross_energy"] for view in views), GROSS_ENERGY).set_index("month")
    system = aligned(total, values["direct_energy"], values["findings"])
    change = sums.ratio(system["energy_mwh"].to_numpy(), total["energy_mwh"].to_numpy())
    for view in views:
        own = view["gross_energy"].set_index("month")
        view.own["gross_energy"] = scaled(own, own["energy_mwh"] * change, system["alignment"]).reset_index()


def _coincident(views: list[View], values: Mapping[str, Any]) -> None:
    """Normal weather takes the diversity of history. Given weather has its own, but for the noise in each peak."""
    hours = [view["gross_hourly"] for view in views]
    if any(own.empty for own in hours):
        short = ", ".join(view.company for view, own in zip(views, hours, strict=True) if own.empty)
        message = f"hourly_load: there is too little load to model the hours of {short}. Give each company a year."
        raise refusal("company_load_short", message, "hourly_load")
    months = months_of(hours[0], values["timezone"])
    past = values["company_coincidence"].set_index("month_of_year").loc[months.index.month]
    given = given_months(values["forecast_daily_weather"], values["weather"]) | past["factor"].isna().to_numpy()
    load = np.column_stack([own["load_mw"] for own in hours])
    of_sum, of_own = months.peaks(load.sum(axis=1)), months.peaks(load).sum(axis=1)
    load = sums.bent_to(load, months, np.where(given, of_sum * past["noise_factor"], of_own * past["factor"]))
    for view, own, column in zip(views, hours, load.T, strict=True):
        view.own["gross_hourly"] = own.assign(load_mw=column)


AFTER = {"gross_energy": _aligned, "gross_hourly": _coincident}
