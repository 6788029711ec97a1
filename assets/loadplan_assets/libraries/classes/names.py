"""What the name of a class or an end use says about it."""

import re
from collections.abc import Mapping

GROUPS = ("heat", "cool", "light", "other")
SECTORS = ("residential", "commercial")

_NOT_A_SECTOR = r"non_?res\w*|ind|industrial|street\w*|light\w*|lamps?|irrigation|wholesale|resale|transport\w*"
RESIDENTIAL = r"res|resi|resid\w*|rs|domestic|households?|homes?|dwellings?"
COMMERCIAL = r"com|comm|commerc\w*|general_service|general|[sml]?gs\d?|business|offices?|retail|schools?"
_HEAT_PUMP = r"heat_?pumps?|hp|[ag]shp|ghp|cchp|g?hp(heat|cool)|mini_?splits?"
_VEHICLE = r"evs?|phevs?|bevs?|vehicles?|cars?"
_NOT_SPACE = r"water|ewheat|dhw|pools?|spas?|dryers?|block|refrigeration"
_COOLING = r"cool|cooling|coolers?|ac|cac|rac|air_?condition\w*|chillers?|g?hpcool"
_HEATING = r"heat|heating|heaters?|furnaces?|boilers?|baseboards?|resistance|efurn|secht|furnfan|g?hpheat"
_LIGHTING = r"light|lights|lighting|lamps?"
DENIAL = ("non", "not", "excl", "excluding", "except", "other_than")
UNDENIED = "".join(f"(?<!{word}_)" for word in DENIAL)
"""Matches at a word that follows no denial."""


def says(name: str, words: str) -> bool:
    return re.search(rf"(?<![a-z])({words})(?![a-z])", re.sub(r"\W+", "_", name.lower())) is not None


def claims(name: str, words: str) -> bool:
    """Whether a class's name has one of these words and does not deny it, as `non_industrial` does."""
    return says(name, f"{UNDENIED}(?:{words})")


def sector_of(name: str) -> str:
    """`residential`, `commercial`, or blank for a class that is neither."""
    if claims(name, _NOT_A_SECTOR):
        return ""
    return "residential" if claims(name, RESIDENTIAL) else "commercial" if claims(name, COMMERCIAL) else ""


def group_of(end_use: str, groups: Mapping[str, str]) -> str:
    """The SAE variable that holds an end use; `heat_and_cool` for a heat pump that is not split by season."""
    if end_use in groups:
        return groups[end_use]
    if says(end_use, _NOT_SPACE):
        return "other"
    rest = re.sub(r"heat[\W_]?pumps?", "", end_use.lower())
    heats, cools = says(rest, _HEATING), says(rest, _COOLING)
    if heats != cools:
        return "heat" if heats else "cool"
    if heats or says(end_use, f"{_HEAT_PUMP}|hvac"):
        return "heat_and_cool"
    return "light" if says(end_use, _LIGHTING) else "other"


def technology_of(end_use: str) -> str:
    """`heat_pump`, `vehicle`, or blank."""
    if says(end_use, _HEAT_PUMP) and not says(end_use, _NOT_SPACE):
        return "heat_pump"
    return "vehicle" if says(end_use, _VEHICLE) else ""
