"""What the standard workbook holds: yearly and monthly tables, and the models with their statistics and data."""

from collections.abc import Iterator

import pandas as pd
import pyarrow as pa

from loadplan.exports.hours import DESCRIPTIONS
from loadplan.exports.tables import has_rows, table_parts
from loadplan.store.reading import study_facts
from loadplan.store.sql_tables import Connection
from loadplan_schemas.columns import class_label

Sheet = tuple[str, str, pd.DataFrame]

AS_STORED = {
    "Monthly sales": "sales_forecast",
    "Monthly energy": "energy_forecast",
    "Monthly peaks": "peak_forecast",
    "Seasonal peaks": "seasonal_peaks",
    "Yearly bands": "yearly_bands",
    "Normalized history": "normalized_sales",
    "Budget variance": "budget_variance",
}
MODELS = {"model": "Model", "energy_model": "Energy model", "peak_model": "Peak model"}
NOTES = {"Specifications": "model_specifications", "Review": "forecast_review", "Findings": "findings"}


def stored_sheet(db: Connection, title: str, name: str, scenarios: list[str]) -> Sheet:
    """A table as it is stored, less `company` where there is only one."""
    table = pa.concat_tables(table_parts(db, name, scenarios)).to_pandas()
    query = "select comment from duckdb_tables() where table_name = ? and database_name = current_database()"
    description = "".join(comment or "" for (comment,) in db.execute(query, [name]).fetchall())
    one_company = "company" in table and not table["company"].any()
    return title, DESCRIPTIONS.get(name, description), table.drop(columns="company") if one_company else table


def standard_sheets(db: Connection, scenarios: list[str]) -> Iterator[Sheet]:
    yield _yearly(db, scenarios)
    yield _yearly_by_class(db, scenarios)
    yield from _stored(db, AS_STORED, scenarios)
    for prefix, title in MODELS.items():
        parts = {f"{title} {part}": f"{prefix}_{part}" for part in ("coefficients", "statistics")}
        yield from _stored(db, parts, scenarios)
    yield from _model_data(db)
    yield from _stored(db, NOTES | {"Scenarios": "scenarios"}, scenarios)
    facts = pd.DataFrame([(name, str(value)) for name, value in study_facts(db).items()], columns=["item", "value"])
    yield "About", "The study. Units end the column names; times are UTC only where a name says so.", facts


def _stored(db: Connection, titles: dict[str, str], scenarios: list[str]) -> Iterator[Sheet]:
    return (stored_sheet(db, title, name, scenarios) for title, name in titles.items() if has_rows(db, name))


def _yearly(db: Connection, scenarios: list[str]) -> Sheet:
    """Growth is left blank where the year before is only partly forecast."""
    title, description, years = stored_sheet(db, "Yearly", "yearly_forecast", scenarios)
    whole = years.where(years["months"] == 12).assign(scenario=years["scenario"])
    for column in [column for column in years if column.startswith(("sales_", "energy_", "peak_", "customers"))]:
        growth = whole[column] / whole.groupby("scenario")[column].shift() - 1
        years.insert(years.columns.get_loc(column) + 1, f"{column.split('_')[0]}_growth", growth)
    return title, f"{study_facts(db)['name']}. {description}", years


def _yearly_by_class(db: Connection, scenarios: list[str]) -> Sheet:
    sales = pa.concat_tables(table_parts(db, "sales_forecast", scenarios)).to_pandas(date_as_object=False)
    calendar = next(column for column in sales if column.startswith("calendar_"))
    labels = pd.Series(map(class_label, sales["company"], sales["class"])) + calendar.removeprefix("calendar")
    keys = [sales["scenario"], sales["month"].dt.year.rename("year"), labels]
    table = sales[calendar].groupby(keys, sort=False).sum().unstack(sort=False).reset_index()
    return "Yearly by class", "Net calendar sales of each class, over the forecast months of each year.", table


def _model_data(db: Connection) -> Iterator[Sheet]:
    """A sheet for each model, from which its regression can be repeated."""
    models = []
    for prefix in MODELS:
        if has_rows(db, f"{prefix}_fit"):
            design = db.table(f"{prefix}_design").df()
            for model, fit in db.table(f"{prefix}_fit").df().groupby("model", sort=False):
                terms = design[design["model"] == model]
                wide = terms.pivot(index="month", columns="term", values="value")[terms["term"].unique()]
                models.append(
                    (model, fit.drop(columns="model").merge(wide, "left", on="month", suffixes=("", " (term)")))
                )
    for number, (model, table) in enumerate(models, 1):
        name = "".join(letter if letter.isalnum() else " " for letter in model)
        yield f"Data {number} {name}", f"The data of the model {model}: actual, fitted, then each term.", table
