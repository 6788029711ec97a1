"""The few things needed of Dagster that its public API lacks."""

from collections.abc import Mapping
from typing import Any

import dagster as dg
from dagster._core.definitions.asset_checks.asset_check_evaluation import AssetCheckEvaluationTargetMaterializationData
from dagster._core.definitions.assets.graph.asset_graph_subset import AssetGraphSubset
from dagster._core.execution.backfill import BulkActionsFilter, BulkActionStatus
from dagster._core.storage.event_log.schema import AssetCheckExecutionsTable


def backfill_request(
    assets: Mapping[dg.AssetKey, dg.PartitionsDefinition | None], partitions: list[str], tags: dict[str, str]
) -> dg.RunRequest:
    """What a sensor asks for to have its work listed under Backfills."""
    subsets = {key: them.empty_subset().with_partition_keys(partitions) for key, them in assets.items() if them}
    wanted = AssetGraphSubset(subsets, assets.keys() - subsets)  # type: ignore[call-arg]
    return dg.RunRequest.for_asset_graph_subset(wanted, tags)


def backfill_under_way(instance: dg.DagsterInstance) -> bool:
    return bool(instance.get_backfills(BulkActionsFilter(statuses=[BulkActionStatus.REQUESTED]), limit=1))


def check_target(record: dg.EventLogRecord | None) -> AssetCheckEvaluationTargetMaterializationData | None:
    """The materialization that a check is about. Without it, the UI shows a scenario's check as not yet run."""
    if record is None or record.asset_materialization is None:
        return None
    return AssetCheckEvaluationTargetMaterializationData(
        storage_id=record.storage_id, run_id=record.run_id, timestamp=record.timestamp
    )


def report_outside_run(instance: dg.DagsterInstance, event: Any) -> None:
    """Outside runs, Dagster can store only one result of a check for each partition, so the last makes way."""
    if isinstance(event, dg.AssetCheckEvaluation) and event.partition:
        last = {"asset_key": event.asset_key.to_string(), "check_name": event.check_name, "partition": event.partition}
        with instance.event_log_storage.index_connection() as connection:  # type: ignore[attr-defined]
            connection.execute(AssetCheckExecutionsTable.delete().filter_by(run_id="", **last))
    instance.report_runless_asset_event(event)
