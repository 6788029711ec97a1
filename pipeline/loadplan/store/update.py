"""Applies a run's results to a private copy of the database."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from importlib import metadata
from typing import Any

import pandas as pd
import pyarrow as pa
import tomli_w

from loadplan.digests import library_versions
from loadplan.engine.builder import Outcome
from loadplan.engine.cache import MemoryCache
from loadplan.engine.graph import graph
from loadplan.engine.recipes import SHARED, Recipes
from loadplan.store.contents import Contents, belongs, built_contents, fresh_steps, scenario_status, stored_contents
from loadplan.store.sql_tables import Connection, SqlTable, quoted, stored_columns
from loadplan.study import Study
from loadplan.version import __version__
from loadplan_schemas.columns import Table, name_of, validated
from loadplan_schemas.findings import Finding
from loadplan_schemas.tables import records

Rows = list[dict[str, Any]]


class Update:
    """Stores outcomes as they come, in one transaction.

    With `rewrite`, rows are replaced even where the database says that it already has them.
    """

    def __init__(self, db: Connection, study: Study, cache: MemoryCache, *, rewrite: bool) -> None:
        self.db, self.study, self.cache = db, study, cache
        self._columns = stored_columns(db)
        before = stored_contents(db) if "asset_status" in self._columns else {}
        self._held = {key: None if rewrite else part.version for key, part in before.items() if key[0] in self._columns}
        self.contents = {key: before[key] for key in self._held if belongs(*key, study.overrides)}
        db.begin()

    def store(self, built: Contents) -> None:
        """Store these parts ahead of the rest."""
        self.contents |= built
        for name in dict.fromkeys(name for name, _ in built):
            self._store_table(name, built)

    def finish(self, recipes: Recipes, outcomes: list[Outcome], problems: Mapping[str, str]) -> None:
        """Store the outcomes, drop what the study no longer has, and say which of the rest is stale."""
        built = built_contents(outcomes)
        self.contents |= built
        for name in graph().schemas:
            self._store_table(name, built)
        for name in {name for name, _ in self._held} - graph().schemas.keys():  # an earlier release's working tables
            self.db.execute(f"drop table {quoted(name)}")
        _write_records(self.db, recipes, outcomes, problems, self.contents, set(self.contents) - set(built))
        self.db.commit()

    def _store_table(self, name: str, built: Contents) -> None:
        keys = ((name, scenario) for scenario in (SHARED, *self.study.overrides))
        parts = {key: self.contents[key] for key in keys if key in self.contents}
        if not parts and name not in self._columns:
            return
        changed = [key for key in parts if key in built and self._held.get(key) != parts[key].version]
        gone = [key for key in self._held if key[0] == name and (key in changed or key not in parts)]
        if name in self._columns and len(changed) == len(parts):
            self.db.execute(f"drop table {quoted(name)}")
            del self._columns[name]
        elif gone:
            self.db.execute(f"delete from {quoted(name)} where scenario in ?", [[scenario for _, scenario in gone]])
        extras = dict.fromkeys(extra for part in parts.values() for extra in part.extras)
        schema, per_scenario = graph().schemas[name], graph().producer[name].per_scenario
        table = SqlTable(schema, self.study.base.fuel, per_scenario=per_scenario, extras=extras)
        self._columns[name] = table.prepare(self.db, self._columns.get(name))
        table.insert(
            self.db, ((key[1], self.cache.arrow(parts[key].version)) for key in changed if parts[key].row_count)
        )
        for key in gone:
            del self._held[key]
        self._held |= {key: parts[key].version for key in changed}


def _write_records(
    db: Connection,
    recipes: Recipes,
    outcomes: list[Outcome],
    problems: Mapping[str, str],
    contents: Contents,
    untouched: set[tuple[str, str]],
) -> None:
    study, fresh = recipes.study, fresh_steps(contents, recipes)
    present = stored_columns(db)

    def earlier(schema: Table) -> Rows:
        return db.table(name_of(schema)).df().to_dict("records") if name_of(schema) in present else []

    def carried(schema: Table) -> Rows:
        return [row for row in earlier(schema) if (row["asset"], row["scenario"]) in untouched]

    findings = [_finding_row("study", SHARED, finding) for finding in study.file_findings()] + carried(records.FINDINGS)
    checks = carried(records.ASSET_CHECKS)
    for outcome in outcomes:
        asset, scenario = next(iter(outcome.record.tables)), outcome.key[1]
        findings += [_finding_row(asset, scenario, finding) for finding in outcome.record.findings]
        for check in outcome.record.checks:
            result = {"passed": check.passed, "blocking": check.blocking, "detail": check.detail}
            checks.append({"asset": check.table, "scenario": scenario, "check_name": check.name, **result})
    status = []
    for (asset, scenario), part in contents.items():
        state = "fresh" if (graph().producer[asset].name, scenario) in fresh else "stale"
        status.append({"asset": asset, "scenario": scenario, "status": state, **asdict(part)})
    stored = {row["scenario"]: row for row in earlier(records.SCENARIOS)}
    known_problems = {name: row["problem"] for name, row in stored.items()} | dict(problems)
    scenarios = [
        _scenario_row(study, name, scenario_status(name, contents, fresh), known_problems.get(name, ""))
        for name in study.overrides
    ]
    for row in scenarios:
        if row["status"] == "stale" and row["scenario"] in stored:
            row.update({column: stored[row["scenario"]][column] for column in ("overrides", "settings")})
    places = {name: place for place, name in enumerate([SHARED, *study.overrides, "study", *graph().schemas])}
    for rows in (status, findings, checks):
        rows.sort(key=lambda row: (places[row["scenario"]], places[row["asset"]]))
    for schema, rows in zip(records.RECORDS, ([_study_row(study)], scenarios, status, findings, checks), strict=True):
        db.execute(f"drop table if exists {name_of(schema)}")
        table = SqlTable(schema, "electric")
        table.prepare(db, None)
        table.insert(db, [(SHARED, pa.Table.from_pandas(validated(schema, pd.DataFrame(rows))))])


def _finding_row(asset: str, scenario: str, finding: Finding) -> dict[str, Any]:
    return {"asset": asset, "scenario": scenario, **vars(finding), "rows": ",".join(map(str, finding.rows))}


def _scenario_row(study: Study, name: str, status: str, problem: str) -> dict[str, Any]:
    return {
        "scenario": name,
        "status": status,
        "problem": "" if status == "fresh" else problem,
        "overrides": tomli_w.dumps(study.overrides[name]),
        "settings": study.scenarios[name].model_dump_json(by_alias=True, exclude_unset=True)
        if name in study.scenarios
        else "{}",
    }


def _study_row(study: Study) -> dict[str, Any]:
    return {
        "format": records.DATABASE_FORMAT,
        **study.base.model_dump(include={"name", "fuel", "timezone", "temperature_unit"}),
        "loadplan_version": __version__,
        "libraries": json.dumps(library_versions() | {"duckdb": metadata.version("duckdb")}),
        "published_utc": pd.Timestamp.now("UTC").floor("s"),
    }
