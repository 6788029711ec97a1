"""The model of a class's sales, or of its use per customer."""

from dataclasses import replace
from functools import partial

import numpy as np

from loadplan_assets.class_models.auto import notes
from loadplan_assets.class_models.auto.breaks import with_outliers, with_shifts
from loadplan_assets.class_models.auto.draft import Draft, Variances, rounded
from loadplan_assets.class_models.auto.drift import steadied, with_fading_drift, with_weighed_drift
from loadplan_assets.class_models.auto.felt_weather import with_felt_weather
from loadplan_assets.class_models.auto.growth import has_end_uses, sales_growth
from loadplan_assets.class_models.auto.pandemic import in_phases, with_pandemic
from loadplan_assets.class_models.auto.reclassification import LARGE_SHIFT, LEAST_SHIFT, is_lasting_shift
from loadplan_assets.class_models.auto.sample import Sample, gross_errors, idle_months, is_lumpy, values_in
from loadplan_assets.class_models.auto.sectors import INDUSTRIAL, OTHER, sector_named
from loadplan_assets.class_models.auto.views import own_drift
from loadplan_assets.class_models.auto.weather_response import Response, WeatherChoices
from loadplan_assets.class_models.auto.writing import written
from loadplan_assets.class_models.class_history import ClassHistory
from loadplan_assets.libraries.regression.functions import MONTH_NAMES
from loadplan_assets.libraries.regression.variables import Variables
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.classes import ClassModel

SEASONAL_MONTHS = 12
CLOSED_MONTHS = 3
LEAST_OUTLIER = 0.03
STEADY_COUNT = 0.012
"""The largest monthly change in customers, beyond their trend, in a count that sales can be divided by."""
SEASONAL_DRIFT, HARMONIC_DRIFT, MONTH_PRIOR = 0.12, 0.25, 0.7
EQUIPMENT = {"hdd": "heat", "cdd": "cool"}


def sales_model(history: ClassHistory, customers_given: bool, findings: Findings) -> tuple[str, ClassModel]:
    """Whether `sales` or `use` is modelled, and how."""
    variables = Variables.of(history.variables)
    whole = Sample.of(history.sales, variables)
    idle = idle_months(whole)
    sample = whole.where(~idle[whole.months % 12] & np.isfinite(whole.term("lag(billing_days) + billing_days")))
    earlier = sample.where(sample.months < whole.months[-1] - 11)
    silence = SEASONAL_MONTHS if len(earlier) and is_lumpy(earlier) else CLOSED_MONTHS
    if not (sample.values[-silence:] > 0).any():
        notes.closed(history, findings)
        return "sales", ClassModel(terms=[], fixed={"constant": 0.0}, holdout_months=0)
    if len(whole) < SEASONAL_MONTHS or len(sample) < 2 * CLOSED_MONTHS:
        notes.too_new(history, len(whole), findings)
        return "sales", _daily_rate(whole)
    per_customer = _is_per_customer(history, sample, customers_given)
    if per_customer:
        sample = replace(sample, values=values_in(history.use, sample.months))
    wrong = gross_errors(sample)
    model, draft = _regression(history, sample.where(~wrong), per_customer, idle, findings)
    notes.breaks(history, "sales", draft, sample.months[wrong], findings)
    return "use" if per_customer else "sales", model


def _daily_rate(sample: Sample) -> ClassModel:
    rate = rounded(max(sample.values[-6:].sum() / sample.term("days(1)")[-6:].sum(), 0), 4)
    return ClassModel(terms=["days(1)"], constant=False, fixed={"days(1)": rate}, holdout_months=0)


def _is_per_customer(history: ClassHistory, sample: Sample, customers_given: bool) -> bool:
    """Dividing by a count that jumps about would only add its noise, unless the analyst's own model is to drive."""
    counts, sector = values_in(history.customers, sample.months), sector_named(history.name)
    if sector is INDUSTRIAL or not (counts > 0).all():
        return False
    changes = np.diff(np.log(counts)) / np.diff(sample.months)
    steady = np.abs(changes - np.median(changes)).max() < STEADY_COUNT
    return customers_given or bool(steady and counts.min() >= (1000 if sector is OTHER else 100))


