"""`check --show`: how one input was read, so that a misread can be seen."""

from pathlib import Path
from typing import Any

import pandas as pd

from loadplan.cli.console import say, show_findings, show_table
from loadplan.layout import study_folder
from loadplan.study_input import read_one
from loadplan_assets.inputs.reading import Reading
from loadplan_schemas.columns import key_of
from loadplan_schemas.units import graph_name, published_name
from loadplan_schemas.zones import local_clock

FIRST_ROWS, MOST_ROWS, MOST_COLUMNS = 5, 400, 12
EXTREMES = {"tmax": "max", "tmin": "min", "peak_mw": "max", "capacity_mw": "max"}
HEADINGS = {"sum": "total", "mean": "mean", "max": "highest", "min": "lowest"}


def show_input(study: Path, name: str) -> None:
    table, reading = read_one(study_folder(study), name)
    show_findings(dict.fromkeys(reading.findings))
    if table.empty:
        say(f"The study has no rows of {name}.")
        return
    _show_columns(reading)
    if "hour_start_utc" in table:
        table.insert(0, "local_start", local_clock(table["hour_start_utc"], reading.timezone))
    table = table.loc[:, (table.notna() & (table != "")).any()].iloc[:, :MOST_COLUMNS]
    degrees = f", in °{reading.temperature_unit}" * name.endswith("weather")
    _show_rows(f"First rows of {len(table):,}{degrees}", table.head(FIRST_ROWS))
    totals = _yearly(table, reading)
    more = f" (the first {MOST_ROWS} of {len(totals):,} rows)" * (len(totals) > MOST_ROWS)
    _show_rows(f"Yearly totals{more}", totals.head(MOST_ROWS))


def _show_columns(reading: Reading) -> None:
    """Files that were read alike are shown once."""
    by_place: dict[str, list[tuple[str, ...]]] = {}
    for (place, header), taken in reading.taken.items():
        column = published_name(taken.get("column", ""), reading.fuel)
        by_place.setdefault(place, []).append((header.strip(), column, taken.get("unit", ""), taken.get("clock", "")))
    alike: dict[tuple[tuple[str, ...], ...], list[str]] = {}
    for place, rows in by_place.items():
        alike.setdefault(tuple(rows), []).append(place)
    for columns, places in alike.items():
        title = places[0] + f" and {len(places) - 1} more" * (len(places) > 1)
        width = 4 if any(row[3] for row in columns) else 3
        headings = ["Column in the file", "Read as", "Unit in the file", "Clock"][:width]
        show_table(title, headings, [row[:width] for row in columns], labels=width)


def _yearly(table: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Energy is summed and levels are averaged, for each name and local year."""
    names = [name for name in key_of(reading.schema) if name in table and table[name].dtype == "str"]
    time = next((name for name in ("local_start", "date", "month", "start") if name in table), None)
    years = table[time].dt.year if time else table.get("year", pd.Series("all", table.index))
    groups = table.groupby([*(table[name] for name in names), years.rename("year")])
    totals = {"rows": groups.size()}
    for column in table.select_dtypes("float"):
        if column == "load_mw":
            totals |= {"total MWh": groups[column].sum(), "peak MW": groups[column].max()}
            continue
        is_summed = graph_name(column).endswith(("_mwh", "_usd")) or reading.name == "shapes"
        way = "sum" if is_summed else EXTREMES.get(graph_name(column), "mean")
        totals[f"{HEADINGS[way]} {column}"] = groups[column].agg(way).where(groups[column].count() > 0)
    return pd.DataFrame(totals).reset_index()


def _show_rows(title: str, table: pd.DataFrame) -> None:
    labels = next((at for at, kind in enumerate(table.dtypes) if kind == "float64"), table.shape[1])
    rows = [[_text(*cell) for cell in zip(table, row, strict=True)] for row in table.itertuples(index=False)]
    show_table(title, list(table), rows, labels=labels)


def _text(column: str, value: Any) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, pd.Timestamp):
        has_hour = column in ("local_start", "hour_start_utc")
        return value.strftime("%Y-%m-%d %H:%M" if has_hour else "%Y-%m" if column == "month" else "%Y-%m-%d")
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 10_000 else f"{value:,.5g}"
    return str(value)
