"""The sheets of stored values: every scenario's tables, and the models' statistics and data."""

from collections.abc import Iterator

import pandas as pd
import pyarrow as pa

from loadplan.exports.book import LONGEST_SHEET_NAME, Listing
from loadplan.exports.hours import DESCRIPTIONS
from loadplan.exports.tables import has_rows, table_parts
from loadplan.store.reading import study_facts
from loadplan.store.sql_tables import Connection
from loadplan_schemas.columns import class_label

RESULTS = {
    "Monthly sales": "sales_forecast",
    "Monthly energy": "energy_forecast",
    "Monthly peaks": "peak_forecast",
    "Seasonal peaks": "seasonal_peaks",
    "Peak by class": "peak_by_class",
    "Peak by end use": "peak_by_end_use",
    "Company peaks": "company_peaks",
    "Project queue": "project_queue",
    "Project cases": "project_cases",
    "Large customers": "large_customer_forecast",
    "Yearly bands": "yearly_bands",
    "Normalized history": "normalized_sales",
    "Normalized energy": "normalized_energy",
    "Normalized peaks": "normalized_peaks",
    "Budget variance": "budget_variance",
}
MODELS = {"model": "Model", "energy_model": "Energy model", "peak_model": "Peak model"}
RECORDS = {
    "Specifications": "model_specifications",
    "Review": "forecast_review",
    "Findings": "findings",
    "Scenarios": "scenarios",
}
GROWING = ("sales_", "energy_", "peak_", "customers")


def stored(db: Connection, title: str, name: str, scenarios: list[str]) -> Listing:
    """A table as it is stored, less `company` where there is only one."""
    table = pa.concat_tables(table_parts(db, name, scenarios)).to_pandas()
    query = "select comment from duckdb_tables() where table_name = ? and database_name = current_database()"
    description = "".join(comment or "" for (comment,) in db.execute(query, [name]).fetchall()).replace("`", "")
    if name == "model_coefficients":
        description += " They are as estimated: to try another value, change it on the class's own sheet."
    one_company = "company" in table and not table["company"].any()
    return Listing(title, DESCRIPTIONS.get(name, description), table.drop(columns="company") if one_company else table)


def those_with_rows(db: Connection, titles: dict[str, str], scenarios: list[str]) -> list[Listing]:
    return [stored(db, title, name, scenarios) for title, name in titles.items() if has_rows(db, name)]


def results(db: Connection, scenarios: list[str]) -> list[Listing]:
    """One company's peaks are the system's, so they get no sheet."""
    titles = {
        title: name for title, name in RESULTS.items() if name != "company_peaks" or has_rows(db, "load_companies")
    }
    return [_yearly(db, scenarios), _yearly_by_class(db, scenarios), *those_with_rows(db, titles, scenarios)]


def models(db: Connection, scenarios: list[str]) -> list[Listing]:
    parts = ("coefficients", "statistics")
    titles = {f"{title} {part}": f"{prefix}_{part}" for prefix, title in MODELS.items() for part in parts}
    return [*those_with_rows(db, titles, scenarios), *_model_data(db)]


def records(db: Connection, scenarios: list[str]) -> list[Listing]:
    facts = pd.DataFrame([(name, str(value)) for name, value in study_facts(db).items()], columns=["item", "value"])
    about = Listing("About", "The study and the software. Times are UTC only where a heading says so.", facts)
    return [*those_with_rows(db, RECORDS, scenarios), about]


def _yearly(db: Connection, scenarios: list[str]) -> Listing:
    """Growth is left blank where the year before is only partly forecast."""
    title, description, years = stored(db, "Yearly", "yearly_forecast", scenarios)
    whole = years.where(years["months"] == 12).assign(scenario=years["scenario"])
    for column in [column for column in years if column.startswith(GROWING)]:
        growth = whole[column] / whole.groupby("scenario")[column].shift() - 1
        measure = "peak_1_in_2" if column.startswith("peak_1_in_2") else column.split("_")[0]
        if f"{measure}_growth" not in years:
            years.insert(years.columns.get_loc(column) + 1, f"{measure}_growth", growth)
    return Listing(title, f"{description} Sales are by calendar month, unless headed billed.", years)


def _yearly_by_class(db: Connection, scenarios: list[str]) -> Listing:
    sales = pa.concat_tables(table_parts(db, "sales_forecast", scenarios)).to_pandas(date_as_object=False)
    calendar = next(column for column in sales if column.startswith("calendar_"))
    labels = pd.Series(map(class_label, sales["company"], sales["class"])) + calendar.removeprefix("calendar")
    keys = [sales["scenario"], sales["month"].dt.year.rename("year"), labels]
    table = sales[calendar].groupby(keys, sort=False).sum().unstack(sort=False).reset_index()
    return Listing("Yearly by class", "Net calendar sales of each class, over the forecast months of each year.", table)


def _model_data(db: Connection) -> Iterator[Listing]:
    """A sheet for each model, from which its regression can be repeated."""
    tables = []
    for prefix in MODELS:
        if has_rows(db, f"{prefix}_fit"):
            design = db.table(f"{prefix}_design").df()
            for model, fit in db.table(f"{prefix}_fit").df().groupby("model", sort=False):
                terms = design[design["model"] == model]
                wide = terms.pivot(index="month", columns="term", values="value")[terms["term"].unique()]
                tables.append(
                    (model, fit.drop(columns="model").merge(wide, "left", on="month", suffixes=("", " (term)")))
                )
    for number, (model, table) in enumerate(tables, 1):
        name = f"Data {number} " + "".join(letter if letter.isalnum() else " " for letter in model)
        yield Listing(
            name[:LONGEST_SHEET_NAME], f"The data of the model {model}: actual, fitted, then each term.", table
        )
