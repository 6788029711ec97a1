"""The large projects of `inputs/projects` and of `study.toml`, as one register with a row a project."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.paths.dated import place_of
from loadplan_assets.libraries.paths.monthly import month_serials
from loadplan_schemas.findings import Findings, did_you_mean, refusal, some, wrong_setting
from loadplan_schemas.names import slug
from loadplan_schemas.settings.layer_kinds import LOAD_FACTOR, STAGE_LIKELIHOODS, ProjectSettings, QueueSettings
from loadplan_schemas.settings.layers import KINDS, LayerSettings
from loadplan_schemas.tables.large_loads import PHASE

LAYER = FILE = "projects"
SETTLED = {"operating": 1.0, "withdrawn": 0.0}
OTHER_NAMES = {
    "inquiry": "enquiry prospect prospective",
    "study": "under_study in_study feasibility_study impact_study system_impact_study facilities_study",
    "signed": "contracted executed agreement_signed agreement_executed",
    "building": "construction under_construction in_construction",
    "operating": "in_service in_operation operational energized energised online connected",
    "withdrawn": "cancelled canceled terminated",
}
USUAL_STAGE = {name: stage for stage, names in OTHER_NAMES.items() for name in names.split()}


def register(
    table: pd.DataFrame,
    layers: LayerSettings,
    origin: pd.Timestamp,
    findings: Findings,
    past: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Months are numbered: `start` is the one requested, and `first` the one expected. `path` is demand by year.

    Scenarios share one history, so `past`, the table `project_history`, settles which have begun and how late.
    """
    last = int(month_serials(origin))
    rows = [_written(name, project, last) for name, project in layers.projects.items()]
    if len(table):
        _refuse_taken_names(table, layers)
        listed = _listed(table, layers.queue, last, past, findings)
        rows += listed[listed["begun"] | (LAYER not in layers.without)].to_dict("records")
    projects = pd.DataFrame([row for row in rows if not names_of(str(row["project"])) & {*layers.without}])
    if projects.empty:
        return projects
    begun, committed = projects["begun"], projects["committed"] | (projects["likelihood"] == 1)
    # A project that has begun is no longer a matter of chance, but its history was taken out at this size.
    return projects.assign(
        status=np.select([begun, committed], ["begun", "committed"], "uncommitted"),
        realised=projects["realised"] * projects["likelihood"].where(begun, 1),
        likelihood=projects["likelihood"].mask(begun, 1),
        delay_months=projects["first"] - projects["start"],
    )


def names_of(project: str) -> set[str]:
    """A phase also goes by its project's name."""
    return {project, project.partition(PHASE)[0]}


def _number(month: str | None, default: float) -> float:
    return float(month_serials(pd.Timestamp(month))) if month else default


def _written(name: str, project: ProjectSettings, last: int) -> dict[str, object]:
    path = project.peak_mw if isinstance(project.peak_mw, dict) else None
    start = _number(project.start, last + 1)
    return {
        **{"project": name, "layer": name, "place": f"study.toml, {place_of('projects', name)}", "stage": ""},
        **{"company": "", "class": project.customer_class or "", "shape": project.shape or ""},
        **{"start": start, "first": start, "end": _number(project.end, np.inf), "dated": bool(project.start)},
        **{"peak_mw": max(path.values()) if path else project.peak_mw, "path": path},
        **project.model_dump(include={"ramp_months", "load_factor", "likelihood"}),
        **{"realised": 1.0, "committed": False, "begun": start <= last},
    }


def _listed(
    table: pd.DataFrame, queue: QueueSettings, last: int, past: pd.DataFrame | None, findings: Findings
) -> pd.DataFrame:
    """The file's live rows, with the queue's settings in their blanks."""
    _report_unused_stages(table, queue, findings)
    table = _not_withdrawn(table, queue, findings)
    start, end = (month_serials(pd.DatetimeIndex(table[name])).astype(float) for name in ("start", "end"))
    if (early := end < start).any():
        message = f"{FILE}: the end of {some([*table['project'][early]])} is before its start. Correct one."
        raise refusal("project_ends_early", message, FILE)
    usual, firm = table["stage"].replace(USUAL_STAGE), list(map(slug, queue.committed))
    chance = table["likelihood"].fillna(table["stage"].map(_chances(queue))).astype(float)
    committed = (table["stage"].isin(firm) | usual.isin([*firm, "operating"]) | (chance == 1)) & (chance != 0)
    own, on_course = table["delay_months"].round(), committed | (table["stage"] == "")
    due, delay = start + own.fillna(0), queue.delay_months * (own.isna() & (usual != "operating"))
    began, may_have = due + delay, on_course
    if past is not None:
        then = table["project"].map(past.groupby("project")["delay_months"].first()).astype(float)
        began = start + own.fillna(then).fillna(delay)
        may_have = then.notna() | (on_course & ((usual == "operating") | (end <= last)))
    begun = may_have & (began <= last)
    late = (due <= last) & ~begun
    overdue = late & ~on_course
    _report_late(table["project"][late & (chance != 0)], overdue, findings)
    _report_stages(table[table["likelihood"].isna() & ~begun], queue, findings)
    return table.assign(
        layer=LAYER,
        place=FILE + ", " + table["project"],
        shape="",
        path=None,
        dated=True,
        start=np.where(overdue, np.maximum(start, last + 1), start),
        first=began.where(begun, np.maximum(due.mask(overdue, last + 1) + delay, last + 1)),
        end=np.nan_to_num(end, nan=np.inf),
        load_factor=table["load_factor"].fillna(LOAD_FACTOR),
        likelihood=chance.mask(begun, table["likelihood"]).fillna(1),
        realised=table["realised"].fillna(queue.realised),
        committed=committed,
        begun=begun,
    )


