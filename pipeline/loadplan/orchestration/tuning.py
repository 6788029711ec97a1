"""Two of Dagster's defaults that would take most of a run's time, and for which it has no setting.

The `dagster.yaml` that `loadplan ui` writes names this module, so each of Dagster's processes imports it at its start.
All else works the same without it, only slower. This and `internals` are the only modules to import private names.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import sqlalchemy
from dagster._core.storage.event_log import SqliteEventLogStorage
from dagster._core.storage.event_log.sqlite.sqlite_event_log import INDEX_SHARD_NAME

BACKFILL_POLL_SECONDS = 1
BUSY_SECONDS = 30

# The daemon looks at backfills every 30 seconds, and "Materialize all" needs three looks.
if controller := sys.modules.get("dagster._daemon.controller"):
    controller.DEFAULT_DAEMON_INTERVAL_SECONDS = BACKFILL_POLL_SECONDS  # type: ignore[attr-defined]


class EventLog(SqliteEventLogStorage):
    """Dagster's event log, in the same files. It keeps its engines, where Dagster's compiles each query anew."""

    @classmethod
    def from_config_value(cls, inst_data: Any, config_value: Any) -> "EventLog":  # type: ignore[override]
        return cls(inst_data=inst_data, **config_value)

    @contextmanager
    def _connect(self, shard: str) -> Iterator[sqlalchemy.Connection]:
        with self._db_lock:
            engine = _engine(self.conn_string_for_shard(shard), keep_open=shard == INDEX_SHARD_NAME)
            if shard not in self._initialized_dbs:
                self._initdb(engine)
                self._initialized_dbs.add(shard)
            with engine.begin() as connection:
                yield connection


@lru_cache(maxsize=16)
def _engine(address: str, *, keep_open: bool) -> sqlalchemy.Engine:
    """A run's own file is closed after each event, since that is how the UI's live log learns of it."""
    pool = sqlalchemy.QueuePool if keep_open else sqlalchemy.NullPool
    engine = sqlalchemy.create_engine(address, poolclass=pool, connect_args={"timeout": BUSY_SECONDS})
    sqlalchemy.event.listen(engine, "connect", lambda connection, _: connection.execute("pragma synchronous = normal"))
    return engine
