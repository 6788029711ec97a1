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


def update_database(
    db: Connection,
    recipes: Recipes,
    cache: MemoryCache,
    outcomes: list[Outcome],
    problems: Mapping[str, str],
    *,
    rewrite: bool,
) -> Contents:
    """Store the outcomes, drop what the study no longer has, and say which of the rest is stale.

    With `rewrite`, rows are replaced even where the database says that it already has them.
    """
    study, columns = recipes.study, stored_columns(db)
    before = stored_contents(db) if "asset_status" in columns else {}
    built = built_contents(outcomes)
    kept = {key: part for key, part in before.items() if belongs(*key, study.overrides) and key[0] in columns}
    after = kept | built
    changed = {key for key, part in built.items() if rewrite or key not in kept or kept[key].version != part.version}
    db.begin()
    for name, schema in graph().schemas.items():
        parts = {
            scenario: after[name, scenario] for scenario in (SHARED, *study.overrides) if (name, scenario) in after
        }
        if not parts and name not in columns:
            continue
        extras = dict.fromkeys(extra for part in parts.values() for extra in part.extras)
        table = SqlTable(schema, study.base.fuel, per_scenario=graph().producer[name].per_scenario, extras=extras)
        unchanged = [scenario for scenario in parts if (name, scenario) not in changed]
        if name in columns and not unchanged:
            db.execute(f"drop table {quoted(name)}")
            del columns[name]
        elif name in columns and SHARED not in parts:
            stored = [scenario for asset, scenario in before if asset == name]
            if gone := [scenario for scenario in stored if scenario not in unchanged]:
                db.execute(f"delete from {quoted(name)} where scenario in ?", [gone])
        table.prepare(db, columns.get(name))
        new = (scenario for scenario, part in parts.items() if (name, scenario) in changed and part.row_count)
        table.insert(db, ((scenario, cache.arrow(parts[scenario].version)) for scenario in new))
    _write_records(db, recipes, outcomes, problems, after, set(kept) - set(built))
    db.commit()
    return after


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
