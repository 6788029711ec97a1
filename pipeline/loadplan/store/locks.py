"""Locks between runs. The operating system releases them, so a killed run leaves none behind."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from loadplan.layout import work_folder


def publish_lock(study: Path) -> FileLock:
    """Held to replace the database, and to prune the cache. A thread that holds it may take it again."""
    work_folder(study).mkdir(exist_ok=True)
    return FileLock(work_folder(study) / "publish.lock", is_singleton=True)


@contextmanager
def using_cache(study: Path) -> Iterator[None]:
    """Held for the length of a run, so that no other run prunes what this one has built and not yet published."""
    path = work_folder(study) / "runs" / f"{uuid.uuid4().hex}.lock"
    lock = FileLock(path)
    with publish_lock(study):
        path.parent.mkdir(exist_ok=True)
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


def cache_in_use(study: Path) -> bool:
    """Whether any run is under way. Call it under the publish lock, which keeps a new one from starting."""
    for path in (work_folder(study) / "runs").glob("*.lock"):
        if is_held(path):
            return True
        path.unlink(missing_ok=True)
    return False


def is_held(path: Path) -> bool:
    try:
        with FileLock(path, blocking=False):
            return False
    except Timeout:
        return True
