"""Billed sales, calendar sales and system energy side by side."""

import pandas as pd

from loadplan_assets.declare import step
from loadplan_schemas.tables.calendarized import CALENDARIZED_ENERGY


@step(CALENDARIZED_ENERGY, serves="calendarized_energy", per_scenario=True)
def calendarized_energy(calendar_sales: pd.DataFrame, gross_energy: pd.DataFrame) -> pd.DataFrame:
    sales = calendar_sales.groupby("month")[["billed_mwh", "calendar_mwh"]].sum()
    return gross_energy[["month", "energy_mwh"]].join(sales, on="month")
