"""Choose whichever of a class's models the study leaves out, from history alone."""

from loadplan_assets.models.class_history import ClassHistory
from loadplan_schemas.findings import Findings, refusal
from loadplan_schemas.settings.classes import ClassModel, ClassSettings
from loadplan_schemas.units import from_fahrenheit

FEWEST_MONTHS = 24


def specify(history: ClassHistory, given: ClassSettings, findings: Findings) -> ClassSettings:
    """The given settings, with a model for each quantity that needs one."""
    chosen = {}
    if not given.customers and len(history.use) >= FEWEST_MONTHS:
        driver = next((name for name in ("households", "population") if name in history.variables), None)
        chosen["customers"] = ClassModel(terms=[], scale=driver, anchor_months=1, start=None)
    if not given.use and not given.sales:
        if len(history.sales) < FEWEST_MONTHS:
            message = (
                f"inputs/sales.csv has {len(history.sales)} months for {history.label}, and choosing a model needs "
                f"{FEWEST_MONTHS}. Add history, or give the class a model under [classes]."
            )
            raise refusal("short_history", message, "inputs/sales.csv")
        quantity = "use" if given.customers or chosen else "sales"
        chosen[quantity] = _weather_model(history, float(getattr(history, quantity).abs().mean()) or 1.0)
    return given.model_copy(update=chosen)


def _weather_model(history: ClassHistory, size: float) -> ClassModel:
    heating, cooling = (round(from_fahrenheit(base, history.temperature_unit), 4) for base in (60, 65))
    terms = ["days", f"hdd({heating:g})", f"cdd({cooling:g})", "each_month"]
    priors = {
        term: (0.0, float(f"{size * share:.3g}")) for term, share in zip(terms, (0.03, 0.01, 0.01, 0.05), strict=True)
    }
    return ClassModel(terms=terms, priors=priors, level_drift=0.05)
