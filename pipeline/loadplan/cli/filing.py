"""The commands that keep and compare forecasts."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from loadplan.cli import building
from loadplan.cli.arguments import StudyPath
from loadplan.cli.console import say, show_findings, show_table
from loadplan.cli.results import unit_headings
from loadplan.errors import BuildError
from loadplan.layout import database_path, study_folder
from loadplan.receipt import read_receipt
from loadplan.snapshot import snapshot
from loadplan_schemas.findings import Finding, StudyError

if TYPE_CHECKING:
    import pandas as pd

YEARS_EXPLAINED = 5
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
    from loadplan.exports.tables import save_csv
    from loadplan.vintages import compare as comparing

    folder = study_folder(study)
    sides = comparing.open_side(folder, old), comparing.open_side(folder, new)
    if not all(side.frozen for side in sides):
        warn_if_stale(folder, [side.scenario for side in sides if not side.frozen])
    months = comparing.common_months(*sides)
    before, after = (comparing.yearly(side, months) for side in sides)
    headings = unit_headings(sides[0].fuel)
    columns = [part for heading in headings for part in (heading, "Change", "%")]
    show_table(f"{new}, and its change from {old}", ["Year", *columns], _changes(before, after))
    causes = comparing.causes(*sides, months)
    years = sorted({*causes.columns[:: max(len(causes.columns) // YEARS_EXPLAINED + 1, 1)], causes.columns[-1]})
    shown = causes.loc[causes.abs().max(axis=1) >= 0.5, years] / 1000
    rows = [
        [cause, *(f"{value:+,.1f}" for value in row)]
        for cause, row in (*shown.iterrows(), ("total", causes[years].sum() / 1000))
    ]
    show_table(f"Why it differs: {headings[1]}", ["Cause", *map(str, years)], rows)
    say(f"\nWhat differs, from {old} to {new}", "bold")
    for line in list(comparing.differences(*sides, months[-1])) or ["Nothing in the settings, inputs or drivers."]:
        say(f"  {line}")
    path = save_csv(comparing.as_table(*sides, causes), database_path(folder).with_name("comparison.csv"))
    say(f"\nEvery year's causes: {path}")


def _changes(before: "pd.DataFrame", after: "pd.DataFrame") -> list[list[str]]:
    rows = []
    for year, now in after.iterrows():
        row = [str(year) if now["months"] == 12 else f"{year} ({now['months']:.0f} months)"]
        for column, scale in (("sales_mwh", 1000), ("energy_mwh", 1000), ("peak_mw", 1)):
            old, new = before.loc[year, column] / scale, now[column] / scale
            row += (
                [f"{new:,.1f}", f"{new - old:+,.1f}", f"{new / old - 1:+.1%}"] if old > 0 and new == new else ["-"] * 3
            )
        rows.append(row)
    return rows


def warn_if_stale(folder: Path, scenarios: list[str]) -> None:
    from loadplan.store.contents import stale_scenarios

    if stale := [name for name in stale_scenarios(folder) if name in scenarios]:
        message = f"The study has changed since {', '.join(stale)} was built. loadplan run brings it up to date."
        show_findings([Finding("stale_forecast", "warning", message)])
