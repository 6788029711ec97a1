"""The gross peak that the hourly model implies."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import MadeBy, step
from loadplan_assets.libraries.calendar.local_days import Clock, Months, months_of
from loadplan_assets.libraries.hourly_model import growth, normal_peaks, peaks
from loadplan_assets.libraries.hourly_model.fitted import FutureHourlyModel
from loadplan_assets.libraries.hourly_model.model import BASE, in_fahrenheit
from loadplan_assets.libraries.hourly_model.normal_peaks import NormalYearHours, ReplayedHours
from loadplan_assets.libraries.peak_days.normals import whole_years
from loadplan_assets.libraries.peak_days.scenario import ScenarioWeather
from loadplan_schemas.columns import empty
from loadplan_schemas.tables.hourly import NORMAL_YEAR_HOURS, NORMAL_YEAR_WARMING, SHAPE_PEAK
from loadplan_schemas.tables.net_peaks import USUAL_HIGHS
from loadplan_schemas.units import TemperatureUnit, fahrenheit_per_degree


@step(NORMAL_YEAR_HOURS, NORMAL_YEAR_WARMING, serves="gross_peak", per_scenario=True)
def normal_year_hours(
    model: FutureHourlyModel,
    days: ScenarioWeather,
    gross_sales: Frame,
    normal_years: Frame,
    peak_allowance: Frame,
    hourly_temperature: Frame,
    forecast_hourly_temperature: Frame,
    timezone: str,
    temperature_unit: TemperatureUnit,
) -> tuple[Frame, Frame]:
    if model is None or not model.summary["hours"]:
        return empty(NORMAL_YEAR_HOURS), empty(NORMAL_YEAR_WARMING)
    years, are_its_own = normal_peaks.years_replayed(normal_years["year"], days.weather)
    past, ahead = (
        normal_peaks.month_temperatures(hours, timezone) for hours in (hourly_temperature, forecast_hourly_temperature)
    )
    past = whole_years(past, years)
    moved = bool(days.weather.warming_per_decade) or not are_its_own
    warming = normal_peaks.shifts(ahead, past) * fahrenheit_per_degree(temperature_unit) * moved
    clock, temperature = in_fahrenheit(hourly_temperature, timezone, temperature_unit)
    components = model.components(clock, temperature)
    warmer = model.components(clock, temperature + normal_peaks.WARMER_F) if moved else components
    sizes = growth.sizes(components, gross_sales)
    hours = normal_peaks.highest_hours(components, warmer, sizes, clock, temperature)
    load = np.sum([components[name] * size for name, size in sizes.items()], axis=0)
    lift = hours["month"].map(pd.Series(peaks.unusual_rivals(load, clock, peak_allowance), clock.months.index))
    hours[list(components)] = hours[list(components)].mul(lift.where(hours["rank"] > 0, 1.0), axis=0)
    return hours[hours["month"].isin(past.index)], warming[~days.given].reset_index()


@dataclass(frozen=True)
class _GrownShape:
    """The scenario's hours, grown and scaled to its energy."""

    hourly_shape: Frame
    shape_growth: Frame
    gross_energy: Frame
    loss_factors: Frame
    timezone: str

    @cached_property
    def months(self) -> Months:
        return months_of(self.hourly_shape, self.timezone)

    @cached_property
    def load(self) -> np.ndarray:
        return growth.scenario_load(self.hourly_shape, self.shape_growth, self.gross_energy, self.months)

    @property
    def follows_weekdays(self) -> bool:
        return bool(self.loss_factors["method"].iloc[0] == "hourly_pattern")

    def mean_highs(self, replayed: ReplayedHours) -> tuple[pd.Series, np.ndarray]:
        """The normal years' mean peak, and mean high at each hour of the day, grown and scaled in the same way."""
        energy, own = self.gross_energy.set_index("month"), growth.component_energy(self.hourly_shape, self.months)
        level = energy["energy_mwh"] / self.shape_growth.groupby("month")["energy_mwh"].sum()
        factors = self.shape_growth.pivot(index="month", columns="component", values="factor")
        if BASE not in factors:  # losses that rise with the square of load take more of the peak than of energy
            squares = np.maximum(self.months.sums(self.load**2), 1e-12)
            steeper = self.months.peaks(self.load) * self.months.sums(self.load) / squares - 1
            level *= 1 + steeper * energy["load_losses_mwh"] / energy["energy_mwh"]
        weights = factors.mul(level, axis=0) * replayed.calendar_effect(own, self.months, yearly=self.follows_weekdays)
        highs = replayed.grown(weights.fillna(0.0))[0].max(axis=2)
        return pd.Series(highs.max(axis=2).mean(axis=1), replayed.warming.index), highs.mean(axis=1)

    def share_in_normal_weather(self, past: Frame, class_forecast: Frame, normal_class_forecast: Frame) -> pd.Series:
        """Sales in normal weather over the scenario's own, without the growth that the factors hold."""
        relative = growth.relative_growth(past, normal_class_forecast) if BASE in self.hourly_shape else 1
        normal, own = (
            (growth.sales_by_use(sales) / relative).sum(axis=1) for sales in (normal_class_forecast, class_forecast)
        )
        if self.follows_weekdays:
            normal, own = (sales.groupby(sales.index.year).transform("sum") for sales in (normal, own))
        return (normal / own.where(own > 0)).fillna(1.0)


@step(SHAPE_PEAK, USUAL_HIGHS, serves="gross_peak", per_scenario=True)
def shape_peak(
    shape: Annotated[_GrownShape, MadeBy(_GrownShape)],
    replayed: NormalYearHours,
    origin_year_sales: Frame,
    class_forecast: Frame,
    normal_class_forecast: Frame,
    peak_allowance: Frame,
) -> tuple[Frame, Frame]:
    highs = Frame()
    if shape.hourly_shape.empty:
        return empty(SHAPE_PEAK), highs
    months, energy = shape.months, shape.gross_energy["energy_mwh"].to_numpy()
    top = normal = pd.Series(months.peaks(shape.load), months.index)
    if not replayed or len(replayed.warming) < len(top):
        clock = Clock(shape.hourly_shape["hour_start_utc"], shape.timezone)
        top = normal = top * peaks.unusual_rivals(shape.load, clock, peak_allowance)
    if replayed:
        usual, by_hour = shape.mean_highs(replayed)
        top = normal = usual.reindex(months.index).fillna(top)
        hours = {"month": usual.index.repeat(24), "hour_ending": np.tile(np.arange(1, 25), len(usual))}
        highs = Frame(hours | {"load_mw": by_hour.ravel()})
        if len(replayed.warming) < len(top) or replayed.warming.any(axis=None):
            share = shape.share_in_normal_weather(origin_year_sales, class_forecast, normal_class_forecast)
            normal = shape.mean_highs(replayed.unwarmed(months))[0] * share
    tops = {"peak_mw": top, "normal_mw": normal}
    allowed = {name: peaks.with_allowance(mw.to_numpy(), energy, months, peak_allowance) for name, mw in tops.items()}
    return Frame({"month": months.index, **allowed}), highs
