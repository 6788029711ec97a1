"""Printing. Users' text is never read as markup, and no line is wrapped, so paths and messages can be copied."""

import re
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from loadplan_schemas.findings import Finding

STYLES = {"info": ("note", "dim"), "warning": ("warning", "yellow"), "error": ("error", "bold red")}
CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def _console(*, stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, soft_wrap=True)


def _plain(text: str) -> str:
    return CONTROL_CHARACTERS.sub("?", text)


def say(text: str = "", style: str = "") -> None:
    _console().print(Text(_plain(text), style))


def problem(message: str) -> None:
    show_findings([Finding("", "error", message)])


def show_findings(findings: Iterable[Finding]) -> None:
    """Notes, then warnings, then errors, so that what matters most is nearest the prompt."""
    for finding in sorted(findings, key=lambda finding: list(STYLES).index(finding.severity)):
        label, style = STYLES[finding.severity]
        code = f" [{finding.code}]" if finding.code else ""
        line = Text.assemble((f"{label}: ", style), _plain(finding.message), (code, "dim"))
        _console(stderr=finding.severity == "error").print(line)


def show_table(title: str, headings: Sequence[str], rows: Iterable[Sequence[str]], *, labels: int = 1) -> None:
    """A table whose first `labels` columns are text, and whose others are figures."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for place, heading in enumerate(headings):
        table.add_column(Text(heading), justify="left" if place < labels else "right", no_wrap=True)
    for row in rows:
        table.add_row(*(Text(_plain(cell)) for cell in row))
    say(f"\n{title}", "bold")
    Console(width=500).print(table)
