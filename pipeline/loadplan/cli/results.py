"""What a run says when it ends: what changed, what needs attention, the forecast, and where the rest is."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from loadplan.cli.console import say, show_findings, show_table
from loadplan.layout import database_path, models_path, report_path
from loadplan.notices import once_each
from loadplan_schemas.findings import Finding

Summary = dict[str, Any]

MOST_WORDS = 365
"""Of a run's 450, this many are for the warnings and the tables."""
FIRST_YEARS = 3
MOST_SCENARIOS = 6
MOST_NAMED = 5
STAND_IN = "energy_assumed"
CAUSES = ("Weather", "Billing days", "Customers", "Use per customer")


class Table(NamedTuple):
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]

    @property
    def words(self) -> int:
        return len(" ".join([self.title, *self.headings, *(cell for row in self.rows for cell in row)]).split())


def show_summary(folder: Path, summary: Summary, scenarios: list[str], before: Summary, *, verbose: bool) -> None:
    """The first of these scenarios by year, and the last year of the others. `before` is the last run's summary."""
    names = [name for name in scenarios if name in summary["years"]]
    tables = [table for name in names[:1] for table in _tables(summary, names, before, verbose) if table.rows]
    findings = _noticed(summary, names)
    warnings = [finding for finding in findings if finding.severity == "warning"]
    if before.get("origin", summary["origin"]) != summary["origin"]:
        say(f"Sales now run to {summary['origin']}; at the last run they ran to {before['origin']}.")
    if verbose:
        _show_chosen_models(summary)
        say()
        show_findings(findings)
    else:
        seen = {message for *_, message in before.get("findings", ())}
        warnings.sort(key=lambda own: (own.code != STAND_IN, own.message in seen, own.message.startswith("inputs/")))
        _show_warnings(warnings, MOST_WORDS - sum(table.words for table in tables))
    for table in tables:
        show_table(*table)
    if any(name in summary["peaks"] for name in names):
        say("The 1-in-2 peak is exceeded in one year in two. A season counts in the year in which it begins.", "dim")
    elif names and summary["years"][names[0]][0][-1] is None:
        finer = "hourly_load" if summary["fuel"] == "electric" else "sendout"
        say(f"There is no peak forecast. inputs/{finer}.csv, or monthly peaks in inputs/system.csv, would add one.")
    say()
    for label, path in (("Report", report_path), ("Models", models_path), ("Database", database_path)):
        if path(folder).exists():
            say(f"{label + ':':9} {path(folder)}")
    if not verbose:
        notes = len(findings) - len(warnings)
        say(f"--verbose adds every year, the models and {notes} note{'s' * (notes != 1)} on what was assumed.")
    say("loadplan export writes the workbook.")


def _show_chosen_models(summary: Summary) -> None:
    if summary["chosen_models"]:
        say("\n# The models chosen from history. To pin or edit one, paste it into study.toml.", "bold")
        say("\n".join(summary["chosen_models"]).rstrip())


def _noticed(summary: Summary, names: list[str]) -> list[Finding]:
    """Everything about history and the first scenario; of the others, the warnings that it does not share."""
    noticed = [(Finding(*row), scenario) for scenario, *row in summary["findings"] if scenario in ("", *names)]
    main = dict.fromkeys(finding for finding, scenario in noticed if scenario in ("", *names[:1]))
    return [*main, *once_each(pair for pair in noticed if pair[0] not in main and pair[0].severity == "warning")]


def _show_warnings(warnings: list[Finding], room: int) -> None:
    """Each is given whole, or only named; the first always whole. One of each kind comes before a second of any."""
    say(
        f"\nNeeds attention: {len(warnings)} warning{'s' * (len(warnings) != 1)}"
        if warnings
        else "\nNothing needs attention.",
        "bold",
    )
    codes = [finding.code for finding in warnings]
    left = []
    for place in sorted(range(len(warnings)), key=lambda place: codes[place] in codes[:place]):
        if (words := len(warnings[place].message.split()) + 2) <= room or not place:
            show_findings([warnings[place]])
            room -= words
        else:
            left.append(codes[place])
    if left:
        kinds = list(dict.fromkeys(left))
        named = ", ".join(kinds[:MOST_NAMED]) + ", ..." * (len(kinds) > MOST_NAMED)
        say(f"{len(left)} more, in the report and --verbose: {named}")


