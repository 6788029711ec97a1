"""Scaling the components of the hourly shape, so that the class forecasts reshape the hours."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.local_days import Months
from loadplan_assets.libraries.hourly_model.calibration import ENERGY_SEAM_HOURS, scale_to_energy
from loadplan_assets.libraries.hourly_model.model import BASE, COOLING, HEATING, class_column
from loadplan_schemas.findings import Findings

USES = {BASE: "base_mwh", HEATING: "heating_mwh", COOLING: "cooling_mwh"}
MOST_GROWTH = 10.0
MOST_CONCENTRATION = 2.0
"""Where the hours show less of a use than sales do, its growth is laid on them at most this many times as thick."""


def component_energy(hourly_shape: pd.DataFrame, months: Months) -> pd.DataFrame:
    components = hourly_shape.columns.drop(["hour_start_utc", "load_mw"])
    return pd.DataFrame({name: months.sums(hourly_shape[name].to_numpy()) for name in components}, months.index)


def recent_mean_loads(gross_sales: pd.DataFrame) -> pd.Series:
    recent = gross_sales.sort_values("month").groupby(["company", "class"]).tail(12)
    return recent.groupby(["company", "class"])["sales_mwh"].mean().clip(lower=0) * 12 / 8760


def sizes(components: Mapping[str, np.ndarray], gross_sales: pd.DataFrame) -> dict[str, float]:
    """What puts each component at its size in the last year of history. A class's shape may be on any scale."""
    if BASE in components:
        return dict.fromkeys(components, 1.0)
    loads = {class_column(*key): mean for key, mean in recent_mean_loads(gross_sales).items()}
    return {name: loads.get(name, 0.0) / (load[-8760:].mean() or 1) for name, load in components.items()}


def relative_growth(origin_year_sales: pd.DataFrame, normal_class_forecast: pd.DataFrame) -> pd.DataFrame:
    """How much more than base use each use has grown since the origin. Both are in one normal weather."""
    then, ahead = (sales_by_use(sales) for sales in (origin_year_sales, normal_class_forecast))
    then, ahead = (uses.div(uses.index.days_in_month, axis=0) for uses in (then, ahead))
    then = then.set_axis(then.index.month).reindex(ahead.index.month).set_axis(ahead.index)
    growth = ahead / then.where(then > 0)
    relative = growth.div(growth[BASE], axis=0)
    # A leap day has its own weather, so that February grows as its January does.
    relative.update((relative.shift(12) * relative.shift(1) / relative.shift(13))[relative.index.days_in_month == 29])
    return relative.clip(1 / MOST_GROWTH, MOST_GROWTH).fillna(1.0)


def sales_by_use(classes: pd.DataFrame) -> pd.DataFrame:
    return classes.groupby("month")[list(USES.values())].sum().set_axis(list(USES), axis=1)


def use_growth(shape_energy: pd.DataFrame, relative: pd.DataFrame, class_forecast: pd.DataFrame) -> pd.DataFrame:
    """Each use gains the energy that it gains in sales by outgrowing base use, so no other use has to make way."""
    had_all_grown_alike = sales_by_use(class_forecast) / relative
    total = had_all_grown_alike.sum(axis=1)
    in_shape = had_all_grown_alike.mul(shape_energy.sum(axis=1) / total.where(total > 0), axis=0).fillna(0.0)
    concentration = (in_shape / shape_energy.where(shape_energy > 0)).clip(0, MOST_CONCENTRATION).fillna(0.0)
    # It varies with the month's weekends, which the mean of the years so far evens out.
    by_month = concentration.groupby(concentration.index.month)
    concentration = by_month.cumsum().div(by_month.cumcount() + 1, axis=0)
    factors = (1 + (relative - 1) * concentration).clip(lower=0)
    return _growth_table(factors, shape_energy + (relative - 1) * in_shape)


def class_sales(sales: pd.DataFrame) -> pd.DataFrame:
    """Calendar sales by month, with a column for each class's component."""
    wide = sales.pivot(index="month", columns=["company", "class"], values="calendar_mwh").fillna(0).clip(lower=0)
    return wide.set_axis([class_column(*key) for key in wide.columns], axis=1)


def class_growth(shape_energy: pd.DataFrame, calendar_sales: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """What gives each class's shape its calendar sales."""
    sales = class_sales(calendar_sales)[shape_energy.columns]
    idle = ((shape_energy <= 0) & (sales > 0)).any()
    if idle.any():
        findings.warn(
            "class_shape_idle",
            f"{', '.join(idle.index[idle])}: the shape is zero through a month in which the class has sales. Those "
            "sales follow the other classes' hours.",
        )
    factors = (sales / shape_energy.where(shape_energy > 0)).fillna(0.0)
    return _growth_table(factors, factors * shape_energy)


def _growth_table(factors: pd.DataFrame, energy: pd.DataFrame) -> pd.DataFrame:
    columns = {"factor": factors.stack(), "energy_mwh": energy.stack()}
    return pd.DataFrame(columns).rename_axis(["month", "component"]).reset_index()


def scenario_load(
    hourly_shape: pd.DataFrame, shape_growth: pd.DataFrame, gross_energy: pd.DataFrame, months: Months
) -> np.ndarray:
    """The grown shape, scaled to each month's energy. A regression on system load already holds losses' shape."""
    factors = shape_growth.pivot(index="month", columns="component", values="factor")
    parts = (
        hourly_shape[name].to_numpy() * months.ramped(factors[name].to_numpy(), ENERGY_SEAM_HOURS) for name in factors
    )
    shape = sum(parts, np.zeros(len(hourly_shape)))
    energy, rising = gross_energy["energy_mwh"].to_numpy(), gross_energy["load_losses_mwh"].to_numpy()
    if BASE in factors or not rising.any():
        return scale_to_energy(shape, months, energy)
    load = scale_to_energy(shape, months, energy - rising)
    return load + scale_to_energy(load**2, months, rising)
