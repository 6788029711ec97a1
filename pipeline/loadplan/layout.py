"""Where things are in a study's folder, and how a file there is replaced safely."""

import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path

VINTAGE_FILE = "vintage.json"
SCRATCH_SUFFIX = ".partial"
RENAME_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8, 1.6)


def study_folder(study: str | PathLike[str]) -> Path:
    """The folder meant by a path to it, or to its `study.toml`."""
    path = Path(study).expanduser().resolve()
    return path.parent if path.name == "study.toml" and not path.is_dir() else path


def database_path(study: Path) -> Path:
    return study / "output" / "forecast.duckdb"


def report_path(study: Path) -> Path:
    return study / "output" / "report.html"


def models_path(study: Path) -> Path:
    return study / "output" / "models.toml"


def work_folder(study: Path) -> Path:
    """The build cache, locks and Dagster's home. It is safe to delete."""
    return study / ".loadplan"


def scratch_for(path: Path) -> Path:
    """A hidden name beside a file, from which a rename is atomic."""
    path.parent.mkdir(parents=True, exist_ok=True)
    return path.with_name(f".{uuid.uuid4().hex[:12]}{SCRATCH_SUFFIX}")


def rename(source: Path, target: Path) -> None:
    """Windows refuses while a virus scanner or a sync client has either file open, which is mostly for a moment."""
    for seconds in RENAME_PAUSES:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(seconds)
    source.replace(target)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch file to write, which then takes the path's place: a reader, or a kill, finds the old or the new."""
    scratch = scratch_for(path)
    try:
        yield scratch
        rename(scratch, path)
    except PermissionError as error:
        message = "A file cannot be written. Close it in other programs, or check its rights"
        raise PermissionError(error.errno, message, str(path)) from None
    finally:
        scratch.unlink(missing_ok=True)


def write_whole(path: Path, data: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(data)
