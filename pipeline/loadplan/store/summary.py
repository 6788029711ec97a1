"""What a run prints when it ends, as plain values that the receipt can keep."""

from typing import Any

from loadplan.store.sql_tables import Connection, stored_columns
from loadplan_schemas.units import published_name

CAUSES = ("weather", "billing_days", "customers", "use_per_customer")


def summarise(db: Connection) -> dict[str, Any]:
    """`years` holds each scenario's rows of year, months forecast, billed sales, energy and highest monthly peak.

    `peaks` holds its 1-in-2 peaks by season and year. `variance` is against the latest vintage, by month.
    """
    [(name, fuel)] = db.execute("select name, fuel from study").fetchall()
    present = stored_columns(db)

    def rows(table: str, labels: str, figures: tuple[str, ...] = (), rest: str = "", form: str = "{}") -> list[Any]:
        columns = ", ".join([labels, *(form.format(published_name(column, fuel)) for column in figures)])
        return db.execute(f"select {columns} from {table} {rest}").fetchall() if table in present else []

    # Scenarios depart from history on purpose, so their review is left to the report.
    doubted = "where not passed and (asset != 'forecast_review' or scenario = 'base')"
    years: dict[str, list[Any]] = {}
    for scenario, *row in rows(
        "yearly_forecast", "scenario, year, months", ("billed_mwh", "energy_mwh", "peak_mw"), "order by year"
    ):
        years.setdefault(scenario, []).append(row)
    peaks: dict[str, dict[str, dict[str, float]]] = {}
    for scenario, season, year, peak in rows(
        "seasonal_peaks", "scenario, season, year", ("peak_1_in_2_mw",), "order by season"
    ):
        peaks.setdefault(scenario, {}).setdefault(season, {})[str(year)] = peak
    latest = """where vintage = (select vintage from vintage_sales semi join budget_variance using (vintage)
                order by frozen_utc desc, vintage desc limit 1) group by vintage, month order by month"""
    amounts = tuple(f"{part}_mwh" for part in ("budget", "actual", *CAUSES))
    return {
        "name": name,
        "fuel": fuel,
        "origin": next((month for (month,) in rows("normalized_sales", "strftime(max(month), '%B %Y')")), ""),
        "chosen_models": [toml for (toml,) in rows("model_specifications", "toml", rest="where automatic")],
        "findings": rows("asset_checks", "scenario, check_name, 'warning', detail", rest=doubted)
        + rows("findings", "scenario, code, severity, message"),
        "years": years,
        "peaks": peaks,
        "variance": rows("budget_variance", "vintage, strftime(month, '%b %Y')", amounts, latest, "sum({})"),
    }
