"""The factors that take calendar sales to energy at the generator."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.loads.losses import (
    DEFAULT_SHARE,
    FEWEST_MONTHS,
    LEVEL_MONTHS,
    are_losses,
    overlap,
    physical_factors,
    recent_factor,
)
from loadplan_schemas.findings import Findings, refusal
from loadplan_schemas.settings.energy import MEASURED_LOSSES, EnergySettings, LossMethod
from loadplan_schemas.units import Fuel

POSSIBLE_FACTORS = (0.02, 50.0)
MOVING_FACTOR = 0.03


def choose_method(energy: EnergySettings, months: int, hourly_regression: bool) -> LossMethod:
    """`months` is how many have both energy and sales."""
    if energy.losses in MEASURED_LOSSES and months < FEWEST_MONTHS:
        need = f"system energy beside sales in at least {FEWEST_MONTHS} months, and there are {months}"
        _refuse(energy, f"{need}. Add inputs/hourly_load.csv, or energy_mwh in inputs/system.csv")
    if energy.losses == "hourly_pattern" and not hourly_regression:
        _refuse(energy, 'a regression on hourly load. Add inputs/hourly_load.csv, or use "monthly_ratios"')
    if "years" in energy.model_fields_set and (energy.loss_share is not None or months < FEWEST_MONTHS):
        raise refusal("setting_unused", "study.toml, energy.years: no losses are measured. Remove it.", "study.toml")
    if energy.losses:
        return energy.losses
    if energy.loss_share is not None or months < FEWEST_MONTHS:
        return "fixed"
    return "hourly_pattern" if hourly_regression else "monthly_ratios"


def _refuse(energy: EnergySettings, need: str) -> None:
    raise refusal("losses_need_history", f'study.toml, energy.losses = "{energy.losses}" needs {need}.', "study.toml")


def monthly_ratios(history: pd.DataFrame, *, at_recent_level: bool) -> np.ndarray:
    """Each month's mean ratio of energy to sales. A month that history lacks takes the mean of all."""
    month_of_year = history["month"].dt.month
    ratios = history["energy_mwh"] / history["sales_mwh"]
    means = ratios.groupby(month_of_year).mean().reindex(range(1, 13)).fillna(ratios.mean())
    if at_recent_level:
        means *= recent_factor(history.assign(sales_mwh=history["sales_mwh"] * month_of_year.map(means)))
    return means.to_numpy()


def loss_factors(
    system_energy: pd.DataFrame, energy: EnergySettings, hourly_regression: bool, fuel: Fuel, findings: Findings
) -> pd.DataFrame:
    history = overlap(system_energy, energy.years)
    method = choose_method(energy, len(history), hourly_regression)
    measured = recent_factor(history) if len(history) >= FEWEST_MONTHS else None
    if method in MEASURED_LOSSES:
        factors = monthly_ratios(history, at_recent_level=method == "hourly_pattern")
    elif energy.loss_share is not None:
        factors = physical_factors(energy, fuel)
    elif measured:
        factors = np.full(12, measured)
    else:
        factors = physical_factors(energy, fuel)
        findings.info(
            "default_losses",
            f"Losses are taken as {DEFAULT_SHARE[fuel]:.0%} of energy. Set energy.loss_share, or give system energy in "
            "inputs/system.csv so that they are measured.",
        )
    if measured:
        _report_area(measured, history, factors if energy.loss_share is not None else None, findings)
    if measured and energy.loss_share is None:
        _report_movement(history, findings)
    month = history["month"].dt.month.to_numpy() - 1
    misses = history["energy_mwh"] / history["sales_mwh"] - factors[month]
    counts = np.bincount(month, minlength=12)
    columns = {"method": method, "factor": factors, "months": counts, "deviation": np.sqrt((misses**2).mean())}
    year = np.average(factors[month], weights=history["sales_mwh"]) if measured else factors.mean()
    return pd.DataFrame({"month_of_year": np.arange(1, 13), **columns, "year_factor": year})


def _report_area(measured: float, history: pd.DataFrame, chosen: np.ndarray | None, findings: Findings) -> None:
    seen = f"System energy is {measured:.3f} times sales in the year to {history['month'].iloc[-1]:%Y-%m}"
    if not POSSIBLE_FACTORS[0] < measured < POSSIBLE_FACTORS[1]:
        findings.error("energy_unit", f"{seen}, so one of them is in another unit. Check the units in the headers.")
    elif chosen is not None and abs(measured / chosen.mean() - 1) > 0.05:
        findings.warn(
            "losses_unlike_history",
            f"{seen}, but energy.loss_share makes it {chosen.mean():.3f}, so the forecast will not join history. "
            "A peak regression still follows the metered peaks.",
        )
    elif chosen is None and not are_losses(measured):
        cause = (
            "Load may be metered net of local generation, or cover fewer customers, so losses_mwh is negative"
            if measured < 1
            else "Load may cover other customers too, so losses_mwh holds their use as well"
        )
        findings.warn(
            "load_area_differs",
            f"{seen}, which losses do not explain. {cause}. Energy, peaks and hours continue the load as metered; "
            "energy.loss_share would tie them to sales instead.",
        )


def _report_movement(history: pd.DataFrame, findings: Findings) -> None:
    first = history.head(LEVEL_MONTHS)
    then, now = recent_factor(first), recent_factor(history)
    if len(history) >= 2 * LEVEL_MONTHS and abs(now / then - 1) > MOVING_FACTOR:
        findings.info(
            "losses_moving",
            f"System energy went from {then:.3f} times sales in the year to {first['month'].iloc[-1]:%Y-%m} to "
            f"{now:.3f} in the year to {history['month'].iloc[-1]:%Y-%m}. The forecast does not continue that change, "
            "but its bands allow for it. Local generation that is not in inputs/solar.csv is a common cause of a fall.",
        )
