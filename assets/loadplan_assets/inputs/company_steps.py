"""Which companies have their own hourly load."""

from pandas import DataFrame as Frame

from loadplan_assets.declare import step
from loadplan_schemas.tables.companies import LOAD_COMPANIES


@step(LOAD_COMPANIES, serves="inputs")
def load_companies(input_hourly_load: Frame, load_coverage: Frame) -> Frame:
    del load_coverage  # taken so that companies that sales lacks are refused first
    mean = input_hourly_load.groupby("company")["load_mw"].mean()
    if len(mean) < 2:
        return Frame()
    return (mean / mean.sum()).round(3).clip(lower=0.001).rename("share").reset_index()
