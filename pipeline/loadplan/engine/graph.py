"""The one graph: every subject's steps, in an order that builds each after those it reads."""

import importlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import loadplan_assets
from loadplan_assets.companies.chain import by_company
from loadplan_assets.declare import Step, parameters
from loadplan_schemas.columns import Table, name_of
from loadplan_schemas.settings.study import Settings

SUBJECTS = (
    "inputs",
    "weather",
    "history",
    "drivers",
    "sae_indices",
    "class_models",
    "calendarized_energy",
    "peak",
    "hourly_shape",
    "layers",
    "forecast",
    "companies",
    "review",
)
SUPPLIED = ("findings", "files", "options", "as_base")


@dataclass(frozen=True)
class Graph:
    """`subject`, `upstream` and `settings` are by step name; `producer` and `schemas` by table name."""

    steps: tuple[Step, ...]
    subject: dict[str, str]
    upstream: dict[str, tuple[str, ...]]
    settings: dict[str, tuple[str, ...]]
    producer: dict[str, Step]
    schemas: dict[str, Table]

    def shared_steps(self) -> list[Step]:
        return [step for step in self.steps if not step.per_scenario]

    def scenario_steps(self) -> list[Step]:
        return [step for step in self.steps if step.per_scenario]

    def needed_for(self, wanted: Iterable[Step]) -> list[Step]:
        """These steps and all that they read, in order."""
        names = {step.name for step in wanted}
        for step in reversed(self.steps):
            if step.name in names:
                names.update(self.producer[table].name for table in self.upstream[step.name])
        return [step for step in self.steps if step.name in names]


@cache
def graph() -> Graph:
    subject: dict[str, str] = {}
    declared: list[Step] = []
    for name in SUBJECTS:
        for value in _declared_in(name):
            for step in value if isinstance(value, list) else [value]:
                if isinstance(step, Step):
                    subject[step.name] = name
                    declared.append(step)
    declared = by_company(declared)
    subject = {step.name: subject.get(step.name, "companies") for step in declared}
    producer = {name: step for step in declared for name in step.table_names}
    schemas = {name_of(schema): schema for step in declared for schema in step.tables}
    if len(subject) != len(declared) or len(schemas) != sum(len(step.tables) for step in declared):
        raise TypeError("two steps, or two tables, have the same name")
    needs = {step.name: _needs(step) for step in declared}
    settings = {name: tuple(need for need in wanted if need in Settings.model_fields) for name, wanted in needs.items()}
    upstream = {name: tuple(need for need in wanted if need not in settings[name]) for name, wanted in needs.items()}
    return Graph(_in_order(declared, upstream, producer), subject, upstream, settings, producer, schemas)


def _declared_in(subject: str) -> Iterator[object]:
    """All that is named in the subject's `steps.py` and `*_steps.py` modules."""
    root = Path(loadplan_assets.__file__).parent
    for path in sorted((root / subject).rglob("*steps.py"), key=lambda path: (path.name != "steps.py", path.parts)):
        module = ".".join(path.relative_to(root.parent).with_suffix("").parts)
        yield from vars(importlib.import_module(module)).values()


def _needs(step: Step) -> list[str]:
    functions = [step.function, *(check.function for check in step.checks)]
    names = dict.fromkeys(name for function in functions for name in parameters(function))
    return [name for name in names if name not in (*SUPPLIED, *step.table_names)]


def _in_order(steps: list[Step], upstream: dict[str, tuple[str, ...]], producer: dict[str, Step]) -> tuple[Step, ...]:
    ordered: dict[str, Step] = {}

    def place(step: Step, waiting: tuple[str, ...]) -> None:
        if step.name in waiting:
            raise TypeError(f"the steps {' > '.join((*waiting, step.name))} form a cycle")
        if step.name in ordered:
            return
        for table in upstream[step.name]:
            if table not in producer:
                raise TypeError(f"{step.name} takes {table}, which is neither a table nor a setting")
            if producer[table].per_scenario and not step.per_scenario:
                raise TypeError(f"{step.name} is built once, so it cannot read the scenario table {table}")
            place(producer[table], (*waiting, step.name))
        ordered[step.name] = step

    for step in steps:
        place(step, ())
    return tuple(ordered.values())
