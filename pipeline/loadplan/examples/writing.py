"""Putting an example into a folder, without replacing anything that is there."""

from importlib import import_module, resources
from pathlib import Path
from typing import TYPE_CHECKING

from loadplan.layout import write_whole
from loadplan_schemas.findings import refusal

if TYPE_CHECKING:
    import pandas as pd


def settings_text(example: str) -> str:
    return (resources.files("loadplan.examples") / "settings" / f"{example}.toml").read_text(encoding="utf-8")


def write_example(example: str, folder: Path) -> list[Path]:
    """Write the inputs and then `study.toml`, so that a write that is cut short leaves no study and can be repeated."""
    tables = import_module(f"loadplan.examples.utilities.{example}").inputs()
    files = {folder / "inputs" / f"{name}.csv": _csv(table) for name, table in tables.items()}
    for path in own_inputs(folder):
        if path not in files or path.read_bytes() != files[path]:
            raise refusal(
                "folder_in_use", f"{path} is already there, and synthetic files must not join it. Name a new folder."
            )
    files[folder / "study.toml"] = settings_text(example).encode()
    for path, data in files.items():
        write_whole(path, data)
    return list(files)


def own_inputs(folder: Path) -> list[Path]:
    """What the folder's `inputs` already holds, apart from hidden files."""
    return sorted(folder.glob("inputs/[!.]*"))


def _csv(table: "pd.DataFrame") -> bytes:
    if table.index.name == "month":
        table = table.set_axis(table.index.strftime("%Y-%m"))
    return table.to_csv(float_format="%.12g", lineterminator="\n").encode()
