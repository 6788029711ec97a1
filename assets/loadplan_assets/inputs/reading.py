"""One input being read: its schema, its settings, and the findings that point back to its rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from loadplan_schemas.columns import Table, facts_of
from loadplan_schemas.findings import Finding, Findings, Severity, some
from loadplan_schemas.settings.inputs import InputSettings, Replacement
from loadplan_schemas.units import Fuel, TemperatureUnit

ORIGIN = ["source", "row"]
"""The columns that say where a value came from: its place in `Reading.sources`, and its row there."""

MOST_ROWS_KEPT = 1000


@dataclass
class Reading:
    """`used` holds the settings that took effect. `taken` holds, by place and header, what each column was read as.

    `companies` are those of sales, where there are several and this input's rows belong to them.
    """

    schema: Table
    options: InputSettings
    findings: Findings
    timezone: str = "UTC"
    fuel: Fuel = "electric"
    temperature_unit: TemperatureUnit = "F"
    input_weather: pd.DataFrame | None = None
    companies: tuple[str, ...] = ()
    used: set[str] = field(default_factory=set)
    names: set[str] = field(default_factory=set)
    sources: list[tuple[str, str]] = field(default_factory=list)
    repaired: list[pd.DataFrame] = field(default_factory=list)
    taken: dict[tuple[str, str], dict[str, str]] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return facts_of(self.schema)["input"]

    @property
    def failed(self) -> bool:
        return any(finding.severity == "error" for finding in self.findings)

    @property
    def replacement(self) -> bool:
        """Whether the files or settings are a scenario's own."""
        return isinstance(self.options, Replacement)

    def aside(self) -> "Reading":
        """The same reading with findings of its own, for a column whose faults must not stop the forecast."""
        return replace(self, findings=Findings(), repaired=[])

    def setting(self, key: str) -> str:
        return f"inputs.{self.name}.{key}"

    def use(self, key: str) -> Any:
        """A setting that is about to take effect."""
        self.used.add(key)
        return getattr(self.options, key)

    def fate(self, repair: str) -> str:
        """What becomes of a suspect value."""
        return f"{repair} To keep it, set {self.setting('clean')} = false." if self.options.clean else "It is kept."

    def source(self, file: str, place: str) -> int:
        if (file, place) not in self.sources:
            self.sources.append((file, place))
        return self.sources.index((file, place))

    def report(self, severity: Severity, code: str, rows: pd.DataFrame, describe: Callable[[Any], str]) -> None:
        """One finding for each file among these rows. It describes the first of them, and lists the others."""
        if rows.empty:
            return
        for source, found in rows.groupby("source"):
            first = found.iloc[found["row"].argmin()]
            file, place = self.sources[source]
            self.findings.append(row_finding(severity, code, file, place, found["row"], describe(first)))

    def explain(self, severity: Severity, code: str, rows: pd.DataFrame, template: str) -> None:
        """As `report`, with the first row's values filled into a template."""
        self.report(severity, code, rows, lambda row: template.format(**row))

    def summarise(self, severity: Severity, code: str, rows: pd.DataFrame, message: str) -> None:
        """One finding on all the files together, holding the rows of the first."""
        sources = rows["source"].unique()
        file, place = self.sources[sources.min()]
        place += f" and {len(sources) - 1} more" if len(sources) > 1 else ""
        numbers = _numbers(rows["row"][rows["source"] == sources.min()])
        self.findings.append(Finding(code, severity, f"{place}: {message}", file, tuple(numbers[:MOST_ROWS_KEPT])))


def follows_sales(schema: Table) -> bool:
    """Whether an input's rows belong to the companies of sales, and do not say which companies there are."""
    return "company" in schema.columns and facts_of(schema)["input"] not in ("sales", "hourly_load", "hourly_weather")


def companies_of(sales: pd.DataFrame) -> tuple[str, ...]:
    return tuple(sorted(set(sales["company"].unique()) - {""}))


def row_finding(severity: Severity, code: str, file: str, place: str, rows: Sequence[int], message: str) -> Finding:
    first, *others = numbers = _numbers(rows)
    also = f" Likewise row{'s' * (len(others) > 1)} {some(others)}." if others else ""
    return Finding(code, severity, f"{place}, row {first}: {message}{also}", file, tuple(numbers[:MOST_ROWS_KEPT]))


def quoted(text: str) -> str:
    """A cell as a message shows it: on one line, and cut short."""
    line = "".join(letter if letter.isprintable() else " " for letter in text[:61]).strip()
    return f'"{line[:60]}…"' if len(text) > 60 else f'"{line}"'


def _numbers(rows: Sequence[int]) -> list[int]:
    return sorted({int(row) for row in rows})
