"""Projects that have started. Their planned load is taken out of history, so that it is counted once."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.periods import Clock
from loadplan_assets.libraries.classes import sharing as classes
from loadplan_assets.libraries.classes.sharing import BUSINESS, INDUSTRY
from loadplan_assets.libraries.classes.tables import CLASS_KEY, as_billed, by_class, class_rows
from loadplan_assets.libraries.loads.projects import demand, profile
from loadplan_assets.libraries.paths.dated import place_of
from loadplan_schemas.columns import class_label
from loadplan_schemas.findings import Findings, wrong_setting
from loadplan_schemas.settings.layers import LayerSettings, ProjectSettings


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
    setting, sold = place_of("projects", name), by_class(sales, "sales_mwh").reindex(clock.months)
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
    rows = class_rows(sold.columns, clock.months, sales_mwh=calendar, billed_mwh=billed)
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
