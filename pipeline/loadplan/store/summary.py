"""What a run prints when it ends, as plain values that the receipt can keep."""

from typing import Any

from loadplan.store.sql_tables import Connection, stored_columns
from loadplan_schemas.units import published_name


def summarise(db: Connection) -> dict[str, Any]:
    """`years` holds, for each scenario, rows of year, months forecast, sales, energy and peak."""
    [(name, fuel)] = db.execute("select name, fuel from study").fetchall()
    findings = db.execute("select scenario, code, severity, message from findings").fetchall()
    # Scenarios depart from history on purpose, so their review is left to the report.
    doubts = db.execute(
        "select scenario, check_name, 'warning', detail from asset_checks where not passed "
        "and (asset != 'forecast_review' or scenario = 'base')"
    ).fetchall()
    years: dict[str, list[list[Any]]] = {}
    if "yearly_forecast" in stored_columns(db):
        figures = ", ".join(published_name(column, fuel) for column in ("sales_mwh", "energy_mwh", "peak_mw"))
        query = f"select scenario, year, months, {figures} from yearly_forecast order by year"
        for scenario, *row in db.execute(query).fetchall():
            years.setdefault(scenario, []).append(row)
    chosen = []
    if "model_specifications" in stored_columns(db):
        chosen = [toml for (toml,) in db.execute("select toml from model_specifications where automatic").fetchall()]
    return {"name": name, "chosen_models": chosen, "fuel": fuel, "findings": findings + doubts, "years": years}
