"""System energy in the forecast, before layers."""

from typing import Annotated

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.calendarized_energy.within_year import (
    base_growth,
    rising_with_load,
    with_pattern,
    with_some_losses,
)
from loadplan_assets.declare import MadeBy
from loadplan_assets.libraries.calendar.timeline import hours_in
from loadplan_assets.libraries.loads.losses import are_losses, physical_factors
from loadplan_schemas.findings import Findings, refusal
from loadplan_schemas.settings.energy import MEASURED_LOSSES, EnergySettings
from loadplan_schemas.settings.sales import SalesSettings
from loadplan_schemas.units import Fuel


def monthly_sales(calendar_sales: Frame, class_forecast: Frame, held_sales: Frame, sales: SalesSettings) -> Frame:
    """Total calendar `sales`, the same `held` at the origin, and the `growth` of base use since."""
    held, forecast = (
        table.groupby("month")[["calendar_mwh", "base_mwh"]].sum() for table in (held_sales, class_forecast)
    )
    total, growth = calendar_sales.groupby("month")["calendar_mwh"].sum(), base_growth(forecast, held)["base_mwh"]
    by_ratios = (total - forecast["calendar_mwh"]) / growth.clip(lower=0.1) * (sales.calendar_method == "ratios")
    return Frame({"sales": total, "held": held["calendar_mwh"] + by_ratios, "growth": growth})


MonthlySales = Annotated[Frame, MadeBy(monthly_sales)]


def energy_from_sales(
    monthly: pd.DataFrame,
    loss_factors: pd.DataFrame,
    shape_energy: pd.Series,
    energy: EnergySettings,
    timezone: str,
    fuel: Fuel,
) -> pd.DataFrame:
    """`monthly` is from `monthly_sales`, and `shape_energy` is the hourly model's, with no growth."""
    sales, held, growth = monthly["sales"], monthly["held"], monthly["growth"]
    method, given = loss_factors["method"].iloc[0], energy.loss_share
    if given is not None and method in MEASURED_LOSSES:
        raise refusal(
            "loss_share_in_scenario",
            f'study.toml: a scenario sets energy.loss_share, but the study\'s losses are "{method}", measured from '
            'history. Set losses = "fixed" under [energy], or remove it from the scenario.',
            "study.toml",
        )
    physical = physical_factors(energy, fuel)
    factors = loss_factors["factor"].to_numpy() if given is None else physical
    month = sales.index.month - 1
    total, load_losses = sales * factors[month], sales * 0
    if method == "hourly_pattern":
        plain = held * factors[month]
        total += growth * (with_some_losses(with_pattern(plain, shape_energy), held) - plain)
    elif method == "rising_with_load" and isinstance(given, list):
        load_losses = (total - sales) * (1 - energy.no_load_share)
    elif method == "rising_with_load":
        # Other customers' load, and local generation, do not rise with the square of sales.
        share = (factors if are_losses(factors[0]) else physical)[month] - 1
        no_load, load = rising_with_load(held, hours_in(sales.index, timezone), held * share, energy.no_load_share)
        total += growth * (no_load + load - held * share)
        load_losses = growth * load + (1 - energy.no_load_share) * share * (sales - growth * held)
    total = total.clip(lower=0)
    columns = {"sales_mwh": sales, "energy_mwh": total, "class_energy_mwh": total}
    return pd.DataFrame(columns).assign(load_losses_mwh=load_losses.clip(0, total), alignment=1.0)


def layer_factors(
    loss_factors: pd.DataFrame, layer_losses: pd.DataFrame, energy: EnergySettings, fuel: Fuel
) -> np.ndarray:
    """Layers carry the year's measured losses. A single month's ratio also holds the timing of bills."""
    if energy.loss_share is not None:
        return physical_factors(energy, fuel)
    return (
        np.full(12, loss_factors["year_factor"].iloc[0])
        if layer_losses["measured"].all()
        else layer_losses["factor"].to_numpy()
    )


def report_negative_losses(gross: pd.DataFrame, findings: Findings) -> None:
    """Where the whole forecast is below sales, the area of the load has been reported already."""
    lost = gross["energy_mwh"] - gross["sales_mwh"]
    if lost.sum() > 0 and (lost < 0).any():
        findings.info(
            "losses_negative",
            f"Energy is below sales in {(lost < 0).sum()} month(s), first in {lost.index[lost < 0][0]:%Y-%m}, because "
            "bills and metered load differ in timing. Each month has true losses only with a fixed energy.loss_share "
            "and no [energy.model].",
        )
