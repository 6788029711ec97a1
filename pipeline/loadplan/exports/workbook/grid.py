"""Columns of numbers, and the formulas that give them. Each is stored with its result, for programs that only read.

A formula's text never holds a user's: it is made of function names, numbers and references to cells.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from xlsxwriter.utility import xl_col_to_name

Array = np.ndarray
Role = Literal["input", "working"]

PLACE = "@"
LONGEST_FORMULA = 8192
PARAMETER_ROWS = ("Coefficient", "Standard error", "t-statistic")
WHOLE, PERCENT = "#,##0", "0.0%"


class Cells(NamedTuple):
    """From a formula in row r: `span` cells of a column, down from its row `stride` × r + `offset`.

    With no span, it is the coefficient at the head of the column.
    """

    column: "Column"
    offset: int = 0
    span: int = 1
    stride: int = 1

    def filled(self, row: int) -> bool:
        first = self.stride * row + self.offset
        known = self.column.known[max(first, 0) : first + self.span]
        return not self.span or (len(known) == self.span and all(known))

    def address(self, row: int, seen_from: "Grid") -> str:
        grid, letter = self.column.grid, self.column.letter
        sheet = "" if grid.sheet == seen_from.sheet else sheet_prefix(grid.sheet)
        if not self.span:
            return f"{sheet}{letter}${grid.first_row - len(PARAMETER_ROWS) + 1}"
        first = grid.first_row + self.stride * row + self.offset + 1
        return f"{sheet}{letter}{first}" + (f":{letter}{first + self.span - 1}" if self.span > 1 else "")


class Formula(NamedTuple):
    """Each @ in the text stands for the next of the cells."""

    text: str
    cells: tuple[Cells, ...] = ()

    def written(self, row: int, grid: "Grid") -> str | None:
        """None where it would read a blank, which a spreadsheet takes as zero."""
        if not all(cells.filled(row) for cells in self.cells):
            return None
        text = self.text.replace(PLACE, "%s") % tuple(cells.address(row, grid) for cells in self.cells)
        return f"={text}" if len(text) < LONGEST_FORMULA else None


def formula(text: str, *parts: "Part") -> Formula:
    """Puts a part in place of each @. A column stands for its cell in the same row."""
    first, *rest = text.split(PLACE)
    made = [_as_formula(part) for part in parts]
    filled = first + "".join(part.text + after for part, after in zip(made, rest, strict=True))
    return Formula(filled, tuple(cells for part in made for cells in part.cells))


def joined(sign: str, parts: Iterable["Part"]) -> Formula:
    listed = list(parts)
    return formula(sign.join(PLACE * len(listed)), *listed)


def _as_formula(part: "Part") -> Formula:
    if isinstance(part, Formula):
        return part
    if isinstance(part, Column | Cells):
        return Formula(PLACE, (Cells(part) if isinstance(part, Column) else part,))
    return Formula(f"{part:.15g}".upper())


def sheet_prefix(name: str) -> str:
    return "'" + name.replace("'", "''") + "'!"


@dataclass(eq=False)
class Column:
    """A row with a value and no formula is a plain number. `parameters` are in the order of `PARAMETER_ROWS`."""

    grid: "Grid"
    band: str
    heading: str
    values: Array
    code: str = ""
    role: Role = "working"
    parameters: Sequence[float] = ()
    formulas: dict[int, Formula] = field(default_factory=dict)
    letter: str = ""

    def __post_init__(self) -> None:
        self.known: list[bool] = np.isfinite(self.values).tolist()

    @property
    def coefficient(self) -> Cells:
        return Cells(self, span=0)

    def lagged(self, months: int) -> Cells:
        return Cells(self, -months)

    def at(self, row: int) -> Cells:
        return Cells(self, row, stride=0)

    def given_by(self, part: "Part", rows: Array | None = None) -> "Column":
        """In the rows that are true, or else in all."""
        places = range(len(self.values)) if rows is None else np.flatnonzero(rows).tolist()
        self.formulas |= dict.fromkeys(places, _as_formula(part))
        return self

    def cells(self) -> Iterator[tuple[int, float, str | None]]:
        """The row, value and any formula of each cell that is not blank."""
        for row, value in enumerate(self.values.tolist()):
            if self.known[row]:
                yield row, value, self.formulas[row].written(row, self.grid) if row in self.formulas else None


Part = Formula | Column | Cells | float


@dataclass(eq=False)
class Grid:
    """A table: a row of bands, a row of headings, any coefficients, then the rows. `labels` are its first columns."""

    sheet: str
    labels: dict[str, Sequence[Any]]
    forecast: Array
    title: str = ""
    top: int = 2
    columns: list[Column] = field(default_factory=list)
    first_row: int = 0

    def add(self, band: str, heading: str, values: Array, code: str = "", role: Role = "working") -> Column:
        self.columns.append(Column(self, band, heading, np.asarray(values, float), code, role))
        return self.columns[-1]

    def arrange(self, *first_bands: str) -> None:
        """Gives each column its place: these bands first, then the others as they came. Formulas need this."""
        bands = list(dict.fromkeys([*first_bands, *(column.band for column in self.columns)]))
        self.columns.sort(key=lambda column: bands.index(column.band))
        self.first_row = self.top + 2 + len(PARAMETER_ROWS) * any(column.parameters for column in self.columns)
        for place, column in enumerate(self.columns, len(self.labels)):
            column.letter = xl_col_to_name(place)

    @cached_property
    def dates(self) -> Column:
        """The first column of labels, for formulas to read."""
        return Column(self, "", "", np.zeros(len(self.forecast)), letter="$A")

    @property
    def end_row(self) -> int:
        return self.first_row + len(next(iter(self.labels.values())))
