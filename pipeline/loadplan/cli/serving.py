"""The command that opens the Dagster UI."""

from pathlib import Path
from typing import Annotated

import typer

from loadplan.cli.console import say
from loadplan.layout import study_folder


def ui(
    study: Annotated[
        Path | None, typer.Argument(metavar="STUDY", help="The study's folder. Default: this one, or else the demo.")
    ] = None,
    port: Annotated[int | None, typer.Option(min=1, max=65535, help="Default: the first free one from 3000.")] = None,
) -> None:
    """Open the Dagster UI on this machine, with the study's schedule and sensors running."""
    from loadplan.examples import demo_study
    from loadplan.orchestration.server import free_port, serve
    from loadplan.study import load_study

    folder = study_folder(study or ("." if Path("study.toml").is_file() else demo_study()))
    name, port = load_study(folder).base.name, free_port(port)
    say(f"{name}: starting the UI, which takes a few seconds. Ctrl+C stops it.", "bold")
    serve(folder, port, say)
