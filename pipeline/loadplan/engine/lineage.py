"""The steps gathered into the catalogue's assets, with the fewest edges that say what follows from what."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property

from loadplan.engine.graph import graph
from loadplan.engine.recipes import SHARED, Key, key_for
from loadplan_assets.catalogue import FILES, GROUPS
from loadplan_assets.declare import Step

STUDY, HISTORY, REPORT = "study", "gross_sales", "report"
REPORT_FOLLOWS = {"yearly_bands", "yearly_forecast", "forecast_review"}  # it draws on all, which would be a thicket
GROUP_OF = {name: group for group, names in GROUPS.items() for name in names}


@dataclass(frozen=True)
class Asset:
    """`tables` are its own and then its working tables. An input is `observed`: it is files, which no run makes."""

    name: str
    tables: tuple[str, ...]
    parents: tuple[str, ...]
    per_scenario: bool

    @property
    def group(self) -> str:
        return GROUP_OF[self.name]

    @property
    def observed(self) -> bool:
        return self.group == "inputs"

    @cached_property
    def steps(self) -> list[Step]:
        """The report draws on every step."""
        return [step for step in graph().steps if self.name == REPORT or {*step.table_names} & {*self.tables}]

    def partition(self, scenario: str) -> str:
        return scenario if self.per_scenario else SHARED

    def keys(self, scenario: str) -> set[Key]:
        return {key_for(step, scenario) for step in self.steps}


def asset_of(table: str) -> str:
    """The asset that a table is, or serves."""
    return _homes()[table]


@cache
def _homes() -> dict[str, str]:
    """A working table that an earlier asset of its group reads is listed there, so that no edge runs back."""
    homes: dict[str, str] = {}
    readers: dict[str, list[str]] = {}
    for step in reversed(graph().steps):
        served = _served_by(step)
        for table in step.table_names:
            near = [name for name in readers.get(table, ()) if GROUP_OF[name] == GROUP_OF[served] != "inputs"]
            homes[table] = table if table in GROUP_OF else min([served, *near], key=list(GROUP_OF).index)
        for table in graph().upstream[step.name]:
            readers.setdefault(table, []).extend(homes[made] for made in step.table_names)
    return homes


def _served_by(step: Step) -> str:
    if step.serves == "inputs":
        return next((name for name, inputs in FILES.items() if step.reads in inputs), "input_sales")
    if own := [name for name in step.table_names if name in GROUP_OF and step.serves not in step.table_names]:
        return own[0]
    if (name := step.serves) not in GROUP_OF:
        raise TypeError(f"{step.name} serves {name}, which the catalogue does not list")
    return name


@cache
def lineage() -> dict[str, Asset]:
    """Every asset, each after those that it reads."""
    assets: dict[str, Asset] = {}
    ancestors: dict[str, set[str]] = {}
    for name in GROUP_OF:
        sources = REPORT_FOLLOWS if name == REPORT else reads(name) & assets.keys()
        if _per_scenario(name) and all(assets[source].observed for source in sources):
            sources = sources | {HISTORY}  # or a backfill would start a run for it alone
        implied = set().union(*(ancestors[source] for source in sources))
        ancestors[name] = sources | implied
        parents = tuple(other for other in assets if other in sources - implied)
        assets[name] = Asset(name, _tables(name), parents, _per_scenario(name))
    return assets


def reads(name: str) -> set[str]:
    """The other assets that this one is made from."""

    def sources(table: str) -> Iterator[str]:
        step = graph().producer[table]
        if GROUP_OF.get(_served_by(step)) != GROUP_OF[name] and _served_by(step) in step.table_names:
            yield _served_by(step)
        for source in graph().upstream[step.name]:
            # A backfill would wait for every scenario at such an edge, so it starts from what the table itself reads.
            skipped = _per_scenario(asset_of(source)) and not _per_scenario(name)
            yield from sources(source) if skipped else [asset_of(source)]

    return set() if GROUP_OF[name] == "inputs" else {s for table in _tables(name) for s in sources(table)} - {name}


@cache
def _tables(name: str) -> tuple[str, ...]:
    return tuple(sorted((table for table in graph().schemas if asset_of(table) == name), key=name.__ne__))


def _per_scenario(name: str) -> bool:
    has_scenario_table = any(graph().producer[table].per_scenario for table in _tables(name))
    return name == REPORT or (has_scenario_table and GROUP_OF[name] != "inputs")
