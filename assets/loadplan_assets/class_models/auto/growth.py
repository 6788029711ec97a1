"""What a class's sales grow with: its market, the economy, its price, and a drift that fades."""

from dataclasses import dataclass, replace

import numpy as np

from loadplan_assets.class_models.auto.draft import Draft, Effect, rounded
from loadplan_assets.class_models.auto.sample import Sample, values_in
from loadplan_assets.class_models.auto.sectors import (
    GAS_SHARE_OF_DRIFT,
    INDUSTRIAL,
    OTHER,
    POPULATION_GROWTH,
    Sector,
    sector_named,
)
from loadplan_assets.class_models.class_history import ClassHistory
from loadplan_assets.libraries.regression.variables import month_text

DRIFT_HALF_LIFE = 48
"""Months. All the years to come then add under six years' worth of drift."""
LONGEST_HALF_LIFE = 180
MOST_DRIFT = 0.35
"""In the logarithm, over all the years to come."""
FASTEST_DRIFT = 0.06
USUAL_GAP = 0.005
"""Customers outgrow population by up to this much a year, as households shrink, without adding to sales."""
GAP_PASSED = 0.8
NEW_BUILDING_SAVING = 0.5
EMPLOYMENT_DEVIATION = 0.2


@dataclass(frozen=True)
class Growth:
    imposed: list[str]
    effects: tuple[Effect, ...]


def drift(sample: Sample, mean: float, deviation: float) -> Effect:
    column = f"damped_trend({month_text(sample.months[-1])}, {DRIFT_HALF_LIFE})"
    mean = float(np.clip(mean, -FASTEST_DRIFT, FASTEST_DRIFT))
    return Effect(column, mean, deviation, mean, -FASTEST_DRIFT, FASTEST_DRIFT)


def with_lasting_drift(draft: Draft) -> Draft:
    """With no end uses the drift is all that holds efficiency, which goes on for decades. A mild one fades slowly."""
    if has_end_uses(draft.sample):
        return draft

    def lasting(effect: Effect) -> Effect:
        years = np.clip(
            MOST_DRIFT * np.log(2) / max(abs(effect.value), 1e-9), DRIFT_HALF_LIFE / 12, LONGEST_HALF_LIFE / 12
        )
        return replace(effect, column=effect.column.replace(f", {DRIFT_HALF_LIFE})", f", {12 * round(years)})"))

    return replace(draft, effects=tuple(map(lasting, draft.effects)))


def market(sample: Sample) -> str:
    return sample.first_of("households", "population")


def has_end_uses(sample: Sample) -> bool:
    return sample.has("other_use") and bool((sample.term("xother + xlight") > 0).all())


def sales_growth(history: ClassHistory, sample: Sample, per_customer: bool) -> Growth:
    """The SAE variables already hold price, income and output, and the market too unless they are per customer."""
    sector, end_uses = sector_named(history.name), has_end_uses(sample)
    people = sample.first_of("population", "households") if sector.follows_population else ""
    economy = [] if end_uses else _economy(sample, sector, people)
    effects = []
    if sector.employment and sample.has("employment"):
        jobs = f"log(employment / {people})" if people else "log(employment)"
        effects.append(Effect(jobs, sector.employment, EMPLOYMENT_DEVIATION, sector.employment, 0.1, 1))
    expected = sector.drift if end_uses else sector.drift_without_end_uses
    expected *= GAS_SHARE_OF_DRIFT if history.fuel == "gas" else 1
    if sector is INDUSTRIAL:  # output for each MWh rises about as fast as output does, so only its swings count
        usual = " * ".join(["1", *(part for part in economy if "price" not in part), *(e.factor for e in effects)])
        expected -= sample.yearly_growth(sample.term(usual))
    else:
        expected += _market_drift(history, sample, per_customer) + _new_building_drift(sample)
    effects.append(drift(sample, expected, sector.drift_deviation * (1 if market(sample) else 1.5)))
    return Growth([*_market_scale(history, sample, sector, per_customer), *economy], tuple(effects))


def _economy(sample: Sample, sector: Sector, people: str) -> list[str]:
    factors = {
        "income": ("income", sector.income),
        "gdp": (f"(gdp / {people})" if people else "gdp", sector.gdp),
        "price": ("price", sector.price),
    }
    return [f"{series}^{power:g}" for name, (series, power) in factors.items() if power and sample.has(name)]


def _market_scale(history: ClassHistory, sample: Sample, sector: Sector, per_customer: bool) -> list[str]:
    """Brings the dependent to the units of the SAE variables, so that their coefficients are near 1."""
    driver = market(sample) if sector.follows_population or has_end_uses(sample) else ""
    if not has_end_uses(sample):
        return [driver] if driver and not per_customer else []
    if history.sae_per_customer == per_customer:
        return []
    factor = f" {'/' if per_customer else '*'} {driver}" if driver else ""
    explained = sample.term(f"(xheat + xcool + xlight + xother){factor}")
    size = rounded(abs(sample.values[-12:].sum() / explained[-12:].sum()), 3) or 1
    return [f"{size:g}{factor}"]


def _new_building_drift(sample: Sample) -> float:
    """New buildings use less than old ones, so use for each person falls faster where people are arriving."""
    driver = market(sample)
    if not driver or len(sample) <= 12:
        return 0.0
    growth = np.clip(sample.yearly_growth(sample.term(driver)), 0, 2 * POPULATION_GROWTH)
    return float(-NEW_BUILDING_SAVING * (growth - POPULATION_GROWTH))


def _market_drift(history: ClassHistory, sample: Sample, per_customer: bool) -> float:
    """A territory seldom grows just as its drivers' area does, and its customers show by how much."""
    driver = market(sample)
    counts = values_in(history.customers, sample.months)
    counted, stand_in = sample.where(counts > 0), 0 if driver else POPULATION_GROWTH
    if len(counted) <= 12 or (sector_named(history.name) is OTHER and not per_customer):
        return stand_in
    gap = counted.yearly_growth(counts[counts > 0] / counted.term(driver or "1"))
    unusual = gap - stand_in - np.clip(gap - stand_in, 0, USUAL_GAP)
    return float(stand_in + GAP_PASSED * unusual - gap * per_customer)
