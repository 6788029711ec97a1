"""The kinds of column and table. A schema made here validates, documents and, for an input, guides the reader."""

import copy
import sys
from collections.abc import Iterable, Mapping
from functools import cache
from importlib.util import find_spec
from typing import Any, Literal

import numpy as np
import pandas as pd
import pandera.pandas as pa

if "geopandas" not in sys.modules and find_spec("geopandas") is None:
    sys.modules["geopandas"] = None  # type: ignore[assignment]  # or pandera searches the disk for it at every table

Table = pa.DataFrameSchema
Kind = Literal["text", "month", "day", "hour", "number", "share", "integer", "flag"]
Role = Literal["history", "assumption", "both"]

DTYPES: dict[Kind, str] = {
    "text": "str",
    "month": "datetime64[ns]",
    "day": "datetime64[ns]",
    "hour": "datetime64[ns, UTC]",
    "number": "float64",
    "share": "float64",
    "integer": "int64",
    "flag": "bool",
}


def column(
    kind: Kind,
    description: str,
    *,
    nullable: bool = False,
    default: Any = None,
    low: float | None = None,
    high: float | None = None,
    choices: Iterable[str] = (),
    synonyms: Iterable[str] = (),
) -> pa.Column:
    """One column. In an input file it may be left out if it is `nullable` or has a `default`.

    A month is its first day. An hour is its start in UTC. A share lies from 0 to 1 unless told otherwise.
    """
    if kind == "share":
        low, high = (0 if low is None else low), (1 if high is None else high)
    allowed = tuple(choices)
    checks = [pa.Check.ge(low)] if low is not None else []
    checks += [pa.Check.le(high)] if high is not None else []
    checks += [pa.Check.isin(allowed)] if allowed else []
    facts = {"kind": kind, "default": default, "low": low, "high": high, "choices": allowed, "synonyms": (*synonyms,)}
    return pa.Column(DTYPES[kind], checks, nullable=nullable, description=description, metadata=facts)


def number(description: str, **options: Any) -> pa.Column:
    return column("number", description, **options)


def text(description: str, **options: Any) -> pa.Column:
    return column("text", description, **options)


MONTH = {"month": column("month", "The first day of the month.")}
DATE = {"date": column("day", "The local date.")}
YEAR = {"year": column("integer", "The calendar year.")}
HOUR = {"hour_start_utc": column("hour", "The start of the hour, in UTC.")}
CLASS = {
    "company": text("The company; blank in a study that has only one.", default=""),
    "class": text("The customer class."),
}


def class_label(company: str, name: str) -> str:
    """How messages, models and `[classes]` name a class: `residential`, or `ku.residential`."""
    return f"{company}.{name}" if company else name


def _finite(frame: pd.DataFrame) -> bool:
    return not np.isinf(frame.select_dtypes("float64").to_numpy()).any()


def table(
    name: str, description: str, columns: Mapping[str, pa.Column], *, key: Iterable[str] = (), extra: str = ""
) -> Table:
    """A table with one row for each `key`. `extra` describes further numeric columns, which the study names."""
    return pa.DataFrameSchema(
        dict(columns),
        checks=[pa.Check(_finite, name="finite", error="a value is infinite")],
        name=name,
        description=description,
        unique=list(key) or None,
        strict=not extra,
        metadata={"extra": extra},
    )


def input_table(
    name: str,
    description: str,
    columns: Mapping[str, pa.Column],
    *,
    role: Role,
    key: Iterable[str] = (),
    extra: str = "",
    required: bool = False,
) -> Table:
    """The table `input_NAME`, read from `inputs/NAME.*`; it is empty where the study has no such file.

    A `history` input is the same in every scenario. An `assumption` is read for each scenario, whose folder may
    replace it. An input that is `both` is read twice: as `input_NAME` for fitting, and as `scenario_NAME`.
    """
    schema = table(f"input_{name}", description, columns, key=key, extra=extra)
    schema.metadata = {"extra": extra, "input": name, "role": role, "required": required}
    return schema


def renamed(schema: Table, name: str, description: str) -> Table:
    """The same columns as another table."""
    twin = table(name, description, schema.columns, key=key_of(schema), extra=facts_of(schema)["extra"])
    twin.metadata = dict(facts_of(schema))
    return twin


def name_of(schema: Table) -> str:
    return str(schema.name)


def key_of(schema: Table) -> list[str]:
    return [str(name) for name in schema.unique or ()]


def facts_of(schema: Table | pa.Column) -> dict[str, Any]:
    """What `column`, `table` or `input_table` was told."""
    return schema.metadata or {}


def empty(schema: Table) -> pd.DataFrame:
    """A table with no rows, which is what a skipped part of the forecast returns."""
    return _no_rows(tuple(_types(schema).items())).copy(deep=False)


@cache
def _no_rows(types: tuple[tuple[str, str], ...]) -> pd.DataFrame:
    return pd.DataFrame({name: pd.array([], dtype=dtype) for name, dtype in types})


def _types(schema: Table) -> dict[str, str]:
    return {name: DTYPES[facts_of(column)["kind"]] for name, column in schema.columns.items()}


def validated(schema: Table, frame: pd.DataFrame) -> pd.DataFrame:
    """The frame in the schema's column order and types, checked by pandera."""
    if frame.empty:
        return empty(schema)
    types = {name: dtype for name, dtype in _types(schema).items() if name in frame}
    types |= {name: "float64" for name in frame if name not in types and facts_of(schema)["extra"]}
    order = [*types, *(name for name in frame if name not in types)]
    ordered = (frame if order == list(frame) else frame[order]).reset_index(drop=True)
    ordered.columns = ordered.columns.rename(None)
    for name, dtype in zip(order, ordered.dtypes, strict=True):
        if name in types and dtype != types[name]:
            ordered[name] = ordered[name].astype(types[name])
    # pandera looks each column up several times, which is quicker among plain labels.
    _for_order(schema, ordered).validate(ordered.set_axis(pd.Index(order, dtype=object), axis="columns"), inplace=True)
    return ordered


def _for_order(schema: Table, frame: pd.DataFrame) -> Table:
    """Hours that only rise cannot repeat, which is much quicker to see than that no two are alike."""
    if key_of(schema) == [*HOUR] and "hour_start_utc" in frame:
        hours = frame["hour_start_utc"].to_numpy("datetime64[ns]")
        if (hours[1:] > hours[:-1]).all():
            schema = copy.copy(schema)
            schema.unique = None
    return schema
