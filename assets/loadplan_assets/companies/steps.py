"""Each company's own peak, and its part in the system's peak."""

import numpy as np
from pandas import DataFrame as Frame

from loadplan_assets.companies.sums import ratio
from loadplan_assets.declare import Check, Verdict, step
from loadplan_assets.libraries.books import agree
from loadplan_assets.libraries.calendar.local_days import months_of
from loadplan_assets.libraries.peak_days.top import top_rows
from loadplan_schemas.tables.companies import COMPANY_PEAKS


def companies_sum_to_system(company_peaks: Frame, peak_forecast: Frame, energy_forecast: Frame) -> Verdict:
    if company_peaks.empty:
        return Verdict(True, "There is no peak.")
    found = company_peaks.groupby("month")[["coincident_mw", "energy_mwh"]].sum().to_numpy()
    expected = np.column_stack([peak_forecast["peak_mw"], energy_forecast["energy_mwh"]])
    return agree(found, expected, "The companies and the system")


@step(COMPANY_PEAKS, serves="peak_by_class", per_scenario=True, checks=[Check(COMPANY_PEAKS, companies_sum_to_system)])
def company_peaks(
    company_layered_hours: Frame,
    company_gross_peak: Frame,
    hourly_forecast: Frame,
    peak_forecast: Frame,
    energy_forecast: Frame,
    timezone: str,
) -> Frame:
    if company_layered_hours.empty:
        system = peak_forecast[["month", "peak_mw"]].merge(energy_forecast[["month", "energy_mwh"]])
        return system.assign(company="", coincident_mw=system["peak_mw"], diversity_mw=0.0)
    months, total = months_of(hourly_forecast, timezone), hourly_forecast["load_mw"].to_numpy()
    names = company_gross_peak["company"].unique()
    net, gross = (company_layered_hours[name].to_numpy().reshape(len(names), -1).T for name in ("load_mw", "gross_mw"))
    energy = months.sums(net)
    top = top_rows(total, months.index.repeat(months.hours)).to_numpy()
    # Hours that are calibrated to a rarer peak share the change by their load.
    net = net * ratio(total, net.sum(axis=1))[:, None]
    # The hours hold the system's peak. A company's own extreme weather, on another day, takes it this much higher.
    own_weather = company_gross_peak["peak_mw"].to_numpy().reshape(len(names), -1).T - months.peaks(gross)
    own, coincident = months.peaks(net) + own_weather.clip(min=0), net[top]
    columns = {"energy_mwh": energy, "peak_mw": own, "coincident_mw": coincident}
    columns |= {"diversity_mw": own - coincident}
    keys = {"month": months.index.repeat(len(names)), "company": np.tile(names, len(top))}
    return Frame(keys | {name: values.ravel() for name, values in columns.items()})
