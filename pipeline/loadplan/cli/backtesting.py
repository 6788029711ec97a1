"""The command that scores the study's methods on its own history."""

import math
from typing import TYPE_CHECKING, Annotated

import typer

from loadplan.cli.arguments import HERE, StudyPath
from loadplan.cli.console import say, show_findings, show_table
from loadplan.layout import database_path, study_folder
from loadplan_schemas.findings import Findings

if TYPE_CHECKING:
    import pandas as pd

TITLES = {
    "actual": "Under actual weather, with actual drivers: how good the models are",
    "normal": "Under normal weather, with actual drivers: what not knowing the weather adds",
}
HEADINGS = ["Series", "Each", "Years ahead", "Count", "Error %", "Bias %", "Naive error %", "Naive bias %", "In band %"]


def backtest(
    study: StudyPath = HERE,
    origin: Annotated[
        list[int] | None,
        typer.Option(metavar="YEAR", help="Forecast from this year's end. May be repeated. Default: the last four."),
    ] = None,
    years: Annotated[int, typer.Option(min=1, max=30, help="How many years ahead to score.")] = 3,
) -> None:
    """Forecast from past years, and compare with what happened and with repeating the last year."""
    from loadplan.backtest import scores
    from loadplan.exports.tables import save_csv
    from loadplan.study import load_study

    folder, notes = study_folder(study), Findings()
    compared = scores.backtest(load_study(folder), origin or [], years, notes, lambda year: say(f"From {year}-12"))
    by_horizon = scores.scores(compared, [*scores.BY_SERIES, "years_ahead"])
    for weather, title in TITLES.items():
        rows = by_horizon[by_horizon["weather"] == weather]
        is_class = ~rows["series"].str.contains("^total ") & ~rows["series"].isin(["peak", "load"])
        show_table(title, HEADINGS, _cells(rows[~is_class | (rows["period"] == "month")]), labels=2)
        banded = compared[(compared["weather"] == weather) & compared["lower_95"].notna()]
        [held] = scores.scores(banded, ["weather"])["in_band_percent"]
        say(f"The 95% bands held {held:.1f}% of {len(banded):,} actuals, under {weather} weather.")
    say("\nError is the sum of misses over the sum of actuals; a bias above 0 is a forecast too high.")
    say("The naive forecast repeats the year before the origin.")
    show_findings(notes)
    for name, table in (("backtest_scores", by_horizon), ("backtest", compared[compared["period"] != "hour"])):
        say(f"Wrote {save_csv(table, database_path(folder).with_name(f'{name}.csv'))}")


def _cells(scores: "pd.DataFrame") -> list[list[str]]:
    figures = scores.filter(like="_percent").columns
    return [
        [
            *(str(row[label]) for label in ("series", "period", "years_ahead", "count")),
            *("-" if math.isnan(row[name]) else f"{row[name]:{'+' * ('bias' in name)}.1f}" for name in figures),
        ]
        for row in scores.sort_values(["period", "series", "years_ahead"]).to_dict("records")
    ]
