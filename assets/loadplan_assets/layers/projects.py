"""Large projects as layers."""

import pandas as pd

from loadplan_assets.layers.baseline import Baseline, Layer
from loadplan_assets.libraries.classes.sharing import BUSINESS, INDUSTRY
from loadplan_assets.libraries.loads.projects import demand, profile
from loadplan_assets.libraries.paths.dated import place_of
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.layers import ProjectSettings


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
