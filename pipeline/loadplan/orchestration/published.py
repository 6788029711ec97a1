"""The published database, read asset by asset: whether each is up to date, its checks, and what the UI shows of it."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import dagster as dg
import duckdb

from loadplan.digests import digest
from loadplan.engine.cache import CheckResult
from loadplan.engine.graph import graph
from loadplan.engine.lineage import Asset
from loadplan.engine.recipes import SHARED, Key, Recipes, key_for
from loadplan.errors import BuildError
from loadplan.layout import database_path
from loadplan.orchestration import plots
from loadplan.orchestration.views import VIEWS, View
from loadplan.store.contents import Contents, Part, fresh_steps, stored_contents
from loadplan.store.locks import publish_lock
from loadplan.store.reading import reading
from loadplan.store.sql_tables import Connection, literal, quoted
from loadplan.study import Study
from loadplan_assets.catalogue import NEEDS
from loadplan_schemas.findings import StudyError
from loadplan_schemas.units import published_name

FIRST_ROWS = 8
TABLE = re.compile(r"\{(\w+)}")


@contextmanager
def _opened(folder: Path) -> Iterator[Connection]:
    """Under the lock, since on Windows a reader would make the publisher's rename fail."""
    with publish_lock(folder), reading(database_path(folder)) as db:
        yield db


class Published:
    """It is empty if no database can be read. `last_years` holds each scenario's year, energy and peak."""

    def __init__(self, study: Study) -> None:
        self.study, self.recipes = study, Recipes(study)
        self.contents: Contents = {}
        self.last_years: dict[str, tuple[int, float, float | None]] = {}
        self._checks: dict[Key, list[CheckResult]] = {}
        self._findings: dict[Key, list[str]] = {}
        self._shown: dict[str, str] = {}
        with suppress(StudyError, BuildError, duckdb.Error), _opened(study.folder) as db:
            self._read(db)
        self.fresh = fresh_steps(self.contents, self.recipes)

    def _read(self, db: Connection) -> None:
        self.contents = stored_contents(db)
        query = "select scenario, asset, check_name, passed, blocking, detail from asset_checks"
        for scenario, *check in db.execute(query).fetchall():
            self._checks.setdefault((check[0], scenario), []).append(CheckResult(*check))
        for table, scenario, severity, message in db.execute(
            "select asset, scenario, severity, message from findings"
        ).fetchall():
            self._findings.setdefault((table, scenario), []).append(f"- **{severity}**: {plots.as_text(message)}")
        query = "select scenario, max(year), arg_max(energy_mwh, year), arg_max(peak_mw, year) from yearly_forecast"
        for scenario, *figures in db.execute(self._in_units(query) + " group by 1").fetchall():
            self.last_years[scenario] = tuple(figures)

    def parts(self, asset: Asset, scenario: str) -> dict[Key, Part]:
        """The asset's tables in the database, its own first. Those of the report are all that it draws on."""
        keys = (_place(table, scenario) for table in asset.tables or graph().schemas)
        return {key: self.contents[key] for key in keys if key in self.contents}

    def version(self, asset: Asset, scenario: str) -> str | None:
        """None if it has never been published."""
        parts = self.parts(asset, scenario)
        if asset.tables:
            return parts[key].version if (key := _place(asset.name, scenario)) in parts else None
        return digest([part.version for part in parts.values()]) if self.is_fresh(asset, scenario) else None

    def is_fresh(self, asset: Asset, scenario: str) -> bool:
        return asset.keys(scenario) <= self.fresh

    def checks(self, asset: Asset, scenario: str) -> list[CheckResult]:
        return [check for table in asset.tables for check in self._checks.get(_place(table, scenario), ())]

    def metadata(self, assets: Iterable[Asset], scenario: str) -> dict[str, dict[str, Any]]:
        with _opened(self.study.folder) as db:
            return {asset.name: self._metadata(db, asset, scenario) for asset in assets if asset.tables}

    def _metadata(self, db: Connection, asset: Asset, scenario: str) -> dict[str, Any]:
        parts = self.parts(asset, scenario)
        rows = parts[_place(asset.name, scenario)].row_count
        markdown = self._view(db, asset.name, scenario) if rows else {}
        markdown["findings"] = "\n".join(line for key in parts for line in self._findings.get(key, ()))
        if working := [
            (key[0], part.row_count) for key, part in parts.items() if key[0] != asset.name and part.row_count
        ]:
            markdown["working tables in use"] = plots.table(["table", "rows"], working)
        metadata: dict[str, Any] = {name: dg.MetadataValue.md(text) for name, text in markdown.items() if text}
        if not rows:
            needs = f" It needs {NEEDS[asset.name]}." if asset.name in NEEDS else ""
            metadata = {"not used": f"Not used in this study.{needs}", **metadata}
        return metadata | {"dagster/row_count": rows}

    def _view(self, db: Connection, name: str, scenario: str) -> dict[str, str]:
        view, is_gas = VIEWS.get(name, View()), self.study.base.fuel == "gas"
        title = view.title.replace("MWh", "Dth").replace("MW", "Dth a day") if is_gas else view.title
        table = self._drawn(db, view.table or f"from {{{name}}} limit {FIRST_ROWS}", scenario, plots.table)
        if not view.plot:
            return {"table": table}
        return {
            "plot": self._drawn(db, view.plot, scenario, lambda _, rows: plots.line_plot(title, rows)),
            "table": table,
        }

    def _drawn(self, db: Connection, query: str, scenario: str, draw: Callable[[list[str], list[Any]], str]) -> str:
        """Scenarios share many tables, and so what is shown of them."""
        parts = [self.contents.get(_place(table, scenario)) for table in TABLE.findall(query)]
        if (mark := digest([query, [part and part.version for part in parts]])) not in self._shown:
            try:
                answer = db.execute(TABLE.sub(lambda table: _rows(table[1], scenario), self._in_units(query)))
            except (duckdb.BinderException, duckdb.CatalogException):
                return ""  # an earlier release published these tables, or only some of them are built
            self._shown[mark] = draw([column[0] for column in answer.description], answer.fetchall())
        return self._shown[mark]

    def _in_units(self, query: str) -> str:
        return re.sub(r"\w+", lambda word: published_name(word[0], self.study.base.fuel), query)


def _place(table: str, scenario: str) -> Key:
    return table, key_for(graph().producer[table], scenario)[1]


def _rows(table: str, scenario: str) -> str:
    if _place(table, scenario)[1] == SHARED:
        return f"(from {quoted(table)})"
    return f"(select * exclude scenario from {quoted(table)} where scenario = {literal(scenario)})"
