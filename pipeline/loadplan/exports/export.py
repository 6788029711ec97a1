"""Writes the files that `loadplan export` asks for, each whole or not at all."""

from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from xlsxwriter.exceptions import FileCreateError

from loadplan.exports.sheets import write_workbook
from loadplan.exports.tables import exportable, table_parts, write_csv, write_parquet
from loadplan.exports.workbook import standard_sheets, stored_sheet
from loadplan.layout import replacing
from loadplan.store.sql_tables import Connection

Format = Literal["xlsx", "csv", "parquet"]


def export_files(db: Connection, folder: Path, form: Format, tables: list[str], scenarios: list[str]) -> Iterator[Path]:
    """With no tables named, xlsx is the standard workbook, and the other formats are every table."""
    for name in ["forecast"] if form == "xlsx" and not tables else exportable(db, tables):
        path = folder / f"{name}.{form}"
        with replacing(path) as draft:
            if form == "xlsx":
                sheets = [stored_sheet(db, name, name, scenarios)] if tables else standard_sheets(db, scenarios)
                try:
                    write_workbook(draft, sheets)
                except FileCreateError as error:
                    raise error.args[0] from None
            else:
                (write_csv if form == "csv" else write_parquet)(table_parts(db, name, scenarios), draft)
        yield path
