"""Which files an input is read from. The no-change check uses this, so it imports nothing heavy."""

import glob
import hashlib
import re
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from loadplan_schemas.findings import Findings, did_you_mean, refusal, wrong_setting

VINTAGES = "vintages"
SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".parquet", ".dly", ".gz")
LOAD_INPUTS = ("hourly_load", "sendout", "system")
"""The inputs that can stand for sales."""


@dataclass(frozen=True)
class InputFile:
    """A file, and the name that messages give it. One that stands for sales says which input it `holds`."""

    path: Path
    label: str
    holds: str = ""

    def digest(self) -> str:
        with self.path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()


def visible(folder: Path) -> list[Path]:
    """What a folder holds, less hidden files and the lock files that spreadsheets leave."""
    entries = sorted(folder.iterdir(), key=_in_order) if folder.is_dir() else []
    clutter = ("thumbs.db", "desktop.ini")
    return [path for path in entries if not path.name.startswith((".", "~$")) and path.name.lower() not in clutter]


def _in_order(path: Path) -> str:
    """The later of two overlapping files wins, so every system must agree. Windows sorts paths without their case."""
    return unicodedata.normalize("NFC", path.as_posix())


def reserved_on_windows(name: str) -> str:
    """Why Windows cannot give a file or folder this name, as a sentence; blank if it can."""
    is_device = re.fullmatch(r"(?i)(con|prn|aux|nul|(com|lpt)\d)(\..*)?", name)
    return (
        f'Windows keeps "{name}" for a device, and no folder can be called that. Choose another.' if is_device else ""
    )


def input_name(path: Path) -> str:
    """The input that a file or folder is named for: `Hourly Load.CSV` and `hourly_load.csv.csv` are `hourly_load`."""
    name = path.name.lower()
    while name.endswith(SUFFIXES):
        name = name.rpartition(".")[0]
    return name.strip().replace(" ", "_").replace("-", "_")


def named_files(study: Path, folder: Path, name: str) -> tuple[InputFile, ...]:
    """The file `NAME.*` in a folder, or all the files in its folder `NAME`."""
    found = [path for path in visible(folder) if input_name(path) == name]
    if len(found) > 1:
        labels = [_labelled(study, path).label for path in found]
        message = f"{' and '.join(labels)} both hold the {name} input. Keep one, or list both in inputs.{name}.path."
        raise refusal("two_files", message, labels[0])
    paths = visible(found[0]) if found and found[0].is_dir() else found
    return tuple(_labelled(study, path) for path in paths if path.is_file())


def matches(study: Path, pattern: str) -> list[Path]:
    """The files that one entry of `inputs.NAME.path` stands for: a file, a folder or a pattern."""
    pattern = pattern.replace("\\", "/")
    path = study / Path(pattern).expanduser()
    if path.is_file():
        return [path]
    if path.is_dir():
        return [inner for inner in visible(path) if inner.is_file()]
    found = sorted((study / match for match in glob.glob(pattern, root_dir=study)), key=_in_order)  # noqa: PTH207
    return [path for path in found if path.is_file() and not path.name.startswith("~$")]


def listed_files(study: Path, name: str, patterns: Collection[str]) -> tuple[InputFile, ...]:
    """The files that `inputs.NAME.path` names, in its order."""
    paths: list[Path] = []
    for pattern in patterns:
        found = matches(study, pattern)
        if not found:
            problem = "there is no such file. Give its path from the study's folder, or its full path."
            raise wrong_setting("file_not_found", f'inputs.{name}.path = "{pattern}"', problem)
        paths += found
    return tuple(_labelled(study, path) for path in dict.fromkeys(paths))


def report_unread(
    study: Path, folder: Path, names: Collection[str], read: Collection[Path], findings: Findings
) -> None:
    """Warn of files that no input reads, since a misspelt name would otherwise drop data in silence."""
    for path in visible(folder):
        is_read = any(path == file or path in file.parents for file in read)
        if is_read or not (path.is_dir() or path.suffix.lower() in SUFFIXES):
            continue
        label, name = _labelled(study, path).label, input_name(path)
        if name in names:
            message = f"{label} is not read, because inputs.{name}.path names other files. Add it there, or remove it."
        else:
            message = (
                f"{label} is not read: no input has that name. {did_you_mean(name, names)} "
                "Rename the file, or name it as the path of an [inputs.NAME] table in study.toml."
            )
        findings.warn("file_not_read", message, label)


def _labelled(study: Path, path: Path) -> InputFile:
    return InputFile(path, (path.relative_to(study) if path.is_relative_to(study) else path).as_posix())


def budget_files(study: Path) -> tuple[InputFile, ...]:
    """The tables that each frozen vintage keeps for the review."""
    paths = (path for vintage in visible(study / VINTAGES) for path in visible(vintage / "budget"))
    return tuple(_labelled(study, path) for path in paths if path.is_file())
