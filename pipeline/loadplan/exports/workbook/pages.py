"""Writes grids and their charts to a sheet."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from loadplan.exports.book import FORECAST_FILL, HEADING, INPUT_BLUE, Book, number_code
from loadplan.exports.workbook.grid import PARAMETER_ROWS, PERCENT, Array, Column, Grid
from loadplan.report.charts import GREY, PALE

CHART_SIZE = {"width": 520, "height": 300}
CHART_ROWS = 15
WIDE = 10
BANDS = ("#dce6f1", "#c4d4e8")


class Line(NamedTuple):
    """A column, drawn against its grid's years in the rows that are true."""

    name: str
    column: Column
    rows: Array
    colour: str
    dash: str = "solid"


class Plot(NamedTuple):
    title: str
    unit: str
    lines: Sequence[Line]


@dataclass
class Page:
    """A sheet of grids, one under another, each with its plots beside it, or above if it is wide.

    `about` is its line in the contents.
    """

    name: str
    title: str
    about: str
    note: str
    parts: list[tuple[Grid, Sequence[Plot]]] = field(default_factory=list)

    def add(self, grid: Grid, plots: Sequence[Plot] = ()) -> None:
        """Places the grid below all that is there."""
        if self.parts:
            last, beside = self.parts[-1]
            grid.top = max(last.end_row, last.top + 2 + CHART_ROWS * len(beside)) + 2
        elif plots and len(grid.columns) > WIDE:
            grid.top += CHART_ROWS + 2
        grid.arrange()
        self.parts.append((grid, [plot for plot in plots if any(map(_span, plot.lines))]))

    def write(self, book: Book) -> None:
        sheet = book.sheet(self.name)
        sheet.hide_gridlines(2)
        sheet.write_string(0, 0, self.title, book.look(bold=True, font_size=14))
        sheet.write_string(1, 0, self.note, book.look(italic=True, font_color=GREY))
        widest = max((grid for grid, _ in self.parts), key=lambda grid: len(grid.columns))
        set_widths(sheet, widest)
        above = self.parts[0][0].top > CHART_ROWS
        for grid, plots in self.parts:
            write_grid(book, sheet, grid)
            left = len(widest.labels) + len(widest.columns) + 1
            for place, plot in enumerate(plots):
                if above:
                    sheet.insert_chart(3, 0, chart(book, plot), {"x_offset": place * (CHART_SIZE["width"] + 10)})
                else:
                    sheet.insert_chart(grid.first_row + CHART_ROWS * place, left, chart(book, plot))
        if len(self.parts) > 1 or above:
            sheet.set_h_pagebreaks([grid.top for grid, _ in self.parts[1:]])
        else:
            sheet.freeze_panes(widest.first_row, 1)
            sheet.repeat_rows(widest.top, widest.first_row - 1)
        if "Month" in widest.labels:
            # It opens a year before the forecast starts, and prints at a size that can be read.
            sheet.freeze_panes(widest.first_row, 1, widest.first_row + max(int(widest.forecast.argmax()) - 12, 0), 1)
            sheet.repeat_columns(0)
            sheet.set_print_scale(60)


def _width(column: Column) -> int:
    longest_word = max(map(len, column.heading.replace("-", "- ").split()), default=0)
    return 8 if column.code == PERCENT else int(np.clip(max(len(column.heading) / 3.2, longest_word + 2), 13, 40))


def set_widths(sheet: Any, grid: Grid) -> None:
    labels = [
        max(14 if grid.first_row > grid.top + 2 else 9, *(len(str(label)) + 1 for label in values))
        for values in grid.labels.values()
    ]
    for place, width in enumerate([*labels, *map(_width, grid.columns)]):
        sheet.set_column(place, place, width)


def write_grid(book: Book, sheet: Any, grid: Grid) -> None:
    _write_headings(book, sheet, grid)
    fills = [{"bg_color": FORECAST_FILL} if ahead else {} for ahead in grid.forecast.tolist()]
    for place, labels in enumerate(grid.labels.values()):
        for row, label in enumerate(labels):
            code = "mmm yyyy" if hasattr(label, "month") else "General"
            look = book.look(num_format=code, align="left", **(fills[row] if row < len(fills) else {"bold": True}))
            book.write(sheet, grid.first_row + row, place, label, look)
    for place, column in enumerate(grid.columns, len(grid.labels)):
        style = {"num_format": column.code or number_code(column.values)}
        style |= {"font_color": INPUT_BLUE} if column.role == "input" else {}
        past, ahead = book.look(**style), book.look(**style, bg_color=FORECAST_FILL)
        looks = [ahead if fill else past for fill in fills] + [book.look(**style, bold=True)] * len(column.values)
        for row in np.flatnonzero(grid.forecast).tolist():
            sheet.write_blank(grid.first_row + row, place, None, ahead)
        for row, value, text in column.cells():
            if text:
                sheet.write_formula(grid.first_row + row, place, text, looks[row], value)
            else:
                sheet.write_number(grid.first_row + row, place, value, looks[row])


