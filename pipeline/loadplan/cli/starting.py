"""The commands that write a study to start from."""

from pathlib import Path
from typing import Annotated

import typer

from loadplan.cli import building
from loadplan.cli.console import say
from loadplan.examples import DEMO_FOLDER, demo_study, is_demo
from loadplan.examples.catalogue import DEFAULT_TEMPLATE, listing, template_named
from loadplan.examples.writing import existing_inputs, in_use, write_example, write_settings
from loadplan.layout import study_folder

Folder = Annotated[Path, typer.Argument(metavar="FOLDER", help="Where to write the study.")]


def demo(folder: Folder = DEMO_FOLDER) -> None:
    """Write a synthetic utility and forecast it. A demo that is already there is kept, with any edits."""
    folder = study_folder(folder)
    if not (folder / "study.toml").exists():
        say(f"Writing the demo, a synthetic utility, to {folder}")
    elif not is_demo(folder):
        raise in_use(
            f"{folder} holds another study. Forecast it with `loadplan run`, or name a new folder for the demo."
        )
    building.run(demo_study(folder))


def init(
    folder: Folder,
    template: Annotated[str, typer.Option(metavar="NAME", help="One of the templates above.")] = DEFAULT_TEMPLATE,
) -> None:
    template, target = template_named(template), study_folder(folder)
    if template == DEFAULT_TEMPLATE and existing_inputs(target):
        say(f"Wrote {write_settings(template, target)}. The files in inputs are yours, so no examples are added.")
        steps = []
    else:
        written = write_example(template, target)
        say(f"Wrote a synthetic study to {target}:")
        say("\n".join(f"  {path.relative_to(target)}" for path in written))
        other = "" if template == DEFAULT_TEMPLATE else ", or delete it"
        steps = [f"Replace every file in inputs with your own{other}. Until then the forecast is of a made-up utility."]
    place = f'"{folder}"' if " " in str(folder) else folder
    steps += [
        "Read study.toml, and set your name, time zone and temperature unit there.",
        f"loadplan check {place}",
        f"loadplan run {place}",
    ]
    say("\nNext:", "bold")
    say("\n".join(f"  {number}. {step}" for number, step in enumerate(steps, 1)))


# "\b" keeps the lines that follow from being rewrapped.
init.__doc__ = (
    f"Start a study: a commented study.toml and example inputs. Nothing is overwritten.\n\n\b\nTemplates:\n{listing()}"
)