def _not_withdrawn(table: pd.DataFrame, queue: QueueSettings, findings: Findings) -> pd.DataFrame:
    """A withdrawn project is no longer a request, whatever likelihood its row was left with."""
    gone = (table["stage"].replace(USUAL_STAGE) == "withdrawn") & (table["stage"].map(_chances(queue)) == 0)
    if stale := table["project"][gone & (table["likelihood"] > 0)].tolist():
        message = (
            f"{FILE}: the stage of {some(stale)} is withdrawn, so the likelihood given is ignored and no load is "
            "added. Clear the likelihood; or, if the request still stands, correct the stage."
        )
        findings.warn("project_withdrawn", message, FILE)
    if others := table["project"][gone & ~(table["likelihood"] > 0)].tolist():
        findings.info("project_withdrawn", f"{FILE}: withdrawn, and left out of every total: {some(others)}.", FILE)
    return table[~gone]


def _report_late(names: pd.Series, overdue: pd.Series, findings: Findings) -> None:
    """Of the projects that were due before sales end, and are not taken to have begun."""
    if stale := names[overdue].tolist():
        message = (
            f"{FILE}: {some(stale)} should have started before sales end, but the stage is not committed. The date is "
            "probably stale, so the start is moved to the first forecast month. Correct the start; or, if the load is "
            'being served, make its stage "operating".'
        )
        findings.warn("project_overdue", message, FILE)
    if delayed := names[~overdue].tolist():
        message = (
            f"{FILE}: {some(delayed)} should have started before sales end, but is taken not to have begun, as when "
            "layers.queue.delay_months moves it later. Nothing is taken out of history, and the forecast adds it from "
            "its expected_start in project_queue. If the load is being served, that counts it twice: in "
            f'inputs/{FILE}, make its stage "operating" and its start the first month served. If not, give its '
            "present start or its own delay_months."
        )
        findings.warn("project_delayed", message, FILE)


def _report_unused_stages(table: pd.DataFrame, queue: QueueSettings, findings: Findings) -> None:
    known = {*OTHER_NAMES, *table["stage"]}
    for stage in sorted(set(map(slug, [*queue.likelihood, *queue.committed])) - known):
        message = f'study.toml, layers.queue: no project is at the stage "{stage}". {did_you_mean(stage, known - {""})}'
        findings.warn("setting_unused", message, "study.toml")


def _chances(queue: QueueSettings) -> dict[str, float]:
    """Each stage's likelihood. Another name for a usual stage takes that one's, unless it is given its own."""
    chances = STAGE_LIKELIHOODS | SETTLED | {slug(stage): chance for stage, chance in queue.likelihood.items()}
    return {name: chances[stage] for name, stage in USUAL_STAGE.items()} | chances


def _report_stages(rows: pd.DataFrame, queue: QueueSettings, findings: Findings) -> None:
    """Of the projects that have no likelihood of their own."""
    given, chances, stages = set(map(slug, queue.likelihood)), _chances(queue), set(rows["stage"])
    for stage in sorted(stages - {"", *chances}):
        message = (
            f'{FILE}: the stage "{stage}" of {some(rows["project"][rows["stage"] == stage].tolist())} has no '
            f"likelihood. {did_you_mean(stage, {*OTHER_NAMES, *given})} For a stage of your own, set "
            f"layers.queue.likelihood.{stage}."
        )
        raise refusal("unknown_stage", message, FILE)
    unset = {USUAL_STAGE.get(stage, stage) for stage in stages - given} - given
    if assumed := [f"{stage} = {chances[stage]:g}" for stage in STAGE_LIKELIHOODS if stage in unset]:
        message = (
            f"{FILE}: no likelihood is set for some stages, so placeholders stand in: {', '.join(assumed)}. Set "
            "layers.queue.likelihood in study.toml to the share of past requests at each stage that were built."
        )
        findings.warn("stage_likelihood_assumed", message, FILE)
    if "" in stages:
        message = (
            f"{FILE}: no likelihood or stage is given for {some(rows['project'][rows['stage'] == ''].tolist())}, "
            "so they count as certain. Give one or the other; a likelihood of 1 confirms it."
        )
        findings.warn("project_taken_as_certain", message, FILE)


def _refuse_taken_names(table: pd.DataFrame, layers: LayerSettings) -> None:
    for kind in KINDS:
        for name in sorted(set(getattr(layers, kind)) & (set(table["project"]) if kind == "projects" else {LAYER})):
            problem = f'inputs/{FILE} has the name "{name}" too. Rename this; or remove it, if it is the same load.'
            raise wrong_setting("project_twice", place_of(kind, name), problem)
