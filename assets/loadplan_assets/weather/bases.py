"""The bases at which a study needs degree days."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from loadplan_assets.libraries.station_weather.bases import USUAL_BASES_F
from loadplan_schemas.findings import wrong_setting
from loadplan_schemas.units import TemperatureUnit, from_fahrenheit

LOWEST_F, HIGHEST_F = -40, 110
TERM = re.compile(
    r"\b(?:(?:calendar_)?[hc]dd(?:_wind|_thi)?|max_hd|max_cd3)\s*\(\s*([-+]?(?:\d+\.?\d*|\.\d+))", re.IGNORECASE
)


def standard_base(unit: TemperatureUnit) -> float:
    return 65.0 if unit == "F" else 18.0


def needed_bases(listed: list[float], sections: Mapping[str, Any], unit: TemperatureUnit) -> list[float]:
    """The usual bases, those listed, and those that the dumped `sections` name in a term or a `_base` setting."""
    named = [("weather.bases", base) for base in listed] + list(_named(sections, ""))
    low, high = from_fahrenheit(LOWEST_F, unit), from_fahrenheit(HIGHEST_F, unit)
    for place, base in named:
        if not low <= base <= high:
            fix = f"Give one from {low:.0f} to {high:.0f} °{unit}, or correct temperature_unit."
            raise wrong_setting("implausible_base", place, f"{base:g} °{unit} cannot be a degree-day base. {fix}")
    usual = [round(from_fahrenheit(base, unit), 4) for base in USUAL_BASES_F]
    # Columns are named to six figures, so bases that agree that far are one.
    return sorted({float(f"{base:g}") for base in (*usual, standard_base(unit), *(base for _, base in named))})


def _named(value: Any, place: str) -> Iterator[tuple[str, float]]:
    if isinstance(value, Mapping):
        for key, item in value.items():
            yield from _named(str(key), place)
            yield from _named(item, f"{place}.{key}".lstrip("."))
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _named(item, place)
    elif isinstance(value, str):
        yield from ((place, float(base)) for base in TERM.findall(value))
    elif isinstance(value, int | float) and not isinstance(value, bool) and place.endswith("_base"):
        yield place, float(value)
