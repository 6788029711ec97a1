"""Dagster's record of the assets, written from the published database, so that it never shows what that lacks."""

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import dagster as dg

from loadplan.digests import code_version, digest
from loadplan.engine.builder import SCHEMA_CHECK
from loadplan.engine.cache import CheckResult
from loadplan.engine.graph import graph
from loadplan.engine.lineage import REPORT, STUDY, Asset, lineage
from loadplan.engine.recipes import SHARED, Key
from loadplan.layout import database_path, report_path
from loadplan.orchestration import plots
from loadplan.orchestration.internals import check_target
from loadplan.orchestration.published import Published
from loadplan.orchestration.server import REPORT_VARIABLE
from loadplan.study import BASE
from loadplan_schemas.findings import StudyError

FRESH_CHECK = "up_to_date"
VERSION_TAG, CONTENT_TAG = "dagster/data_version", "loadplan/content"

Event = dg.AssetMaterialization | dg.AssetObservation | dg.AssetCheckEvaluation


def outputs(folder: Path) -> dict[str, Any]:
    """A browser will not follow a page's link to a file, so `loadplan ui` gives the report an address."""
    link = {"open the report": dg.MetadataValue.url(url)} if (url := os.environ.get(REPORT_VARIABLE)) else {}
    files = {"report": report_path(folder), "database": database_path(folder)}
    return link | {name: dg.MetadataValue.path(path) for name, path in files.items()}


def refused(asset: Asset, scenario: str, message: str, check: str = SCHEMA_CHECK) -> dg.AssetCheckEvaluation:
    """The failed check that shows where a run's failure began."""
    partition = asset.partition(scenario) or None
    return dg.AssetCheckEvaluation(dg.AssetKey(asset.name), check, False, description=message, partition=partition)


def observe_unreadable(instance: dg.DagsterInstance, error: StudyError) -> None:
    instance.report_runless_asset_event(
        dg.AssetObservation(
            STUDY, "It cannot be read.", {"problem": str(error)}, tags={VERSION_TAG: digest(str(error))}
        )
    )
    instance.report_runless_asset_event(refused(lineage()[STUDY], SHARED, str(error)))


