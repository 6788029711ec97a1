"""Columns of names as spreadsheets lay them out: written once for many rows, with totals, or across the page."""

from collections.abc import Sequence

import numpy as np

from loadplan_assets.inputs.cells.names import SCALES, heading, slug, spelled_out, squashed
from loadplan_assets.inputs.cells.numbers import looks_numeric
from loadplan_assets.inputs.layout.across import stacked
from loadplan_assets.inputs.layout.columns import Columns
from loadplan_assets.inputs.layout.descriptions import is_figure
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.layout.summaries import skipping_totals
from loadplan_assets.inputs.layout.vocabulary import BARE_TOTAL, TIME_HEADER
from loadplan_assets.inputs.reading import Reading, quoted
from loadplan_schemas.columns import facts_of


def filled_down(sheet: Sheet, reading: Reading, labels: Sequence[str]) -> Sheet:
    """A pivot table's outline form. Half the column must be blank: a few blanks are slips, and are refused."""
    for header in filter(None, map(Columns(sheet, reading).peek, labels)):
        cells = sheet.cells[header]
        blank = cells == ""
        if blank.mean() >= 0.5 and cells[~blank].nunique() > 1 and not blank.iloc[0]:
            sheet = sheet.with_cells(sheet.cells.assign(**{header: cells.mask(blank).ffill().array}))
            message = f"{sheet.place}: each blank cell in column {quoted(header)} takes the label above it."
            reading.findings.info("filled_down", message, sheet.file)
    return sheet


def without_total_rows(sheet: Sheet, reading: Reading) -> Sheet:
    """Less the rows with "Total" for a name, or "Addison Total" under "Addison"."""
    texts = [name for name, column in reading.schema.columns.items() if facts_of(column)["kind"] == "text"]
    total = np.zeros(len(sheet.cells), bool)
    for header in filter(None, map(Columns(sheet, reading).peek, texts)):
        names = {name: slug(name) for name in sheet.cells[header].unique() if name}
        subtotals = {f"{name}_total" for name in names.values()}
        totals = [name for name, plain in names.items() if BARE_TOTAL.fullmatch(plain) or plain in subtotals]
        if len(totals) < len(names):
            total |= sheet.cells[header].isin(totals).to_numpy()
    return skipping_totals(sheet, total, reading)


def classes_down(sheet: Sheet, reading: Reading) -> Sheet:
    """A table with a column a class, all in one unit, as one with a column `class`."""
    schema, columns = reading.schema, Columns(sheet, reading)
    numeric = [name for name, column in schema.columns.items() if facts_of(column)["kind"] == "number"]
    if "class" not in schema.columns or not numeric or columns.peek("class") or columns.peek(numeric[0], "value"):
        return sheet
    taken = {columns.peek(name) for name in (*schema.columns, "year", "month", "day")}
    free = [header for header in sheet.headers if header not in taken and not TIME_HEADER.fullmatch(squashed(header))]
    across = {header: heading(header) for header in free if looks_numeric(sheet.cells[header])}
    units = {(each.unit, each.per, each.scale) for each in across.values()}
    if len(across) < 2 or len(units) > 1:
        return sheet
    unit, _, scale = units.pop()
    value = " ".join(["value", *(word for word, size in SCALES.items() if size == scale), unit]).strip()
    names = {header: each.name for header, each in across.items() if not BARE_TOTAL.fullmatch(each.name)}
    cells = stacked(sheet.cells, [header for header in sheet.headers if header not in across], names, "class", value)
    return sheet.with_cells(cells[cells[value] != ""])


def told_apart(sheets: list[Sheet]) -> list[Sheet]:
    """Names that differ only in a sign, as `GS < 50 kW` and `GS > 50 kW` do, have it spelled out. No other changes."""
    texts = {text for sheet in sheets for text in (sheet.tab, *sheet.headers)}
    for sheet in sheets:
        columns = (cells for _, cells in sheet.cells.items() if not is_figure(cells.iloc[0]))
        texts.update(text for cells in columns for text in cells.unique()[:5000].tolist())
    signed = {text: spelled_out(text) for text in texts if spelled_out(text) != text.strip()}
    meanings: dict[str, set[str]] = {}
    for text in texts if signed else ():
        meanings.setdefault(slug(text), set()).add(slug(signed.get(text, text)))
    new = {text: words for text, words in signed.items() if len(meanings[slug(text)]) > 1}
    return (
        [
            sheet.with_cells(sheet.cells.replace(new).rename(columns=new), tab=new.get(sheet.tab, sheet.tab))
            for sheet in sheets
        ]
        if new
        else sheets
    )
