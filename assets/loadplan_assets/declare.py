"""How a subject declares its steps.

A function's parameters say all that it depends on, so nothing that it reads can escape its fingerprint:

- a table's name gives that table (empty where it was skipped);
- a top-level name of `study.toml` gives that setting or section;
- `findings` gives a collector for notes and warnings;
- a parameter of the type `Annotated[T, MadeBy(function)]` gives what that function makes of its own parameters. So a
  fitted model, which is stored as several tables, reaches a step as one value.

The pipeline builds and reuses steps, and shows their tables as the assets of `catalogue`.
"""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

import pandas as pd

from loadplan_schemas.columns import Table, name_of


@dataclass(frozen=True)
class Verdict:
    """The result of a check, with the figure that decided it."""

    passed: bool
    detail: str


@dataclass(frozen=True)
class Check:
    """A test of a freshly computed table. Its function takes the step's tables, earlier ones and settings by name.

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
    """One calculation, and the tables that it gives."""

    name: str
    function: Callable[..., Any]
    tables: tuple[Table, ...]
    serves: str
    """The asset that holds its working tables. A table that is named like an asset is that asset."""
    per_scenario: bool = False
    checks: tuple[Check, ...] = ()
    reads: str = ""
    """The input whose files the function takes as `files`, with that input's settings as `options`."""

    @property
    def table_names(self) -> tuple[str, ...]:
        return tuple(name_of(schema) for schema in self.tables)


@dataclass(frozen=True)
class MadeBy:
    """Marks a parameter whose value a function makes from tables and settings."""

    function: Callable[..., Any]


def step(
    *tables: Table, serves: str, per_scenario: bool = False, checks: Iterable[Check] = ()
) -> Callable[[Callable[..., Any]], Step]:
    """Declare a function that returns these tables: one frame, or a tuple of them in this order.

    Without `per_scenario` it is built once, from history and the base settings.
    """

    def declare(function: Callable[..., Any]) -> Step:
        return Step(function.__name__, function, tables, serves, per_scenario, tuple(checks))

    return declare


def parameters(function: Callable[..., Any]) -> tuple[str, ...]:
    """The tables and settings that a function takes, itself or through the values that are made for it."""
    names = (part for name, maker in _makers(function).items() for part in (parameters(maker) if maker else [name]))
    return tuple(dict.fromkeys(names))


def call(function: Callable[..., Any], values: Mapping[str, Any], made: dict[Any, Any] | None = None) -> Any:
    """Call a function on the values that it names. `made` holds what each maker has given, so that it runs once."""
    made = {} if made is None else made
    arguments = {}
    for name, maker in _makers(function).items():
        if maker and maker not in made:
            made[maker] = call(maker, values, made)
        value = made[maker] if maker else values[name]
        arguments[name] = value.copy(deep=False) if isinstance(value, pd.DataFrame) else value
    return function(**arguments)


@cache
def _makers(function: Callable[..., Any]) -> dict[str, Callable[..., Any] | None]:
    marks = {
        name: getattr(parameter.annotation, "__metadata__", ())
        for name, parameter in inspect.signature(function).parameters.items()
    }
    return {name: next((m.function for m in found if isinstance(m, MadeBy)), None) for name, found in marks.items()}
