"""How intensively equipment is used: the response to the economy and to prices."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.classes.keys import check_keys, keys_for
from loadplan_assets.libraries.paths.monthly import LONG_RUN_MONTHS, Floats, trailing_mean
from loadplan_schemas.findings import refusal, wrong_setting
from loadplan_schemas.settings.sae import SaeSettings
from loadplan_schemas.units import Fuel

USES = ("heat", "cool", "other")
DEFAULTS: dict[str, dict[str, tuple[float, float, float]]] = {
    "residential": {"price": (-0.15, -0.15, -0.15), "income": (0.2, 0.2, 0.1), "household_size": (0.2, 0.2, 0.25)},
    "commercial": {"price": (-0.18, -0.18, -0.18), "output": (0.2, 0.2, 0.2)},
}
NEEDS = {
    "income": "income",
    "household_size": "population and households",
    "output": "gdp or employment, or the driver that sae.output_driver names",
    "market_size": "households or population",
    "cross_price": "the driver that sae.cross_price_driver names",
    "long_run_cross_price": "the driver that sae.cross_price_driver names",
}


def economy(drivers: pd.DataFrame, sae: SaeSettings, fuel: Fuel) -> dict[str, Floats]:
    """The series behind each elasticity, other than the class's own price, as far as the drivers give them."""
    people, households = _driver(drivers, "population"), _driver(drivers, "households")
    other_fuel = "gas_price" if fuel == "electric" else "electric_price"
    for setting, name in (("output_driver", sae.output_driver), ("cross_price_driver", sae.cross_price_driver)):
        check_keys(f"sae.{setting}", [name] if name is not None else [], drivers.columns[1:], "driver")
    market = people if households is None else households
    size = None if people is None or households is None else people / households
    income = _driver(drivers, "income")
    output = _driver(drivers, sae.output_driver or ("gdp" if "gdp" in drivers else "employment"))
    cross_price = _driver(drivers, sae.cross_price_driver or other_fuel)
    series = {
        "household_size": size,
        "income": income if income is None or size is None else income * size,
        # The customer forecast carries the growth that comes with more people, so output is taken net of it.
        "output": output if output is None or market is None else output / (market if people is None else people),
        "market_size": market,
        "market_people": people,
        "cross_price": cross_price,
        "long_run_cross_price": None if cross_price is None else trailing_mean(cross_price, LONG_RUN_MONTHS),
    }
    return {name: values for name, values in series.items() if values is not None}


def _driver(drivers: pd.DataFrame, name: str) -> Floats | None:
    if name not in drivers:
        return None
    if drivers[name].min() <= 0:
        message = f"economics: {name} falls to {drivers[name].min():g}, and the SAE variables need it above zero."
        raise refusal("driver_not_positive", f"{message} Give its level, not its change.", "economics")
    return drivers[name].to_numpy()


def elasticities(
    company: str, name: str, sector: str, per_customer: bool, sae: SaeSettings, available: set[str]
) -> dict[str, dict[str, float]]:
    """Each series' exponent in heating, cooling and other uses: the sector's defaults, then the settings."""
    found = {series: dict(zip(USES, values, strict=True)) for series, values in DEFAULTS[sector].items()}
    found["market_size"] = dict.fromkeys(USES, 0.0 if per_customer else 1.0)
    for key in dict.fromkeys([sector, *keys_for(company, name)]):
        chosen = sae.elasticities[key].model_dump(exclude_none=True) if key in sae.elasticities else {}
        for series, value in chosen.items():
            if value and series not in available:
                problem = f"economics lacks {NEEDS[series]}. Add that, or remove the setting."
                raise wrong_setting("unknown_driver", f"sae.elasticities.{key}.{series}", problem)
            found[series] = found.get(series, {}) | (value if isinstance(value, dict) else dict.fromkeys(USES, value))
    if found.get("output") == found["market_size"] and {"output", "market_people"} <= available:
        found["market_people"] = found.pop("market_size")  # output is for each person, so together they are its total
    return {series: exponents for series, exponents in found.items() if series in available}


def use_multipliers(
    series: dict[str, Floats], exponents: dict[str, dict[str, float]], base_year: slice
) -> dict[str, Floats]:
    """HeatUse, CoolUse and OtherUse without their weather: Π (series ÷ its base-year mean) ^ elasticity.

    The parts of them that are prices and the market are given too.
    """
    relative = {name: series[name] / series[name][base_year].mean() for name in exponents}

    def response(use: str, part: str = "") -> Floats:
        factors = (relative[name] ** exponents[name].get(use, 0.0) for name in exponents if part in name)
        return np.asarray(np.prod([np.ones(len(series["price"])), *factors], axis=0))

    wholes = {f"{use}_use": response(use) for use in USES}
    prices = {f"{use}_price_response": response(use, "price") for use in USES}
    return wholes | prices | {"market_response": response("other", "market")}
