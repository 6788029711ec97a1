"""The commands that check and build a study."""

from pathlib import Path
from typing import Annotated

import typer

from loadplan import api
from loadplan.cli.arguments import HERE, Scenarios, StudyPath
from loadplan.cli.console import say, show_findings, show_table
from loadplan.cli.progress import Progress
from loadplan.cli.results import show_summary
from loadplan.layout import database_path, study_folder
from loadplan.receipt import read_receipt
from loadplan.snapshot import snapshot
from loadplan_schemas.findings import StudyError

MOST_CHANGES = 6


def check(
    study: StudyPath = HERE,
    show: Annotated[
        str | None,
        typer.Option(
            metavar="INPUT",
            help="Show how one input was read: its columns, units, clock, first rows and yearly totals.",
        ),
    ] = None,
) -> None:
    """List every problem in a study at once. Nothing is written."""
    if show:
        from loadplan.cli.showing import show_input

        show_input(study, show)
        return
    findings = api.check(study)
    if any(finding.severity == "error" for finding in findings):
        raise StudyError(findings)
    show_findings(findings)
    warnings = sum(finding.severity == "warning" for finding in findings)
    say(f"The study can be run: no errors, {warnings} warning{'s' * (warnings != 1)}.", "bold")


def run(
    study: StudyPath = HERE,
    scenario: Scenarios = None,
    workers: Annotated[int, typer.Option(min=1, metavar="N", help="Build this many scenarios at a time.")] = 1,
    dask: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Build scenarios on a Dask cluster that shares the folder.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Rebuild everything, changed or not.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Say what would be rebuilt and why, and stop.")] = False,
    verbose: Annotated[
        bool, typer.Option("--verbose", help="Add every year, the notes, the chosen models and each table built.")
    ] = False,
) -> None:
    """Rebuild what has changed, and publish the forecast."""
    folder = study_folder(study)
    receipt = read_receipt(folder)
    if not force and receipt.is_current(folder, snapshot(folder), scenario):
        say("Nothing has changed: the forecast is up to date, and every table is reused.")
        if not dry_run:
            show_summary(folder, receipt.summary, scenario or receipt.scenarios, {}, verbose=verbose)
        return
    if dry_run:
        _show_plan(folder, scenario, force, verbose)
        return
    say(f"Forecasting {folder}")
    from loadplan.runs.run import run_study

    with Progress(verbose) as progress:
        result = run_study(folder, scenario, force=force, workers=workers, dask=dask, watch=progress)
    if result.changes:
        more = f"; and {len(result.changes) - MOST_CHANGES} more" * (len(result.changes) > MOST_CHANGES)
        say(f"Since the last run: {'; '.join(result.changes[:MOST_CHANGES])}{more}.")
    show_findings(result.notes)
    if result.published:
        before, receipt = receipt.summary, read_receipt(folder)
        names = [name for name in scenario or receipt.scenarios if name in receipt.fresh]
        show_summary(folder, receipt.summary, names, before, verbose=verbose)
    if error := result.error():
        if result.published:
            say(f"\nThese scenarios failed, and keep any earlier results, marked stale: {', '.join(result.failures)}")
        elif database_path(folder).exists():
            say("Nothing was published: the last forecast stands.")
        raise error


def _show_plan(folder: Path, scenarios: list[str] | None, force: bool, verbose: bool) -> None:
    """A row for each artifact or, with `verbose`, for each asset in it."""
    from loadplan.engine.planner import listed, plan
    from loadplan.study import load_study
    from loadplan_assets.catalogue import GROUPS

    study = load_study(folder)
    planned = sorted(plan(study, study.select(scenarios), force=force), key=lambda part: list(GROUPS).index(part.group))
    rows, doubtful = [], []
    for name in dict.fromkeys(part.asset if verbose else part.group for part in planned):
        if sure := [part for part in planned if part.certain and name == (part.asset if verbose else part.group)]:
            names = dict.fromkeys(part.scenario or "history" for part in sure)
            reasons = dict.fromkeys(reason for part in sure for reason in part.reason.split(", "))
            rows.append((name, listed(list(names)), listed(list(reasons))))
        else:
            doubtful.append(name)
    if rows:
        show_table("Would be rebuilt", ["Asset" if verbose else "Artifact", "For", "Why"], rows, labels=3)
    if doubtful:
        say(f"\nRebuilt only if what they read comes out different: {', '.join(doubtful)}.")
    if not planned:
        say("Nothing would be rebuilt: every table is in the cache. The database would be published from it.")
