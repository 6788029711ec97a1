"""What differs behind two forecasts: what the analyst changed, and what rolled forward or was estimated again."""

import json
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from loadplan.vintages.sides import Side
from loadplan_assets.libraries.calendar import timeline
from loadplan_assets.libraries.class_simulation.roster import specified_roster
from loadplan_assets.libraries.class_simulation.sources import SAE_INDICES
from loadplan_assets.libraries.classes.tables import CLASS_KEY
from loadplan_assets.libraries.station_weather.by_class import class_weather
from loadplan_schemas.columns import class_label
from loadplan_schemas.units import from_fahrenheit

NOTABLE = 0.0005


def _span(values: pd.Series, form: str = "") -> str:
    return " to ".join(dict.fromkeys(format(value, form) for value in (values.min(), values.max())))


def _twelve_months(firsts: pd.Series) -> str:
    spans = (f"{first:%Y-%m} to {first + pd.DateOffset(months=11):%Y-%m}" for first in sorted(set(firsts)))
    return " and ".join(spans)


def _weights(rows: pd.DataFrame) -> str:
    system = rows[(rows["company"] == "") & (rows["class"] == "")]
    return ", ".join(
        f"{station} {weight:.0%}" for station, weight in zip(system["station"], system["weight"], strict=True)
    )


FACTS: tuple[tuple[str, str, Callable[[pd.DataFrame], str]], ...] = (
    ("Sales end in {}, then in {}.", "history_span", lambda rows: f"{timeline.origin(rows):%Y-%m}"),
    ("The normal years are {}, then {}.", "normal_years", lambda rows: _span(rows["year"])),
    ("The SAE base year is {}, then {}.", "sae_calibration", lambda rows: _twelve_months(rows["base_month"])),
    ("The weather stations are {}, then {}.", "station_weights", _weights),
    (
        "A bill's share of its own month is {}, then {}.",
        "billing_calendar",
        lambda rows: "by the read schedule" if rows["weight"].isna().all() else _span(rows["weight"], ".0%"),
    ),
    ("Energy for each unit of sales is {}, then {}.", "loss_factors", lambda rows: f"{rows['factor'].mean():.4f}"),
    ("The loss method is {}, then {}.", "loss_factors", lambda rows: _span(rows["method"])),
    ("The hourly model is {}, then {}.", "hourly_model", lambda rows: _span(rows["method"])),
    ("The hourly model has the holidays of {}, then {}.", "hourly_model", lambda rows: _span(rows["holidays"])),
    (
        "The hourly model is fitted on {}, then {}.",
        "hourly_model",
        lambda rows: _span(pd.concat([rows["first_date"], rows["last_date"]]).astype(str)),
    ),
    ("Peaks are recorded for {}, then {}.", "peak_history", lambda rows: _span(rows["month"], "%Y-%m")),
)
"""Each sentence, the table that it is read from, and how."""
ESTIMATES = {
    "energy_model_coefficients": "the energy model",
    "peak_model_coefficients": "the peak model",
    "hourly_coefficients": "the hourly model",
}


def differences(old: Side, new: Side, months: pd.DatetimeIndex) -> Iterator[str]:
    """Paths into the future are compared over the last twelve of the months."""
    if old.study["loadplan_version"] != new.study["loadplan_version"] or old.table_names != new.table_names:
        yield "They were made by different releases of loadplan, whose automatic choices may differ."
    yield from _settings(old, new)
    if inputs := _changed_inputs(old, new):
        yield f"Inputs that differ: {', '.join(inputs)}."
    for sentence, table, fact in FACTS:
        before, after = ("none" if side[table].empty else fact(side[table]) for side in (old, new))
        if before != after:
            yield sentence.format(before, after)
    yield from _models(old, new)
    before, after = (_paths(side, months[-12:]) for side in (old, new))
    changes = (after / before.where(before != 0) - 1).reindex(after.index)
    for name, change in changes[changes.abs() >= NOTABLE].items():
        yield f"{name} {abs(change):.1%} {'higher' if change > 0 else 'lower'} in the year to {months[-1]:%Y-%m}."


