"""Content hashes of values, files and the installed code."""

import hashlib
import json
from functools import cache
from importlib import metadata, util
from pathlib import Path
from typing import Any

LENGTH = 32
LARGEST_HASHED_BYTES = 1_000_000_000
NUMERIC_LIBRARIES = ("numpy", "pandas", "scipy", "statsmodels", "holidays", "pyarrow", "python-calamine", "tzdata")


def digest_bytes(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:LENGTH]


def digest(value: Any) -> str:
    """The hash of anything JSON can hold. Order counts, since a forecast may depend on it."""
    return digest_bytes(json.dumps(value, default=str).encode())


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def digest_file(path: Path) -> str:
    """A file far too large to be an input is not read through, so that its refusal is quick."""
    if (facts := path.stat()).st_size > LARGEST_HASHED_BYTES:
        return digest([facts.st_size, facts.st_mtime_ns])
    return sha256(path)[:LENGTH]


@cache
def library_versions() -> dict[str, str]:
    return {name: metadata.version(name) for name in NUMERIC_LIBRARIES}


@cache
def package_digest(package: str) -> str:
    spec = util.find_spec(package)
    assert spec and spec.origin
    root = Path(spec.origin).parent
    files = sorted(path for path in root.rglob("*.*") if path.is_file() and "__pycache__" not in path.parts)
    return digest([(path.relative_to(root).as_posix(), digest_file(path)) for path in files])


@cache
def code_version() -> str:
    """Changes with any calculation, schema or numeric library, so an upgrade never reuses an old result."""
    return digest([package_digest("loadplan_assets"), package_digest("loadplan_schemas"), library_versions()])
