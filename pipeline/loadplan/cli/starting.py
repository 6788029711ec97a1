"""The commands that write a study to start from."""

from pathlib import Path
from typing import Annotated

import typer

from loadplan.cli import building
from loadplan.cli.console import say
from loadplan.examples import DEMO_FOLDER, demo_study, is_demo
from loadplan.layout import study_folder
from loadplan_schemas.findings import refusal


def demo(folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Where to write it.")] = DEMO_FOLDER) -> None:
    """Write a synthetic utility and forecast it. A demo that is already there is kept, with any edits."""
    folder = study_folder(folder)
    if not (folder / "study.toml").exists():
        say(f"Writing the demo, a synthetic utility, to {folder}")
    elif not is_demo(folder):
        raise refusal(
            "folder_in_use",
            f"{folder} holds another study. Forecast it with `loadplan run`, or name a new folder for the demo.",
        )
    building.run(demo_study(folder))
