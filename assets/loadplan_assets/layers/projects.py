"""Large projects in the forecast, and as layers."""

import numpy as np
import pandas as pd

from loadplan_assets.layers.baseline import Baseline, Layer
from loadplan_assets.libraries.classes.tables import class_totals
from loadplan_assets.libraries.loads import projects, queue
from loadplan_schemas.findings import Findings, some
from loadplan_schemas.tables.large_loads import PROJECT_QUEUE

MOST_TIMES_SYSTEM = 3


def with_those_begun(listed: pd.DataFrame, of_study: pd.DataFrame, project_history: pd.DataFrame) -> pd.DataFrame:
    """A scenario's file need not repeat the projects that were taken out of history."""
    lacking = of_study["project"].isin(project_history["project"]) & ~of_study["project"].isin(listed["project"])
    return pd.concat([listed, of_study[lacking]], ignore_index=True)


def as_in_history(register: pd.DataFrame, listed: pd.DataFrame, project_history: pd.DataFrame) -> pd.DataFrame:
    """A scenario's share realised is for projects to come: it does not cut load that is already served."""
    past = project_history.groupby("project")["realised"].first()
    past = past[past.index.isin(listed["project"][listed["realised"].isna()])]
    served = register["project"].map(past).where(register["begun"]).astype(float)
    return register.assign(realised=served.fillna(register["realised"]))


def report_shared(register: pd.DataFrame, findings: Findings) -> None:
    companies = register[register["layer"] == queue.LAYER].groupby("project")["company"].nunique()
    if (companies > 1).any():
        message = (
            f"{queue.FILE}: no company is given for {some(companies.index[companies > 1].tolist())}, so the "
            "companies share the load as they do its class's sales. Add a company column to place it."
        )
        findings.info("project_shared", message, queue.FILE)


def queue_rows(register: pd.DataFrame) -> pd.DataFrame:
    """The rows of `project_queue`, from a register by class."""
    requested = register["peak_mw"] * register["share"]
    return register.assign(
        start=_dates(register["start"]),
        expected_start=_dates(register["first"]),
        requested_mw=requested,
        expected_mw=requested * register["likelihood"] * register["realised"],
    )[list(PROJECT_QUEUE.columns)]


def _dates(numbers: pd.Series) -> np.ndarray:
    return np.asarray(np.datetime64("0000-01") + numbers.to_numpy(int))


def report_uncounted(register: pd.DataFrame, rows: pd.DataFrame, findings: Findings) -> None:
    register = register.drop_duplicates("project")
    served = projects.served_at_origin(register)
    for place, demand in zip(register["place"][served > 0], served[served > 0], strict=True):
        message = (
            f"{place} has reached a demand of {demand:,.1f} when sales end, and only its change from that is "
            "added. If that load is recent, the class's model may miss it: give the project a start."
        )
        findings.warn("project_in_history", message, "study.toml")
    counted = rows.loc[rows["peak_mw"] * rows["likelihood"] != 0, "layer"].unique()
    for layer, idle in register[(served == 0) & ~register["layer"].isin(counted)].groupby("layer"):
        place = f"inputs/{queue.FILE}" if layer == queue.LAYER and len(idle) > 1 else idle["place"].iloc[0]
        message = f"{place} adds nothing in the forecast's years. Check its dates and likelihood."
        findings.warn("layer_outside_forecast", message, "study.toml")


def report_outsized(listed: pd.DataFrame, mean_load: float, findings: Findings) -> None:
    if len(huge := listed[listed["peak_mw"] > MOST_TIMES_SYSTEM * mean_load]):
        message = (
            f"{queue.FILE}: {some(huge['project'].tolist())} would need up to {huge['peak_mw'].max() / mean_load:,.0f} "
            f"times today's mean sales (limit {MOST_TIMES_SYSTEM}). The demand may be in another unit: if so, name it "
            "in the header, as in peak_kw."
        )
        findings.warn("project_outsized", message, queue.FILE)


def project_layers(project_load: pd.DataFrame, names: list[str], base: Baseline) -> list[Layer]:
    """The queue's layer and each named project's, at their expected load. `names` have a layer even with no load."""
    rows, layers = projects.expected(project_load), []
    for name in dict.fromkeys([*names, *rows["layer"].unique()]):
        own = rows[rows["layer"] == name]
        (sales,) = class_totals(own, ["sales_mwh"], base.classes, base.clock.months)
        layers.append(Layer(name, projects.laid(own, base.shapes, base.load, base.clock)[0], sales))
    return layers
