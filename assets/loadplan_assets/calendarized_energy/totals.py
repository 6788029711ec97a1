"""System energy in the forecast, before layers."""

import numpy as np
import pandas as pd

from loadplan_assets.calendarized_energy.within_year import rising_with_load, with_pattern, with_some_losses
from loadplan_assets.libraries.calendar.timeline import hours_in
from loadplan_assets.libraries.loads.losses import are_losses, physical_factors
from loadplan_schemas.findings import Findings, refusal
from loadplan_schemas.settings.energy import MEASURED_LOSSES, EnergySettings
from loadplan_schemas.units import Fuel


def energy_from_sales(
    sales: pd.Series,
    loss_factors: pd.DataFrame,
    shape_energy: pd.Series,
    energy: EnergySettings,
    timezone: str,
    fuel: Fuel,
) -> pd.DataFrame:
    """Both series are by month: total calendar sales, and the energy of the hourly shape."""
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
        total = with_some_losses(with_pattern(total, shape_energy), sales)
    elif method == "rising_with_load" and isinstance(given, list):
        load_losses = (total - sales) * (1 - energy.no_load_share)
    elif method == "rising_with_load":
        # Other customers' load, and local generation, do not rise with the square of sales.
        lost = sales * ((factors if are_losses(factors[0]) else physical)[month] - 1)
        no_load, load_losses = rising_with_load(sales, hours_in(sales.index, timezone), lost, energy.no_load_share)
        total = total - lost + no_load + load_losses
    columns = {"sales_mwh": sales, "energy_mwh": total, "load_losses_mwh": load_losses.clip(lower=0)}
    return pd.DataFrame(columns).assign(alignment=1.0)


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
