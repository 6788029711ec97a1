"""The database as the report reads it: under the graph's column names, and only where it is current."""

import re
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

import pandas as pd

from loadplan.store.reading import study_facts
from loadplan.store.sql_tables import Connection, quoted
from loadplan_schemas.units import graph_name, published_name
from loadplan_schemas.zones import local_clock

Result = TypeVar("Result")

LOAD_ALONE = "This study has no sales, so its “sales” are its load by calendar month, losses included."


class Source:
    """`lead` is the scenario that is followed: base, or else the first of those `shown`, by default the fresh ones."""

    def __init__(self, db: Connection, shown: list[str] | None = None) -> None:
        self.db, self.study = db, study_facts(db)
        self.gas = self.study["fuel"] == "gas"
        self.scenarios = db.execute("from scenarios").df()
        self.fresh: list[str] = shown or self.scenarios.loc[self.scenarios["status"] == "fresh", "scenario"].tolist()
        self.lead = "base" if "base" in self.fresh else self.fresh[0]
        parts = db.execute("select asset, scenario from asset_status where row_count > 0").fetchall()
        self._filled = {asset: scenario for asset, scenario in parts if scenario in ("", self.lead)}
        self.remembered: dict[tuple[Any, ...], Any] = {}
        self.energy_name = "Sendout" if self.gas else "System energy"
        self.peak_name = "Peak day" if self.gas else "Peak"
        self.load_alone = self.has("sales_basis") and bool(self["sales_basis"]["load_alone"].any())
        assumed = "assumed " if db.execute("from findings where code = 'energy_assumed'").fetchall() else ""
        self.energy_unit = assumed + ("thousand Dth" if self.gas else "GWh")
        self.stored_unit = assumed + ("Dth" if self.gas else "MWh")
        self.peak_unit = "Dth a day" if self.gas else "MW"
        self.use_unit = "therms" if self.gas else "kWh"
        self.degrees = f"°{self.study['temperature_unit']}"

    def has(self, name: str) -> bool:
        """Whether a table has rows for history or the lead scenario."""
        return name in self._filled

    def rows(self, name: str) -> str:
        """SQL for a table's rows: only the lead scenario's, if it has scenarios."""
        if self._filled.get(name) == "":
            return quoted(name)
        if self.has(name):
            return f"(select * exclude (scenario) from {quoted(name)} where scenario = $lead)"
        return f"(from {quoted(name)} limit 0)"

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self.query(f"from {self.rows(name)}")

    def query(self, sql: str, **values: Any) -> pd.DataFrame:
        """The SQL names columns as the graph does, whatever the fuel, and may use `$lead` and `$fresh`."""
        key = (sql, *values.values())
        if key not in self.remembered:
            sql = re.sub(r"\w+_mwh?\b", lambda column: published_name(column[0], self.study["fuel"]), sql)
            known = {"lead": self.lead, "fresh": self.fresh, **values}
            rows = self.db.execute(sql, {name: value for name, value in known.items() if f"${name}" in sql}).df()
            self.remembered[key] = rows.rename(columns=graph_name) if self.gas else rows
        return self.remembered[key]

    def local(self, hours: pd.Series) -> pd.DatetimeIndex:
        """Hour starts in UTC, as the study's clocks show them."""
        return local_clock(hours, self.study["timezone"])

    def daily_temperature(self, name: str) -> pd.Series:
        """The system's mean temperature by date, from a table of stations' days."""
        sql = f"""select date, sum(tavg * weight) as tavg from {self.rows(name)} join station_weights using (station)
                  where class = '' and company = '' group by date order by date"""
        return self.query(sql).set_index("date")["tavg"]


def once(function: Callable[[Source], Result]) -> Callable[[Source], Result]:
    """For a figure that several sections need."""

    @wraps(function)
    def remembered(source: Source) -> Result:
        if (function,) not in source.remembered:
            source.remembered[function,] = function(source)
        return cast(Result, source.remembered[function,])

    return remembered
