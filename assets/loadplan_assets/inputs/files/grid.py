"""A file's cells as text, and the limits on their number."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import dropwhile, zip_longest

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from loadplan_schemas.findings import refusal

LIMITS = {
    "megabytes": 200,
    "megabytes once unpacked": 500,
    "rows": 3_000_000,
    "columns": 5_000,
    "cells": 30_000_000,
}
TOP_ROWS = 100
PADDING = " \t\r\n\u00a0\u202f\u200b\ufeff\x1a"


@dataclass(frozen=True)
class Grid:
    """Trimmed cells, indexed by the row number that a spreadsheet shows. `delimiter` is blank unless it was text."""

    file: str
    tab: str
    cells: pd.DataFrame
    delimiter: str = ""

    @cached_property
    def top(self) -> list[list[str]]:
        """The rows among which the header lies."""
        return self.cells.iloc[:TOP_ROWS].to_numpy().tolist()

    @property
    def place(self) -> str:
        return f'{self.file}, sheet "{self.tab}"' if self.tab else self.file


def check_limit(file: str, what: str, amount: float) -> None:
    if amount > LIMITS[what]:
        message = (
            f"{file} has more than {LIMITS[what]:,} {what}, which is the limit for one file. "
            "Remove what the study does not need, or split the file."
        )
        raise refusal("limit", message, file)


def check_size(file: str, rows: int, columns: int) -> None:
    for what, amount in (("rows", rows), ("columns", columns), ("cells", rows * columns)):
        check_limit(file, what, amount)


def from_columns(columns: Sequence[pa.Array | pa.ChunkedArray]) -> pd.DataFrame:
    """Less any blank columns to the left of the table."""
    trimmed = (pd.array(pc.utf8_trim(column, PADDING), dtype="str") for column in columns)
    cells = dict(enumerate(dropwhile(lambda column: (column == "").all(), trimmed)))
    return pd.DataFrame(cells, index=pd.RangeIndex(1, len(columns[0]) + 1 if cells else 1))


def from_rows(file: str, rows: Sequence[Sequence[str]]) -> pd.DataFrame:
    check_size(file, len(rows), max(map(len, rows), default=0))
    return from_columns([pa.array(column, pa.string()) for column in zip_longest(*rows, fillvalue="")])
