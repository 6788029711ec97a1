"""Each class's, end use's and layer's part in the monthly peak."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import Check, MadeBy, Verdict, step
from loadplan_assets.forecast.peaks import causes
from loadplan_assets.forecast.peaks.hour_steps import CALIBRATION
from loadplan_assets.forecast.peaks.net import top_hours
from loadplan_assets.libraries.books import agree
from loadplan_assets.libraries.calendar.local_days import months_of
from loadplan_assets.libraries.calendar.periods import clock_for
from loadplan_assets.libraries.calendar.timeline import hours_between, origin
from loadplan_assets.libraries.classes.tables import CLASS_KEY, CLASS_MONTH, by_class, classes_of
from loadplan_assets.libraries.hourly_model.model import class_column
from loadplan_assets.libraries.loads import large_customers, projects
from loadplan_assets.libraries.loads.losses import LayerFactors
from loadplan_assets.libraries.loads.shapes import MILD_DAY
from loadplan_assets.libraries.peak_days.normals import in_months
from loadplan_assets.libraries.peak_days.variables import mean_load
from loadplan_assets.libraries.peak_days.weather import Thresholds
from loadplan_schemas.columns import empty
from loadplan_schemas.settings.peak import PeakSettings
from loadplan_schemas.tables.net_peaks import CLASS_PEAK_RATIOS, PEAK_BY_CLASS, PEAK_BY_END_USE
from loadplan_schemas.units import Fuel, TemperatureUnit

USUAL_PEAK_HOUR = 18
DAYS_A_WEEK = {"weekday": 5, "saturday": 1, "sunday": 1}
NOT_LAYERS = ["gross_mw", "peak_shift_mw", CALIBRATION]

Ratios = dict[tuple[str, str], np.ndarray]


@step(CLASS_PEAK_RATIOS, serves="peak_by_class")
def class_peak_ratios(input_class_load: Frame, gross_load: Frame, history_span: Frame, timezone: str) -> Frame:
    last_hour = hours_between(origin(history_span), origin(history_span), timezone)[-1]
    classes = input_class_load[input_class_load["hour_start_utc"] <= last_hour].groupby(CLASS_KEY)
    ratios = {
        key: causes.research_ratios(load.sort_values("hour_start_utc"), gross_load, timezone) for key, load in classes
    }
    return pd.concat(ratios, names=CLASS_KEY).reset_index() if ratios else empty(CLASS_PEAK_RATIOS)


@dataclass(frozen=True)
class PeakHours:
    """For each forecast month: the peak's hour ending, gross load, whether it is a hot day's, and its `day_factor`."""

    months: pd.DatetimeIndex
    hour: np.ndarray
    gross: np.ndarray
    hot: np.ndarray
    day_factor: np.ndarray


def _peak_hours(
    net_peak: Frame,
    peak_history: Frame,
    peak_weather_normals: Frame,
    mild_day_load: Frame,
    peak: PeakSettings,
    temperature_unit: TemperatureUnit,
    fuel: Fuel,
) -> PeakHours:
    """A study with no hours peaks when it usually has."""
    months = pd.DatetimeIndex(net_peak["month"])
    normals, temperature = in_months(peak_weather_normals, months), net_peak["temperature"].to_numpy()
    usual = peak_history.groupby(peak_history["month"].dt.month)["hour_ending"].quantile(interpolation="nearest")
    hour = net_peak["hour_ending"].fillna(net_peak["month"].dt.month.map(usual)).fillna(USUAL_PEAK_HOUR)
    weekday, mean = MILD_DAY, MILD_DAY.mean()
    if len(mild_day_load):
        weekday = mild_day_load[mild_day_load["day_type"] == "weekday"]["load_mw"].to_numpy()
        mean = np.average(mild_day_load["load_mw"], weights=mild_day_load["day_type"].map(DAYS_A_WEEK))
    return PeakHours(
        months,
        hour.to_numpy(int),
        gross=net_peak.filter(NOT_LAYERS).sum(axis=1).to_numpy(),
        hot=causes.is_hot(temperature, normals["cooling"].to_numpy(bool), Thresholds.of(peak, temperature_unit, fuel)),
        day_factor=np.ones(len(months)) if fuel == "gas" else weekday[hour.to_numpy(int) - 1] / mean,
    )


_PeakHours = Annotated[PeakHours, MadeBy(_peak_hours)]


def _researched(at: _PeakHours, class_peak_ratios: Frame, class_forecast: Frame) -> Ratios:
    """Research with no company stands for each company's class."""
    wanted = pd.MultiIndex.from_arrays([at.months.month, at.hour])
    ratios = {
        key: rows.set_index(["month_of_year", "hour_ending"])["ratio"].reindex(wanted).to_numpy()
        for key, rows in class_peak_ratios.groupby(CLASS_KEY)
    }
    classes = classes_of(class_forecast)
    return {(own, name): ratios[key] for own, name in classes for key in (("", name), (own, name)) if key in ratios}


_Researched = Annotated[Ratios, MadeBy(_researched)]


def _ratios(
    researched: _Researched, hourly_shape: Frame, layered_hours: Frame, class_forecast: Frame, timezone: str
) -> Ratios:
    """Each class's load in the peak hour over its mean. Where the hours are a sum of class shapes, those give it."""
    shaped = [key for key in classes_of(class_forecast) if class_column(*key) in hourly_shape]
    if not shaped:
        return researched
    months = months_of(hourly_shape, timezone)
    top, shapes = top_hours(layered_hours, months.index, timezone), {}
    for key in shaped:
        load = hourly_shape[class_column(*key)].to_numpy()
        shapes[key] = load[top] * months.hours / np.maximum(months.sums(load), 1e-12)
    return shapes


