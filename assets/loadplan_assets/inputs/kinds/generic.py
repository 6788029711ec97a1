"""Reads any input from its schema alone: the kinds of its columns, their defaults, bounds and choices."""

from typing import Any

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.clock_times import clock_times
from loadplan_assets.inputs.cells.dates import first_of_month, periods
from loadplan_assets.inputs.cells.names import heading, names_in, slug
from loadplan_assets.inputs.cells.numbers import is_missing, looks_numeric, numbers
from loadplan_assets.inputs.cells.units import amounts
from loadplan_assets.inputs.kinds.hours import hourly_means
from loadplan_assets.inputs.kinds.rows import distinct, gathered, label, renamed, within_months
from loadplan_assets.inputs.kinds.series import checked_series
from loadplan_assets.inputs.kinds.sums import without_short_sums
from loadplan_assets.inputs.layout.across import measures_across
from loadplan_assets.inputs.layout.calendar import dates_of, months_of
from loadplan_assets.inputs.layout.columns import Columns
from loadplan_assets.inputs.layout.labels import classes_down, without_total_rows
from loadplan_assets.inputs.layout.parts import parts_of
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.layout.stamps import stamps_of
from loadplan_assets.inputs.layout.vocabulary import BLOCK, FIRST_COLUMN
from loadplan_assets.inputs.layout.zones import zones_as_companies
from loadplan_assets.inputs.reading import ORIGIN, Reading, quoted
from loadplan_schemas.columns import facts_of, key_of
from loadplan_schemas.findings import StudyError, did_you_mean
from loadplan_schemas.units import published_name

YES, NO = ("1", "true", "t", "yes", "y", "x"), ("0", "false", "f", "no", "n")
ADDITIVE = ("capacity_mw", "customers", "floor_space")
BLANKS = {"month": np.datetime64("NaT", "ns"), "day": np.datetime64("NaT", "ns")}


def read_generic(sheets: list[Sheet], reading: Reading) -> pd.DataFrame:
    return checked_series(tidied(gathered(sheets, reading, parse_generic), reading), reading)


