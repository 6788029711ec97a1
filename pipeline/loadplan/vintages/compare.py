"""Why two forecasts differ: by year, by cause, and in their settings, inputs and drivers."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from loadplan.layout import database_path
from loadplan.store.reading import built_scenarios, graph_table, reading, study_facts
from loadplan.study import BASE
from loadplan.vintages.freeze import CURRENT
from loadplan.vintages.opening import vintage_database, vintage_names
from loadplan_assets.libraries.calendar import timeline
from loadplan_assets.libraries.class_simulation.roster import ClassKey, specified_roster
from loadplan_schemas.columns import class_label
from loadplan_schemas.findings import did_you_mean, refusal
from loadplan_schemas.units import Fuel, published_name

KEY = ["company", "class", "month"]
TABLES = (
    "class_forecast",
    "sales_forecast",
    "layer_energy",
    "energy_forecast",
    "peak_forecast",
    "driver_forecast",
    "model_specifications",
    "history_span",
    "asset_status",
    "scenarios",
)


@dataclass(frozen=True)
class Side:
    """One scenario of one forecast."""

    label: str
    scenario: str
    frozen: bool
    fuel: Fuel
    tables: dict[str, pd.DataFrame]


def open_side(folder: Path, label: str) -> Side:
    """`label` is a scenario of the current forecast, a vintage, or `VINTAGE:SCENARIO`."""
    vintage, colon, scenario = label.partition(":")
    if label == CURRENT and CURRENT in _current_scenarios(folder):
        scenario = CURRENT
    elif not colon and label != CURRENT:
        current = _current_scenarios(folder)
        if (label in current) == (label in vintage_names(folder)):
            hint = did_you_mean(label, [*current, *vintage_names(folder)])
            both = f'"{label}" is both a scenario and a vintage. Write {CURRENT}:{label} or {label}:{BASE}.'
            raise refusal(
                "unknown_forecast", both if label in current else f'No scenario or vintage is "{label}". {hint}'
            )
        vintage, scenario = (CURRENT, label) if label in current else (label, BASE)
    scenario = scenario or BASE
    with reading(database_path(folder) if vintage == CURRENT else vintage_database(folder, vintage)) as db:
        if scenario not in (built := built_scenarios(db)):
            raise refusal(
                "unknown_scenario", f'{vintage} has no scenario "{scenario}". {did_you_mean(scenario, built)}'
            )
        tables = {name: graph_table(db, name, scenario) for name in TABLES}
        return Side(label, scenario, vintage != CURRENT, study_facts(db)["fuel"], tables)


def _current_scenarios(folder: Path) -> list[str]:
    if not database_path(folder).exists() and vintage_names(folder):
        return []
    with reading(database_path(folder)) as db:
        return built_scenarios(db)


def common_months(old: Side, new: Side) -> pd.DatetimeIndex:
    if old.fuel != new.fuel:
        raise refusal("not_comparable", f"{old.label} is {old.fuel} and {new.label} is {new.fuel}.")
    months = pd.DatetimeIndex(old.tables["energy_forecast"]["month"]).intersection(
        new.tables["energy_forecast"]["month"]
    )
    if months.empty:
        raise refusal("not_comparable", f"{old.label} and {new.label} forecast no month in common.")
    return months


def yearly(side: Side, months: pd.DatetimeIndex) -> pd.DataFrame:
    """Sales, energy and peak over these months of each year."""
    monthly = side.tables["energy_forecast"].set_index("month").loc[months].assign(months=1)
    monthly["peak_mw"] = side.tables["peak_forecast"].set_index("month")["peak_mw"]
    totals = {"months": "sum", "sales_mwh": "sum", "energy_mwh": "sum", "peak_mw": "max"}
    return monthly.groupby(months.year.rename("year")).agg(totals)


def causes(old: Side, new: Side, months: pd.DatetimeIndex) -> pd.DataFrame:
    """The change in each year's energy, a row a cause. The rows sum to it.

    A change in customers is valued at the old use per customer; the rest of a class's change is in use.
    """
    before, after = (side.tables["class_forecast"].set_index(KEY) for side in (old, new))
    before, after = before.align(after)
    customers = (after["customers"] / before["customers"].where(before["customers"] > 0)).fillna(1)
    customers = customers.where(customers.index.droplevel("month").isin(_driven_by_customers(new)), 1)
    before, after = before.fillna(0), after.fillna(0)
    by_class = pd.DataFrame({"customers": before["calendar_mwh"] * (customers - 1)})
    for part in ("heating", "cooling", "base"):
        by_class[f"{part} use"] = after[f"{part}_mwh"] - before[f"{part}_mwh"] * customers
    parts = {
        f"{class_label(*key)}: {cause}": values.droplevel(["company", "class"])
        for key, rows in by_class.groupby(["company", "class"])
        for cause, values in rows.items()
    }
    layers = [side.tables["layer_energy"].groupby(["month", "layer"])["sales_mwh"].sum() for side in (old, new)]
    for layer, values in layers[1].sub(layers[0], fill_value=0).groupby("layer"):
        parts[f"layer: {layer}"] = values.droplevel("layer")
    monthly = pd.DataFrame(parts).reindex(months).fillna(0)
    system = new.tables["energy_forecast"].set_index("month") - old.tables["energy_forecast"].set_index("month")
    monthly["calendar conversion and alignment"] = system["sales_mwh"] - monthly.sum(axis=1)
    monthly["losses"] = system["losses_mwh"]
    return monthly.groupby(months.year).sum().T.rename_axis("cause")


def _driven_by_customers(side: Side) -> list[ClassKey]:
    """The classes whose sales move with their count of customers."""
    roster = specified_roster(side.tables["model_specifications"])
    driven = (group for group in roster.groups if group.settings.use or group.reads_own_customers("sales"))
    return [key for group in driven for key in group.members]


def as_table(old: Side, new: Side, by_cause: pd.DataFrame) -> pd.DataFrame:
    change = by_cause.T.rename_axis("year").stack().rename(published_name("change_mwh", old.fuel)).reset_index()
    return change.assign(old=old.label, new=new.label)


def differences(old: Side, new: Side, month: pd.Timestamp) -> Iterator[str]:
    """What differs behind the two forecasts; drivers are compared in this month."""
    origins = [timeline.origin(side.tables["history_span"]) for side in (old, new)]
    if origins[0] != origins[1]:
        yield f"Sales end in {origins[0]:%Y-%m}, then in {origins[1]:%Y-%m}."
    before, after = (dict(_flat(json.loads(side.tables["scenarios"]["settings"].iloc[0]))) for side in (old, new))
    for name in dict.fromkeys([*before, *after]):
        if before.get(name) != after.get(name):
            yield f"Setting {name}: {before.get(name, 'not set')}, then {after.get(name, 'not set')}."
    versions = _unequal(*(side.tables["asset_status"].set_index("asset")["version"] for side in (old, new)))
    if inputs := dict.fromkeys(name.partition("_")[2] for name in versions if name.startswith(("input_", "scenario_"))):
        yield f"Inputs that differ: {', '.join(inputs)}."
    models = _unequal(
        *(side.tables["model_specifications"].set_index(["company", "class"])["toml"] for side in (old, new))
    )
    if models:
        yield f"Models specified differently: {', '.join(class_label(*key) for key in models)}."
    drivers = [side.tables["driver_forecast"].set_index("month").loc[month] for side in (old, new)]
    for name, change in (drivers[1] / drivers[0] - 1).items():
        if abs(change) >= 0.0005:
            yield f"Driver {name} is {change:+.1%} in {month:%Y-%m}."


def _unequal(before: pd.Series, after: pd.Series) -> list[Any]:
    return [key for key in before.index.intersection(after.index) if before[key] != after[key]]


def _flat(settings: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in settings.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        elif value not in (None, []):
            yield prefix + key, json.dumps(value, ensure_ascii=False)
