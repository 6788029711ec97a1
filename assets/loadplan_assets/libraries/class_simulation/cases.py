"""Variables for several cases at once: as they are, and with heating, cooling or another use taken away."""

from collections.abc import Mapping

import numpy as np

from loadplan_assets.libraries.regression import Variables

TAKEN_AWAY = {
    "heat": ("hdd_", "calendar_hdd_", "max_hd_", "xheat"),
    "cool": ("cdd_", "calendar_cdd_", "max_cd3_", "xcool"),
    "light": ("xlight",),
    "other": ("xother",),
}
"""How the names of each use's variables start."""
WEATHER = (*TAKEN_AWAY["heat"], *TAKEN_AWAY["cool"])
CASES = ("whole", *TAKEN_AWAY, "frozen")
TRACE = 1e-30
"""Left in place of zero, so that a term which takes a logarithm or divides still has a value."""


def in_cases(variables: Variables, frozen: Mapping[str, np.ndarray] | None = None) -> Variables:
    """Adds a leading axis, in the order of `CASES`. `frozen` holds the series that differ with efficiency frozen."""
    frozen, stacked = frozen or {}, {}
    for name, values in variables.series.items():
        removed = [name.startswith(prefixes) for prefixes in TAKEN_AWAY.values()]
        if any(removed) or name in frozen:
            without = [values * TRACE if gone else values for gone in removed]
            stacked[name] = np.array([values, *without, frozen.get(name, values)])
    return variables.updated(stacked)


def by_case(sales: np.ndarray, axes: int = 1) -> dict[str, np.ndarray]:
    """The whole; what it loses without each use; and what it gains with efficiency frozen. A case has `axes` axes."""
    whole, *without, frozen = np.broadcast_to(sales, (len(CASES), *sales.shape[-axes:]))
    losses = {use: whole - rest for use, rest in zip(TAKEN_AWAY, without, strict=True)}
    return {"whole": whole, **losses, "frozen": frozen - whole}


def weather_parts(calendar: np.ndarray, cases: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
    heating, cooling = np.nan_to_num(cases["heat"]), np.nan_to_num(cases["cool"])
    parts = {"heating_mwh": heating, "cooling_mwh": cooling, "base_mwh": calendar - heating - cooling}
    return {"calendar_mwh": calendar, **parts}