def _regression(
    history: ClassHistory, sample: Sample, per_customer: bool, idle: np.ndarray, findings: Findings
) -> tuple[ClassModel, Draft]:
    growth, sector = sales_growth(history, sample, per_customer), sector_named(history.name)
    usual = Variances(sector.level_drift, SEASONAL_DRIFT, HARMONIC_DRIFT, MONTH_PRIOR)
    equipment = _equipment(history, sample)
    indices = {kind: sample.term(index or "1") for kind, index in equipment.items()}
    choices = WeatherChoices.of(history, sample, indices)

    def responding(draft: Draft, among: WeatherChoices | None = None) -> tuple[Draft, list[str]]:
        base, *weather = terms = _terms(sample, (among or choices).best(draft), equipment)
        return replace(draft, base=sample.term(base), weather=tuple(map(sample.term, weather))).refitted(), terms

    scale = sample.term(" * ".join(growth.imposed) or "1")
    base = sample.term(_terms(sample, Response(1, {}), {})[0])
    draft = Draft(sample, scale, base, usual, _monthly_variance(sample), np.ones(len(sample)), growth.effects)
    draft = responding(draft)[0].tuned(usual, "months").refitted()
    choices = with_felt_weather(
        choices, partial(WeatherChoices.of, history, sample, indices), partial(responding, draft), sample
    )
    if not is_lumpy(sample):
        draft = with_pandemic(with_shifts(draft, partial(is_lasting_shift, history, LARGE_SHIFT)))
        draft = with_shifts(responding(draft)[0], partial(is_lasting_shift, history, LEAST_SHIFT))
    least = np.inf if is_lumpy(sample) else LEAST_OUTLIER
    draft = with_outliers(draft, least).tuned(usual, "level", "months", "harmonic").refitted()
    own = own_drift(draft, growth.usual_drift)
    draft = with_weighed_drift(draft, own, growth.usual_drift, sector.own_half_life).tuned(usual, "level").refitted()
    draft, terms = responding(with_outliers(draft, least))
    season = [f"months({', '.join(np.array(MONTH_NAMES)[~idle])})"] if idle.any() else []
    draft = in_phases(with_fading_drift(draft), sector.kept_by_2021)
    notes.drift(
        history, "use per customer" if per_customer else "sales", draft, own.rate, growth.usual_drift.rate, findings
    )
    return written(steadied(draft), history.sales, terms, [*season, *growth.imposed]), draft


def _equipment(history: ClassHistory, sample: Sample) -> dict[str, str]:
    """What multiplies each kind of degree day that the class may respond to."""
    burns_for_heat = history.fuel == "gas" and sector_named(history.name) not in (INDUSTRIAL, OTHER)
    kinds = {kind: use for kind, use in EQUIPMENT.items() if kind == "hdd" or not burns_for_heat}
    if not has_end_uses(sample):
        return dict.fromkeys(kinds, "")
    return {kind: f"{use}_index * " * sample.has(f"{use}_index") + f"{use}_use" for kind, use in kinds.items()}


def _terms(sample: Sample, response: Response, equipment: dict[str, str]) -> list[str]:
    """Base load, then heating and cooling. With end uses they are XOther, XHeat and XCool at its own bases."""
    days = "days" if response.weight is None else f"days({response.weight:g})"
    if not has_end_uses(sample):
        return [days, *response.degree_days.values()]
    terms = ["xother + xlight" if response.weight is None else f"(xother + xlight) * {days} / days"]
    for kind, blend in response.degree_days.items():
        terms.append(f"{equipment[kind]} * {blend} / {rounded(12 * sample.term(blend).mean(), 3):g}")
    return terms


def _monthly_variance(sample: Sample) -> np.ndarray:
    """Errors are about in proportion to the month's usual sales, which matters once the seasons differ enough."""
    usual = sample.monthly_medians()
    if is_lumpy(sample) or not np.nanmax(usual) > 1.4 * max(np.nanmin(usual), 0):
        return np.ones(12)
    relative = np.nan_to_num(usual / np.nanmean(usual.clip(0)), nan=1).clip(0.15)
    return np.array([rounded(share**2) for share in relative])
