"""One fingerprint for the whole study, so that a run with nothing to do ends before pandas is imported."""

import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from loadplan.digests import code_version, digest, digest_file, package_digest
from loadplan.study_text import parse_study, read_study_text
from loadplan_assets.inputs import locate
from loadplan_schemas.findings import StudyError


def watched_paths(folder: Path, raw: dict[str, Any]) -> list[Path]:
    """Every file and folder that a build could read, other than `study.toml`."""
    paths = [*_tree(folder / "inputs", 2), *_tree(folder / "scenarios", 3)]
    paths += [path for pattern in _patterns(raw) for path in locate.matches(folder, pattern)]
    return list(dict.fromkeys(paths))


def snapshot(folder: Path) -> str:
    """Changes when a setting, a file's content or the code does; not with a comment or a file's date."""
    raw = parse_study(read_study_text(folder))
    paths = [*watched_paths(folder, raw), *(file.path for file in locate.budget_files(folder))]
    files = [(path.as_posix().removeprefix(folder.as_posix()), _content(path)) for path in paths]
    return digest([raw, files, code_version(), package_digest("loadplan")])


def last_touched(folder: Path) -> float:
    """When any of the study's files was last written or moved, as far as that can be told."""
    try:
        paths = [folder / "study.toml", *watched_paths(folder, parse_study(read_study_text(folder)))]
        return max(max(facts.st_mtime, facts.st_ctime) for facts in map(Path.stat, paths))
    except (StudyError, OSError):
        return time.time()


def _content(path: Path) -> str:
    try:
        return digest_file(path) if path.is_file() else "not a file"
    except OSError:
        return "unreadable"


def _tree(folder: Path, depth: int) -> Iterator[Path]:
    for path in locate.visible(folder) if depth else ():
        yield path
        yield from _tree(path, depth - 1)


def _patterns(settings: Any) -> Iterator[str]:
    """Each `path` in the file, wherever it stands: the settings have not been validated yet."""
    for key, value in settings.items() if isinstance(settings, dict) else ():
        if key == "path" and isinstance(value, str | list):
            yield from map(str, [value] if isinstance(value, str) else value)
        yield from _patterns(value)
