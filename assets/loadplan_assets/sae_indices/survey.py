"""Regional paths calibrated to the territory's own surveys."""

from dataclasses import replace

import numpy as np
import pandas as pd

from loadplan_assets.libraries.classes.names import sector_of
from loadplan_assets.libraries.paths.annual import MID_YEAR, Annual, PathMaker, annual
from loadplan_assets.libraries.paths.monthly import Floats
from loadplan_assets.sae_indices.equipment import Equipment
from loadplan_schemas.findings import did_you_mean, refusal
from loadplan_schemas.units import Fuel

UNITS_PER_MMBTU: dict[Fuel, float] = {"electric": 1e6 / 3412.14, "gas": 10.0}


def surveyed(equipment: list[Equipment], survey: pd.DataFrame, maker: PathMaker, fuel: Fuel) -> list[Equipment]:
    """Scale each surveyed end use through its surveys, keeping the regional growth before and after them."""
    if survey.empty:
        return equipment
    survey = survey[survey["year"] <= maker.origin // 12]
    uec = survey["uec"].fillna(survey["consumption_mmbtu"] * UNITS_PER_MMBTU[fuel] / survey["units"])
    survey = survey.assign(uec=uec, sector=[sector_of(name) or name for name in survey["sector"]])
    result = list(equipment)
    for (sector, end_use), rows in survey.groupby(["sector", "end_use"]):
        matches = [i for i, item in enumerate(equipment) if (item.sector, item.end_use) == (sector, end_use)]
        if not matches:
            hint = did_you_mean(str(end_use), {item.end_use for item in equipment if item.sector == sector})
            message = f'end_use_survey: end_uses has no {sector} "{end_use}". {hint}'
            raise refusal("unknown_end_use", message, "end_use_survey")
        for i in matches:
            result[i] = _calibrated(equipment[i], annual(rows, "saturation"), annual(rows, "uec"), maker)
    return result


def _calibrated(item: Equipment, saturations: Annual, uecs: Annual, maker: PathMaker) -> Equipment:
    if not (saturations or uecs) or (not item.counted and not (saturations and uecs)):
        wanted = "a saturation or a uec" if item.counted else "both saturation and uec, as end_uses has no saturation"
        raise refusal("survey_incomplete", f'end_use_survey: for "{item.end_use}", give {wanted}.', "end_use_survey")
    saturation = through_surveys(item.saturation, saturations, maker)
    if item.counted and max(saturations.values(), default=2) <= 1:
        saturation = np.minimum(saturation, np.maximum(item.saturation, 1))
    return replace(item, counted=True, saturation=saturation, unit_use=through_surveys(item.unit_use, uecs, maker))


def through_surveys(path: Floats, surveys: Annual, maker: PathMaker) -> Floats:
    """The path times survey ÷ path, a ratio that is interpolated between surveys. A path at zero is shifted instead."""
    if not surveys:
        return path
    past = slice(maker.past_months)
    middles, found = 12 * np.array(list(surveys)) + MID_YEAR, np.array(list(surveys.values()))
    regional = np.interp(middles, maker.months[past], path[past])
    if regional.min() > 0:
        return np.asarray(path * np.interp(maker.months, middles, found / regional))
    return np.asarray(np.maximum(path + np.interp(maker.months, middles, found - regional), 0))
