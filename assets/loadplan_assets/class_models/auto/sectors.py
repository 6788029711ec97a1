"""What is believed of a kind of class before its history is read."""

from dataclasses import dataclass

from loadplan_assets.libraries.classes.names import claims, sector_of


@dataclass(frozen=True)
class Sector:
    """Growth rates are yearly, and the rest are elasticities."""

    drift: float
    """How sales grow beyond what their drivers and end uses explain."""
    drift_without_end_uses: float
    level_drift: float
    follows_population: bool = False
    drift_deviation: float = 0.0
    proof: float = 8.0
    widest_gap: float = 0.011
    """These three weigh history against the drift. Industry differs from place to place, but its booms end."""
    own_half_life: int = 0
    """Months. With one, the part of history's drift that does not last still runs on for a while."""
    kept_by_2021: float = 0.2
    """The share of the pandemic's change that was by then taken to last. Businesses reopen; habits at home stay."""
    long_run_price: float = 0.0
    income: float = 0.0
    gdp: float = 0.0
    employment: float = 0.0


RESIDENTIAL = Sector(-0.001, -0.002, 0.025, follows_population=True, kept_by_2021=0.6, long_run_price=-0.3, income=0.15)
COMMERCIAL = Sector(
    -0.007, -0.007, 0.025, follows_population=True, own_half_life=12, long_run_price=-0.3, gdp=0.2, employment=0.55
)
INDUSTRIAL = Sector(-0.012, -0.012, 0.08, drift_deviation=0.007, proof=14.0, widest_gap=1.0, gdp=0.15, employment=0.3)
OTHER = Sector(0.0, -0.005, 0.05, follows_population=True, drift_deviation=0.002, own_half_life=3, long_run_price=-0.3)
PRICE = -0.1
"""The elasticity to this year's price, in every sector."""
GAS_SHARE_OF_DRIFT = 0.6
"""Gas has had no gain in efficiency to match that of lighting."""
POPULATION_GROWTH = 0.007
"""What stands in for population where a study has none."""
INDUSTRY = r"ind|indust\w*|manufact\w*|mining|mines?|large_power|transmission"


def sector_named(name: str) -> Sector:
    if claims(name, INDUSTRY):
        return INDUSTRIAL
    return {"residential": RESIDENTIAL, "commercial": COMMERCIAL}.get(sector_of(name), OTHER)
