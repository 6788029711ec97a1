"""The model of a class's customers."""

import numpy as np

from loadplan_assets.class_models.auto import notes
from loadplan_assets.class_models.auto.breaks import with_outliers, with_shifts
from loadplan_assets.class_models.auto.draft import Draft, Variances
from loadplan_assets.class_models.auto.drift import drift, with_fading_drift
from loadplan_assets.class_models.auto.growth import market
from loadplan_assets.class_models.auto.sample import Sample, gross_errors
from loadplan_assets.class_models.auto.sectors import sector_named
from loadplan_assets.class_models.auto.writing import written
from loadplan_assets.class_models.class_history import ClassHistory
from loadplan_assets.libraries.regression.variables import Variables
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.classes import ClassModel

FEWEST_CUSTOMERS = 50
FEWEST_MONTHS = 18
LEAST_SHIFT = 0.02
LEAST_OUTLIER = 0.01
USUAL = Variances(level=1.0, months=1.0)


def customer_model(history: ClassHistory, findings: Findings) -> ClassModel:
    """Customers keep their last ratio to households or population, with a drift that fades."""
    whole = Sample.of(history.customers, Variables.of(history.variables))
    if len(whole) < FEWEST_MONTHS or np.median(whole.values[-12:]) < FEWEST_CUSTOMERS or not whole.values[-3:].any():
        last = float(np.median(whole.values[whole.months > whole.months[-1] - 3]))
        return ClassModel(terms=[], fixed={"constant": last}, start=_recent_start(history), holdout_months=0)
    wrong = gross_errors(whole)
    sample = whole.where(~wrong)
    driver = market(sample) if sector_named(history.name).follows_population else ""
    ones, trend = np.ones(len(sample)), drift(sample, 0.0, 0.015)
    draft = Draft(sample, sample.term(driver or "1"), ones, USUAL, np.ones(12), ones, (trend,), noise=0.003)
    draft = with_shifts(draft.tuned(USUAL, "level").refitted(), lambda _, size: abs(size) > LEAST_SHIFT)
    draft = with_outliers(draft.tuned(USUAL, "level", "months").refitted(), LEAST_OUTLIER, beyond=4).refitted()
    notes.breaks(history, "customers", draft, whole.months[wrong], findings)
    return written(with_fading_drift(draft), history.customers, [], [driver] if driver else [])


def _recent_start(history: ClassHistory) -> str:
    return f"{history.customers.index[-12:][0]:%Y-%m}"
