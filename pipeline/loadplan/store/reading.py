"""Opening a published database."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd

from loadplan.errors import BuildError
from loadplan.store.sql_tables import Connection, literal, quoted, stored_columns
from loadplan_schemas.findings import did_you_mean, refusal
from loadplan_schemas.tables.records import DATABASE_FORMAT
from loadplan_schemas.units import graph_name

OFFLINE = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}


def check_format(db: Connection, path: Path) -> None:
    [(version,)] = db.execute("select format from study").fetchall()
    if version > DATABASE_FORMAT:
        raise refusal("later_format", f"{path} was written by a later loadplan. Upgrade loadplan to use it.")


@contextmanager
def reading(path: Path) -> Iterator[Connection]:
    """A read-only connection. It attaches the file, so it sees the latest even if this process has an older open."""
    if not path.is_file():
        raise refusal("no_forecast", f"There is no forecast at {path}. Build one first, with: loadplan run")
    with duckdb.connect(config={**OFFLINE, "memory_limit": "600MB"}) as db:
        try:
            db.execute(f"attach {literal(str(path))} as forecast (read_only); use forecast")
            check_format(db, path)
        except duckdb.Error as error:
            fix = "Close any program that has it open for writing, or rebuild it with: loadplan run"
            raise BuildError(f"{path} cannot be read ({str(error).splitlines()[0]}). {fix}") from None
        yield db


def table_names(path: Path) -> list[str]:
    with reading(path) as db:
        return sorted(stored_columns(db))


def built_scenarios(db: Connection) -> list[str]:
    return [name for (name,) in db.execute("select scenario from scenarios where status != 'not built'").fetchall()]


def read_table(path: Path, name: str, scenario: str | None) -> pd.DataFrame:
    """A table as it is stored, with every scenario's rows or only one's."""
    with reading(path) as db:
        columns, scenarios = stored_columns(db), built_scenarios(db)
        if name not in columns:
            raise refusal("unknown_table", f'There is no table "{name}". {did_you_mean(name, columns)}')
        if scenario is not None and scenario not in scenarios:
            raise refusal("unknown_scenario", f'There is no scenario "{scenario}". {did_you_mean(scenario, scenarios)}')
        return _rows(db, name, scenario)


def graph_table(db: Connection, name: str, scenario: str) -> pd.DataFrame:
    """One scenario's rows under the graph's column names, which are the same for both fuels."""
    return _rows(db, name, scenario).drop(columns="scenario", errors="ignore").rename(columns=graph_name)


def study_facts(db: Connection) -> dict[str, Any]:
    """The one row of the `study` table."""
    return dict(db.table("study").df().iloc[0])


def _rows(db: Connection, name: str, scenario: str | None) -> pd.DataFrame:
    if scenario is None or "scenario" not in db.table(name).columns:
        return db.execute(f"from {quoted(name)}").df()
    return db.execute(f"from {quoted(name)} where scenario in (?, '')", [scenario]).df()
