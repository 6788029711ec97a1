"""Counties or industries combined into one driver, and drivers combined into an index."""

from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter

import numpy as np
import pandas as pd

from loadplan_assets.libraries.paths.monthly import Floats, Periods, month_serials, serial_text
from loadplan_schemas.findings import did_you_mean, refusal
from loadplan_schemas.settings.drivers import DriverSettings

AVERAGED = ("income", "cpi")
Drivers = Mapping[str, DriverSettings]


def file_drivers(economics: pd.DataFrame, drivers: Drivers) -> dict[str, Periods]:
    """Every driver that the file holds, or that is made from its areas, for the whole territory."""
    rows = {str(name): group for name, group in economics.groupby("driver", sort=False)}
    found = {}
    for name in dict.fromkeys([*rows, *drivers]):
        options = drivers.get(name, DriverSettings())
        if (options.source or name) in rows and not options.geometric:
            found[name] = _combined(name, rows[options.source or name], rows.get("population"), options)
    return found


def check_names(economics: pd.DataFrame, drivers: Drivers) -> None:
    """Refuse a setting for a driver or an area that the file lacks."""
    in_file = set(economics["driver"])
    for name, options in drivers.items():
        source, place = options.source or name, f"study.toml, drivers.{name}"
        if name in in_file and (options.geometric or source != name):
            raise refusal("driver_name", f'{place}: economics already has "{name}". Choose a new name.', "study.toml")
        if options.geometric:
            continue
        if source not in in_file:
            hint = did_you_mean(source, in_file) if in_file else "Add inputs/economics.csv, with a column of that name."
            raise refusal("unknown_driver", f'{place}: economics has no driver "{source}". {hint}', "study.toml")
        if options.areas or options.combine:
            areas = set(economics.loc[economics["driver"] == source, "area"]) - {""}
            for area in options.areas or ():
                if area not in areas:
                    message = f'{place}.areas: "{source}" has no area "{area}". {did_you_mean(area, areas)}'
                    raise refusal("unknown_area", message, "study.toml")
            if not areas:
                raise refusal("unknown_area", f'{place}.combine: "{source}" has no areas. Remove it.', "study.toml")


def _combined(name: str, rows: pd.DataFrame, population: pd.DataFrame | None, options: DriverSettings) -> Periods:
    whole = (rows["area"] == "").to_numpy()
    if whole.all() or (whole.any() and not (options.areas or options.combine)):
        return _periods(name, rows[whole])
    areas = list(options.areas or rows["area"][~whole].unique())
    values = rows[rows["area"].isin(areas)].pivot(index=["month", "months"], columns="area", values="value")
    values = values.reindex(columns=areas)
    if values.isna().any(axis=None):
        period, area = np.argwhere(values.isna().to_numpy())[0]
        message = (
            f'economics: "{options.source or name}" has no value for "{areas[area]}" in '
            f"{values.index[period][0]:%Y-%m}, though other areas do. Fill it in, or list drivers.{name}.areas."
        )
        raise refusal("area_gap", message, "economics")
    weights = np.ones(values.shape) * (list(options.areas.values()) if isinstance(options.areas, dict) else 1)
    averaged = (options.source or name) in AVERAGED
    if averaged and not isinstance(options.areas, dict) and population is not None:
        weights = _residents(population, values)
    if (options.combine or ("mean" if averaged else "sum")) == "mean":
        weights = weights / weights.sum(axis=1, keepdims=True)
    return _periods(name, (values * weights).sum(axis=1).rename("value").reset_index())


def _residents(population: pd.DataFrame, values: pd.DataFrame) -> Floats:
    """Each area's latest population in each period; equal weights unless every area has one."""
    people = population.pivot(index="month", columns="area", values="value").reindex(columns=values.columns)
    people = people.ffill().reindex(values.index.get_level_values("month"), method="ffill").bfill()
    return np.ones(values.shape) if people.isna().any(axis=None) else people.to_numpy()


def _periods(name: str, rows: pd.DataFrame) -> Periods:
    start = month_serials(rows["month"])
    order = np.argsort(start)
    periods = Periods(start[order], rows["months"].to_numpy()[order], rows["value"].to_numpy()[order])
    overlaps = periods.start[1:][np.diff(periods.start) < periods.length[:-1]]
    if len(overlaps):
        message = f'economics: "{name}" has two values that cover {serial_text(overlaps[0])}. Keep one of them.'
        raise refusal("driver_overlap", message, "economics")
    return periods


def geometric_order(drivers: Drivers) -> list[str]:
    """The geometric drivers, each after those that it is made from."""
    parts = {name: options.geometric for name, options in drivers.items() if options.geometric}
    try:
        return [name for name in TopologicalSorter(parts).static_order() if name in parts]
    except CycleError as error:
        message = f"study.toml, drivers: {' needs '.join(error.args[1])}. A driver cannot be made from itself."
        raise refusal("driver_cycle", message, "study.toml") from None


def geometric_driver(name: str, weights: Mapping[str, float], series: Mapping[str, Floats]) -> Floats:
    """The product of drivers, each raised to its weight."""
    place = f"study.toml, drivers.{name}.geometric"
    for part in weights:
        if part not in series:
            message = f'{place}: there is no driver "{part}". {did_you_mean(part, series)}'
            raise refusal("unknown_driver", message, "study.toml")
        if (series[part] <= 0).any():
            message = f'{place}: "{part}" falls to {series[part].min():g}. Use drivers that stay above zero.'
            raise refusal("driver_not_positive", message, "study.toml")
    return np.asarray(np.prod([series[part] ** weight for part, weight in weights.items()], axis=0))
