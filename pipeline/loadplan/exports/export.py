"""Writes the files that `loadplan export` asks for, each whole or not at all."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Literal

import pyarrow as pa

from loadplan.exports.book import Listing, writing
from loadplan.exports.tables import copy_for_excel, exportable, table_parts, write_csv, write_parquet
from loadplan.exports.workbook.document import write_standard
from loadplan.exports.workbook.listings import stored
from loadplan.layout import replacing
from loadplan.store.sql_tables import Connection

Format = Literal["xlsx", "csv", "parquet"]


def export_files(db: Connection, folder: Path, form: Format, tables: list[str], scenarios: list[str]) -> Iterator[Path]:
    """With no tables named, xlsx is the standard workbook, and the other formats are every table."""
    if form == "xlsx" and not tables:
        with replacing(folder / "forecast.xlsx") as draft, writing(draft) as book:
            write_standard(book, db, scenarios)
        yield folder / "forecast.xlsx"
        return
    for name in exportable(db, tables):
        if form == "xlsx":
            yield _as_sheet(folder, stored(db, name, name, scenarios))
        else:
            yield from export_parts(folder, name, form, table_parts(db, name, scenarios))


def export_parts(folder: Path, name: str, form: Format, parts: Iterable[pa.Table], about: str = "") -> Iterator[Path]:
    if form == "xlsx":
        yield _as_sheet(folder, Listing(name, about, pa.concat_tables(parts).to_pandas()))
        return
    path = folder / f"{name}.{form}"
    with replacing(path) as draft:
        (write_csv if form == "csv" else write_parquet)(parts, draft)
    yield path
    if form == "csv" and (copy := copy_for_excel(path)):
        yield copy


def _as_sheet(folder: Path, listing: Listing) -> Path:
    path = folder / f"{listing.name}.xlsx"
    with replacing(path) as draft, writing(draft, row_by_row=True) as book:
        listing.write(book)
    return path