def _end_uses(
    at: _PeakHours,
    ratios: Annotated[Ratios, MadeBy(_ratios)],
    end_use_sales: Frame,
    end_use_shares: Frame,
    gross_energy: Frame,
    peak: PeakSettings,
    fuel: Fuel,
) -> Frame:
    """The gross peak by month, and class and end use."""
    if at.months.empty:
        return Frame()
    sales = end_use_sales.pivot(index="month", columns=[*CLASS_KEY, "end_use"], values="sales_mwh").clip(lower=0)
    at_generator = causes.shares(sales.to_numpy()) * gross_energy[["energy_mwh"]].to_numpy()
    mean = mean_load(Frame(at_generator, sales.index, sales.columns), fuel)
    named = end_use_shares.drop_duplicates("end_use").set_index("end_use")["group"].to_dict()
    groups = np.array([({"heating": "heat", "cooling": "cool"} | named).get(name, "") for *_, name in mean.columns])
    is_base, base = ~np.isin(groups, ["heat", "cool"]), np.zeros(mean.shape)
    base[:, is_base] = causes.base_at_peak(mean.loc[:, is_base], at.day_factor, peak.coincidence)
    parts = causes.with_research(causes.estimated(mean, groups, base, at.gross, at.hot), mean, ratios)
    parts[~parts.any(axis=1)] = 1
    return Frame(causes.shares(parts) * at.gross[:, None], at.months, mean.columns)


_EndUses = Annotated[Frame, MadeBy(_end_uses)]


def _demands(
    project_load: Frame,
    large_customer_forecast: Frame,
    factors: LayerFactors,
    at: _PeakHours,
    timezone: str,
    fuel: Fuel,
) -> Frame:
    """What each project and large customer adds to the gross peak. A customer with no known demand is flat."""
    if at.months.empty:
        return project_load.iloc[:0]
    clock, customers = clock_for(at.months, timezone, fuel), large_customer_forecast
    flat = customers["sales_mwh"] / clock.periods[at.months.get_indexer(customers["month"])]
    customers = customers.assign(layer=large_customers.LAYER, peak_mw=customers["coincident_mw"].fillna(flat))
    rows = pd.concat([projects.expected(project_load), customers])
    rows = rows.groupby(["layer", *CLASS_MONTH], as_index=False)["peak_mw"].sum()
    return rows.assign(peak_mw=rows["peak_mw"] * factors(rows))


def _layers_at_peak(
    net_peak: Frame, layered_hours: Frame, company_layered_hours: Frame, timezone: str
) -> dict[str, Frame]:
    """Each layer's load in the system's peak hour: by company, or under a blank name where there is one load."""
    layers = net_peak.set_index("month").filter(regex="_mw$").drop(columns=["peak_mw", *NOT_LAYERS], errors="ignore")
    if company_layered_hours.empty:
        return {"": layers}
    top = layered_hours["hour_start_utc"].iloc[top_hours(layered_hours, layers.index, timezone)]
    hours = company_layered_hours[company_layered_hours["hour_start_utc"].isin(top)]
    return {company: own[layers.columns].set_axis(layers.index) for company, own in hours.groupby("company")}


def _layers(
    end_uses: _EndUses,
    at_peak: Annotated[dict[str, Frame], MadeBy(_layers_at_peak)],
    demands: Annotated[Frame, MadeBy(_demands)],
    layer_energy: Frame,
    fuel: Fuel,
) -> list[Frame]:
    """The rows of each layer that adds anything to a peak."""
    rows = []
    for company, layers in at_peak.items():
        energy = layer_energy[layer_energy["company"] == company] if company else layer_energy
        for column in layers.columns[layers.any()]:
            own, load = energy[energy["layer"] == (name := column.removesuffix("_mw"))], layers[column]
            mean = mean_load(by_class(own, "energy_mwh").reindex(load.index).fillna(0.0), fuel) if len(own) else Frame()
            if len(own) and len(known := demands[demands["layer"] == name]):
                parts = causes.block_parts(load, mean, by_class(known, "peak_mw").reindex_like(mean).fillna(0.0))
            else:
                parts = causes.layer_parts(load, mean, causes.by_class_of(end_uses[[company]] if company else end_uses))
            rows.append(causes.part_rows(parts, kind="layer", end_use=name))
    return rows


def classes_sum_to_peak(peak_by_class: Frame, peak_forecast: Frame) -> Verdict:
    summed = peak_by_class.groupby("month")["peak_mw"].sum().to_numpy()
    return agree(summed, peak_forecast["peak_mw"].to_numpy(), "The classes' parts and the system peak")


@step(
    PEAK_BY_CLASS,
    PEAK_BY_END_USE,
    serves="peak_by_class",
    per_scenario=True,
    checks=[Check(PEAK_BY_CLASS, classes_sum_to_peak)],
)
def peak_by_class(
    end_uses: _EndUses,
    layers: Annotated[list[Frame], MadeBy(_layers)],
    researched: _Researched,
    company_peaks: Frame,
) -> tuple[Frame, Frame]:
    if end_uses.empty:
        return empty(PEAK_BY_CLASS), empty(PEAK_BY_END_USE)
    parts = pd.concat([causes.part_rows(end_uses, kind="end use"), *layers], ignore_index=True)
    if company_peaks["company"].any():
        parts["peak_mw"] = causes.within_companies(parts, company_peaks)
    classes = parts.groupby(CLASS_MONTH, as_index=False)["peak_mw"].sum()
    measured = pd.MultiIndex.from_frame(classes[CLASS_KEY]).isin([*researched, ("", "")])
    return classes.assign(basis=np.where(measured, "load research", "estimate")), parts
