"""The study as it stood at the end of an earlier year."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from loadplan.engine.builder import Builder
from loadplan.engine.graph import graph
from loadplan.study import BASE, Study
from loadplan_assets.libraries.calendar import timeline
from loadplan_schemas.columns import facts_of, name_of
from loadplan_schemas.findings import Findings, StudyError, refusal, some
from loadplan_schemas.settings.hourly import HourlySettings
from loadplan_schemas.settings.layers import KINDS, LayerSettings
from loadplan_schemas.settings.section import Section
from loadplan_schemas.settings.study import Settings
from loadplan_schemas.tables import input_tables

WEATHERS = {"actual": "actual weather", "normal": BASE}
"""The scenario that stands for each. A space keeps the name from matching any of the study's own."""

KNOWN_AHEAD = ("weather", "hourly_weather", "read_schedule")
DATED_TERM = re.compile(r"\b(?:month|year|from|until|between|trend)s?\s*\(\s*(\d{4}[^)]*)\)", re.IGNORECASE)
FUTURE_RATES = (("prices", "growth"), ("sae", "efficiency_growth"), ("sae", "saturation_growth"))
DEFAULT_ORIGINS = 4
YEARS_TO_FIT = 3
LOADS = ("input_hourly_load", "input_class_load", "input_system", "input_sendout")
LOAD_SETTINGS: dict[str, Any] = {"energy": True, "peak": True, "hourly": True, "weather": {"hourly_normals"}}


class Cut(NamedTuple):
    """With `sales_only`, the study also loses its loads, and the settings of energy, peaks and hours."""

    origin: int
    sales_only: bool = False


Compared = Callable[[Cut], pd.DataFrame]


def latest_origins(history_span: pd.DataFrame, wanted: list[int]) -> list[int]:
    possible = _possible_origins(history_span, wanted)
    return sorted(set(wanted)) or list(possible[-DEFAULT_ORIGINS:])


def spread_origins(history_span: pd.DataFrame, wanted: list[int]) -> list[int]:
    """Evenly spaced, with five years behind them and three ahead where history allows."""
    possible = _possible_origins(history_span, wanted)
    roomy = possible[2:-2] or possible[:-2] or possible
    return sorted(set(wanted) or {round(year) for year in np.linspace(roomy[0], roomy[-1], DEFAULT_ORIGINS)})


def _possible_origins(history_span: pd.DataFrame, wanted: list[int]) -> range:
    """Years whose December has history before it and twelve months of sales after."""
    first, last = history_span["first_month"].iloc[0], timeline.origin(history_span)
    possible = range(first.year + YEARS_TO_FIT - (first.month == 1), last.year - (last.month < 12))
    if not possible or not set(wanted) <= set(possible):
        fix = f"Choose from {possible[0]} to {possible[-1]}." if possible else "Add earlier sales."
        message = (
            f"A backtest needs {YEARS_TO_FIT} years of sales up to a December and a year after it, "
            f"and sales run from {first:%Y-%m} to {last:%Y-%m}. {fix}"
        )
        raise refusal("backtest_origin", message)
    return possible


def at_each(origins: list[int], compared: Compared, notes: Findings, begin: Callable[[int], None]) -> pd.DataFrame:
    """An origin at which the study cannot be run is left out."""
    found, refused = [], None
    for origin in origins:
        begin(origin)
        try:
            found.append(_whole_or_sales(origin, compared, notes))
        except StudyError as error:
            notes.warn("origin_skipped", f"The origin {origin} is left out, because with history cut there: {error}")
            refused = error
    if refused and not found:
        raise refused
    return pd.concat(found, ignore_index=True)


def _whole_or_sales(origin: int, compared: Compared, notes: Findings) -> pd.DataFrame:
    """Load is often on record for fewer years than sales are."""
    try:
        return compared(Cut(origin))
    except StudyError as error:
        rows = compared(Cut(origin, sales_only=True))
        notes.warn("origin_sales_only", f"From {origin} only sales are scored, because with history cut there: {error}")
        return rows[rows["series"] != "total energy"]


def same_territory(today: Builder, origin: int, notes: Findings) -> Builder:
    """Today's study without the companies or zones that began after the origin, which no forecast from then covers.

    Load that names no company may hold them, so it ends before the year in which the first of them began.
    """
    firsts = today.table("input_sales").groupby("company")["month"].min()
    late = firsts[firsts.dt.year > origin]
    if late.empty:
        return today
    joined = late.min().year
    names = some([f'"{company}" (from {month:%Y-%m})' for company, month in late.items()])
    message = (
        f"The forecast from {origin} cannot cover {names}, so actuals are those of the other companies or zones. "
        f"Any load or peaks that are not given by company are scored only before {joined}."
    )
    notes.warn("company_not_scored", message)
    builder = Builder(today.study, today.cache)
    for name in (name for name, step in graph().producer.items() if step.reads):
        rows = today.table(name)
        company = rows.get("company", pd.Series("", rows.index))
        mixed = (company == "") & (_years(rows, today.study.base.timezone) >= joined) & (name in LOADS)
        builder.assume(name, rows[~company.isin(late.index) & ~mixed])
    return builder


