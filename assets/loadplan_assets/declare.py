"""How a subject declares its software-defined assets.

A function's parameters say all that it depends on, so nothing that it reads can escape its fingerprint:

- a table's name gives that table (empty where it was skipped);
- a top-level name of `study.toml` gives that setting or section;
- `findings` gives a collector for notes and warnings.

The pipeline turns each declaration into a Dagster asset, with its checks and its partitions.
"""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from loadplan_schemas.columns import Table, name_of


@dataclass(frozen=True)
class Verdict:
    """The result of a check, with the figure that decided it."""

    passed: bool
    detail: str


@dataclass(frozen=True)
class Check:
    """A test of a freshly computed table. Its function takes the asset's tables, earlier ones and settings by name.

    If a blocking check fails, the table is not written. Any other check is a warning.
    """

    table: Table
    function: Callable[..., Verdict]
    blocking: bool = True

    @property
    def name(self) -> str:
        return self.function.__name__


@dataclass(frozen=True)
class Step:
    """One calculation, and the tables that it gives: each of them an asset."""

    name: str
    function: Callable[..., Any]
    tables: tuple[Table, ...]
    per_scenario: bool = False
    checks: tuple[Check, ...] = ()
    reads: str = ""
    """The input whose files the function takes as `files`, with that input's settings as `options`."""

    @property
    def table_names(self) -> tuple[str, ...]:
        return tuple(name_of(schema) for schema in self.tables)


def parameters(function: Callable[..., Any]) -> tuple[str, ...]:
    return tuple(inspect.signature(function).parameters)


def asset(
    *tables: Table, per_scenario: bool = False, checks: Iterable[Check] = ()
) -> Callable[[Callable[..., Any]], Step]:
    """Declare a function that returns these tables: one frame, or a tuple of them in this order.

    Without `per_scenario` it is built once, from history and the base settings.
    """

    def declare(function: Callable[..., Any]) -> Step:
        return Step(function.__name__, function, tables, per_scenario, tuple(checks))

    return declare
