"""A private copy of the database, which takes its place once it is whole. No reader sees half a run."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from loadplan.errors import BuildError
from loadplan.layout import rename
from loadplan.store.contents import stored_contents
from loadplan.store.reading import OFFLINE, check_format
from loadplan.store.sql_tables import Connection, literal
from loadplan_schemas.findings import Findings

OLDEST_READER = "v1.2.0"
WRITING = {
    **OFFLINE,
    "memory_limit": "600MB",
    "storage_compatibility_version": OLDEST_READER,  # the drivers in BI tools lag well behind DuckDB
    "default_block_size": "65536",  # most tables are small, and each takes whole blocks
    "threads": "1",  # more threads write part-filled row groups, which takes longer and makes the file larger
}


@contextmanager
def draft_of(database: Path, fuel: str, notes: Findings) -> Iterator[Connection]:
    """A copy of the last database, or an empty one where there is none that can be built on."""
    draft = database.with_name(".publishing")
    draft.parent.mkdir(exist_ok=True)
    try:
        _discard(draft)
        if database.is_file():
            try:
                _copy(database, draft, fuel)
            except (duckdb.Error, ValueError) as error:
                notes.warn("database_replaced", f"{database.name} was written afresh: {str(error).splitlines()[0]}")
                _discard(draft)
        with duckdb.connect(draft, config=WRITING) as db:
            yield db
            db.execute("checkpoint")
        _swap(draft, database)
    finally:
        _discard(draft)


def _copy(database: Path, draft: Path, fuel: str) -> None:
    shutil.copyfile(database, draft)
    with duckdb.connect(draft, config=WRITING) as db:
        check_format(db, database)
        stored_contents(db)
        if db.execute("select fuel from study").fetchall() != [(fuel,)]:
            raise ValueError("it was for another fuel.")
        query = "select tags['storage_version'] from duckdb_databases() where database_name = current_database()"
        [(version,)] = db.execute(query).fetchall()
    if not version.startswith(OLDEST_READER):
        # A file keeps the storage version that it was made with, so its tables are copied into a new one.
        rename(draft, _earlier(draft))
        with duckdb.connect(config=WRITING) as db:
            db.execute(f"attach {literal(str(_earlier(draft)))} as earlier; attach {literal(str(draft))} as draft")
            db.execute("copy from database earlier to draft")


def _swap(draft: Path, database: Path) -> None:
    try:
        # Another program's unsaved changes to the old file must not be replayed onto the new one.
        _log_of(database).unlink(missing_ok=True)
        rename(draft, database)
    except PermissionError:
        message = (
            f"{database} is open in another program, so the new forecast could not replace it. "
            "Close it and run again: everything is built, so that will be quick."
        )
        raise BuildError(message) from None


def _discard(draft: Path) -> None:
    for path in (draft, _log_of(draft), _earlier(draft)):
        path.unlink(missing_ok=True)
    shutil.rmtree(draft.with_name(f"{draft.name}.tmp"), ignore_errors=True)


def _earlier(draft: Path) -> Path:
    return draft.with_name(f"{draft.name}-earlier")


def _log_of(database: Path) -> Path:
    return database.with_name(f"{database.name}.wal")
