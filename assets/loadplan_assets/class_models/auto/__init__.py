"""Choose whichever of a class's models the study leaves out, from history alone."""

from loadplan_assets.class_models.auto.customer_model import customer_model
from loadplan_assets.class_models.auto.sales_model import sales_model
from loadplan_assets.class_models.class_history import ClassHistory
from loadplan_assets.libraries.calendar.timeline import STUDY_MONTHS
from loadplan_assets.libraries.regression.fitting import SPARE_MONTHS
from loadplan_schemas.findings import Findings, refusal
from loadplan_schemas.settings.classes import ClassSettings


def specify(history: ClassHistory, given: ClassSettings, findings: Findings) -> ClassSettings:
    """The given settings, with a model for each quantity that needs one."""
    chosen = {}
    if not given.customers and len(history.customers) >= SPARE_MONTHS:
        chosen["customers"] = customer_model(history, findings)
    if not given.use and not given.sales:
        _require_history(history)
        quantity, model = sales_model(history, given.customers is not None, findings)
        chosen[quantity] = model
    return given.model_copy(update=chosen)


def _require_history(history: ClassHistory) -> None:
    """A new class may be short, so long as the study is not."""
    longest = max(map(len, [history.sales, *history.other_sales.values()]))
    if longest < STUDY_MONTHS:
        message = (
            f"inputs/sales.csv has no class with more than {longest} months, and choosing a model needs "
            f"{STUDY_MONTHS}. Add history or, under [classes], give each class a model."
        )
    elif len(history.sales) < SPARE_MONTHS:
        message = (
            f"inputs/sales.csv has {len(history.sales)} months for {history.label}, and choosing a model needs "
            f"{SPARE_MONTHS}. Add history or, under [classes], give the class a model or put it together_with another."
        )
    else:
        return
    raise refusal("short_history", message, "inputs/sales.csv")
