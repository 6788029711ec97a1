"""Large projects, and dated additions, losses and rate switching."""

import numpy as np
import pandas as pd

from loadplan_assets.layers.baseline import Baseline, Layer, above_mean
from loadplan_assets.layers.classes import BUSINESS, INDUSTRY
from loadplan_assets.layers.paths import month_number, place_of, wrong_setting, yearly
from loadplan_assets.layers.shapes import own_shape
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.layers import AdjustmentSettings, DatedLayer, ProjectSettings


def in_service(dated: DatedLayer, months: pd.DatetimeIndex) -> np.ndarray:
    return (months >= pd.Timestamp(dated.start or months[0])) & (months <= pd.Timestamp(dated.end or months[-1]))


def demand(project: ProjectSettings, months: pd.DatetimeIndex) -> tuple[np.ndarray, float]:
    """The project's peak in each forecast month, and in the last month of sales."""
    span = months.insert(0, months[0] - pd.offsets.MonthBegin())
    peak = yearly(project.peak_mw, span.year)
    if not isinstance(project.peak_mw, dict):
        age = month_number(span) - month_number(pd.Timestamp(project.start or months[0])) + 1
        peak = peak * np.clip(age / max(project.ramp_months, 1), 0, 1)
    peak = peak * in_service(project, span)
    return peak[1:], float(peak[0])


def project_layer(name: str, project: ProjectSettings, base: Baseline, findings: Findings) -> Layer:
    """Demand times likelihood. Each month it averages its load factor, and reaches full demand at the gross peak."""
    setting, clock = place_of("projects", name), base.clock
    peak, existing = demand(project, clock.months)
    if existing:
        message = f"{setting} has reached {existing:,.1f} when sales end. That is in history; only the rest is added."
        findings.warn("project_in_history", message, "study.toml")
    elif not peak.any():
        findings.warn("layer_outside_forecast", f"{setting} adds nothing in the forecast's years.", "study.toml")
    if project.shape:
        shape = clock.read(own_shape(base.shapes, project.shape, f"{setting}.shape"))
        profile = shape / shape.max()
    else:
        factor = project.load_factor
        swing = np.maximum(factor + (1 - factor) * above_mean(base.load, clock), 0)
        profile = clock.spread(factor * clock.periods, swing)
    shares = base.shares(project.customer_class, f"{setting}.class", INDUSTRY, BUSINESS)
    return base.layer(name, project.likelihood * (peak - existing)[clock.month] * profile, shares)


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
