"""The commands that keep and compare forecasts."""

from pathlib import Path
from typing import Annotated

import typer

from loadplan.cli import building
from loadplan.cli.arguments import StudyPath
from loadplan.cli.console import say, show_findings
from loadplan.errors import BuildError
from loadplan.layout import database_path, study_folder
from loadplan.receipt import read_receipt
from loadplan.snapshot import snapshot
from loadplan_schemas.findings import Finding, StudyError

FORECAST_HELP = "A scenario, a vintage, or VINTAGE:SCENARIO."


def freeze(study: StudyPath, name: Annotated[str, typer.Argument(help="The vintage's name.")]) -> None:
    """Keep the forecast for good, with its inputs, settings and versions. It is brought up to date first."""
    from loadplan.vintages import freeze as freezing

    folder = study_folder(study)
    freezing.new_vintage(folder, name)
    if not read_receipt(folder).is_current(folder, snapshot(folder)):
        try:
            building.run(folder)
        except (StudyError, BuildError):
            say("Nothing was frozen.", "bold")
            raise
    say(f"Frozen in {freezing.freeze(folder, name)}", "bold")


def compare(
    study: StudyPath,
    old: Annotated[str, typer.Argument(help=FORECAST_HELP)],
    new: Annotated[str, typer.Argument(help=f"{FORECAST_HELP} Default: today's base.")] = "current:base",
) -> None:
    """Explain the difference between two vintages or scenarios."""
    from loadplan.cli.comparing import explain
    from loadplan.vintages.sides import open_side

    folder = study_folder(study)
    with open_side(folder, old) as before, open_side(folder, new) as after:
        if live := [side.scenario for side in (before, after) if not side.frozen]:
            warn_if_stale(folder, live)
        explain(before, after, database_path(folder).parent)


def warn_if_stale(folder: Path, scenarios: list[str]) -> None:
    from loadplan.store.contents import stale_scenarios

    if stale := [name for name in stale_scenarios(folder) if name in scenarios]:
        message = f"The study has changed since {', '.join(stale)} was built. loadplan run brings it up to date."
        show_findings([Finding("stale_forecast", "warning", message)])
