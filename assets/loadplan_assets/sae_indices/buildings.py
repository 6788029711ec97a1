"""The structural index of homes, and the mix of commercial buildings."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from loadplan_assets.libraries.classes.keys import check_keys
from loadplan_assets.libraries.paths.annual import PathMaker, annual, in_year
from loadplan_assets.libraries.paths.monthly import Floats
from loadplan_assets.sae_indices.equipment import Equipment
from loadplan_schemas.findings import did_you_mean, refusal


def home_paths(study: pd.DataFrame, scenario: pd.DataFrame, maker: PathMaker) -> dict[str, Floats]:
    """Square feet and the two shell indices; one that neither file gives is constant."""
    paths = {}
    for column in ("square_feet", "heating_shell", "cooling_shell"):
        ours, theirs = annual(study, column), annual(scenario, column)
        if not ours:  # history is level, and the scenario's path counts from the origin
            ours = {maker.origin // 12: in_year(theirs, maker.origin // 12) if theirs else 1.0}
        paths[column] = maker.path(column, ours, theirs)
    return paths


def structural_index(square_feet: Floats, shell: Floats, base_year: slice) -> Floats:
    """Heat lost or gained through the average home's surface, against the base year."""
    loss = shell * (892 + 1.44 * square_feet)
    return np.asarray(loss / loss[base_year].mean())


def floor_space_paths(study: pd.DataFrame, scenario: pd.DataFrame, maker: PathMaker) -> dict[str, Floats]:
    known = set(study["building_type"])
    for name in sorted(set(scenario["building_type"]) - known):
        message = f"""The scenario's floor_space has "{name}", and the study's does not. {did_you_mean(name, known)}"""
        raise refusal("unknown_building_type", message, "floor_space")
    return {
        str(name): maker.path(
            f"{name} floor space",
            annual(rows, "floor_space"),
            annual(scenario[scenario["building_type"] == name], "floor_space"),
        )
        for name, rows in study.groupby("building_type")
    }


def building_mix(
    equipment: list[Equipment], chosen: Sequence[str], floor_space: dict[str, Floats]
) -> list[tuple[Equipment, Floats | float]]:
    """A class's equipment, each with the share of its floor space that it serves.

    Where an end use is given both for the whole sector and by type, the types count only if the class names some.
    """
    known = sorted({item.building_type for item in equipment} - {""})
    check_keys("sae.classes, building_types", chosen, known, "building type")
    by_type = {item.end_use for item in equipment if item.building_type in chosen}
    whole = [item for item in equipment if not item.building_type and item.end_use not in by_type]
    types, covered = list(dict.fromkeys(chosen)) or known, {item.end_use for item in whole}
    typed = [item for item in equipment if item.building_type in types and item.end_use not in covered]
    shares = _floor_shares(types, floor_space) if typed else {}
    return [*((item, 1.0) for item in whole), *((item, shares[item.building_type]) for item in typed)]


def _floor_shares(types: list[str], floor_space: dict[str, Floats]) -> dict[str, Floats | float]:
    if len(types) == 1:
        return {types[0]: 1.0}
    if missing := [name for name in types if name not in floor_space]:
        message = (
            f"end_uses has intensities for {', '.join(missing)}, with no floor space to weight them by. Add them to "
            "inputs/floor_space.csv, with the columns year, building_type and floor_space."
        )
        raise refusal("no_floor_space", message, "floor_space")
    total = np.maximum(np.sum([floor_space[name] for name in types], axis=0), 1e-12)
    return {name: floor_space[name] / total for name in types}
