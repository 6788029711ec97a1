"""What a run prints when it ends, as plain values that the receipt can keep."""

from typing import Any

from loadplan.store.sql_tables import Connection, stored_columns
from loadplan_schemas.units import published_name


def summarise(db: Connection) -> dict[str, Any]:
    """`years` holds, for each scenario, rows of year, months forecast, sales, energy and peak."""
    [(name, fuel)] = db.execute("select name, fuel from study").fetchall()
    findings = db.execute("select scenario, code, severity, message from findings").fetchall()
    doubts = db.execute("select scenario, check_name, 'warning', detail from asset_checks where not passed").fetchall()
    years: dict[str, list[list[Any]]] = {}
    if {"energy_forecast", "peak_forecast"} <= stored_columns(db).keys():
        sales, energy, peak = (published_name(column, fuel) for column in ("sales_mwh", "energy_mwh", "peak_mw"))
        query = f"""select scenario, year(month), count(*), sum(e.{sales}), sum(e.{energy}), max(p.{peak})
                    from energy_forecast e left join peak_forecast p using (scenario, month)
                    group by all order by all"""
        for scenario, *row in db.execute(query).fetchall():
            years.setdefault(scenario, []).append(row)
    return {"name": name, "fuel": fuel, "findings": findings + doubts, "years": years}
