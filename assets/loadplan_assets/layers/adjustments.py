"""Dated additions, losses and rate switching."""

import numpy as np
import pandas as pd

from loadplan_assets.layers.baseline import Baseline, Layer
from loadplan_assets.libraries.paths.dated import in_service, place_of
from loadplan_schemas.findings import Findings, wrong_setting
from loadplan_schemas.settings.layer_kinds import AdjustmentSettings


def adjustment_layer(name: str, change: AdjustmentSettings, base: Baseline, findings: Findings) -> Layer:
    setting, months = place_of("adjustments", name), base.clock.months
    if change.start and pd.Timestamp(change.start) < months[0]:
        problem = (
            f"{change.start} is in history, so the change is already in sales. Remove the adjustment; or, if the "
            f"class's model misses the change, start it in {months[0]:%Y-%m}."
        )
        raise wrong_setting("adjustment_in_history", f"{setting}.start", problem)
    active = in_service(change, months)
    if not active.any():
        findings.warn("layer_outside_forecast", f"{setting} changes nothing in the forecast's years.", "study.toml")
    shares = base.shares(change.customer_class, f"{setting}.class")
    rate = change.share * base.yearly_sales(shares) if change.share else change.sales_mwh or 0.0
    load = base.over_year(rate * active, base.weights(change.shape, shares, f"{setting}.shape"), f"{setting}.shape")
    energy = base.clock.sum(load)
    if change.to_class:
        shares, load = _switched(shares, change.to_class, base, f"{setting}.to_class"), np.zeros(len(load))
    return Layer(name, load, np.outer(energy, shares), np.outer(change.customers * active, shares))


def _switched(leaving: np.ndarray, to_class: str, base: Baseline, setting: str) -> np.ndarray:
    """Shares that sum to nothing. Customers stay with their company where it has the new class."""
    joining = base.shares(to_class, setting)
    if (leaving * joining).any():
        raise wrong_setting("switch_to_same_class", setting, f'"{to_class}" is the class that they leave.')
    companies = base.classes.get_level_values("company")
    moved = np.zeros(len(leaving))
    for company in companies.unique():
        own = joining * (companies == company)
        moved += leaving[companies == company].sum() * (own / own.sum() if own.any() else joining)
    return moved - leaving
