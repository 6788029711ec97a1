"""A class's equipment indices and SAE variables."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from loadplan_assets.libraries.class_simulation.x_variables import x_variables
from loadplan_assets.libraries.classes.keys import keys_for, most_particular
from loadplan_assets.libraries.classes.names import GROUPS
from loadplan_assets.libraries.paths.monthly import Floats
from loadplan_assets.sae_indices.buildings import building_mix, structural_index
from loadplan_assets.sae_indices.equipment import Equipment
from loadplan_assets.sae_indices.outlook import frozen, own_keys
from loadplan_assets.sae_indices.usage import elasticities, use_multipliers
from loadplan_schemas.settings.sae import SaeClassSettings, SaeSettings

MONTH_DAYS = (31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


@dataclass(frozen=True)
class Assumptions:
    """The monthly paths that all classes share."""

    months: pd.DatetimeIndex
    past_months: int
    equipment: list[Equipment]
    homes: dict[str, Floats]
    floor_space: dict[str, Floats]
    economy: dict[str, Floats]
    sae: SaeSettings


@dataclass(frozen=True)
class SaeClass:
    """A row of `sae_calibration`."""

    company: str
    name: str
    sector: str
    base_month: pd.Timestamp
    per_customer: bool
    heating_base: float
    cooling_base: float
    base_year_hdd: float
    base_year_cdd: float
    cooling_share: float
    heat_factor: float
    cool_factor: float
    other_factor: float
    customers: float

    def factor(self, group: str) -> float:
        return {"heat": self.heat_factor, "cool": self.cool_factor}.get(group, self.other_factor)

    def base_year(self, months: pd.DatetimeIndex) -> slice:
        first = int(months.searchsorted(self.base_month))
        return slice(first, first + 12)


@dataclass(frozen=True)
class EndUse:
    """One end use's part of an index, as a yearly rate. `scale` turns its equipment's intensity into that."""

    name: str
    group: str
    equipment: Equipment
    scale: Floats | float
    index: Floats
    multiplier: Floats


def class_settings(company: str, name: str, sae: SaeSettings) -> SaeClassSettings:
    chosen = [sae.classes[key].model_dump(exclude_unset=True) for key in keys_for(company, name) if key in sae.classes]
    return SaeClassSettings(**{key: value for settings in chosen for key, value in settings.items()})


def end_uses_of(own: SaeClass, paths: Assumptions, *, frozen_efficiency: bool = False) -> list[EndUse]:
    """Structural index × calibration factor × saturation × unit consumption, for each end use and building type."""

    def efficiency(values: Floats) -> Floats:
        return frozen(values, paths.past_months) if frozen_efficiency else values

    structure: dict[str, Floats] = {}
    if own.sector == "residential":
        for group, shell in (("heat", "heating_shell"), ("cool", "cooling_shell")):
            base_year = own.base_year(paths.months[: paths.past_months])
            structure[group] = structural_index(paths.homes["square_feet"], efficiency(paths.homes[shell]), base_year)
    types = class_settings(own.company, own.name, paths.sae).building_types
    sector = [item for item in paths.equipment if item.sector == own.sector]
    month_of_year = paths.months.month.to_numpy() - 1
    uses = []
    for item, floor_share in building_mix(sector, types, paths.floor_space):
        pattern = np.array(most_particular(paths.sae.monthly_multipliers, own_keys(item)) or np.ones(12))
        multiplier = (pattern / np.average(pattern, weights=MONTH_DAYS))[month_of_year]
        # History says nothing of equipment that it never had, so its kWh a home stand as given.
        as_given = own.sector == "residential" and own.per_customer and not item.saturation[: paths.past_months].any()
        for name, group, part in _seasons(item, own.cooling_share):
            scale = structure.get(group, 1.0) * (1.0 if as_given else own.factor(group)) * floor_share * part
            index = scale * item.saturation * efficiency(item.unit_use)
            uses.append(EndUse(name, group, item, scale, index, multiplier))
    return uses


def _seasons(item: Equipment, cooling_share: float) -> list[tuple[str, str, float]]:
    if item.group != "heat_and_cool":
        return [(item.end_use, item.group, 1.0)]
    return [(f"{item.end_use}_heating", "heat", 1 - cooling_share), (f"{item.end_use}_cooling", "cool", cooling_share)]


def by_end_use(uses: list[EndUse], *, seasonal: bool) -> dict[tuple[str, str], Floats]:
    """Each group and end use's index over all building types, with or without its monthly multipliers."""
    totals: dict[tuple[str, str], Floats] = {}
    for use in uses:
        totals[use.group, use.name] = totals.get((use.group, use.name), 0.0) + use.index * (
            use.multiplier if seasonal else 1
        )
    return totals


def class_multipliers(own: SaeClass, paths: Assumptions, prices: pd.DataFrame) -> dict[str, Floats]:
    rows = prices[(prices["company"] == own.company) & (prices["class"] == own.name)]
    price = rows["price" if paths.sae.price_basis == "base_year" else "price_ratio"].to_numpy()
    series = paths.economy | {"price": price, "long_run_price": rows["long_run_price"].to_numpy()}
    exponents = elasticities(own.company, own.name, own.sector, own.per_customer, paths.sae, set(series))
    return use_multipliers(series, exponents, own.base_year(paths.months[: paths.past_months]))


def sae_rows(
    own: SaeClass, uses: list[EndUse], multipliers: dict[str, Floats], months: pd.DatetimeIndex, weather: pd.DataFrame
) -> pd.DataFrame:
    """The class's rows of an SAE table, in the months that have weather."""
    columns: dict[str, Floats] = dict(multipliers)
    for group in GROUPS:
        members = [use for use in uses if use.group == group]
        index = columns[f"{group}_index"] = sum((use.index for use in members), np.zeros(len(months)))
        if group in ("light", "other"):
            seasonal = sum((use.index * use.multiplier for use in members), np.zeros(len(months)))
            columns[f"{group}_multiplier"] = np.divide(seasonal, index, out=np.ones(len(months)), where=index > 0)
    shared = months.isin(weather.index)
    fixed = ("per_customer", "heating_base", "cooling_base", "base_year_hdd", "base_year_cdd")
    rows = pd.DataFrame(
        {"company": own.company, "class": own.name, "month": months[shared]}
        | {name: values[shared] for name, values in columns.items()}
        | {name: getattr(own, name) for name in fixed}
    )
    return pd.concat([rows, x_variables(rows, weather).reset_index(drop=True)], axis=1)


def share_rows(own: SaeClass, uses: list[EndUse], months: pd.DatetimeIndex, shown: np.ndarray) -> pd.DataFrame:
    """Where a whole group is nil, its end uses share it equally."""
    totals = by_end_use(uses, seasonal=True)
    groups, names = np.array(list(totals)).T
    values = np.array(list(totals.values()))[:, shown]
    together = (groups[:, None] == groups).astype(float)
    values = np.where(together @ values > 0, values, 1.0)
    each = np.repeat(np.arange(len(names)), shown.sum())
    return pd.DataFrame(
        {
            "company": own.company,
            "class": own.name,
            "month": np.tile(months[shown], len(names)),
            "group": pd.array(groups, dtype="str").take(each),
            "end_use": pd.array(names, dtype="str").take(each),
            "share": (values / (together @ values)).ravel(),
        }
    )
