"""Editing a study, and reading what it published without going through loadplan."""

import duckdb
import pandas as pd


def database(folder):
    return folder / "output" / "forecast.duckdb"


def query(folder, sql):
    with duckdb.connect(database(folder), read_only=True) as db:
        return db.execute(sql).fetchall()


def contents(folder):
    """Every table's rows in a fixed order, less the time of publishing."""
    with duckdb.connect(database(folder), read_only=True) as db:
        names = [name for (name,) in db.execute("show tables").fetchall()]
        tables = {name: db.execute(f'from "{name}" order by all').df() for name in names}
    tables["study"] = tables["study"].drop(columns="published_utc")
    return tables


def assert_same(tables, expected):
    assert tables.keys() == expected.keys()
    for name, table in expected.items():
        if not tables[name].equals(table):  # quicker than the assertion, which says where they differ
            pd.testing.assert_frame_equal(tables[name], table, check_exact=True, obj=name)


def last_year_sales(folder):
    sql = "select scenario, sum(calendar_mwh) from sales_forecast where year(month) = 2023 group by all"
    return dict(query(folder, sql))


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def append(path, text):
    with path.open("a", encoding="utf-8") as file:
        file.write(text)


def scale(path, column, factor, rows=slice(None)):
    table = pd.read_csv(path).astype({column: float})
    table.loc[table.index[rows], column] *= factor
    table.to_csv(path, index=False)


def computed(result, scenario=None):
    """The tables that a run calculated rather than reused."""
    outcomes = (outcome for outcome in result.outcomes if scenario in (None, outcome.key[1]))
    return {table for outcome in outcomes if not outcome.reused for table in outcome.record.tables}
