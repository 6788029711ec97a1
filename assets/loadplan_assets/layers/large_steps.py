"""Large projects and large customers in a scenario's months."""

import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import step
from loadplan_assets.layers import large_customers, projects
from loadplan_assets.layers.stack import refuse_unknown_layers
from loadplan_assets.libraries.calendar import timeline
from loadplan_assets.libraries.calendar.periods import clock_for
from loadplan_assets.libraries.classes.tables import by_class, classes_of
from loadplan_assets.libraries.loads import queue
from loadplan_assets.libraries.loads.projects import in_classes, monthly_rows
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.layers import LayerSettings
from loadplan_schemas.settings.study import ForecastSettings
from loadplan_schemas.tables.large_loads import LARGE_CUSTOMER_FORECAST, PROJECT_LOAD, PROJECT_QUEUE
from loadplan_schemas.units import Fuel


@step(PROJECT_QUEUE, PROJECT_LOAD, serves="layer_energy", per_scenario=True)
def project_load(
    scenario_projects: Frame,
    input_projects: Frame,
    project_history: Frame,
    scenario_shapes: Frame,
    calendar_sales: Frame,
    history_span: Frame,
    layers: LayerSettings,
    timezone: str,
    fuel: Fuel,
    findings: Findings,
) -> tuple[Frame, Frame]:
    listed = projects.with_those_begun(scenario_projects, input_projects, project_history)
    names = {name for project in {*listed["project"], *input_projects["project"]} for name in queue.names_of(project)}
    refuse_unknown_layers(layers, [queue.LAYER, *sorted(names)] if len(listed) else [])
    if listed.empty and input_projects.empty and layers.queue.model_fields_set:
        message = "study.toml, layers.queue: it has no effect without a queue. Add inputs/projects.csv, or remove it."
        findings.warn("setting_unused", message, "study.toml")
    register = queue.register(listed, layers, timeline.origin(history_span), findings, project_history)
    if register.empty:
        return Frame(), Frame()
    sales = by_class(calendar_sales, "calendar_mwh")
    register = projects.as_in_history(register, listed, project_history)
    register = in_classes(register, sales.columns, sales.head(12).sum().to_numpy())
    clock = clock_for(pd.DatetimeIndex(sales.index), timezone, fuel)
    rows = monthly_rows(register, scenario_shapes, clock)
    projects.report_outsized(listed, sales.head(12).sum(axis=None) / clock.periods[:12].sum(), findings)
    projects.report_shared(register, findings)
    projects.report_uncounted(register, rows, findings)
    return projects.queue_rows(register), rows


@step(LARGE_CUSTOMER_FORECAST, serves="layer_energy", per_scenario=True)
def large_customer_forecast(
    large_customer_history: Frame,
    scenario_large_customers: Frame,
    customer_classes: Frame,
    history_span: Frame,
    forecast: ForecastSettings,
    timezone: str,
    fuel: Fuel,
    findings: Findings,
) -> Frame:
    ahead = timeline.forecast_months(history_span, forecast)
    if large_customer_history.empty and not (scenario_large_customers["month"] >= ahead[0]).any():
        return Frame()
    clock = clock_for(timeline.history_months(history_span).append(ahead), timezone, fuel)
    return large_customers.future_rows(
        large_customer_history, scenario_large_customers, classes_of(customer_classes), ahead[0], clock, findings
    )