class Recorder:
    """Makes the events of published assets. Each must be stored before the next is asked for, as it may cite it."""

    def __init__(self, instance: dg.DagsterInstance, published: Published) -> None:
        self.instance, self.published = instance, published
        self._latest: dict[Key, dg.EventLogRecord | None] = {}

    def latest(self, asset: Asset, scenario: str) -> dg.EventLogRecord | None:
        if (key := (asset.name, asset.partition(scenario))) not in self._latest:
            wanted = dg.AssetRecordsFilter(dg.AssetKey(asset.name), asset_partitions=[key[1]] if key[1] else None)
            fetch = self.instance.fetch_observations if asset.observed else self.instance.fetch_materializations
            self._latest[key] = next(iter(fetch(wanted, limit=1).records), None)
        return self._latest[key]

    def is_behind(self, asset: Asset, scenario: str) -> bool:
        """Whether the database holds something of this asset that Dagster has not been told."""
        version, recorded = self.published.version(asset, scenario), _tags_of(self.latest(asset, scenario))
        if not self.published.is_fresh(asset, scenario):
            return version not in (None, recorded.get(VERSION_TAG))
        return any(
            recorded.get(tag) != value for tag, value in self._tags(asset, scenario).items() if "pointer" not in tag
        )

    def materialized(self, assets: list[Asset], scenario: str, notes: Mapping[str, Any]) -> Iterator[Event]:
        """`notes` holds further metadata, by asset."""
        shown = self.published.metadata(assets, scenario) if assets else {}
        for asset in assets:
            metadata = shown[asset.name] if asset.name != REPORT else outputs(self.published.study.folder)
            yield dg.AssetMaterialization(
                asset.name,
                metadata.get("not used"),
                metadata | notes.get(asset.name, {}),
                asset.partition(scenario) or None,
                self._tags(asset, scenario),
            )
            self._latest.pop((asset.name, asset.partition(scenario)), None)
            yield from self._checks(asset, scenario)
            yield self.freshness(asset, scenario)

    def freshness(self, asset: Asset, scenario: str, why: str = "") -> dg.AssetCheckEvaluation:
        fresh = self.published.is_fresh(asset, scenario)
        detail = "It is what the study's files and settings give now." if fresh else f"Stale{why and ': '}{why}."
        return self._evaluation(asset, scenario, CheckResult(asset.name, FRESH_CHECK, fresh, False, detail))

    def observe_inputs(self) -> None:
        """Record the files as they are now, so that Dagster marks what was made from earlier ones."""
        for event in self.observed([asset for asset in lineage().values() if asset.observed]):
            self.instance.report_runless_asset_event(event)

    def observed(self, assets: list[Asset], *, always: bool = False) -> Iterator[Event]:
        for asset in assets:
            version, about = self._study() if asset.name == STUDY else self._files(asset)
            was_read = self.published.is_fresh(asset, BASE)
            tags = {VERSION_TAG: version, CONTENT_TAG: self._content(asset, BASE) if was_read and asset.tables else ""}
            if always or tags != _tags_of(self.latest(asset, SHARED)):
                about |= self.published.metadata([asset], BASE)[asset.name] if was_read and asset.tables else {}
                yield dg.AssetObservation(asset.name, about.get("not used"), about, tags=tags)
                self._latest.pop((asset.name, SHARED), None)
                yield from self._checks(asset, BASE) if was_read else ()

    def _study(self) -> tuple[str, dict[str, Any]]:
        study = self.published.study
        problems = [(name, str(study.broken.get(name, ""))) for name in study.scenario_names]
        scenarios = dg.MetadataValue.md(plots.table(["scenario", "problem"], problems))
        settings = [each.model_dump_json() for each in study.scenarios.values()]
        return digest([problems, settings]), {"name": study.base.name, "scenarios": scenarios}

    def _files(self, asset: Asset) -> tuple[str, dict[str, Any]]:
        parts: dict[str, str] = {}
        for step in (step for step in asset.steps if step.reads):
            for scenario in self.published.study.scenarios if step.per_scenario else [SHARED]:
                with suppress(StudyError):
                    recipe = self.published.recipes.recipe(
                        step, scenario, dict.fromkeys(graph().upstream[step.name], "")
                    )
                    parts |= {
                        name.removeprefix("file "): mark for name, mark in recipe.items() if name.startswith("file ")
                    }
        return digest(parts), {"files": ", ".join(parts) or "none"}

    def _content(self, asset: Asset, scenario: str) -> str:
        return digest([part.fingerprint for part in self.published.parts(asset, scenario).values()])

    def _tags(self, asset: Asset, scenario: str) -> dict[str, str]:
        """Dagster judges staleness by these: the asset's version, and those of the assets that it was made from."""
        fresh = self.published.is_fresh(asset, scenario)
        tags = {
            VERSION_TAG: self.published.version(asset, scenario) or "",
            CONTENT_TAG: self._content(asset, scenario),
            "dagster/code_version": code_version(),
        }
        for name in asset.parents:
            parent = self.latest(lineage()[name], scenario)
            version = _tags_of(parent).get(VERSION_TAG, "INITIAL") if fresh else "earlier"
            tags[f"dagster/input_data_version/{name}"] = version
            tags[f"dagster/input_event_pointer/{name}"] = str(parent.storage_id) if parent else "NULL"
        return tags

    def _checks(self, asset: Asset, scenario: str) -> Iterator[dg.AssetCheckEvaluation]:
        """A table that fails its schema is never stored. Where two tables have one check, the worse result stands."""
        checks = sorted(self.published.checks(asset, scenario), key=lambda check: not check.passed)
        if asset.name != REPORT:
            checks.append(CheckResult(asset.name, SCHEMA_CHECK, True, True, "It passed."))
        for check in {check.name: check for check in checks}.values():
            yield self._evaluation(asset, scenario, check)

    def _evaluation(self, asset: Asset, scenario: str, check: CheckResult) -> dg.AssetCheckEvaluation:
        return dg.AssetCheckEvaluation(
            dg.AssetKey(asset.name),
            check.name,
            check.passed,
            target_materialization_data=None if asset.observed else check_target(self.latest(asset, scenario)),
            severity=dg.AssetCheckSeverity.ERROR if check.blocking else dg.AssetCheckSeverity.WARN,
            description=check.detail,
            partition=asset.partition(scenario) or None,
        )


def _tags_of(record: dg.EventLogRecord | None) -> Mapping[str, str]:
    event = record and (record.asset_materialization or record.asset_observation)
    return (event.tags or {}) if event else {}
