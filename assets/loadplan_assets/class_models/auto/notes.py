"""What the analyst is told about the history behind a chosen model."""

import numpy as np

from loadplan_assets.class_models.auto.breaks import misses, shift_month
from loadplan_assets.class_models.auto.draft import Draft
from loadplan_assets.class_models.auto.drift import passing_rate
from loadplan_assets.class_models.auto.pandemic import is_pandemic, kept_share
from loadplan_assets.class_models.auto.reclassification import counterpart
from loadplan_assets.class_models.auto.sample import periods
from loadplan_assets.class_models.auto.sectors import sector_named
from loadplan_assets.class_models.class_history import ClassHistory
from loadplan_assets.libraries.regression.variables import month_text
from loadplan_schemas.findings import Findings

FILE = "inputs/sales.csv"
REPORTED_WEIGHT = 0.2
NOTABLE = 0.05
MOST_LISTED = 6
STEEP_DRIFT = 0.02


def breaks(history: ClassHistory, quantity: str, draft: Draft, excluded: np.ndarray, findings: Findings) -> None:
    subject = f"{history.label} {quantity}"
    shifts = sorted((month, np.expm1(-one.value)) for one in draft.effects if (month := shift_month(one)))
    if shifts := [(month, size) for month, size in shifts if quantity == "sales" or abs(size) > NOTABLE]:
        steps = ", ".join(f"{size:+.0%} in {month_text(at)}{_source(history, quantity, at)}" for at, size in shifts)
        report = findings.warn if quantity == "sales" else findings.info
        report("level_shift", f"{subject} step by {steps}. The forecast carries on from the new level.", FILE)
    if len(excluded):
        message = (
            f"{subject} in {_listed(periods(excluded))} are far from any usual value, and are left out of the fit."
        )
        findings.warn("implausible_months", f"{message} Correct them if they are errors.", FILE)
    if odd := _outliers(draft):
        findings.info(
            "outlier_months", f"{subject} stand out in {_listed(odd)}, which count for little in the fit.", FILE
        )
    if phases := [effect for effect in draft.effects if is_pandemic(effect)]:
        moves = ", then ".join(f"{np.expm1(phase.value):+.0%}" for phase in phases)
        kept = phases[-1].value * kept_share(draft.sample.months[-1], sector_named(history.name).kept_by_2021)
        findings.info(
            "pandemic_set_aside",
            f"{subject} moved by {moves} from April 2020, beyond what their drivers explain. None of this counts as "
            f"growth, and the forecast keeps {np.expm1(kept):+.1%} as a lasting change. To keep more or less, paste "
            f"the model and edit {phases[-1].factor}.",
            FILE,
        )


def drift(history: ClassHistory, quantity: str, draft: Draft, own: float, usual: float, findings: Findings) -> None:
    lasting, passing = draft.effects[0], passing_rate(draft)
    seen, expected, taken, recent = (f"{np.expm1(rate):+z.1%}" for rate in (own, usual, lasting.value, passing))
    findings.info(
        "drift_weighed",
        f"{history.label} {quantity}: beyond what drivers explain, history moved by {seen} a year, and {expected} is "
        f"usual for such a class. The forecast takes {taken} as lasting, and a further {recent} from the last five "
        f"years as passing. To take another view, paste the model and edit {lasting.factor}.",
        FILE,
    )
    if abs(lasting.value + passing) > STEEP_DRIFT:
        findings.info(
            "steep_drift",
            f"{history.label}: the forecast of {quantity} starts with a drift of "
            f"{np.expm1(lasting.value + passing):+.1%} a year that no driver explains (reported from "
            f"{STEEP_DRIFT:.0%}), and this fades slowly. If you know its cause, add it as a driver; if it has ended, "
            "paste the model and edit its damped_trend factors.",
            FILE,
        )


def closed(history: ClassHistory, findings: Findings) -> None:
    message = f"{history.label} has no sales in its last months, so its forecast is zero."
    findings.warn("closed_class", f"{message} If it will buy again, give it a model under [classes].", FILE)


def too_new(history: ClassHistory, months: int, findings: Findings) -> None:
    findings.warn(
        "new_class",
        f"{history.label} has {months} months of sales, too few to show its seasons, so its recent daily rate is "
        "held flat. Under [classes], put it together_with a like class or supply its forecast.",
        FILE,
    )


def _source(history: ClassHistory, quantity: str, month: int) -> str:
    other = counterpart(history, month) if quantity == "sales" else ""
    return f" (as {other} moves the other way: probably a reclassification)" if other else ""


def _outliers(draft: Draft) -> list[str]:
    shares = misses(draft)[0] / np.abs(draft.fit_so_far).clip(0.01)
    odd = np.flatnonzero((draft.weights <= REPORTED_WEIGHT) & (np.abs(shares) > NOTABLE))
    return [f"{month_text(draft.sample.months[at])} ({shares[at]:+.0%})" for at in odd]


def _listed(items: list[str]) -> str:
    """The latest, which matter most to the forecast."""
    more = len(items) - MOST_LISTED
    return ", ".join(items[-MOST_LISTED:]) + f" and {more} earlier" * (more > 0)
