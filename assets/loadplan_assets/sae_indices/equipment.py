"""Each end use's monthly saturation and unit consumption, from whichever columns `end_uses` gives."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from loadplan_assets.libraries.classes.names import SECTORS, group_of, sector_of
from loadplan_assets.libraries.paths.annual import Annual, PathMaker, in_year
from loadplan_assets.libraries.paths.monthly import Floats
from loadplan_schemas.findings import Findings, did_you_mean, refusal, some

COLUMNS = ("intensity", "saturation", "efficiency", "uec")
ROUGH_UEC = {
    "residential": {"heat": 3000.0, "cool": 1000.0, "heat_and_cool": 4000.0, "light": 1000.0, "other": 700.0},
    "commercial": {"heat": 1.0, "cool": 2.0, "heat_and_cool": 3.0, "light": 2.0, "other": 1.0},
}
"""Rough kWh for a unit or a square foot of an end use that is given with no level."""

Key = tuple[str, str, str]
Given = dict[str, Annual]


@dataclass(frozen=True)
class Equipment:
    """An end use, whose intensity is `saturation × unit_use`. Unless it is `counted`, both are only indices."""

    sector: str
    building_type: str
    end_use: str
    group: str
    counted: bool
    saturation: Floats
    unit_use: Floats


def given_paths(end_uses: pd.DataFrame) -> dict[Key, Given]:
    """The yearly values of each column that is filled in, by sector, building type and end use."""
    sectors = {name: sector_of(name) for name in end_uses["sector"].unique()}
    for name in (name for name, sector in sectors.items() if not sector):
        raise refusal(
            "unknown_sector", f'end_uses: there is no sector "{name}". {did_you_mean(name, SECTORS)}', "end_uses"
        )
    found: dict[Key, Given] = {}
    rows = end_uses.sort_values("year")
    columns = (rows[name].tolist() for name in ("sector", "building_type", "end_use", "year", *COLUMNS))
    for sector, building_type, end_use, year, *values in zip(*columns, strict=True):
        given = found.setdefault((sectors[sector], building_type, end_use), {})
        for column, value in zip(COLUMNS, values, strict=True):
            if not math.isnan(value) and given.setdefault(column, {}).setdefault(year, value) != value:
                alike = " and ".join(f'"{name}"' for name in sectors if sectors[name] == sectors[sector])
                message = (
                    f"end_uses: {alike} each mean the {sectors[sector]} sector, and differ on {end_use} in {year}. "
                    "Keep one, or name them in a column building_type."
                )
                raise refusal("duplicate", message, "end_uses")
    return dict(sorted(found.items()))


def equipment_paths(
    study: dict[Key, Given], scenario: dict[Key, Given], maker: PathMaker, groups: Mapping[str, str]
) -> list[Equipment]:
    """The study's end uses, then those that only the scenario has, which are nil through history."""
    arrivals = {key: _from_nothing(given, maker.origin // 12) for key, given in scenario.items() if key not in study}
    return [
        _equipment(key, given, scenario.get(key, {}) if key in study else {}, maker, group_of(key[2], groups))
        for key, given in (study | arrivals).items()
    ]


def _from_nothing(given: Given, origin_year: int) -> Given:
    """Only growth after the origin is new: whatever was there by then is already in the class's sales."""
    arriving = dict(given)
    for column in given.keys() & {"intensity", "saturation"}:
        values = given[column]
        there = in_year(values, origin_year) if min(values) <= origin_year else 0.0
        later = {year: max(value - there, 0.0) for year, value in values.items() if year > origin_year}
        arriving[column] = {origin_year - 1: 0.0, origin_year: 0.0, **later}
    if not given.keys() & {"intensity", "saturation"}:
        arriving["saturation"] = {origin_year - 1: 0.0, origin_year: 0.0, origin_year + 1: 1.0}
    return arriving


def _columns_used(given: Given) -> list[str]:
    """A path of intensities is final. A lone intensity or UEC beside an efficiency only sets the level."""
    years = {column: len(given.get(column, ())) for column in COLUMNS}
    if years["intensity"] > 1 or list(given) == ["intensity"]:
        return ["intensity", *[column for column in ("saturation", "uec", "efficiency") if years[column] > 1][:1]]
    unit = "uec" if years["uec"] > 1 or not years["efficiency"] else "efficiency"
    return [column for column in ("saturation", unit) if years[column]]


def _equipment(key: Key, given: Given, scenario: Given, maker: PathMaker, group: str) -> Equipment:
    label, used = " ".join(filter(None, key)), _columns_used(given)
    _check_columns(label, given, scenario, used)
    path = {column: maker.path(label, given[column], scenario.get(column, {})) for column in used}
    for column in path.keys() & {"efficiency"}:
        path[column] = np.maximum(path[column], min(given[column].values()) / 100)
    if "intensity" in path:
        saturation, unit_use = _split_intensity(path, maker.past_months)
    else:
        saturation = path.get("saturation", np.ones(len(maker.months)))
        level = _level(given, ROUGH_UEC[key[0]][group])
        unit_use = path["uec"] if "uec" in path else level / path.get("efficiency", np.ones(len(saturation)))
    counted = "saturation" in path or {"intensity", "uec"} <= path.keys()
    return Equipment(*key, group, counted, saturation, unit_use)


def _check_columns(label: str, given: Given, scenario: Given, used: list[str]) -> None:
    if not used:
        message = f"end_uses: {label} has no values. Give an intensity, or a saturation with an efficiency or uec."
        raise refusal("end_use_without_values", message, "end_uses")
    if scenario and not scenario.keys() & set(used[:1] if "intensity" in used else used):
        message = (
            f"The scenario's end_uses gives {label} as {' and '.join(scenario)}, but the study's gives "
            f"{' and '.join(used)}. Use the same columns in both."
        )
        raise refusal("end_use_columns_differ", message, "end_uses")
    for year, value in (given.get("efficiency", {}) | scenario.get("efficiency", {})).items():
        if value == 0:
            message = f"end_uses: {label} has an efficiency of 0 in {year}. Give the efficiency, or leave it blank."
            raise refusal("zero_efficiency", message, "end_uses")


def _level(given: Given, rough: float) -> float:
    """Unit consumption times efficiency, from the first UEC or intensity given."""
    efficiency = given.get("efficiency", {0: 1.0})
    for year, uec in given.get("uec", {}).items():
        return uec * in_year(efficiency, year)
    for year, intensity in given.get("intensity", {}).items():
        if saturation := in_year(given.get("saturation", {0: 1.0}), year):
            return intensity / saturation * in_year(efficiency, year)
    return rough * next(iter(efficiency.values()))


def _split_intensity(path: dict[str, Floats], past_months: int) -> tuple[Floats, Floats]:
    """With nothing else to go by, a fall below the origin's intensity is efficiency and a rise is saturation."""
    intensity = path["intensity"]
    if "efficiency" in path:
        return intensity * path["efficiency"], 1 / path["efficiency"]
    if "uec" in path:
        return _ratio(intensity, path["uec"]), path["uec"]
    unimproved = np.r_[intensity[:past_months], np.maximum(intensity[past_months:], intensity[past_months - 1])]
    saturation: Floats = path.get("saturation", np.asarray(unimproved))
    return saturation, _ratio(intensity, saturation)


def _ratio(top: Floats, bottom: Floats) -> Floats:
    """Where the divisor is zero, the nearest ratios stand in."""
    known = np.flatnonzero(bottom > 0)
    return np.interp(np.arange(len(top)), known, top[known] / bottom[known]) if len(known) else np.ones(len(top))


def _listed(keys: list[Key]) -> str:
    return some(list(dict.fromkeys(f"{sector} {end_use}" for sector, _, end_use in keys)), 4)


def report_history(study: dict[Key, Given], surveyed: set[str], first_year: int, findings: Findings) -> None:
    if late := [key for key, given in study.items() if min(map(min, given.values())) > first_year]:
        message = (
            f"end_uses starts after {first_year}, when sales do, for {_listed(late)}: the first value is held "
            "backwards. Add earlier years, with 0 for equipment that was not there yet."
        )
        findings.warn("end_use_starts_late", message, "end_uses")
    if rough := [k for k, given in study.items() if not given.keys() & {"intensity", "uec"} and k[2] not in surveyed]:
        message = f"end_uses has no intensity or uec for {_listed(rough)}, so a rough size is assumed. Add one year's."
        findings.warn("end_use_size_assumed", message, "end_uses")


def report_future(study: dict[Key, Given], scenario: dict[Key, Given], last_year: int, findings: Findings) -> None:
    if early := [key for key, given in (study | scenario).items() if max(map(max, given.values())) < last_year]:
        message = f"end_uses ends before {last_year} for {_listed(early)}: the last value is held. Add later years."
        findings.info("end_use_extended", message, "end_uses")
    if new := [key for key in scenario if key not in study]:
        message = (
            f"Only the scenario's end_uses has {_listed(new)}: growth after the origin is added to the study's uses."
        )
        findings.warn("scenario_end_use_added", message, "end_uses")