def _write_headings(book: Book, sheet: Any, grid: Grid) -> None:
    place = len(grid.labels)
    sheet.write_string(grid.top, 0, grid.title, book.look(bold=True, font_size=12))
    for number, (band, columns) in enumerate(groupby(column.band for column in grid.columns)):
        for offset, _ in enumerate(columns):
            if band:
                book.write(
                    sheet, grid.top, place, "" if offset else band, book.look(bold=True, bg_color=BANDS[number % 2])
                )
            place += 1
    for place, heading in enumerate([*grid.labels, *(column.heading for column in grid.columns)]):
        side = "left" if place < len(grid.labels) else "right"
        sheet.write_string(grid.top + 1, place, heading, book.look(**HEADING, align=side))
    lines = max((len(column.heading) // (_width(column) - 1) + 1 for column in grid.columns), default=1)
    sheet.set_row(grid.top + 1, 15 * (lines + (lines > 1)))
    for row, label in zip(range(grid.top + 2, grid.first_row), PARAMETER_ROWS, strict=False):
        sheet.write_string(row, 0, label, book.look(bold=True))
    changeable = {"font_color": INPUT_BLUE, "bold": True, "bg_color": "#fff8dc", "border": 1, "border_color": PALE}
    for place, column in enumerate(grid.columns, len(grid.labels)):
        for row, value in enumerate(column.parameters):
            style = {"font_color": GREY} if row else changeable
            book.write(
                sheet, grid.top + 2 + row, place, value, book.look(**style, num_format=_digits(value, (6, 4, 3)[row]))
            )


def _digits(value: float, count: int) -> str:
    """A format that shows so many significant digits."""
    decimals = count - 1 - int(np.floor(np.log10(abs(value)))) if value and np.isfinite(value) else 0
    return "0.000E+00" if decimals > 9 else f"#,##0.{'0' * decimals}" if decimals > 0 else "#,##0"


def _span(line: Line) -> tuple[int, ...]:
    """The first and last rows that are drawn."""
    rows = np.flatnonzero(line.rows & np.isfinite(line.column.values[: len(line.rows)]))
    return (int(rows[0]), int(rows[-1])) if len(rows) else ()


def chart(book: Book, plot: Plot) -> Any:
    made, years = book.file.add_chart({"type": "scatter", "subtype": "straight"}), []
    for line in plot.lines:
        if span := _span(line):
            grid = line.column.grid
            (first, last), place = (
                (grid.first_row + row for row in span),
                len(grid.labels) + grid.columns.index(line.column),
            )
            years += [grid.labels["Year"][row] for row in span]
            point = {"type": "circle", "size": 6, "fill": {"color": line.colour}, "border": {"none": True}}
            made.add_series(
                {
                    "name": _literal(line.name),
                    "categories": [grid.sheet, first, 0, last, 0],
                    "values": [grid.sheet, first, place, last, place],
                    "line": {"color": line.colour, "width": 1.75, "dash_type": line.dash},
                    "marker": point if first == last else {"type": "none"},
                }
            )
    step = next(step for step in (1, 2, 5, 10, 20) if max(years) - min(years) <= 9 * step or step == 20)
    ends = {"min": min(years) // step * step, "max": (max(years) // step + bool(max(years) % step or step == 1)) * step}
    plain = {"bold": False, "size": 9}
    made.set_title({"name": _literal(plot.title), "name_font": {"size": 11}})
    made.set_x_axis({**ends, "major_unit": step, "num_format": "0", "num_font": plain})
    rules = {"visible": True, "line": {"color": "#e9edf1"}}
    made.set_y_axis(
        {"name": plot.unit, "name_font": plain, "num_font": plain, "num_format": "#,##0", "major_gridlines": rules}
    )
    made.set_legend({"position": "bottom", "font": plain})
    made.set_size(CHART_SIZE)
    return made


def _literal(name: str) -> str:
    """XlsxWriter takes a chart's label that looks like `Sheet!A1` for a reference."""
    return name.replace("!", "ǃ").lstrip("=")
