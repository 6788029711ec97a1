"""The first sheet: what the forecast is, its headline figures, how to use the workbook, and the contents."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from loadplan.exports.book import HEADING, INPUT_BLUE, NAVY, Book, Listing
from loadplan.exports.workbook.grid import Grid, sheet_prefix
from loadplan.exports.workbook.pages import Page, write_grid
from loadplan.report.charts import GREY, RED
from loadplan.report.outlook import Outlook
from loadplan.report.wording import listed

NAME = "Cover and contents"
LAST_COLUMN = 9
LETTERS_A_LINE = 155
HOW_TO_USE = (
    "Each class has a sheet where formulas take its drivers, weather and coefficients to its forecast, month by month. "
    "Change a blue number there, and sales, customers and energy follow on this sheet and the two after it.",
    "A change is a what-if: the other coefficients are not estimated again, each class has its own copy of the "
    "drivers, and peaks, layers and the sheets of stored values stay as published. To change the forecast itself, edit "
    "study.toml and run it again.",
)


@dataclass
class Cover:
    """`parts` are the other sheets, under the headings of the contents. `remarks` qualify the formulas."""

    outlook: Outlook
    summary: Grid
    parts: Mapping[str, Sequence[Page | Listing]]
    remarks: Sequence[str]

    def write(self, book: Book) -> None:
        source, timeline, sheet = self.outlook.source, self.outlook.timeline, book.sheet(NAME)
        sheet.hide_gridlines(2)
        sheet.set_portrait()
        sheet.set_column(0, 0, 32)
        sheet.set_column(1, LAST_COLUMN, 13)
        fuel, study = "Gas" if source.gas else "Electric", source.study
        others = [name for name in source.fresh if name != source.lead]
        stored = f" The sheets of stored values also have {listed(others)}." if others else ""
        sheet.write_string(0, 0, study["name"], book.look(bold=True, font_size=22, font_color=NAVY))
        sheet.write_string(1, 0, f"{fuel} load forecast, {timeline.span}", book.look(font_size=14))
        made = f"Run {study['published_utc']:%Y-%m-%d %H:%M} UTC with loadplan {study['loadplan_version']}."
        row = _paragraph(book, sheet, 2, f"Scenario {source.lead}.{stored} {made}", font_color=GREY)
        current = source.scenarios.loc[source.scenarios["status"] == "fresh", "scenario"].tolist()
        if stale := [name for name in source.fresh if name not in current]:
            text = f"Out of date, since they were built from earlier inputs or settings: {listed(stale)}."
            row = _paragraph(book, sheet, row, text, bold=True, font_color=RED)
        headlines = self._headlines(row + 1)
        write_grid(book, sheet, headlines)
        row = headlines.end_row + 1
        sheet.write_string(row, 0, "How to use it", book.look(bold=True, font_size=12))
        row += 1
        for text in (*HOW_TO_USE, *self.remarks):
            row = _paragraph(book, sheet, row, text)
        self._contents(book, sheet, row + 1)

    def _headlines(self, top: int) -> Grid:
        """The last year of history, and the first, tenth and last of the forecast."""
        timeline = self.outlook.timeline
        whole, past = timeline.whole_years, timeline.years[timeline.actual_months == 12].tolist()
        years = list(dict.fromkeys([*past[-1:], *whole[:1], *whole[9:10], int(timeline.years[-1])]))
        rows = [timeline.place(year) for year in years]
        labels: dict[str, Sequence[Any]] = {"Year": years, "Basis": [timeline.basis()[row] for row in rows]}
        grid = Grid(NAME, labels, self.summary.forecast[rows], "The forecast in brief", top)
        for column in self.summary.columns:
            if not column.heading.startswith(("Growth", "Weather", "As published")):
                shown = grid.add("", column.heading, column.values[rows], column.code)
                for place, row in enumerate(rows):
                    shown.given_by(column.at(row), np.arange(len(rows)) == place)
        grid.arrange()
        return grid

    def _contents(self, book: Book, sheet: Any, row: int) -> None:
        sheet.write_string(row, 0, "Contents", book.look(bold=True, font_size=12))
        link = book.look(font_color=INPUT_BLUE, underline=1, valign="top")
        for title, sheets in self.parts.items():
            row += 1
            sheet.merge_range(row, 0, row, LAST_COLUMN, title, book.look(**HEADING))
            for one in sheets:
                row += 1
                sheet.write_url(row, 0, f"internal:{sheet_prefix(one.name)}A1", link, one.name)
                _paragraph(book, sheet, row, one.about, first=1)


def _paragraph(book: Book, sheet: Any, row: int, text: str, first: int = 0, **style: Any) -> int:
    """Returns the next row. Merged cells do not grow to fit their text, so the height is set."""
    look = book.look(text_wrap=True, valign="top", **style)
    sheet.merge_range(row, first, row, LAST_COLUMN, "", look)
    sheet.write_string(row, first, text, look)
    sheet.set_row(row, 15 * (len(text) // (LETTERS_A_LINE - 32 * first) + 1))
    return row + 1
