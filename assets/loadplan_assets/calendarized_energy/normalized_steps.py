"""Past system energy in normal weather."""

from typing import Annotated

import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import MadeBy, step
from loadplan_assets.libraries.metered import energy_from_hours, metered_months
from loadplan_assets.libraries.weather_years import by_weather_year
from loadplan_schemas.tables.net_peaks import NORMALIZED_ENERGY


def _to_normal(
    weather_year_peaks: Frame, normal_years: Frame, normalized_sales: Frame, class_history: Frame
) -> pd.Series:
    """Each past month's gross energy in normal weather, over that in its own: by the hourly model, or else by sales."""
    normal, actual = (sales.groupby("month")["calendar_mwh"].sum() for sales in (normalized_sales, class_history))
    modelled = weather_year_peaks.set_index("month")["energy_mwh"]
    daily = modelled / modelled.index.days_in_month
    usual = by_weather_year(daily, normal_years["year"].to_numpy()).mean(axis=0)[daily.index.month - 1]
    return (usual / daily.where((daily > 0) & (usual > 0))).combine_first(normal / actual.where(actual > 0))


@step(NORMALIZED_ENERGY, serves="calendarized_energy")
def normalized_energy(
    to_normal: Annotated[pd.Series, MadeBy(_to_normal)],
    system_energy: Frame,
    gross_load: Frame,
    input_system: Frame,
    input_sendout: Frame,
    timezone: str,
) -> Frame:
    gross, metered = system_energy.set_index("month")["energy_mwh"], metered_months(input_system, input_sendout)
    if not gross_load["load_mw"].equals(gross_load["metered_mw"]):
        from_hours = energy_from_hours(gross_load.assign(load_mw=gross_load["metered_mw"]), timezone)
        metered = metered.combine_first(from_hours)
    actual = metered.reindex(gross.index).fillna(gross)
    normalized = actual + gross * (to_normal.reindex(gross.index) - 1)
    return Frame({"actual_mwh": actual, "normalized_mwh": normalized}).dropna().reset_index()
