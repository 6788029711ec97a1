"""A published forecast, as the Python API hands it out. Imports are late, to keep `import loadplan` quick."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Forecast:
    """The tables of one `forecast.duckdb`. The file is open only while a table is being read."""

    database: Path

    @property
    def tables(self) -> list[str]:
        """The names of the tables."""
        from loadplan.store.reading import table_names

        return table_names(self.database)

    @property
    def scenarios(self) -> list[str]:
        """The names of the scenarios that have been built."""
        from loadplan.store.reading import built_scenarios, reading

        with reading(self.database) as db:
            return built_scenarios(db)

    def table(self, name: str, scenario: str | None = None) -> "pd.DataFrame":
        """A table, with every scenario's rows or only one's."""
        from loadplan.store.reading import read_table

        return read_table(self.database, name, scenario)

    def __getitem__(self, name: str) -> "pd.DataFrame":
        return self.table(name)