def _settings(old: Side, new: Side) -> Iterator[str]:
    before, after = (dict(_flat(json.loads(side["scenarios"]["settings"].iloc[0]))) for side in (old, new))
    for name in dict.fromkeys([*before, *after]):
        if before.get(name) != after.get(name):
            yield f"Setting {name}: {before.get(name, 'not set')}, then {after.get(name, 'not set')}."


def _changed_inputs(old: Side, new: Side) -> list[str]:
    """By their values, since another release may store the same file with other columns."""
    before, after = (dict(side["asset_status"].set_index("asset")["version"]) for side in (old, new))
    names = [name for name in sorted({*before, *after}) if name.startswith(("input_", "scenario_"))]
    changed = (name for name in names if before.get(name) != after.get(name) and not _same(old[name], new[name]))
    return list(dict.fromkeys(name.partition("_")[2] for name in changed))


def _same(before: pd.DataFrame, after: pd.DataFrame) -> bool:
    if len(before) != len(after):
        return False
    shared = before.columns.intersection(after.columns)
    own = (frame.drop(columns=shared).select_dtypes("float") for frame in (before, after))
    return before.empty or (
        before[shared].equals(after[shared]) and not any(rest.notna().any(axis=None) for rest in own)
    )


def _models(old: Side, new: Side) -> Iterator[str]:
    before, after = (
        {str(key): group.settings for key, group in specified_roster(side["model_specifications"]).group_of.items()}
        for side in (old, new)
    )
    if changed := [name for name in {**before, **after} if before.get(name) != after.get(name)]:
        yield f"Models specified differently: {', '.join(changed)}. Each forecast's models.toml has them in words."
    was, now = (dict(list(side["model_coefficients"].groupby("model"))) for side in (old, new))
    pairs = {name: (was[name], now[name]) for name in now if name in was and name.rpartition(".")[0] not in changed}
    pairs |= {name: (old[table], new[table]) for table, name in ESTIMATES.items()}
    if estimated := [name for name, pair in pairs.items() if not _same_coefficients(*pair)]:
        yield f"Coefficients that differ: {', '.join(estimated)}."


def _same_coefficients(before: pd.DataFrame, after: pd.DataFrame) -> bool:
    return len(before) == len(after) and (
        before.empty or np.allclose(before["coefficient"], after["coefficient"], 1e-6, 0)
    )


def _paths(side: Side, months: pd.DatetimeIndex) -> pd.Series:
    """The mean of each assumption, under the words that begin its sentence."""
    weather = class_weather(side["forecast_degree_days"], side["station_weights"], "", "").loc[months].mean()
    bases = side["forecast_degree_days"]["base"]
    base = bases.iloc[(bases - from_fahrenheit(65, side.study["temperature_unit"])).abs().argmin()]
    paths = {
        f"{name} degree days are": weather[f"calendar_{kind}_{base:g}"]
        for kind, name in (("hdd", "Heating"), ("cdd", "Cooling"))
    }
    drivers = side["driver_forecast"].set_index("month").loc[months].dropna(axis=1, how="all").mean()
    paths |= {f"Driver {name} is": value for name, value in drivers.items()}
    for table, columns, name in (
        ("price_forecast", ["price"], "real price"),
        ("sae_indices", list(SAE_INDICES), "end-use intensity"),
    ):
        rows = side[table]
        means = rows[rows["month"].isin(months)].groupby(CLASS_KEY)[columns].mean().sum(axis=1)
        paths |= {f"The {name} of {class_label(*key)} is": value for key, value in means.items()}
    return pd.Series(paths)


def _flat(settings: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in settings.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        elif value not in (None, []):
            yield prefix + key, json.dumps(value, ensure_ascii=False)
