"""The SAE variables of a scenario."""

from dataclasses import replace

import numpy as np
import pandas as pd

from loadplan_assets.libraries.class_simulation.actuals import USE_UNITS
from loadplan_assets.libraries.classes.names import technology_of
from loadplan_assets.libraries.paths.jumps import check_join
from loadplan_assets.libraries.paths.monthly import Floats
from loadplan_assets.sae_indices.history import ClassWeather
from loadplan_assets.sae_indices.indices import (
    Assumptions,
    EndUse,
    SaeClass,
    class_multipliers,
    end_uses_of,
    sae_rows,
    share_rows,
)
from loadplan_assets.sae_indices.outlook import check_end_use_settings, with_outlook
from loadplan_schemas.columns import empty
from loadplan_schemas.findings import Findings
from loadplan_schemas.tables.end_use import END_USE_SHARES, FROZEN_SAE_INDICES, SAE_ELECTRIFICATION, SAE_INDICES
from loadplan_schemas.units import Fuel

SCENARIO_TABLES = (SAE_INDICES, FROZEN_SAE_INDICES, END_USE_SHARES, SAE_ELECTRIFICATION)


def scenario_tables(
    paths: Assumptions, calibration: pd.DataFrame, prices: pd.DataFrame, weather_of: ClassWeather, fuel: Fuel
) -> tuple[pd.DataFrame, ...]:
    """The tables of `SCENARIO_TABLES`."""
    check_end_use_settings(paths.equipment, paths.sae)
    market = paths.economy.get("market_size")
    paths = replace(
        paths, equipment=[with_outlook(item, paths.past_months, market, paths.sae) for item in paths.equipment]
    )
    indices, held, shares, growth = [], [], [], []
    for row in calibration.rename(columns={"class": "name"}).to_dict("records"):
        own = SaeClass(**{str(key): value for key, value in row.items()})
        weather, multipliers = weather_of(own.company, own.name), class_multipliers(own, paths, prices)
        uses = end_uses_of(own, paths)
        indices.append(sae_rows(own, uses, multipliers, paths.months, weather))
        held.append(sae_rows(own, end_uses_of(own, paths, frozen_efficiency=True), multipliers, paths.months, weather))
        shares.append(share_rows(own, uses, paths.months, paths.months.isin(weather.index)))
        growth += _electrification(own, uses, paths, fuel)
    return pd.concat(indices), pd.concat(held), pd.concat(shares), pd.concat(growth or [empty(SAE_ELECTRIFICATION)])


def check_joins(paths: Assumptions, findings: Findings) -> None:
    """A sector's end uses are judged together, since one alone, such as vehicles, may rightly leap."""
    for sector in sorted({item.sector for item in paths.equipment}):
        total = np.sum([item.saturation * item.unit_use for item in paths.equipment if item.sector == sector], axis=0)
        check_join(f"{sector} intensity", total, paths.past_months, "end_uses", findings)


def _electrification(own: SaeClass, uses: list[EndUse], paths: Assumptions, fuel: Fuel) -> list[pd.DataFrame]:
    """Saturation gained since the origin, at each month's unit consumption, over customers who grow with the market."""
    origin, future = paths.past_months - 1, slice(paths.past_months, None)
    market = paths.economy.get("market_size", np.ones(len(paths.months)))
    customers = own.customers * market / market[origin]
    to_mwh = customers / USE_UNITS[fuel] if own.per_customer else market / market[own.base_year(paths.months)].mean()

    def gained(use: EndUse) -> Floats:
        return np.asarray(use.equipment.saturation - use.equipment.saturation[origin])

    frames = []
    for technology in ("heat_pump", "vehicle"):
        members = [use for use in uses if technology_of(use.equipment.end_use) == technology]
        if not members:
            continue
        energy = np.sum([gained(use) * use.equipment.unit_use * use.scale for use in members], axis=0) * to_mwh
        # A heat pump has a heating and a cooling row, and is one unit.
        units = [use for use in members if use.group != "cool"] or members
        counted = own.sector == "residential" and all(use.equipment.counted for use in units)
        added = np.sum([gained(use) for use in units], axis=0) * (customers if counted else np.nan)
        columns = {"technology": technology, "added_mwh": energy[future], "added_units": added[future]}
        frames.append(
            pd.DataFrame({"company": own.company, "class": own.name, "month": paths.months[future], **columns})
        )
    return frames
