"""Scaling the components of the hourly shape, so that the class forecasts reshape the hours."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.local_days import Months
from loadplan_assets.libraries.hourly_model.calibration import ENERGY_SEAM_HOURS, scale_to_energy
from loadplan_assets.libraries.hourly_model.model import BASE, COOLING, HEATING, class_column
from loadplan_schemas.findings import Findings

USES = {BASE: "base_mwh", HEATING: "heating_mwh", COOLING: "cooling_mwh"}
WINDOW_MONTHS = 60
SMALLEST_SHARE = 0.005
"""A use with less than this share of energy at the origin is too small to measure growth from."""
MOST_GROWTH = 10.0


def component_energy(hourly_shape: pd.DataFrame, months: Months) -> pd.DataFrame:
    components = hourly_shape.columns.drop(["hour_start_utc", "load_mw"])
    return pd.DataFrame({name: months.sums(hourly_shape[name].to_numpy()) for name in components}, months.index)


def use_factors(
    shape_energy: pd.DataFrame, past_shape: pd.DataFrame, class_history: pd.DataFrame, class_forecast: pd.DataFrame
) -> pd.DataFrame:
    """How much faster than base use heating and cooling grow, from the origin to each month.

    Each use's sales are divided by the same use in the hourly model, whose level is fixed, over the five years to
    date. Both have had the same weather, so what is left is growth.
    """
    past = past_shape.set_index("month").rename(columns={column: name for name, column in USES.items()})
    past[BASE] = past["energy_mwh"] - past[HEATING] - past[COOLING]
    past_sales, future_sales = (_sales_by_use(table) for table in (class_history, class_forecast))
    known = past_sales.index.intersection(past.index)
    window = min(len(known) // 12 * 12, WINDOW_MONTHS)
    if not window:
        return pd.DataFrame(1.0, shape_energy.index, list(USES))
    sales, shape = (
        pd.concat([before.loc[known[-window:], list(USES)], after]).rolling(window).sum().iloc[window - 1 :]
        for before, after in ((past_sales, future_sales), (past, shape_energy))
    )
    sizeable = np.minimum(sales.iloc[0] / sales.iloc[0].sum(), shape.iloc[0] / shape.iloc[0].sum()) > SMALLEST_SHARE
    growth = (sales / shape / (sales.iloc[0] / shape.iloc[0])).iloc[1:]
    relative = growth.div(growth[BASE], axis=0).clip(1 / MOST_GROWTH, MOST_GROWTH).fillna(1.0)
    return relative.assign(**{name: 1.0 for name in USES if not (sizeable[name] and sizeable[BASE])})


def _sales_by_use(classes: pd.DataFrame) -> pd.DataFrame:
    """Only months in which the most classes are present, since a class that is missing would look like growth."""
    by_month = classes.groupby("month")
    totals = by_month[list(USES.values())].sum().set_axis(list(USES), axis=1)
    return totals[by_month.size() == by_month.size().iloc[-1]]


def class_sales(sales: pd.DataFrame) -> pd.DataFrame:
    """Calendar sales by month, with a column for each class's component."""
    wide = sales.pivot(index="month", columns=["company", "class"], values="calendar_mwh").fillna(0).clip(lower=0)
    return wide.set_axis([class_column(*key) for key in wide.columns], axis=1)


def class_factors(shape_energy: pd.DataFrame, calendar_sales: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """What gives each class's shape its calendar sales."""
    sales = class_sales(calendar_sales)[shape_energy.columns]
    idle = ((shape_energy <= 0) & (sales > 0)).any()
    if idle.any():
        findings.warn(
            "class_shape_idle",
            f"{', '.join(idle.index[idle])}: the shape is zero through a month in which the class has sales. Those "
            "sales follow the other classes' hours.",
        )
    return (sales / shape_energy.where(shape_energy > 0)).fillna(0.0)


def growth_table(factors: pd.DataFrame, shape_energy: pd.DataFrame) -> pd.DataFrame:
    columns = {"factor": factors.stack(), "energy_mwh": (factors * shape_energy).stack()}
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
