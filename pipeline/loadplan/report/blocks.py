"""What a section is made of. Blocks hold plain text; the templates escape it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

Width = Literal["third", "half", "wide", "full"]


def width_for(count: int) -> Width:
    """The width at which this many small charts fill their rows."""
    return "half" if count in (1, 2, 4) else "third"


@dataclass(frozen=True)
class Text:
    """A `missing` line says which input would add a part that the study lacks."""

    text: str
    style: Literal["prose", "heading", "missing", "alert"] = "prose"


@dataclass(frozen=True)
class Code:
    title: str
    text: str


@dataclass(frozen=True)
class Chart:
    """`figure` is Plotly's JSON: its data and layout."""

    title: str
    figure: dict[str, Any]
    note: str = ""
    width: Width = "half"


@dataclass(frozen=True)
class Table:
    """The first `labels` columns are words, the rest figures. `styles` gives each row a CSS class."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int = 1
    note: str = ""
    styles: Sequence[str] = ()
    width: Width = "full"

    @classmethod
    def of(cls, title: str, columns: Mapping[str, Iterable[str]], **options: Any) -> "Table":
        """From its columns, by heading. A column with nothing in it is left out."""
        cells = {heading: list(column) for heading, column in columns.items()}
        kept = {heading: column for heading, column in cells.items() if any(column)}
        labels = len([heading for heading in list(cells)[: options.pop("labels", 1)] if heading in kept])
        return cls(title, list(kept), list(zip(*kept.values(), strict=True)), labels, **options)


@dataclass(frozen=True)
class Fold:
    """Detail that opens on a click, and for printing."""

    title: str
    blocks: Sequence["Block"]


class Tile(NamedTuple):
    label: str
    value: str
    unit: str
    note: str


@dataclass(frozen=True)
class Headlines:
    tiles: Sequence[Tile]


class Point(NamedTuple):
    """A sentence, and the section that has more on it."""

    text: str
    section: str = ""


@dataclass(frozen=True)
class Points:
    title: str
    points: Sequence[Point]
    style: Literal["brief", "attention", "clear"]
    width: Width


Block = Text | Code | Chart | Table | Fold | Headlines | Points
