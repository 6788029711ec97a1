"""One scenario of one forecast, current or frozen, as a comparison reads it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, cast

import pandas as pd

from loadplan.layout import database_path
from loadplan.store.reading import built_scenarios, graph_table, reading, study_facts
from loadplan.store.sql_tables import Connection, stored_columns
from loadplan.study import BASE
from loadplan.vintages.freeze import CURRENT
from loadplan.vintages.opening import vintage_database, vintage_names
from loadplan_schemas.findings import did_you_mean, refusal
from loadplan_schemas.units import Fuel


@dataclass(frozen=True)
class Side:
    """`side[name]` is a table, which is empty if the release that wrote the forecast had none."""

    label: str
    scenario: str
    frozen: bool
    db: Connection
    _read: dict[str, pd.DataFrame] = field(default_factory=dict, init=False)

    @cached_property
    def study(self) -> dict[str, Any]:
        return study_facts(self.db)

    @cached_property
    def table_names(self) -> set[str]:
        return set(stored_columns(self.db))

    @property
    def fuel(self) -> Fuel:
        return cast(Fuel, self.study["fuel"])

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._read:
            self._read[name] = graph_table(self.db, name, self.scenario) if name in self.table_names else pd.DataFrame()
        return self._read[name]


@contextmanager
def open_side(folder: Path, label: str) -> Iterator[Side]:
    """`label` is a scenario of the current forecast, a vintage, or `VINTAGE:SCENARIO`."""
    vintage, colon, scenario = label.partition(":")
    if label == CURRENT and CURRENT in _current_scenarios(folder):
        scenario = CURRENT
    elif not colon and label != CURRENT:
        current = _current_scenarios(folder)
        if (label in current) == (label in vintage_names(folder)):
            hint = did_you_mean(label, [*current, *vintage_names(folder)])
            both = f'"{label}" is both a scenario and a vintage. Write {CURRENT}:{label} or {label}:{BASE}.'
            raise refusal(
                "unknown_forecast", both if label in current else f'No scenario or vintage is "{label}". {hint}'
            )
        vintage, scenario = (CURRENT, label) if label in current else (label, BASE)
    scenario = scenario or BASE
    with reading(database_path(folder) if vintage == CURRENT else vintage_database(folder, vintage)) as db:
        if scenario not in (built := built_scenarios(db)):
            raise refusal(
                "unknown_scenario", f'{vintage} has no scenario "{scenario}". {did_you_mean(scenario, built)}'
            )
        yield Side(label, scenario, vintage != CURRENT, db)


def _current_scenarios(folder: Path) -> list[str]:
    if not database_path(folder).exists() and vintage_names(folder):
        return []
    with reading(database_path(folder)) as db:
        return built_scenarios(db)
