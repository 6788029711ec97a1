"""The large projects: what is requested, what is expected, and the forecast with none, the committed and all."""

from collections.abc import Iterator

import pandas as pd

from loadplan.report import charts
from loadplan.report.blocks import Block, Chart, Fold, Table, Text
from loadplan.report.outlook import THOUSAND, Outlook
from loadplan.report.source import Source
from loadplan.report.wording import decimals_for, figure, figures, sentence, words

CASES = {
    "all": ("All, as requested", charts.GREY, "dot"),
    "expected": ("Expected (the forecast)", charts.BLUE, "solid"),
    "committed": ("Committed, as requested", charts.INK, "dash"),
    "none": ("None", charts.GREY, "solid"),
}
MOST_LISTED = 25


def blocks(outlook: Outlook) -> Iterator[Block]:
    source = outlook.source
    if not source.has("project_cases"):
        return
    queue, cases = source["project_queue"], source["project_cases"].pivot(index="year", columns="projects")
    count, unit = queue["project"].nunique(), source.peak_unit
    yield Text(
        f"{count} {'project requests' if count == 1 else 'projects request'} {figure(queue['requested_mw'].sum(), 0)} "
        f"{unit}, of which the forecast carries {figure(queue['expected_mw'].sum(), 0)} {unit}: each request "
        "times its likelihood and the share realised, after any delay. The bands hold the chance that each comes or "
        "not. Committed means a committed stage, such as signed or building, or a likelihood of 1. Projects that have "
        "begun are in every case."
    )
    yield _chart("Requested and expected demand, at the meter in December", cases["projects_mw"], unit)
    whole = cases.loc[list(outlook.timeline.whole_years)]
    results = {f"{source.energy_name} ({source.energy_unit})": whole["energy_mwh"] / THOUSAND}
    if whole["peak_1_in_2_mw"].notna().any(axis=None):
        results[f"1-in-2 {source.peak_name.lower()} ({unit})"] = whole["peak_1_in_2_mw"]
        yield _chart(f"1-in-2 {source.peak_name.lower()}, by which projects come", whole["peak_1_in_2_mw"], unit)
    else:
        yield _chart(
            f"{source.energy_name}, by which projects come", whole["energy_mwh"] / THOUSAND, source.energy_unit
        )
    if len(whole):
        yield from (_case_table(title, values) for title, values in results.items())
    if queue["stage"].any():
        yield _by_stage(queue, source)
    yield Fold("The largest projects", [_largest(queue, source)])


def _chart(title: str, cases: pd.DataFrame, unit: str) -> Chart:
    lines = [charts.line(name, cases.index, cases[case], colour, dash) for case, (name, colour, dash) in CASES.items()]
    return Chart(title, charts.plot(lines, unit))


def _case_table(title: str, cases: pd.DataFrame) -> Table:
    """The first year, every fifth and the last."""
    shown = cases.loc[[year for year in cases.index if year % 5 == 0 or year in cases.index[[0, -1]]]]
    rows = [[name, *figures(shown[case], decimals_for(shown.max()))] for case, (name, *_) in CASES.items()]
    styles = ["total" if case == "expected" else "" for case in CASES]
    return Table(title, ["Projects", *map(str, shown.index)], rows, styles=styles, width="half")


def _amounts(rows: pd.DataFrame, source: Source) -> dict[str, list[str]]:
    shares = rows["expected_mw"] / rows["requested_mw"].where(rows["requested_mw"] > 0)
    return {
        f"Requested ({source.peak_unit})": figures(rows["requested_mw"]),
        f"Expected ({source.peak_unit})": figures(rows["expected_mw"]),
        "Share of request": [f"{share:.0%}" for share in shares.fillna(0)],
    }


def _stages(queue: pd.DataFrame) -> pd.Series:
    return queue["stage"].mask(queue["status"] == "begun", "begun").replace("", "no stage").map(words).map(sentence)


def _by_stage(queue: pd.DataFrame, source: Source) -> Table:
    sums = {"project": "nunique", "requested_mw": "sum", "expected_mw": "sum"}
    stages = queue.groupby(_stages(queue)).agg(sums | {"likelihood": "mean"}).sort_values("likelihood")
    stages.loc["All"] = queue.agg(sums)
    columns = {"Stage": stages.index, "Projects": figures(stages["project"], 0), **_amounts(stages, source)}
    return Table.of("The queue by stage, at full demand", columns, styles=[*[""] * (len(stages) - 1), "total"])


def _largest(queue: pd.DataFrame, source: Source) -> Table:
    facts = dict.fromkeys(["stage", "start", "expected_start", "likelihood"], "first")
    projects = queue.assign(stage=_stages(queue)).groupby("project")
    rows = projects.agg(facts | {"requested_mw": "sum", "expected_mw": "sum"}).nlargest(MOST_LISTED, "expected_mw")
    columns = {
        "Project": [sentence(words(name)) for name in rows.index],
        "Stage": rows["stage"],
        "Requested start": rows["start"].dt.strftime("%Y-%m"),
        "Expected start": rows["expected_start"].dt.strftime("%Y-%m"),
        "Likelihood": [f"{chance:.0%}" for chance in rows["likelihood"]],
        **_amounts(rows, source),
    }
    return Table.of("By expected demand", columns, labels=4, note="The table project_queue has every project.")
