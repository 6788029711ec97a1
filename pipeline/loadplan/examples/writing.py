"""Putting an example into a folder, without replacing anything that is there."""

from importlib import import_module, resources
from pathlib import Path
from typing import TYPE_CHECKING

from loadplan.layout import write_whole
from loadplan_schemas.findings import StudyError, refusal

if TYPE_CHECKING:
    import pandas as pd


def settings_text(example: str) -> str:
    return (resources.files("loadplan.examples") / "settings" / f"{example}.toml").read_text(encoding="utf-8")


def write_example(example: str, folder: Path) -> list[Path]:
    """Write the inputs and then `study.toml`, so that a write that is cut short leaves no study and can be repeated."""
    _require_no_study(folder)
    tables = import_module(f"loadplan.examples.utilities.{example}").inputs()
    files = {folder / "inputs" / f"{name}.csv": _csv(table) for name, table in tables.items()}
    for path in existing_inputs(folder):
        if path not in files or path.read_bytes() != files[path]:
            raise in_use(f"{path} is already there, and synthetic files must not join it. Name a new folder.")
    for path, data in files.items():
        write_whole(path, data)
    return [write_settings(example, folder), *files]


def write_settings(example: str, folder: Path) -> Path:
    _require_no_study(folder)
    write_whole(folder / "study.toml", settings_text(example).encode())
    return folder / "study.toml"


def existing_inputs(folder: Path) -> list[Path]:
    """What the folder's `inputs` already holds, apart from hidden files."""
    return sorted(folder.glob("inputs/[!.]*"))


def in_use(message: str) -> StudyError:
    return refusal("folder_in_use", message)


def _require_no_study(folder: Path) -> None:
    if (folder / "study.toml").exists():
        raise in_use(f"{folder} already holds a study, which is left as it is. Name a new folder.")
    for path in (folder / "inputs", folder, *folder.parents):
        if path.is_file():
            raise in_use(f"{path} is a file, where a folder is needed. Name a new folder.")


def _csv(table: "pd.DataFrame") -> bytes:
    if table.index.name == "month":
        table = table.set_axis(table.index.strftime("%Y-%m"))
    return table.to_csv(float_format="%.12g", lineterminator="\n").encode()
