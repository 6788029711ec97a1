"""The command that scores the study's methods on its own history."""

import math
from enum import StrEnum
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
PEER_HEADINGS = ["Last year", "Ten-year line", "Flat use a head", "Their mean"]
MODEL_YEARS, LONG_RUN_YEARS = 3, 10
ORIGIN_HELP = (
    "Forecast from this year's end. May be repeated. Default: the last four for the models, and four spread through "
    "history for the long run."
)


class Test(StrEnum):
    models = "models"
    long_run = "long-run"


def backtest(
    study: StudyPath = HERE,
    origin: Annotated[list[int] | None, typer.Option(metavar="YEAR", help=ORIGIN_HELP)] = None,
    years: Annotated[
        int | None,
        typer.Option(
            min=1, max=30, help="How many years ahead to score. Default: 3 for the models, 10 for the long run."
        ),
    ] = None,
    only: Annotated[Test | None, typer.Option(help="Run one of the two tests.")] = None,
) -> None:
    """Forecast from past years, and compare with what happened and with simple methods.

    The models are tested with actual drivers. The long run is tested with every input cut at the origin.
    """
    from loadplan.backtest import long_run, scores
    from loadplan.engine.builder import Builder
    from loadplan.engine.cache import MemoryCache
    from loadplan.exports.tables import save_csv
    from loadplan.study import load_study

    folder, notes = study_folder(study), Findings()
    tables: dict[str, pd.DataFrame] = {}
    today = Builder(load_study(folder), MemoryCache())
    if only != Test.long_run:
        compared = scores.backtest(
            today, origin or [], years or MODEL_YEARS, notes, lambda year: say(f"From {year}-12")
        )
        tables |= {"backtest_scores": _show_models(compared), "backtest": compared[compared["period"] != "hour"]}
        say()
    if only != Test.models:
        compared = long_run.long_run(
            today,
            origin or [],
            years or LONG_RUN_YEARS,
            notes,
            lambda year: say(f"From {year}-12, knowing nothing later"),
        )
        tables |= {"long_run_scores": _show_long_run(compared), "long_run": compared}
    if any(settings.use or settings.sales for settings in today.study.base.classes.values()):
        say("Models in study.toml were written with hindsight, so a backtest flatters them.")
    show_findings(dict.fromkeys(notes))
    for name, table in tables.items():
        say(f"Wrote {save_csv(table, database_path(folder).with_name(f'{name}.csv'))}")
    if only != Test.models:
        say(f"\n{long_run.verdict(compared)}", "bold")


def _show_models(compared: "pd.DataFrame") -> "pd.DataFrame":
    from loadplan.backtest import scores

    by_horizon = scores.scores(compared, [*scores.BY_SERIES, "years_ahead"])
    for weather, title in TITLES.items():
        rows = by_horizon[by_horizon["weather"] == weather].sort_values(["period", "series", "years_ahead"])
        is_class = ~rows["series"].str.contains("^total ") & ~rows["series"].isin(["peak", "load"])
        shown = rows[~is_class | (rows["period"] == "month")]
        show_table(title, HEADINGS, _cells(shown, ["series", "period", "years_ahead", "count"]), labels=2)
        banded = compared[(compared["weather"] == weather) & compared["lower_95"].notna()]
        [held] = scores.scores(banded, ["weather"])["in_band_percent"]
        say(f"The 95% bands held {held:.1f}% of {len(banded):,} actuals, under {weather} weather.")
    say("\nError is the sum of misses over the sum of actuals; a bias above 0 is a forecast too high.")
    say("The naive forecast repeats the year before the origin.")
    return by_horizon


def _show_long_run(compared: "pd.DataFrame") -> "pd.DataFrame":
    from loadplan.backtest.long_run import scores

    by_horizon = scores(compared)
    headings = ["Series", "Years ahead", "Count", "Error %", "Bias %", *PEER_HEADINGS, "In band %"]
    title = "The long run, with every input cut at the origin: the error of a year's value, beside simple methods'"
    classes = by_horizon["series"][~by_horizon["series"].str.contains("^total |peak$")]
    shown = by_horizon.drop(index=classes.index if classes.nunique() == 1 else [])
    show_table(title, headings, _cells(shown, ["series", "years_ahead", "count"]))
    say("Errors are mean absolute percentages, in normal weather. Actual peaks are set beside the 1-in-2.")
    return by_horizon


def _cells(scores: "pd.DataFrame", labels: list[str]) -> list[list[str]]:
    figures = scores.filter(like="_percent").columns
    return [
        [
            *(str(row[label]) for label in labels),
            *("-" if math.isnan(row[name]) else f"{row[name]:{'+' * ('bias' in name)}.1f}" for name in figures),
        ]
        for row in scores.to_dict("records")
    ]
