"""Workbooks and Parquet files, whose typed cells are written out as text that has one reading."""

import io
import re
import zipfile
from datetime import date, time, timedelta
from functools import lru_cache
from typing import Any

import pyarrow as pa

from loadplan_assets.inputs.files.grid import Grid, check_limit, check_size, from_columns, from_rows
from loadplan_schemas.findings import refusal


@lru_cache(maxsize=1)
def workbook_grids(content: bytes, file: str) -> tuple[Grid, ...]:
    """A grid for each sheet. The last workbook is kept, since one often serves two inputs."""
    from python_calamine import CalamineWorkbook

    if content.startswith(b"PK"):
        _check_expansion(content, file)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    grids, cells = [], 0
    for name in workbook.sheet_names:
        sheet = workbook.get_sheet_by_name(name)
        cells += sheet.total_height * sheet.total_width
        check_limit(file, "cells", cells)
        rows = [[_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
        for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
            _fill_down(rows[top : bottom + 1], left)
        if any(map(any, rows)):
            grids.append(Grid(file, name, from_rows(file, rows)))
    return tuple(grids)


def parquet_grid(content: bytes, file: str) -> Grid:
    import pyarrow.parquet

    parquet = pyarrow.parquet.ParquetFile(io.BytesIO(content))
    facts = parquet.metadata
    check_size(file, facts.num_rows, facts.num_columns)
    unpacked = sum(facts.row_group(at).total_byte_size for at in range(facts.num_row_groups))
    check_limit(file, "megabytes once unpacked", unpacked / 1e6)
    frame = parquet.read().to_pandas()
    frame = frame.reset_index(drop=not any(frame.index.names))
    columns = [pa.array([str(name), *values.astype("str").fillna("")]) for name, values in frame.items()]
    return Grid(file, "", from_columns(columns))


def _check_expansion(content: bytes, file: str) -> None:
    """One stray cell far from the table would make the sheet's rectangle too large to hold."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = archive.namelist()
        if not any(name.startswith("xl/") or name == "content.xml" for name in names):
            raise refusal("file_unreadable", f"{file} is a zip archive. Unpack it, and use the files in it.", file)
        check_limit(file, "megabytes once unpacked", sum(part.file_size for part in archive.infolist()) / 1e6)
        for name in names:
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                filled = re.findall(rb' r="([A-Z]{1,3})(\d+)"[^>/]*>', archive.read(name))
                letters = max({column for column, _ in filled}, key=lambda column: (len(column), column), default=b"")
                width = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
                check_size(file, int(filled[-1][1]) if filled else 0, width)


def _fill_down(rows: list[list[str]], column: int) -> None:
    """A label merged over several rows belongs to each of them; a merged amount does not."""
    if rows and column < len(rows[0]) and not re.fullmatch(r"(?!(19|20)\d\d$)-?[\d.]+", rows[0][column]):
        for row in rows[1:]:
            row[column] = rows[0][column]


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        text = str(int(cell)) if cell.is_integer() else repr(cell)
        return f"{text}0" if text[-4:-3] == "." and "e" not in text else text  # 1.2340 cannot be taken for 1,234
    if isinstance(cell, timedelta):
        return "{:02d}:{:02d}".format(*divmod(round(cell.total_seconds() / 60), 60))
    return cell.isoformat() if isinstance(cell, date | time) else str(cell)
