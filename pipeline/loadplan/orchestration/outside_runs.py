"""A sensor that tells Dagster what the command line has published, so that the UI shows it as materialized."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import dagster as dg

from loadplan.digests import digest
from loadplan.engine.cache import DiskCache
from loadplan.layout import database_path
from loadplan.orchestration.assets import check_results, severity
from loadplan.orchestration.metadata import table_metadata
from loadplan.orchestration.refresh import SENSOR_SECONDS, add_partitions
from loadplan.receipt import read_receipt
from loadplan.store.contents import Part, stored_contents
from loadplan.store.reading import reading
from loadplan_schemas.units import Fuel

VERSION_TAG = "dagster/data_version"
SCENARIOS_A_TICK = 4


def outside_run_sensor(folder: Path) -> dg.SensorDefinition:
    @dg.sensor(
        minimum_interval_seconds=SENSOR_SECONDS,
        default_status=dg.DefaultSensorStatus.RUNNING,
        description="Records the tables that `loadplan run` has published. It launches nothing.",
    )
    def command_line_runs(context: dg.SensorEvaluationContext) -> dg.SensorResult:
        receipt = read_receipt(folder)
        cursor: dict[str, Any] = json.loads(context.cursor or '{"database": [], "recorded": {}}')
        if cursor["database"] == receipt.database or not receipt.database_untouched(folder):
            return dg.SensorResult(skip_reason="Nothing new has been published.")
        parts: dict[str, dict[str, Part]] = {}
        with reading(database_path(folder)) as db:
            for (table, scenario), part in stored_contents(db).items():
                parts.setdefault(scenario, {})[table] = part
        marks = {scenario: digest([part.version for part in tables.values()]) for scenario, tables in parts.items()}
        new = [scenario for scenario in marks if cursor["recorded"].get(scenario) != marks[scenario]]
        add_partitions(folder, context.instance)  # not the receipt's scenarios, of which some may be gone by now
        events: list[Any] = []
        for scenario in new[:SCENARIOS_A_TICK]:
            cursor["recorded"][scenario] = marks[scenario]
            for table, part in parts[scenario].items():
                if _recorded_version(context.instance, table, scenario) != part.version:
                    events += _events(DiskCache(folder), receipt.summary["fuel"], table, scenario, part)
        if len(new) <= SCENARIOS_A_TICK:
            cursor["database"] = receipt.database
        return dg.SensorResult(asset_events=events, cursor=json.dumps(cursor))

    return command_line_runs


def _recorded_version(instance: dg.DagsterInstance, table: str, scenario: str) -> str | None:
    wanted = dg.AssetRecordsFilter(dg.AssetKey(table), asset_partitions=[scenario] if scenario else None)
    latest = [record.asset_materialization for record in instance.fetch_materializations(wanted, limit=1).records]
    return (latest[0].tags or {}).get(VERSION_TAG) if latest and latest[0] else None


def _events(cache: DiskCache, fuel: Fuel, table: str, scenario: str, part: Part) -> Iterator[Any]:
    record, partition = cache.record(part.fingerprint), scenario or None
    if record is None:
        return
    metadata = table_metadata(table, cache.table(part.version), fuel, record)
    description = "Built by loadplan run."
    yield dg.AssetMaterialization(table, description, metadata, partition, tags={VERSION_TAG: part.version})
    for check in check_results(table, part.row_count, record.checks):
        yield dg.AssetCheckEvaluation(
            dg.AssetKey(table),
            check.name,
            check.passed,
            severity=severity(check),
            description=check.detail,
            partition=partition,
        )
