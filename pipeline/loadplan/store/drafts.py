"""A private copy of the database, which takes its place once it is whole. No reader sees half a run."""

import shutil
import uuid
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

import duckdb

from loadplan.engine.builder import Outcome
from loadplan.engine.cache import MemoryCache
from loadplan.engine.recipes import SHARED
from loadplan.errors import BuildError
from loadplan.layout import database_path, rename
from loadplan.receipt import file_stamp, read_receipt
from loadplan.store.contents import built_contents, stored_contents
from loadplan.store.locks import publish_lock
from loadplan.store.reading import OFFLINE, check_format
from loadplan.store.sql_tables import literal
from loadplan.store.update import Update
from loadplan.study import Study
from loadplan_schemas.findings import Findings

PREFIX = ".publishing"
LONG_TABLE_ROWS = 50_000
OLDEST_READER = "v1.2.0"
WRITING: dict[str, Any] = {
    **OFFLINE,
    "memory_limit": "600MB",
    "storage_compatibility_version": OLDEST_READER,  # the drivers in BI tools lag well behind DuckDB
    "default_block_size": "65536",  # most tables are small, and each takes whole blocks
    "threads": "1",  # more threads write part-filled row groups, which takes longer and makes the file larger
}


class Draft:
    """Given outcomes `ahead`, it stores them on another thread while the next scenario is being built."""

    def __init__(self, study: Study, cache: MemoryCache) -> None:
        self.study, self.cache = study, cache
        self.database = database_path(study.folder)
        self.path = self.database.with_name(f"{PREFIX}-{uuid.uuid4().hex[:12]}")
        self.notes = Findings()
        self._update: Update | None = None
        self._copied_from: list[int] = []
        self._thread = ThreadPoolExecutor(1)
        self._jobs: list[Future[None]] = []

    def ahead(self, outcomes: Iterable[Outcome]) -> None:
        """A scenario's short tables wait, since they are stored more quickly with those of the others."""
        parts = built_contents(outcomes).items()
        worth_it = {key: part for key, part in parts if key[1] == SHARED or part.row_count >= LONG_TABLE_ROWS}
        self._jobs.append(self._thread.submit(lambda: self._opened().store(worth_it)))

    def catch_up(self) -> None:
        """Call it before taking the publish lock, which the other thread needs."""
        for job in self._jobs:
            job.result()

    def update(self) -> Update:
        """Call it under the publish lock. If another run has published meanwhile, it starts again from that."""
        if self._copied_from != file_stamp(self.database):
            self._close()
        return self._opened()

    def swap(self) -> None:
        self._opened().db.execute("checkpoint").close()
        try:
            # Another program's unsaved changes to the old file must not be replayed onto the new one.
            _log_of(self.database).unlink(missing_ok=True)
            rename(self.path, self.database)
        except PermissionError:
            message = (
                f"{self.database} is open in another program, so the new forecast could not replace it. "
                "Close it and run again: everything is built, so that will be quick."
            )
            raise BuildError(message) from None

    def close(self) -> None:
        self._thread.shutdown(cancel_futures=True)
        self._close()

    def _close(self) -> None:
        if self._update:
            with suppress(duckdb.Error):
                self._update.db.close()
        self._update = None
        discard(self.path.parent, self.path.name)

    def _opened(self) -> Update:
        """On a copy of the last database, or an empty one where there is none that can be built on."""
        if self._update is None:
            self.path.parent.mkdir(exist_ok=True)
            self.notes.clear()
            with publish_lock(self.study.folder):
                self._copied_from = file_stamp(self.database)
                rewrite = not read_receipt(self.study.folder).database_untouched(self.study.folder)
                try:
                    if self._copied_from:
                        _copy(self.database, self.path, self.study.base.fuel)
                except (duckdb.Error, ValueError) as error:
                    message = f"{self.database.name} was written afresh: {str(error).splitlines()[0]}"
                    self.notes.warn("database_replaced", message)
                    self._close()
            db = duckdb.connect(self.path, config=WRITING)
            with suppress(duckdb.Error):  # older versions lack the setting, and put less off until the end
                db.execute("set write_buffer_row_group_count = 1")
            self._update = Update(db, self.study, self.cache, rewrite=rewrite)
        return self._update


def discard(folder: Path, prefix: str = PREFIX) -> None:
    """Remove one draft and all that is named after it, or else every draft."""
    for path in folder.glob(f"{prefix}*"):
        with suppress(OSError):
            shutil.rmtree(path) if path.is_dir() else path.unlink()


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
        earlier = draft.with_name(f"{draft.name}-earlier")
        rename(draft, earlier)
        with duckdb.connect(config=WRITING) as db:
            db.execute(f"attach {literal(str(earlier))} as earlier; attach {literal(str(draft))} as draft")
            db.execute("copy from database earlier to draft")


def _log_of(database: Path) -> Path:
    return database.with_name(f"{database.name}.wal")