def _tables(summary: Summary, names: list[str], before: Summary, verbose: bool) -> Iterator[Table]:
    headings, years = _figures(summary, names[0], seasons=True)
    shown = [
        label
        for place, label in enumerate(years)
        if verbose or place in (*range(FIRST_YEARS), len(years) - 1) or label[-1] in "05"
    ]
    rows = [[label, *map(_printed, years[label])] for label in shown]
    yield Table(f"{summary['name']}, scenario {names[0]}", ["Year", *headings], rows)
    if len(names) > 1:
        yield _last_years(summary, names, len(names) if verbose else MOST_SCENARIOS)
    if names[0] in before.get("years", ()) and before.get("fuel") == summary["fuel"] and "peaks" in before:
        yield _changes(summary, before, names[0])
    if summary["variance"]:
        yield _variance(summary)


def _figures(
    summary: Summary, scenario: str, *, seasons: bool = False
) -> tuple[list[str], dict[str, list[float | None]]]:
    """The headings, and each year's figures by its label."""
    rows, peaks = summary["years"][scenario], summary["peaks"].get(scenario, {})
    energy, peak = ("GWh", "MW") if summary["fuel"] == "electric" else ("thousand Dth", "Dth a day")
    columns = {f"1-in-2 peak ({peak})": peaks["year"]} if "year" in peaks else {}
    if not columns and any(row[-1] is not None for row in rows):
        columns[f"Highest monthly peak ({peak})"] = {str(row[0]): row[-1] for row in rows}
    if seasons:
        columns |= {season.replace("_", " ").capitalize(): own for season, own in peaks.items() if season != "year"}
    made = "Energy" if summary["fuel"] == "electric" else "Sendout"
    if any(code == STAND_IN for _, code, *_ in summary["findings"]):
        made = f"Assumed {made.lower()}"
    columns[f"{made} ({energy})"] = {str(year): total / 1000 for year, _, _, total, _ in rows}
    # A study of load alone has no sales of its own.
    if not all(math.isclose(billed, total) for _, _, billed, total, _ in rows):
        columns[f"Billed sales ({energy})"] = {str(year): billed / 1000 for year, _, billed, _, _ in rows}
    labels = {str(year): str(year) if months == 12 else f"{year} (last {months} months)" for year, months, *_ in rows}
    return list(columns), {label: [column.get(year) for column in columns.values()] for year, label in labels.items()}


def _printed(value: float | None) -> str:
    return "-" if value is None else f"{value:,.1f}"


def _last_years(summary: Summary, names: list[str], most: int) -> Table:
    headings, _ = _figures(summary, names[0])
    rows = []
    for name in names[:most]:
        own, years = _figures(summary, name)
        label = list(years)[-1]
        figures = dict(zip(own, years[label], strict=True))
        rows.append([name, label, *(_printed(figures.get(heading)) for heading in headings)])
    more = f" (the first {most} of {len(names)})" if len(names) > most else ""
    return Table(f"Each scenario's last year{more}", ["Scenario", "Year", *headings], rows)


def _changes(summary: Summary, before: Summary, scenario: str) -> Table:
    """In the first and last years that both runs forecast in full; no rows if nothing moved."""
    (headings, now), (earlier, then) = _figures(summary, scenario), _figures(before, scenario)
    common = [label for label in now if label in then and headings == earlier]
    pairs = {label: list(zip(now[label], then[label], strict=True)) for label in (*common[:1], *common[-1:])}
    rows = [
        [label, *(f"{new - old:+z,.1f} ({new / old - 1:+z.1%})" if new and old else "-" for new, old in figures)]
        for label, figures in pairs.items()
    ]
    moved = any(now[label] != then[label] for label in common)
    return Table(f"Change since the last run, scenario {scenario}", ["Year", *headings], rows if moved else [])


def _variance(summary: Summary) -> Table:
    """The latest month, and all months since the budget. A cause that is nil throughout is left out."""
    months, unit = summary["variance"], "GWh" if summary["fuel"] == "electric" else "thousand Dth"
    spans = {months[-1][1]: months[-1:]} | ({f"{months[0][1]} to {months[-1][1]}": months} if len(months) > 1 else {})
    causes = {name: place for place, name in enumerate(CAUSES) if any(month[4 + place] for month in months)}
    rows = []
    for label, span in spans.items():
        budget, actual, *parts = (sum(month[place] or 0 for month in span) / 1000 for place in range(2, 8))
        gap = f"{actual - budget:+z,.1f}" + (f" ({actual / budget - 1:+z.1%})" if budget > 0 else "")
        rows.append(
            [label, f"{budget:,.1f}", f"{actual:,.1f}", gap, *(f"{parts[place]:+z,.1f}" for place in causes.values())]
        )
    title = f'Budget variance: billed sales against "{months[0][0]}" ({unit}), and its causes'
    return Table(title, ["Months", "Budget", "Actual", "Variance", *causes], rows)
