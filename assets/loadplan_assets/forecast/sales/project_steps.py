"""The forecast with none, the committed and all of the large projects."""

from typing import Annotated

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import MadeBy, step
from loadplan_assets.libraries.calendar.periods import WholeMonths, clock_for
from loadplan_assets.libraries.loads import projects
from loadplan_assets.libraries.loads.losses import LayerFactors
from loadplan_schemas.tables.large_loads import PROJECT_CASES
from loadplan_schemas.units import Fuel

COMING = {"none": ["begun"], "committed": ["begun", "committed"], "all": ["begun", "committed", "uncommitted"]}


def cases(project_load: Frame) -> dict[str, Frame]:
    """Each case's demand and sales, summed to what their hours depend on."""
    key = ["status", "company", "layer", "shape", "month"]
    amounts = projects.expected(project_load).groupby(key, as_index=False)
    sums = amounts[["peak_mw", "sales_mwh", "requested_mw", "requested_mwh"]].sum()
    requested = sums.assign(peak_mw=sums["requested_mw"], sales_mwh=sums["requested_mwh"])
    return {"expected": sums} | {name: requested[sums["status"].isin(kinds)] for name, kinds in COMING.items()}


def _gross_hours(company_gross_hourly: Frame, gross_hourly: Frame) -> dict[str, np.ndarray]:
    """The load that projects follow: each company's own, or the system's under a blank name."""
    hours = company_gross_hourly.groupby("company") if len(company_gross_hourly) else [("", gross_hourly)]
    return {company: own["load_mw"].to_numpy() for company, own in hours if len(own)}


def at_generator(
    rows: Frame, factor: np.ndarray, gross: dict[str, np.ndarray], shapes: Frame, clock: WholeMonths
) -> np.ndarray:
    """As `projects.laid`, with losses."""
    rows = rows.assign(**rows[["peak_mw", "sales_mwh"]].mul(factor, axis=0))
    total = np.zeros((2, len(clock.month)))
    for company, own in rows.groupby(rows["company"].where(rows["company"].isin(list(gross)), "")):
        total += projects.laid(own, shapes, gross.get(company, np.zeros(len(clock.month))), clock)
    return total


def monthly_peaks(load: np.ndarray, at_peak: np.ndarray, hours: Frame, peaks: Frame, clock: WholeMonths) -> np.ndarray:
    """The net peak with this change in load at the generator, which may move it to another hour."""
    if len(hours):
        return clock.max(hours["load_mw"].to_numpy() + load)
    return peaks["peak_mw"].to_numpy() + clock.max(at_peak) if len(peaks) else np.full(len(clock.months), np.nan)


@step(PROJECT_CASES, serves="yearly_forecast", per_scenario=True)
def project_cases(
    project_load: Frame,
    scenario_shapes: Frame,
    factors: LayerFactors,
    gross: Annotated[dict[str, np.ndarray], MadeBy(_gross_hours)],
    energy_forecast: Frame,
    hourly_forecast: Frame,
    peak_forecast: Frame,
    seasonal_peaks: Frame,
    timezone: str,
    fuel: Fuel,
) -> Frame:
    if project_load.empty:
        return Frame()
    clock = clock_for(pd.DatetimeIndex(energy_forecast["month"]), timezone, fuel)
    by_case = cases(project_load)
    laid = {name: at_generator(rows, factors(rows), gross, scenario_shapes, clock) for name, rows in by_case.items()}
    years = {}
    for name, rows in by_case.items():
        load, at_peak = laid[name] - laid["expected"]
        monthly = {
            "projects_mw": rows.groupby("month")["peak_mw"].sum().reindex(clock.months, fill_value=0),
            "energy_mwh": energy_forecast["energy_mwh"].to_numpy() + clock.sum(load),
            "peak_mw": monthly_peaks(load, at_peak, hourly_forecast, peak_forecast, clock),
        }
        totals = {"projects_mw": "last", "energy_mwh": "sum", "peak_mw": "max"}
        years[name] = Frame(monthly).groupby(clock.months.year.rename("year")).agg(totals)
    median = seasonal_peaks[seasonal_peaks["season"] == "year"].set_index("year")["peak_1_in_2_mw"]
    above = (median - years["expected"]["peak_mw"]).reindex(years["expected"].index)
    rows = {name: own.assign(peak_1_in_2_mw=own["peak_mw"] + above) for name, own in years.items()}
    return pd.concat(rows, names=["projects"]).reset_index()
