"""The forecast by calendar year."""

from pandas import DataFrame as Frame

from loadplan_assets.declare import step
from loadplan_schemas.tables.review import YEARLY_FORECAST


@step(YEARLY_FORECAST, serves="yearly_forecast", per_scenario=True)
def yearly_forecast(
    sales_forecast: Frame, energy_forecast: Frame, peak_forecast: Frame, seasonal_peaks: Frame
) -> Frame:
    monthly = sales_forecast.groupby("month")[["billed_mwh", "customers"]].sum(min_count=1)
    monthly = monthly.join(energy_forecast.set_index("month")[["sales_mwh", "energy_mwh"]])
    monthly = monthly.join(peak_forecast.set_index("month")["peak_mw"]).assign(months=1)
    totals = dict.fromkeys(["months", "billed_mwh", "sales_mwh", "energy_mwh"], "sum")
    years = monthly.groupby(monthly.index.year.rename("year")).agg(totals | {"peak_mw": "max", "customers": "mean"})
    whole_years = seasonal_peaks[seasonal_peaks["season"] == "year"].set_index("year")
    return years.assign(peak_1_in_2_mw=whole_years["peak_1_in_2_mw"]).reset_index()
