"""What a run says: its progress, and the forecast by year."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

from loadplan.cli.console import say, show_findings, show_table
from loadplan.layout import database_path, models_path, report_path
from loadplan.notices import once_each
from loadplan_schemas.findings import Finding

if TYPE_CHECKING:
    from loadplan.engine.builder import Outcome

MOST_SCENARIO_FINDINGS = 12


class Progress:
    """A line for history and for each scenario, as it is finished. With `verbose`, a line for each table."""

    def __init__(self, verbose: bool) -> None:
        from loadplan.engine.graph import graph

        self.graph, self.verbose = graph(), verbose
        self.done: dict[str, list[Outcome]] = {}

    def __call__(self, outcome: "Outcome") -> None:
        scenario = outcome.key[1]
        name = f"scenario {scenario}" if scenario else "history"
        if self.verbose:
            say(f"  {'reused' if outcome.reused else 'built '} {', '.join(outcome.record.tables)} ({name})", "dim")
        done = self.done.setdefault(scenario, [])
        done.append(outcome)
        if len(done) == len(self.graph.scenario_steps() if scenario else self.graph.shared_steps()):
            tables = Counter(step.reused for step in done for _ in step.record.tables)
            built = {self.graph.subject[step.key[0]] for step in done if not step.reused}
            subjects = ", ".join(subject for subject in dict.fromkeys(self.graph.subject.values()) if subject in built)
            seconds = sum(step.seconds for step in done)
            detail = f" in {seconds:.1f} s ({subjects})" if built else ""
            say(f"{name}: built {tables[False]} tables{detail}, reused {tables[True]}")


def show_chosen_models(summary: dict[str, Any]) -> None:
    if summary["chosen_models"]:
        say("\n# The models chosen from history. To pin or edit one, paste it into study.toml.", "bold")
        say("\n".join(summary["chosen_models"]).rstrip())


def show_summary(folder: Path, summary: dict[str, Any], scenarios: list[str]) -> None:
    """The findings, then the first of these scenarios by year and the last year of the others."""
    years = {name: summary["years"][name] for name in scenarios if name in summary["years"]}
    _show_noticed([row for row in summary["findings"] if row[0] in ("", *years)], next(iter(years), ""))
    headings = unit_headings(summary["fuel"])
    for name, rows in list(years.items())[:1]:
        show_table(f"{summary['name']}, scenario {name}", ["Year", *headings], map(_figures, rows))
    if len(years) > 1:
        last_years = ([name, *_figures(rows[-1])] for name, rows in years.items())
        show_table("Each scenario's last year", ["Scenario", "Year", *headings], last_years, labels=2)
    say("Sales here are by calendar month. The report's are as billed.\n")
    for label, path in (("Models", models_path), ("Database", database_path), ("Report", report_path)):
        if path(folder).exists():
            say(f"{label + ':':9} {path(folder)}")


def unit_headings(fuel: str) -> list[str]:
    units = ("GWh", "GWh", "MW") if fuel == "electric" else ("thousand Dth", "thousand Dth", "Dth a day")
    return [f"{name} ({unit})" for name, unit in zip(("Sales", "Energy", "Peak"), units, strict=True)]


def _show_noticed(rows: list[list[Any]], first: str) -> None:
    """Everything about history and the first scenario; of the others, a few warnings that it does not share."""
    noticed = [(Finding(code, severity, message), scenario) for scenario, code, severity, message in rows]
    main = dict.fromkeys(finding for finding, scenario in noticed if scenario in ("", first))
    others = once_each(pair for pair in noticed if pair[0] not in main and pair[0].severity == "warning")
    say()
    show_findings([*main, *others[:MOST_SCENARIO_FINDINGS]])
    if hidden := len(others[MOST_SCENARIO_FINDINGS:]):
        say(f"{hidden} more warnings about other scenarios are in the report.")


def _figures(row: list[Any]) -> list[str]:
    year, months, sales, energy, peak = row
    label = str(year) if months == 12 else f"{year} (last {months} months)"
    return [label, f"{sales / 1000:,.1f}", f"{energy / 1000:,.1f}", "-" if peak is None else f"{peak:,.1f}"]
