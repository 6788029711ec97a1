"""Matches a table's headers to the columns that an input needs."""

import difflib
import re
from collections.abc import Collection

from loadplan_assets.inputs.cells.names import ENERGY, MONEY, POWER, QUANTITIES, heading, slug, squashed
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.layout.vocabulary import QUALIFIER, names_for, spelling
from loadplan_assets.inputs.reading import Reading, quoted
from loadplan_schemas.columns import facts_of
from loadplan_schemas.findings import Findings, did_you_mean, some
from loadplan_schemas.units import graph_name, published_name


class Columns:
    """Hands out each header once, and remembers which columns were looked for in vain.

    A column that may be `elsewhere`, in another of the input's files, can be absent although the settings name it.
    """

    def __init__(self, sheet: Sheet, reading: Reading, elsewhere: Collection[str] = ()) -> None:
        self.sheet, self.reading, self.elsewhere = sheet, reading, elsewhere
        self.rest = sheet.headers
        self.absent: list[str] = []

    def find(self, column: str, *also: str) -> str | None:
        header = self.peek(column, *also)
        if header is None:
            self.absent.append(column)
        return self.take(header, column)

    def take(self, header: str | None, column: str) -> str | None:
        if header is not None:
            self.rest = [each for each in self.rest if each != header]
            self.sheet.taken(self.reading, header, column=column)
        return header

    def matching(self, pattern: str, *names: str) -> str | None:
        """The header that the settings give for one of these names, or else the first that fits the pattern."""
        chosen = (self._chosen(name) or self._by_convention(name) for name in names)
        fitting = (header for header in self.rest if re.fullmatch(pattern, slug(header)))
        return self.take(next(filter(None, chosen), None) or next(fitting, None), names[0])

    def peek(self, column: str, *also: str) -> str | None:
        """The header that the settings name, or the column's own name, or the best of its other names."""
        if chosen := self._chosen(column) or self._by_convention(column):
            return chosen
        promised = {squashed(header) for header in self.reading.options.columns.values()}
        free = [header for header in self.rest if squashed(header) not in promised and _fits(header, column)]
        matches = [header for header in free if squashed(header) == squashed(column)]
        for name in (*names_for(self.reading.schema, column), *map(spelling, also)):
            matches = matches or [header for header in free if name and spelling(header) == name]
        matches = matches or self._loosely(column, free)
        if heading(column).unit in ENERGY:  # billed kW beside billed kWh
            matches = [header for header in matches if heading(header).unit not in POWER] or matches
        if len(matches) > 1 and not self.sheet.cells[matches[0]].equals(self.sheet.cells[matches[1]]):
            name = published_name(column, self.reading.fuel)
            problem = (
                f"both {quoted(matches[0])} and {quoted(matches[1])} could be {column}. Remove one, or name the "
                f"right one: set {self.reading.setting('columns')} = {{ {name} = {quoted(matches[0])} }}."
            )
            raise self.sheet.refusal("two_columns", problem)
        return matches[0] if matches else None

    def require(self, found: dict[str, object]) -> None:
        """Refuse the table, naming each of these columns that was not found."""
        findings = Findings()
        for column in (column for column, header in found.items() if header is None):
            name = published_name(column, self.reading.fuel)
            near = self._near(column)
            hint = f"Is it {quoted(near)}? " if near else ""
            message = (
                f'{self.sheet.place}: there is no column "{name}"; the headers are '
                f"{some([quoted(header) for header in self.sheet.headers], 12)}. {hint}Add or rename the column, or "
                f'set {self.reading.setting("columns")} = {{ {name} = "{near or "its header"}" }}.'
            )
            findings.error("missing_column", message, self.sheet.file)
        findings.raise_errors()

    def report_rest(self) -> None:
        """A column that nothing reads may be a misspelt one."""
        sheet, findings = self.sheet, self.reading.findings
        if sheet.published or not self.rest:
            return
        for column in self.absent:
            if column in self.reading.schema.columns and (near := self._near(column)):
                message = f'{sheet.place}: column {quoted(near)} is not read. If it is "{column}", rename it.'
                findings.warn("column_misspelt", message, sheet.file)
        message = f"{sheet.place}: these columns are not read: {some([quoted(header) for header in self.rest], 8)}."
        findings.info("columns_not_read", message, sheet.file)

    def _loosely(self, column: str, free: list[str]) -> list[str]:
        """Headers such as `Customers (average)`, `Total sales`, or a unit alone."""
        names, wanted = names_for(self.reading.schema, column), heading(column).unit
        if wanted and (alone := [header for header in free if heading(header).unit and not heading(header).name]):
            return [header for header in alone if (heading(header).unit in POWER) == (wanted in POWER)] or alone
        matches = [] if wanted else [header for header in free if spelling(header.partition("(")[0]) == names[0]]
        if (
            column not in self.reading.schema.columns
            or facts_of(self.reading.schema.columns[column])["kind"] != "number"
        ):
            return matches
        return matches or [header for header in free if spelling(QUALIFIER.sub("", heading(header).name)) in names]

    def _chosen(self, column: str) -> str | None:
        for key, wanted in self.reading.options.columns.items():
            if spelling(graph_name(key)) != spelling(column) and squashed(key) != squashed(column):
                continue
            self.reading.used.add(f"columns.{key}")
            matches = [header for header in self.rest if squashed(header) == squashed(wanted)]
            if not matches and not self._is_plain(column):
                problem = f'{self.reading.setting("columns")} names "{wanted}", and there is no such column.'
                raise self.sheet.refusal("missing_column", f"{problem} {did_you_mean(wanted, self.sheet.headers)}")
            return matches[0] if matches else None
        return None

    def _by_convention(self, column: str) -> str | None:
        names = self.sheet.says.columns.get(column, ())
        return next((header for name in names for header in self.rest if squashed(header) == squashed(name)), None)

    def _is_plain(self, column: str) -> bool:
        """A scenario's file, or one of many, may use the usual name and so need no setting."""
        return (
            self.reading.replacement
            or column in self.elsewhere
            or any(squashed(header) == squashed(column) for header in self.rest)
        )

    def _near(self, column: str) -> str | None:
        spellings = {spelling(header): header for header in self.rest}
        near = difflib.get_close_matches(spelling(column), spellings, n=1, cutoff=0.75)
        if near:
            return spellings[near[0]]
        family = next((units for units in (ENERGY, POWER) if heading(column).unit in units), ())
        alike = [header for header in self.rest if heading(header).unit in family]
        return alike[0] if len(alike) == 1 else None


def _fits(header: str, column: str) -> bool:
    """`Sales ($)` is not sales, and `Sales (MWh)` is not revenue."""
    given, wanted = heading(header), heading(column)
    if wanted.unit in QUANTITIES:
        return given.unit in ("", *QUANTITIES)
    if wanted.unit in MONEY:
        return (given.unit in MONEY and given.per == wanted.per) or (not given.unit and given.name != "sales")
    return True
