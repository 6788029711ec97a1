"""Large projects. Once one has started, its planned load is taken out of history, so that it is counted once."""

import numpy as np
import pandas as pd

from loadplan_assets.layers import classes
from loadplan_assets.layers.baseline import Baseline, Layer, above_mean
from loadplan_assets.layers.classes import BUSINESS, CLASS_KEY, INDUSTRY
from loadplan_assets.layers.clock import Clock
from loadplan_assets.layers.history import as_billed
from loadplan_assets.layers.paths import in_service, month_number, place_of, wrong_setting, yearly
from loadplan_assets.layers.shapes import own_shape
from loadplan_schemas.columns import class_label
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.layers import LayerSettings, ProjectSettings


def demand(project: ProjectSettings, months: pd.DatetimeIndex, default_start: pd.Timestamp) -> np.ndarray:
    """The project's peak in each month, times its likelihood."""
    peak = yearly(project.peak_mw, months.year)
    if not isinstance(project.peak_mw, dict):
        age = month_number(months) - month_number(pd.Timestamp(project.start or default_start)) + 1
        peak = peak * np.clip(age / max(project.ramp_months, 1), 0, 1)
    return project.likelihood * peak * in_service(project, months)


def profile(name: str, project: ProjectSettings, shapes: pd.DataFrame, system: np.ndarray, clock: Clock) -> np.ndarray:
    """Load over demand. Each month it averages the load factor, and reaches 1 at the system's peak."""
    if project.shape:
        shape = clock.read(own_shape(shapes, project.shape, f"{place_of('projects', name)}.shape"))
        return shape / shape.max()
    factor = project.load_factor
    swing = np.maximum(factor + (1 - factor) * above_mean(system, clock), 0)
    return clock.spread(factor * clock.periods, swing)


def project_layer(name: str, project: ProjectSettings, base: Baseline, findings: Findings) -> Layer:
    setting, months = place_of("projects", name), base.clock.months
    from_origin = demand(project, months.insert(0, months[0] - pd.offsets.MonthBegin()), months[0])
    peak, existing = from_origin[1:], 0.0 if project.start else from_origin[0]
    if existing:
        message = (
            f"{setting} has reached a demand of {existing:,.1f} when sales end, and only its change from that is "
            "added. If that load is recent, the class's model may miss it: give the project a start."
        )
        findings.warn("project_in_history", message, "study.toml")
    elif not peak.any():
        findings.warn("layer_outside_forecast", f"{setting} adds nothing in the forecast's years.", "study.toml")
    load = (peak - existing)[base.clock.month] * profile(name, project, base.shapes, base.load, base.clock)
    return base.layer(name, load, base.shares(project.customer_class, f"{setting}.class", INDUSTRY, BUSINESS))


def started(layers: LayerSettings, origin: pd.Timestamp) -> dict[str, ProjectSettings]:
    return {
        name: project
        for name, project in layers.projects.items()
        if project.start and pd.Timestamp(project.start) <= origin and name not in layers.without
    }


def past_sales(
    name: str,
    project: ProjectSettings,
    sales: pd.DataFrame,
    lags: pd.DataFrame,
    shapes: pd.DataFrame,
    clock: Clock,
    findings: Findings,
) -> pd.DataFrame:
    """What a started project was planned to buy in each class and month of history."""
    setting, sold = place_of("projects", name), classes.by_class(sales, "sales_mwh").reindex(clock.months)
    recent = sold.tail(12).sum().to_numpy()
    shares = classes.layer_shares(sold.columns, recent, project.customer_class, f"{setting}.class", INDUSTRY, BUSINESS)
    sold = sold.loc[:, shares > 0]
    load = past_load({name: project}, shapes, np.zeros(len(clock.month)), clock)[0]
    calendar = np.outer(clock.sum(load), shares[shares > 0])
    billed = as_billed(calendar, calendar[0], lags.set_index(CLASS_KEY)["prior_share"][sold.columns].to_numpy())
    advice = "If it came later or smaller, change its settings; or replace it with its bills in large_customers.csv."
    if len(over := np.argwhere((billed > 0) & (billed > sold.to_numpy() * 1.001))):
        month, column = over[0]
        problem = (
            f"in {clock.months[month]:%Y-%m} it would have bought {billed[month, column]:,.0f}, more than all of "
            f'"{class_label(*sold.columns[column])}" ({sold.iat[month, column]:,.0f}). {advice}'
        )
        raise wrong_setting("project_exceeds_class", setting, problem)
    message = (
        f"{setting} starts in {project.start}, before sales end. Its planned load is taken out of the history of "
        f"{', '.join(class_label(*key) for key in sold.columns)}, and added to the forecast in full. {advice}"
    )
    findings.warn("project_in_history", message, "study.toml")
    rows = classes.class_rows(sold.columns, clock.months, sales_mwh=calendar, billed_mwh=billed)
    return rows.assign(layer=name, customers=0.0)


def past_load(
    projects: dict[str, ProjectSettings], shapes: pd.DataFrame, system: np.ndarray, clock: Clock
) -> tuple[np.ndarray, np.ndarray]:
    """Started projects' load in each period, and what it would be if that period were the month's peak."""
    load, at_peak = np.zeros((2, len(system)))
    for name, project in projects.items():
        peak = demand(project, clock.months, clock.months[0])[clock.month]
        own = peak * profile(name, project, shapes, system, clock)
        load += own
        at_peak += own if project.shape else peak
    return load, at_peak
