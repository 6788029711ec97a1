"""Two of Dagster's defaults that would take most of a run's time, and for which it has no setting.

The `dagster.yaml` that `loadplan ui` writes names this module, so each of Dagster's processes imports it at its start.
All else works the same without it, only slower. This and `internals` are the only modules to import private names.
"""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, lru_cache
from typing import Any

import sqlalchemy
from dagster import DagsterRunStatus, RunsFilter
from dagster._core.execution.backfill import BulkActionsFilter, BulkActionStatus
from dagster._core.storage.event_log import SqliteEventLogStorage
from dagster._core.storage.event_log.sqlite.sqlite_event_log import INDEX_SHARD_NAME

BACKFILL_POLL_SECONDS = 1
BUSY_SECONDS = 30
UNFINISHED = [DagsterRunStatus.QUEUED, DagsterRunStatus.STARTING, DagsterRunStatus.STARTED]
backfill: Any = sys.modules.get("dagster._daemon.backfill")
controller: Any = sys.modules.get("dagster._daemon.controller")


def _between_runs(look: Callable[..., Iterator[None]]) -> Callable[..., Iterator[None]]:
    """Midway through a run, a look at its backfill would launch a further run for the few assets that are ready."""

    def look_if_idle(workspace: Any, *arguments: Any, **options: Any) -> Iterator[None]:
        instance = workspace.instance
        is_busy = any("dagster/backfill" in run.tags for run in instance.get_runs(RunsFilter(statuses=UNFINISHED)))
        is_busy = is_busy and not instance.get_backfills(BulkActionsFilter(statuses=[BulkActionStatus.CANCELING]))
        yield from [None] if is_busy else look(workspace, *arguments, **options)

    return look_if_idle


# The daemon looks at backfills every 30 seconds, and "Materialize all" needs three looks.
if hasattr(backfill, "execute_backfill_iteration") and hasattr(controller, "DEFAULT_DAEMON_INTERVAL_SECONDS"):
    controller.DEFAULT_DAEMON_INTERVAL_SECONDS = BACKFILL_POLL_SECONDS
    backfill.execute_backfill_iteration = _between_runs(backfill.execute_backfill_iteration)


class EventLog(SqliteEventLogStorage):
    """Dagster's event log, in the same files. It keeps its engines, where Dagster's compiles each query anew."""

    @classmethod
    def from_config_value(cls, inst_data: Any, config_value: Any) -> "EventLog":
        return cls(inst_data=inst_data, **config_value)

    @cached_property
    def supports_asset_checks(self) -> bool:
        return super().supports_asset_checks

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
