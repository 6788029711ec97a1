"""Findings from many scenarios, as one list."""

from collections.abc import Iterable
from dataclasses import replace

from loadplan_schemas.findings import Finding

SCENARIOS_NAMED = 5


def once_each(noticed: Iterable[tuple[Finding, str]]) -> list[Finding]:
    """Each finding once, naming its scenarios unless it concerns history or the base."""
    scenarios: dict[Finding, dict[str, None]] = {}
    for finding, scenario in noticed:
        scenarios.setdefault(finding, {})[scenario] = None
    findings = []
    for finding, names in scenarios.items():
        shown = ", ".join(list(names)[:SCENARIOS_NAMED]) + (" and others" if len(names) > SCENARIOS_NAMED else "")
        general = "" in names or "base" in names
        findings.append(finding if general else replace(finding, message=f"In scenario {shown}: {finding.message}"))
    return findings
