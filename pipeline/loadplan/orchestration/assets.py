"""Each declared step as Dagster assets, one a table, with their checks."""

import inspect
import warnings
from collections.abc import Iterator
from typing import Any

import dagster as dg

from loadplan.digests import code_version
from loadplan.engine.builder import SCHEMA_CHECK, CheckError
from loadplan.engine.cache import CheckResult
from loadplan.engine.graph import SUBJECTS, graph
from loadplan.layout import database_path, report_path
from loadplan.orchestration.metadata import column_schema, table_metadata
from loadplan.orchestration.run_state import RunState, log_findings, plain_failures
from loadplan_assets.declare import Step
from loadplan_schemas.columns import name_of
from loadplan_schemas.units import Fuel

SCENARIOS = dg.DynamicPartitionsDefinition(name="scenario")
REPORT = "report"


def group_name(subject: str) -> str:
    """Numbered, because the UI sorts groups by name and they should read in the order that data flows."""
    return f"{(*SUBJECTS, 'outputs').index(subject) + 1:02}_{subject}"


def check_results(table: str, rows: int, checks: tuple[CheckResult, ...]) -> list[CheckResult]:
    """A stored table's checks. One that fails its schema is never stored: its step fails instead."""
    schema = CheckResult(table, SCHEMA_CHECK, True, True, f"{rows:,} rows passed the pandera schema.")
    return [schema, *(check for check in checks if check.table == table)]


def severity(check: CheckResult) -> dg.AssetCheckSeverity:
    return dg.AssetCheckSeverity.ERROR if check.blocking else dg.AssetCheckSeverity.WARN


def step_assets(step: Step, fuel: Fuel) -> dg.AssetsDefinition:
    partitions = SCENARIOS if step.per_scenario else None
    specs = [
        dg.AssetSpec(
            name_of(schema),
            deps=graph().upstream[step.name],
            description=schema.description,
            group_name=group_name(graph().subject[step.name]),
            partitions_def=partitions,
            code_version=code_version(),
            kinds={"pandas", "duckdb"},
            skippable=True,
            metadata={"dagster/column_schema": column_schema(schema, fuel), "dagster/table_name": name_of(schema)},
        )
        for schema in step.tables
    ]
    declared = [(name, SCHEMA_CHECK, "Columns, types, ranges and keys, by pandera.", True) for name in step.table_names]
    declared += [(name_of(c.table), c.name, inspect.getdoc(c.function) or "", c.blocking) for c in step.checks]
    with warnings.catch_warnings():
        # Without partitions on a check, one scenario's pass would hide another's failure.
        warnings.filterwarnings("ignore", "Specifying a partitions_def on an AssetCheckSpec", dg.PreviewWarning)
        check_specs = [
            dg.AssetCheckSpec(name, asset=table, description=about, blocking=blocking, partitions_def=partitions)
            for table, name, about, blocking in declared
        ]

    @dg.multi_asset(
        name=step.name, specs=specs, check_specs=check_specs, can_subset=True, required_resource_keys={"study"}
    )
    def build(context: dg.AssetExecutionContext) -> Iterator[Any]:
        state: RunState = context.resources.study
        with plain_failures():
            try:
                yield from _materialize(context, state, step)
            except CheckError as error:
                yield from _if_selected(context, error.check)
                raise
            state.finish(context)

    return build


def _materialize(context: dg.AssetExecutionContext, state: RunState, step: Step) -> Iterator[Any]:
    scenario, builder = state.scenario(context), state.builder
    outcome = builder.build(step, scenario)
    log_findings(context, outcome.record.findings)
    for name, stored in outcome.record.tables.items():
        if dg.AssetKey(name) in context.selected_asset_keys:
            metadata = table_metadata(name, builder.table(name, scenario), builder.study.base.fuel, outcome.record)
            metadata |= {"reused": outcome.reused, "seconds": round(outcome.seconds, 3)}
            yield dg.MaterializeResult(asset_key=name, metadata=metadata, data_version=dg.DataVersion(stored.version))
    for name, stored in outcome.record.tables.items():
        for check in check_results(name, stored.rows, outcome.record.checks):
            yield from _if_selected(context, check)


def _if_selected(context: dg.AssetExecutionContext, check: CheckResult) -> Iterator[dg.AssetCheckResult]:
    if dg.AssetCheckKey(dg.AssetKey(check.table), check.name) in context.selected_asset_check_keys:
        yield dg.AssetCheckResult(
            asset_key=check.table,
            check_name=check.name,
            passed=check.passed,
            severity=severity(check),
            description=check.detail,
        )


def report_asset() -> dg.AssetsDefinition:
    """The published files. It follows every table that no other reads, and so everything."""
    read = {table for tables in graph().upstream.values() for table in tables}

    @dg.asset(
        name=REPORT,
        deps=[name for name in graph().schemas if name not in read],
        description="output/report.html, written with output/forecast.duckdb from every scenario that is built.",
        group_name=group_name("outputs"),
        kinds={"plotly", "duckdb"},
        required_resource_keys={"study"},
    )
    def report(context: dg.AssetExecutionContext) -> dg.MaterializeResult[None]:
        state: RunState = context.resources.study
        with plain_failures():
            if failures := state.builder.build_all(graph().steps, state.scenario(context)):
                raise failures[0]
            state.finish(context)
        paths = {"report": report_path(state.folder), "database": database_path(state.folder)}
        return dg.MaterializeResult(metadata={name: dg.MetadataValue.path(path) for name, path in paths.items()})

    return report