def tidied(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Whole rows, one for each key."""
    frame, key = whole_rows(frame, reading), key_of(reading.schema)
    return distinct(frame, reading, key, [name for name in frame if name not in (*key, *ORIGIN)]) if key else frame


def whole_rows(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """The rows that have every value needed, named as the settings say."""
    schema, key = reading.schema, key_of(reading.schema)
    needed = [name for name, column in schema.columns.items() if not column.nullable]
    frame = frame.dropna(subset=[name for name in needed if name in key])
    blank = frame[frame[needed].isna().any(axis=1)]
    if not reading.failed:
        reading.report("warning", "blank_row", blank, lambda row: _left_out(row, key, needed, reading))
    texts = [name for name, column in schema.columns.items() if facts_of(column)["kind"] == "text"]
    frame = renamed(frame.drop(blank.index), reading, texts)
    if time := next((name for name in ("month", "date") if name in key), None):
        frame = within_months(frame, reading, frame[time])
    return frame


def _left_out(row: pd.Series, key: list[str], needed: list[str], reading: Reading) -> str:
    absent = " or ".join(published_name(name, reading.fuel) for name in needed if pd.isna(row[name]))
    return f"{label(row, key)} has no {absent}, and is left out. Fill it in."


def parse_generic(sheet: Sheet, reading: Reading, optional: tuple[str, ...] = ()) -> pd.DataFrame:
    """`optional` names columns that the caller can do without."""
    schema = reading.schema
    sheet = sheet if "measure" in schema.columns else measures_across(sheet)
    sheet = zones_as_companies(sheet, reading)
    sheet = classes_down(without_total_rows(sheet, reading), reading)
    columns, frame = Columns(sheet, reading), sheet.origin(reading)
    stamps = stamps_of(columns) if "hour_start_utc" in schema.columns else None
    found: dict[str, Any] = {"hour_ending": stamps} if "hour_start_utc" in schema.columns else {}
    timed = [name for name in ("month", "date") if name in key_of(schema) and _kind(reading, name) in BLANKS]
    names = [name for name in schema.columns if name not in (*timed, "hour_start_utc")]
    exact = {name: header for name in names for header in sheet.headers if slug(header) == name}
    headers = {name: columns.find(name) for name in sorted(names, key=lambda name: name not in exact)}
    for name in timed:
        found[name] = months_of(columns) if name == "month" else (dates_of(columns, "day") or [None])[0]
        frame[name] = found[name]
    needed = [name for name in names if _is_needed(reading, name) and name not in optional]
    numeric = [name for name in names if name != "year" and _kind(reading, name) in ("number", "share")]
    energy = [] if any(headers[name] for name in numeric) else [name for name in numeric[:1] if heading(name).unit]
    for name in dict.fromkeys([*needed, *energy]):
        stand_ins = ("value",) if _kind(reading, name) in ("number", "share") else (FIRST_COLUMN, BLOCK)
        headers[name] = headers[name] or columns.find(name, *stand_ins)
    for name, header in headers.items():
        frame[name] = _parsed(sheet, header, reading, name, name in needed) if header else _default(reading, name)
    columns.require(found | {name: headers[name] for name in needed})
    if numeric and not any(headers[name] for name in numeric):
        raise _unnamed_numbers(columns, numeric)
    if facts_of(schema)["extra"]:
        frame = frame.assign(**further_columns(columns))
    if timed or "year" in key_of(schema):
        frame = _parts_added(frame, columns, [name for name in numeric if headers[name]])
    columns.report_rest()
    return _by_hour(frame, stamps, sheet, reading) if stamps else frame


def _parts_added(frame: pd.DataFrame, columns: Columns, given: list[str]) -> pd.DataFrame:
    """Rows for each gate station, county or the like, as one for each key. Peaks and prices do not add up."""
    key = key_of(columns.reading.schema)
    adds_up = all(name.endswith("_mwh") or name in ADDITIVE for name in given)
    parts = parts_of(columns, frame[key], "part" if adds_up else "")
    frame, parts = frame[parts.notna()], parts.dropna()
    if (parts == "").all() or frame.assign(part=parts).duplicated([*key, "part"]).any():
        return frame
    if given:
        frame = without_short_sums(frame.assign(part=parts), columns.reading, key, given[0]).drop(columns="part")
    groups = frame.groupby(key)
    return groups.first().assign(**groups[given].sum(skipna=False)).reset_index()


def _unnamed_numbers(columns: Columns, numeric: list[str]) -> StudyError:
    """An input whose numbers are each optional still needs one of them."""
    header = columns.rest[-1] if columns.rest else "its header"
    problem = (
        f"no column says what the numbers are. Name one of {', '.join(numeric)} in a header, or set "
        f'{columns.reading.setting("columns")} = {{ {numeric[0]} = "{header}" }}.'
    )
    return columns.sheet.refusal("missing_column", problem)


def further_columns(columns: Columns) -> dict[str, np.ndarray]:
    """The numeric columns that are left, under the names that their headers give them."""
    sheet = columns.sheet
    found: dict[str, np.ndarray] = {}
    for header in [header for header in columns.rest if slug(header) and looks_numeric(sheet.cells[header])]:
        if slug(header) in (*found, *ORIGIN):
            raise sheet.refusal("two_columns", f"the name of column {quoted(header)} is taken. Rename it.")
        found[slug(header)] = numbers(sheet, header, columns.reading)
        columns.take(header, slug(header))
    return found


def _by_hour(frame: pd.DataFrame, stamps: Any, sheet: Sheet, reading: Reading) -> pd.DataFrame:
    labels = [name for name in key_of(reading.schema) if name != "hour_start_utc"]
    values = [name for name in frame if name not in (*labels, *ORIGIN)]
    frame["part"] = frame.groupby(labels, dropna=False).ngroup() if labels else 0
    index = ["part", "hour_start_utc"]
    means = [hourly_means(frame.assign(value=frame[name]), stamps, sheet, reading).set_index(index) for name in values]
    hours = pd.concat([mean["value"].rename(name) for name, mean in zip(values, means, strict=True)], axis=1)
    origins = pd.concat(mean[ORIGIN] for mean in means).groupby(index).first()
    return hours.join(origins).reset_index().merge(frame[["part", *labels]].drop_duplicates()).drop(columns="part")


def _kind(reading: Reading, name: str) -> str:
    return facts_of(reading.schema.columns[name])["kind"]


def _is_needed(reading: Reading, name: str) -> bool:
    column = reading.schema.columns[name]
    return not column.nullable and facts_of(column)["default"] is None


def _default(reading: Reading, name: str) -> Any:
    default = facts_of(reading.schema.columns[name])["default"]
    return BLANKS.get(_kind(reading, name), np.nan) if default is None else default


def _parsed(sheet: Sheet, header: str, reading: Reading, name: str, needed: bool) -> pd.Series:
    kind, cells = _kind(reading, name), sheet.cells[header]
    if kind in ("text", "flag"):
        values = _words(sheet, header, reading, name)
    elif kind in BLANKS or name == "year":
        days = periods(sheet, header, reading, "period" if name == "year" or kind == "month" else "day")[0]
        values = (
            pd.Series(days).dt.year if name == "year" else pd.Series(days if kind == "day" else first_of_month(days))
        )
    elif name == "peak_hour" and cells.str.contains(r"(?i):|^h|m$").any():
        hours = np.ceil(clock_times(cells)["minutes"].to_numpy() / 60)
        sheet.reject(reading, "not_a_time", header, ~(hours <= 24) & ~is_missing(cells), "is not an hour. Correct it.")
        values = pd.Series(np.where(hours == 0, 24, hours))
    else:
        values = pd.Series(_bounded(amounts(sheet, header, reading, name), sheet, header, reading, name))
    if needed and (name in key_of(reading.schema) or facts_of(reading.schema)["role"] == "assumption"):
        blank = values.isna().to_numpy() & is_missing(cells)
        sheet.reject(reading, "missing_value", header, blank, "is where a value is needed. Fill it in.")
    return (
        values if facts_of(reading.schema.columns[name])["default"] is None else values.fillna(_default(reading, name))
    )


def _words(sheet: Sheet, header: str, reading: Reading, name: str) -> pd.Series:
    words = pd.Series(names_in(sheet.cells[header]))
    if _kind(reading, name) == "flag":
        meanings: dict[str, Any] = dict.fromkeys(YES, True) | dict.fromkeys(NO, False)
    else:
        meanings = {slug(choice): choice for choice in facts_of(reading.schema.columns[name])["choices"]}
    if not meanings:
        return words.mask(words == "")
    wrong = (~words.isin(meanings) & (words != "")).to_numpy()
    if wrong.any():
        hint = "Write yes or no." if True in meanings.values() else did_you_mean(words[wrong].iloc[0], meanings)
        sheet.reject(reading, "unknown_value", header, wrong, f"is not allowed there. {hint}")
    return words.map(meanings)


def _bounded(values: np.ndarray, sheet: Sheet, header: str, reading: Reading, name: str) -> np.ndarray:
    """Values within the column's bounds. Shares that can only be percentages are divided by 100."""
    facts = facts_of(reading.schema.columns[name])
    low, high = (
        (-np.inf if facts["low"] is None else facts["low"]),
        (np.inf if facts["high"] is None else facts["high"]),
    )
    fix = "Correct it."
    if facts["kind"] == "share" and (values > high).any():
        fix = 'Write 45% as 0.45 or "45%", or put % in the header.'
        if not ((values > 0) & (values < 1)).any() and 2 * high < np.nanmax(values) <= 100 * high:
            message = (
                f"{sheet.place}: column {quoted(header)} reaches {np.nanmax(values):g}, so it is read as percentages. "
                "Put % in its header to confirm."
            )
            reading.findings.warn("percentages", message, sheet.file, sheet.cells.index[values > high][:1000])
            values = values / 100
    whole = facts["kind"] == "integer"
    wrong = (values < low) | (values > high) | (whole & (values % 1 > 0))
    span = f"from {low:g} to {high:g}" if np.isfinite([low, high]).all() else f"of {low:g} or more"
    span = span if np.isfinite(low) else f"of {high:g} or less" if np.isfinite(high) else ""
    problem = f"is not a {'whole ' * whole}number {span}".rstrip()
    sheet.reject(reading, "out_of_range", header, wrong, f"{problem}. {fix}")
    return np.where(wrong, np.nan, values)