def builder_at(today: Builder, cut: Cut, end_year: int) -> Builder:
    """A builder that has no sales, load or peaks after the origin."""
    last_year = timeline.origin(today.table("history_span")).year
    settings = _with_layers_of(today.study.base, last_year)
    scenarios = {name: _settings_at(settings, cut, end_year, weather) for weather, name in WEATHERS.items()}
    history = (schema for name, schema in input_tables().items() if name not in KNOWN_AHEAD)
    return _cut(today, scenarios, [name_of(schema) for schema in history if facts_of(schema)["role"] == "history"], cut)


def builder_without_hindsight(today: Builder, cut: Cut, end_year: int) -> Builder:
    """A builder that has nothing dated after the origin, in any input or in any layer's path."""
    settings = _settings_at(_with_layers_of(today.study.base, cut.origin), cut, end_year, "normal")
    written = settings.model_dump(by_alias=True, exclude_unset=True)
    known = Settings.model_validate(written | {"layers": _paths_to(written["layers"], cut.origin)})
    return _cut(today, {BASE: known}, [name for name, step in graph().producer.items() if step.reads], cut)


def _cut(today: Builder, scenarios: dict[str, Settings], tables: list[str], cut: Cut) -> Builder:
    _require_load_research(today, scenarios[BASE].hourly, cut.origin)
    study: Study = replace(today.study, scenarios=scenarios, broken={}, overrides={name: {} for name in scenarios})
    builder = Builder(study, today.cache)
    for name in tables:
        rows = today.table(name)
        kept = _years(rows, study.base.timezone) <= cut.origin
        builder.assume(name, rows[:0] if cut.sales_only and name in LOADS else rows[kept])
    return builder


def _require_load_research(today: Builder, hourly: HourlySettings, origin: int) -> None:
    """A class whose research began later would be taken as flat."""
    research = today.table("input_class_load")
    firsts = _years(research, today.study.base.timezone).groupby([research["company"], research["class"]]).min()
    if (firsts > origin).any() and (hourly.method == "class_shapes" or hourly.shapes):
        raise refusal("class_load_short", f"class_load begins in {firsts.max()}, and class shapes need it.")


def _with_layers_of(settings: Settings, year: int) -> Settings:
    return settings.model_copy(update={"layers": _under_way(settings.layers, year)})


def _paths_to(section: dict[Any, Any], origin: int) -> dict[Any, Any]:
    """A path that begins later is left whole, since its layer is left out."""
    known = {key: value for key, value in section.items() if not (isinstance(key, int) and key > origin)} or section
    return {key: _paths_to(value, origin) if isinstance(value, dict) else value for key, value in known.items()}


def _settings_at(settings: Settings, cut: Cut, end_year: int, weather: str) -> Settings:
    """Normals and the SAE base year move back to the origin. Growth rates are for the real future, so they go."""
    origin, without = cut.origin, LOAD_SETTINGS if cut.sales_only else None
    written = _known_at(settings.model_dump(by_alias=True, exclude_unset=True, exclude=without), origin)
    if (settings.sae.base_year or 0) > origin:
        written["sae"]["base_year"] = origin
    if (normals := settings.weather.normal_years) and normals[1] > origin:
        written["weather"]["normal_years"] = (normals[0] - normals[1] + origin, origin)
    for driver in written.get("drivers", {}).values():
        driver.pop("growth", None)
    for section, name in FUTURE_RATES:
        written.get(section, {}).pop(name, None)
    return Settings.model_validate(written | {"forecast": {"end_year": end_year, "weather": weather}})


def _under_way(layers: LayerSettings, last_year: int) -> LayerSettings:
    """Without the layers that begin after that year, or that have no date and so would begin at the origin."""
    named = {name: layer for kind in KINDS for name, layer in getattr(layers, kind).items()}
    changes: dict[str, Any] = {"without": [*layers.without, *(n for n in named if _first_year(named[n]) > last_year)]}
    if last_year < _first_year(layers.solar) < math.inf:
        changes["solar"] = layers.solar.model_copy(update={"capacity_mw": {}, "customers": {}})
    return layers.model_copy(update=changes)


def _first_year(layer: Section) -> float:
    """The year of a layer's start, or else of its paths' first value; never, if it has neither."""
    if start := getattr(layer, "start", None):
        return int(start[:4])
    years = (key for _, value in layer if isinstance(value, dict) for key in value if isinstance(key, int))
    return min(years, default=math.inf)


def _known_at(section: dict[str, Any], origin: int) -> dict[str, Any]:
    """Settings without the model terms for events after the origin, which nobody could then have written."""
    known = {key: _known_at(value, origin) if isinstance(value, dict) else value for key, value in section.items()}
    if isinstance(known.get("terms"), list):
        known["terms"] = [term for term in known["terms"] if not _is_later(term, origin)]
        for key in {"fixed", "priors"} & set(known):
            known[key] = {term: value for term, value in known[key].items() if not _is_later(term, origin)}
    return known


def _is_later(term: str, origin: int) -> bool:
    firsts = (min(map(int, re.findall(r"\d{4}", dates))) for dates in DATED_TERM.findall(term))
    return any(year > origin for year in firsts)


def _years(rows: pd.DataFrame, timezone: str) -> pd.Series:
    """The local year of each row; a table with no dates is known from the start."""
    if "hour_start_utc" in rows:
        return pd.Series(timeline.local_clock(rows["hour_start_utc"], timezone).year, rows.index)
    dated = next((rows[column].dt.year for column in ("month", "date", "start") if column in rows), None)
    return rows.get("year", pd.Series(0, rows.index)) if dated is None else dated
