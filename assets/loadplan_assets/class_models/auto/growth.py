"""What a class's sales grow with: its market, the economy and its price, and the drift that is usual beyond them."""

from dataclasses import dataclass

import numpy as np

from loadplan_assets.class_models.auto.draft import Effect, rounded
from loadplan_assets.class_models.auto.drift import drift
from loadplan_assets.class_models.auto.sample import Sample, values_in
from loadplan_assets.class_models.auto.sectors import (
    GAS_SHARE_OF_DRIFT,
    INDUSTRIAL,
    OTHER,
    POPULATION_GROWTH,
    PRICE,
    Sector,
    sector_named,
)
from loadplan_assets.class_models.auto.views import UsualDrift
from loadplan_assets.class_models.class_history import ClassHistory

USUAL_GAP = 0.005
"""Customers outgrow population by up to this much a year, as households shrink, without adding to sales."""
GAP_PASSED = 0.8
LEAST_RECOUNT = 0.005
NEW_BUILDING_SAVING, NEW_BUILDING_SAVING_WITHOUT_END_USES = 0.7, 0.3
EMPLOYMENT_DEVIATION = 0.1
PROOF_WITHOUT_DRIVERS = 3.0
"""With no measure of the market, little is known of what is usual."""


@dataclass(frozen=True)
class Growth:
    imposed: list[str]
    effects: tuple[Effect, ...]
    usual_drift: UsualDrift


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
    imposed = [*_market_scale(history, sample, sector, per_customer), *economy]
    sold = sample.where(sample.values > 0)
    seen = sold.yearly_growth(sold.values / sold.term(" * ".join(imposed) or "1"))
    proof = sector.proof if market(sample) else PROOF_WITHOUT_DRIVERS
    usual_drift = UsualDrift(expected, sector.drift_deviation, proof, sector.widest_gap)
    return Growth(imposed, (drift(sample, seen), *effects), usual_drift)


def _economy(sample: Sample, sector: Sector, people: str) -> list[str]:
    factors = {
        "income": ("income", sector.income),
        "gdp": (f"(gdp / {people})" if people else "gdp", sector.gdp),
        "price": ("price", PRICE),
        "long_run_price": ("long_run_price", sector.long_run_price),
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
    saving = NEW_BUILDING_SAVING if has_end_uses(sample) else NEW_BUILDING_SAVING_WITHOUT_END_USES
    return float(-saving * (growth - POPULATION_GROWTH))


def _market_drift(history: ClassHistory, sample: Sample, per_customer: bool) -> float:
    """A territory seldom grows just as its drivers' area does, and its customers show by how much."""
    driver = market(sample)
    counts = values_in(history.customers, sample.months)
    counted, stand_in = sample.where(counts > 0), 0 if driver else POPULATION_GROWTH
    if len(counted) <= 12 or (sector_named(history.name) is OTHER and not per_customer):
        return stand_in
    gap = counted.yearly_growth(_without_recounts(counted.months, counts[counts > 0]) / counted.term(driver or "1"))
    unusual = gap - stand_in - np.clip(gap - stand_in, 0, USUAL_GAP)
    believed = 1 if per_customer else (len(counted) - 12) / len(sample)  # a few years' counts say little of many
    return float(stand_in + GAP_PASSED * believed * unusual - gap * per_customer)


def _without_recounts(months: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """An index of customers, less each jump that is unlike both the usual month and that month in other years."""
    spans = np.diff(months)
    changes = np.diff(np.log(counts)) / spans
    usual = np.median(changes)
    limit = max(7.5 * np.median(np.abs(changes - usual)), LEAST_RECOUNT)  # five standard deviations
    apart = np.subtract.outer(months[1:], months[1:])
    is_season = ((apart % 12 == 0) & (apart != 0) & (np.abs(np.subtract.outer(changes, changes)) < limit)).any(axis=1)
    kept = np.where((np.abs(changes - usual) < limit) | is_season, changes, usual)
    return np.exp(np.r_[0, np.cumsum(kept * spans)])
