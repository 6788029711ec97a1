"""A table with named columns, whose cells are still text."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePosixPath
from typing import Any

import numpy as np
import pandas as pd

from loadplan_assets.inputs.reading import Reading, quoted, row_finding
from loadplan_schemas.findings import StudyError, refusal

SAMPLE_CELLS = 6000


@dataclass(frozen=True)
class Conventions:
    """What a file's publisher, or the lines above its header, say of it. The study's settings override them.

    `columns` gives the headers that a column may have, and `bad_flags` the quality flags that void a value.
    """

    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    unit: str = ""
    wind_unit: str = ""
    clock: str = ""
    hour: str = ""
    bad_flags: tuple[str, ...] = ()


@dataclass(frozen=True)
class Sheet:
    """`cells` is indexed by row number. `title` is the text above the header. A `published` sheet has no surprises."""

    file: str
    place: str
    cells: pd.DataFrame
    title: str = ""
    delimiter: str = ""
    published: bool = False
    tab: str = ""
    says: Conventions = field(default_factory=Conventions)

    @property
    def headers(self) -> list[str]:
        return list(self.cells.columns)

    @property
    def stem(self) -> str:
        return PurePosixPath(self.file).name.split(".")[0]

    @cached_property
    def sample(self) -> pd.Series:
        """Cells from all over the table, which show how it writes numbers and dates."""
        step = 1 + self.cells.size // SAMPLE_CELLS
        return pd.Series(self.cells.iloc[::step].to_numpy().ravel(), dtype="str")

    def with_cells(self, cells: pd.DataFrame, **changes: Any) -> "Sheet":
        return replace(self, cells=cells, **changes)

    def with_column(self, header: str, cells: Any) -> "Sheet":
        return self.with_cells(self.cells.assign(**{header: getattr(cells, "array", cells)}))

    def saying(self, **conventions: Any) -> "Sheet":
        return replace(self, says=replace(self.says, **conventions))

    def taken(self, reading: Reading, header: str, **meaning: str) -> None:
        """Record the `column`, `unit` or `clock` that a header was read as, for `check --show`."""
        reading.taken.setdefault((self.place, header), {}).update(meaning)

    def cells_named(self, names: Any) -> pd.DataFrame:
        """The cells under other headers. Of two that come out alike, the first is kept."""
        cells = self.cells.rename(columns=names)
        return cells.loc[:, ~cells.columns.duplicated()]

    def origin(self, reading: Reading) -> pd.DataFrame:
        """A frame to parse columns into, which remembers where each row came from."""
        return pd.DataFrame({"source": reading.source(self.file, self.place), "row": self.cells.index.to_numpy()})

    def refusal(self, code: str, message: str) -> StudyError:
        return refusal(code, f"{self.place}: {message}", self.file)

    def reject(self, reading: Reading, code: str, header: str, wrong: np.ndarray, problem: str) -> None:
        """Record an error on these cells of a column, and carry on."""
        if wrong.any():
            cells = self.cells[header][np.asarray(wrong)].sort_index(kind="stable")
            value = quoted(cells.iloc[0]) if cells.iloc[0] else "a blank cell"
            message = f"{value} in column {quoted(header)} {problem}"
            reading.findings.append(row_finding("error", code, self.file, self.place, cells.index, message))
