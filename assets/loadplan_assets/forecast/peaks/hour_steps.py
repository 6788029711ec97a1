"""The net hours."""

from pandas import DataFrame as Frame

from loadplan_assets.declare import step
from loadplan_schemas.tables.layers import HOURLY_FORECAST


@step(HOURLY_FORECAST, serves="hourly_forecast", per_scenario=True)
def hourly_forecast(layered_hours: Frame) -> Frame:
    return layered_hours
