"""Writes the files that `loadplan export` asks for, each whole or not at all."""

from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from loadplan.exports.book import writing
from loadplan.exports.tables import copy_for_excel, exportable, table_parts, write_csv, write_parquet
from loadplan.exports.workbook.document import write_standard
from loadplan.exports.workbook.listings import stored
from loadplan.layout import replacing
from loadplan.store.sql_tables import Connection

Format = Literal["xlsx", "csv", "parquet"]


def export_files(db: Connection, folder: Path, form: Format, tables: list[str], scenarios: list[str]) -> Iterator[Path]:
    """With no tables named, xlsx is the standard workbook, and the other formats are every table."""
    for name in ["forecast"] if form == "xlsx" and not tables else exportable(db, tables):
        path = folder / f"{name}.{form}"
        with replacing(path) as draft:
            if form != "xlsx":
                (write_csv if form == "csv" else write_parquet)(table_parts(db, name, scenarios), draft)
            elif tables:
                with writing(draft, row_by_row=True) as book:
                    stored(db, name, name, scenarios).write(book)
            else:
                with writing(draft) as book:
                    write_standard(book, db, scenarios)
        yield path
        if form == "csv" and (copy := copy_for_excel(path)):
            yield copy
