"""The forecast by calendar year."""

import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import step
from loadplan_schemas.tables.review import YEARLY_FORECAST


@step(YEARLY_FORECAST, serves="yearly_forecast", per_scenario=True)
def yearly_forecast(sales_forecast: Frame, energy_forecast: Frame, peak_forecast: Frame) -> Frame:
    return yearly_totals(sales_forecast, energy_forecast, peak_forecast)


def yearly_totals(sales: pd.DataFrame, energy: pd.DataFrame, peaks: pd.DataFrame) -> pd.DataFrame:
    monthly = sales.groupby("month")[["billed_mwh", "customers"]].sum(min_count=1)
    monthly = monthly.join(energy.set_index("month")[["sales_mwh", "energy_mwh"]])
    monthly = monthly.join(peaks.set_index("month")["peak_mw"]).assign(months=1)
    totals = dict.fromkeys(["months", "billed_mwh", "sales_mwh", "energy_mwh"], "sum")
    years = monthly.index.year.rename("year")
    return monthly.groupby(years).agg(totals | {"peak_mw": "max", "customers": "mean"}).reset_index()
