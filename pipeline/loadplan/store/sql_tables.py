"""A schema as a DuckDB table: its columns, their types, and replacing one scenario's rows."""

from collections.abc import Iterable, Sequence

import duckdb
import pyarrow as pa

from loadplan_schemas.columns import Table, facts_of, name_of
from loadplan_schemas.units import Fuel, published_name

Connection = duckdb.DuckDBPyConnection

ROWS_PER_INSERT = 500_000
TYPES = {
    "text": ("VARCHAR", pa.string()),
    "month": ("DATE", pa.date32()),
    "day": ("DATE", pa.date32()),
    "hour": ("TIMESTAMP", pa.timestamp("us")),
    "number": ("DOUBLE", pa.float64()),
    "share": ("DOUBLE", pa.float64()),
    "integer": ("BIGINT", pa.int64()),
    "flag": ("BOOLEAN", pa.bool_()),
}


def quoted(identifier: str) -> str:
    return '"' + identifier.replace('"', '""') + '"'


def literal(value: str) -> str:
    return "'" + value.replace("'", "''") + "'"


def stored_columns(db: Connection) -> dict[str, list[tuple[str, str]]]:
    """The name and type of each column of each table."""
    query = """select table_name, list((column_name, data_type) order by column_index) from duckdb_columns()
               where database_name = current_database() and schema_name = 'main' and not internal group by all"""
    return dict(db.execute(query).fetchall())


class SqlTable:
    """A table whose columns are `scenario` if it has one, then the schema's, then the `extras` that the study names."""

    def __init__(self, schema: Table, fuel: Fuel, *, per_scenario: bool = False, extras: Iterable[str] = ()) -> None:
        self.schema, self.name, self.fuel = schema, name_of(schema), fuel
        self.kinds = {"scenario": "text"} if per_scenario else {}
        self.kinds |= {name: facts_of(column)["kind"] for name, column in schema.columns.items()}
        self.kinds |= dict.fromkeys(extras, "number")

    def prepare(self, db: Connection, present: list[tuple[str, str]] | None) -> list[tuple[str, str]]:
        """Create the table, or give it these columns and keep its rows. It returns their names and types."""
        wanted = [(published_name(name, self.fuel), TYPES[kind][0]) for name, kind in self.kinds.items()]
        if present == wanted:
            return wanted
        table = quoted(self.name)
        if present is None:
            statements = [f"create table {table} ({', '.join(f'{quoted(name)} {sql}' for name, sql in wanted)})"]
        else:
            kept = dict(present)
            values = (
                quoted(new) if new in kept else self._absent(name)
                for name, (new, _) in zip(self.kinds, wanted, strict=True)
            )
            select = (
                f"try_cast({value} as {sql}) as {quoted(new)}" for value, (new, sql) in zip(values, wanted, strict=True)
            )
            statements = [f"create or replace table {table} as select {', '.join(select)} from {table}"]
        statements.append(f"comment on table {table} is {literal(self.schema.description or '')}")
        for name, column in self.schema.columns.items():
            target = f"{table}.{quoted(published_name(name, self.fuel))}"
            statements.append(f"comment on column {target} is {literal(column.description or '')}")
        db.execute(";".join(statements))
        return wanted

    def insert(self, db: Connection, parts: Iterable[tuple[str, pa.Table]]) -> None:
        """Add each scenario's rows, a bounded batch at a time."""
        batch: list[pa.Table] = []
        for scenario, rows in parts:
            batch.append(pa.table({name: self._values(name, scenario, rows) for name in self.kinds}))
            if sum(map(len, batch)) >= ROWS_PER_INSERT:
                self._append(db, batch)
                batch = []
        self._append(db, batch)

    def _append(self, db: Connection, batch: Sequence[pa.Table]) -> None:
        if any(map(len, batch)):
            db.from_arrow(pa.concat_tables(batch)).insert_into(self.name)

    def _values(self, name: str, scenario: str, rows: pa.Table) -> pa.Array:
        kind = TYPES[self.kinds[name]][1]
        if name in rows.column_names:
            return rows[name].cast(kind, safe=False)
        value = scenario if name == "scenario" else 0.0 if self._absent(name) == "0" else None
        return pa.repeat(pa.scalar(value, kind), len(rows))

    def _absent(self, name: str) -> str:
        """A layer that a scenario lacks adds nothing, so sums across columns stay right; anything else is unknown."""
        return "0" if name not in self.schema.columns and name.endswith(("_mw", "_mwh")) else "null"
