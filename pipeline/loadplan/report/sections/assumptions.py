"""Every assumption, extension, repair and finding, then the settings and versions behind the run."""

import json
from collections.abc import Iterator

import pandas as pd

from loadplan.report.blocks import Block, Code, Fold, Table
from loadplan.report.formulas import setting_lines
from loadplan.report.outlook import Outlook
from loadplan.report.source import Source
from loadplan.report.wording import counted, listed


def blocks(outlook: Outlook) -> Iterator[Block]:
    source, findings = outlook.source, _findings(outlook.source)
    own = findings[findings["own"]]
    for severity, title in (("warning", "Warnings and repairs"), ("info", "Assumptions and extensions")):
        if len(rows := own[own["severity"] == severity]):
            yield _table(title, rows)
    if len(others := findings[~findings["own"]]):
        yield Fold(f"In other scenarios: {counted(len(others), 'finding')}", [_table("Findings", others)])
    [settings] = source.scenarios.loc[source.scenarios["scenario"] == source.lead, "settings"]
    text = "\n".join(setting_lines(json.loads(settings)))
    yield Fold("Settings", [Code(f"The settings written for scenario {source.lead}; all others are defaults", text)])
    versions = {"loadplan": source.study["loadplan_version"], **json.loads(source.study["libraries"])}
    yield Fold("Software versions", [Table("Versions", ["Package", "Version"], list(versions.items()), width="half")])


def _findings(source: Source) -> pd.DataFrame:
    """Each finding once. It is the report's `own` if it concerns history or the lead scenario."""
    return source.query(
        """select severity, code, message, bool_or(scenario in ('', $lead)) as own,
                  list(distinct scenario order by scenario) as scenarios
           from findings where scenario = '' or scenario in $fresh group by 1, 2, 3 order by min(rowid)"""
    )


def warnings(source: Source) -> pd.DataFrame:
    findings = _findings(source)
    return findings[findings["own"] & (findings["severity"] == "warning")]


def _table(title: str, rows: pd.DataFrame) -> Table:
    named = zip(rows["scenarios"], rows["own"], strict=True)
    columns = {
        "Scenarios": ["" if own else listed(list(names)) for names, own in named],
        "Finding": rows["message"],
        "Code": rows["code"],
    }
    styles = ["flagged" if severity == "warning" else "" for severity in rows["severity"]]
    return Table.of(title, columns, labels=3, styles=styles)
