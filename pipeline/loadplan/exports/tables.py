"""Any table, read a scenario at a time so that memory stays bounded, and written as CSV or Parquet."""

import codecs
import shutil
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet

from loadplan.exports.hours import LAYOUTS
from loadplan.layout import replacing
from loadplan.store.reading import study_facts
from loadplan.store.sql_tables import Connection, quoted, stored_columns
from loadplan_schemas.findings import did_you_mean, refusal

FOR_EXCEL = "for Excel"
STARTS_A_FORMULA = r"^(\s*[=+@-]|[\t\r])"


def exportable(db: Connection, wanted: list[str]) -> list[str]:
    """These tables, or every stored table that has rows."""
    stored = [name for name in stored_columns(db) if name.isidentifier()]
    for name in wanted:
        if name not in (*stored, *LAYOUTS):
            raise refusal("unknown_table", f'There is no table "{name}". {did_you_mean(name, [*stored, *LAYOUTS])}')
        if name in LAYOUTS and not has_rows(db, "hourly_forecast"):
            raise refusal("no_hours", f"{name} needs an hourly forecast, which inputs/hourly_load.csv would enable.")
    return list(dict.fromkeys(wanted)) or sorted(name for name in stored if has_rows(db, name))


def has_rows(db: Connection, name: str) -> bool:
    return name in stored_columns(db) and bool(db.execute(f"select 1 from {quoted(name)} limit 1").fetchall())


def table_parts(db: Connection, name: str, scenarios: list[str]) -> Iterator[pa.Table]:
    if name in LAYOUTS:
        for scenario in scenarios:
            query = "select * exclude (scenario) from hourly_forecast where scenario = ? order by hour_start_utc"
            rows = LAYOUTS[name](db.execute(query, [scenario]).df(), study_facts(db)["timezone"])
            rows.insert(0, "scenario", scenario)
            yield pa.Table.from_pandas(rows, preserve_index=False).replace_schema_metadata()
    elif "scenario" in dict(stored_columns(db)[name]):
        for scenario in ("", *scenarios):
            yield db.sql(f"from {quoted(name)} where scenario = ?", params=[scenario]).to_arrow_table()
    else:
        yield db.sql(f"from {quoted(name)}").to_arrow_table()


def write_parquet(parts: Iterable[pa.Table], path: Path) -> None:
    _write(pyarrow.parquet.ParquetWriter, iter(parts), path)


def write_csv(parts: Iterable[pa.Table], path: Path) -> None:
    _write(pyarrow.csv.CSVWriter, map(_for_spreadsheets, parts), path)


def save_csv(table: pd.DataFrame, path: Path) -> Path:
    """A frame that is not in the database, such as a comparison or a backtest."""
    dated = table.assign(month=table["month"].dt.date) if "month" in table else table
    with replacing(path) as draft:
        write_csv([pa.Table.from_pandas(dated, preserve_index=False)], draft)
    copy_for_excel(path)
    return path


def copy_for_excel(path: Path) -> Path | None:
    """Excel reads accents only after a byte-order mark, which other programs take as text. So a copy gets the mark."""
    copy = path.parent / FOR_EXCEL / path.name
    with path.open("rb") as file:
        if all(block.isascii() for block in iter(partial(file.read, 1 << 20), b"")):
            copy.unlink(missing_ok=True)
            return None
        file.seek(0)
        with replacing(copy) as draft, draft.open("wb") as marked:
            marked.write(codecs.BOM_UTF8)
            shutil.copyfileobj(file, marked)
    return copy


def _write(opened: Callable[..., Any], parts: Iterator[pa.Table], path: Path) -> None:
    first = next(parts)
    with opened(path, first.schema) as writer:
        for part in chain([first], parts):
            writer.write_table(part)


def _for_spreadsheets(table: pa.Table) -> pa.Table:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it; times lose their fractions."""

    def as_text(values: pa.Array) -> pa.Array:
        return pc.replace_substring_regex(values, STARTS_A_FORMULA, r"'\1")

    def plain(values: pa.ChunkedArray) -> pa.ChunkedArray:
        if pa.types.is_timestamp(values.type):
            return values.cast(pa.timestamp("s"), safe=False)
        return as_text(values) if values.type in (pa.string(), pa.large_string()) else values

    return pa.table(list(map(plain, table.columns)), as_text(pa.array(table.column_names)).to_pylist())
