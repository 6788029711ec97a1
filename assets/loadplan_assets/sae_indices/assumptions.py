"""The end-use inputs of history, or of a scenario, as monthly paths."""

from dataclasses import dataclass

import pandas as pd

from loadplan_assets.libraries.paths.annual import PathMaker
from loadplan_assets.libraries.paths.monthly import month_serials
from loadplan_assets.sae_indices.buildings import floor_space_paths, home_paths
from loadplan_assets.sae_indices.equipment import Given, Key, equipment_paths
from loadplan_assets.sae_indices.indices import Assumptions
from loadplan_assets.sae_indices.survey import surveyed
from loadplan_assets.sae_indices.usage import economy
from loadplan_schemas.findings import Findings, some
from loadplan_schemas.settings.sae import SaeSettings
from loadplan_schemas.units import Fuel


@dataclass(frozen=True)
class EndUseFiles:
    """The files that a scenario may replace."""

    end_uses: dict[Key, Given]
    homes: pd.DataFrame
    floor_space: pd.DataFrame


def assumptions(
    study: EndUseFiles,
    scenario: EndUseFiles,
    survey: pd.DataFrame,
    drivers: pd.DataFrame,
    origin: pd.Timestamp,
    sae: SaeSettings,
    fuel: Fuel,
    findings: Findings,
) -> Assumptions:
    """The paths over the months of `drivers`."""
    months = pd.DatetimeIndex(drivers["month"])
    maker = PathMaker(month_serials(months), int(month_serials(pd.Index([origin]))[0]))
    equipment = surveyed(equipment_paths(study.end_uses, scenario.end_uses, maker, sae.groups), survey, maker, fuel)
    homes = home_paths(study.homes, scenario.homes, maker)
    floor_space = floor_space_paths(study.floor_space, scenario.floor_space, maker)
    if names := list(dict.fromkeys(maker.chained)):
        message = (
            f"The scenario's history differs from the study's for {some(names, 4)}. History is the study's, and the "
            "scenario's growth is chained on at the origin."
        )
        findings.warn("scenario_history_differs", message, "end_uses")
    return Assumptions(months, maker.past_months, equipment, homes, floor_space, economy(drivers, sae, fuel), sae)
