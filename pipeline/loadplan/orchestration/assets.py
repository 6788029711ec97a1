"""The catalogue as Dagster's assets. One op makes them all, since Dagster spends more on an op than most steps take."""

import inspect
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import dagster as dg

from loadplan.digests import code_version
from loadplan.engine.builder import SCHEMA_CHECK
from loadplan.engine.graph import graph
from loadplan.engine.lineage import REPORT, STUDY, Asset, lineage
from loadplan.orchestration.materializing import materialize, observe
from loadplan.orchestration.plots import as_text
from loadplan.orchestration.recording import FRESH_CHECK, outputs
from loadplan.store.sql_tables import TYPES
from loadplan_assets.catalogue import GROUPS, NEEDS
from loadplan_schemas.columns import facts_of, name_of
from loadplan_schemas.settings.study import Settings
from loadplan_schemas.units import published_name

SCENARIOS = dg.DynamicPartitionsDefinition(name="scenario")


def study_assets(folder: Path, settings: Settings) -> list[dg.AssetsDefinition]:
    def declared(observed: bool) -> dict[str, Any]:
        assets = [asset for asset in lineage().values() if asset.observed == observed]
        specs = [_spec(asset, folder, settings) for asset in assets]
        return {"specs": specs, "check_specs": [c for asset in assets for c in _check_specs(asset)], "can_subset": True}

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Specifying a partitions_def on an AssetCheckSpec", dg.PreviewWarning)
        warnings.filterwarnings("ignore", ".*multi_observable_source_asset", dg.BetaWarning)

        @dg.multi_observable_source_asset(**declared(observed=True))
        def read_inputs(context: dg.AssetExecutionContext) -> Iterator[Any]:
            yield from observe(context, folder)

        @dg.multi_asset(**declared(observed=False), backfill_policy=dg.BackfillPolicy.single_run())
        def build_forecast(context: dg.AssetExecutionContext) -> Iterator[Any]:
            yield from materialize(context, folder)

    return [read_inputs, build_forecast]


def _spec(asset: Asset, folder: Path, settings: Settings) -> dg.AssetSpec:
    return dg.AssetSpec(
        asset.name,
        deps=asset.parents,
        description=_description(asset, folder, settings),
        # Numbered, because the UI sorts groups by name.
        group_name=f"{list(GROUPS).index(asset.group) + 1:02}_{asset.group}",
        partitions_def=SCENARIOS if asset.per_scenario else None,
        code_version=None if asset.observed else code_version(),
        skippable=True,
        metadata=_columns(asset.name, settings) if asset.tables else outputs(folder),
    )


def _description(asset: Asset, folder: Path, settings: Settings) -> str:
    name = as_text(settings.name)
    if asset.name in (STUDY, REPORT):
        link = f" [Open the report]({url.url})." if (url := outputs(folder).get("open the report")) else ""
        what = "its settings and scenarios" if asset.name == STUDY else "the report, with every scenario that is built"
        return f"{name}: {what}.{link}\n\nThe study is in {as_text(str(folder))}."
    lines = [str(graph().schemas[asset.name].description)]
    if asset.name in NEEDS:
        lines.append(f"A study uses this only if it has {NEEDS[asset.name]}.")
    if working := [f"- `{table}`: {graph().schemas[table].description}" for table in asset.tables[1:]]:
        lines.append("\n".join(["Its working tables are also in the database:", *working]))
    return "\n\n".join(lines)


def _columns(table: str, settings: Settings) -> dict[str, Any]:
    columns = [
        dg.TableColumn(
            published_name(name, settings.fuel),
            TYPES[facts_of(column)["kind"]][0],
            column.description,
            dg.TableColumnConstraints(nullable=column.nullable),
        )
        for name, column in graph().schemas[table].columns.items()
    ]
    return {"dagster/column_schema": dg.TableSchema(columns), "dagster/table_name": table}


def _check_specs(asset: Asset) -> list[dg.AssetCheckSpec]:
    about = {SCHEMA_CHECK: "Columns, types, ranges and keys, by pandera."} if asset.name != REPORT else {}
    if asset.name == STUDY:
        about[SCHEMA_CHECK] = "study.toml can be read, and its settings are valid."
    if not asset.observed:
        about[FRESH_CHECK] = "No file or setting that it depends on, however far back, has changed since it was built."
    checks = (check for step in asset.steps for check in step.checks if name_of(check.table) in asset.tables)
    about |= {check.name: inspect.getdoc(check.function) or "" for check in checks}
    # Without partitions on a check, one scenario's pass would hide another's failure.
    partitions = SCENARIOS if asset.per_scenario else None
    return [
        dg.AssetCheckSpec(name, asset=asset.name, description=text, partitions_def=partitions)
        for name, text in about.items()
    ]
