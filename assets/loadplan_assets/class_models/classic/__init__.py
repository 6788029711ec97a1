"""Automatic models in the plain form that utilities file: least squares, with no weights, priors or moving level."""

from loadplan_assets.class_models import auto
from loadplan_assets.class_models.class_history import ClassHistory
from loadplan_assets.class_models.classic.choice import classic_model
from loadplan_assets.class_models.classic.outline import Outline
from loadplan_assets.libraries.regression.functions import CLASS_QUANTITIES
from loadplan_assets.libraries.regression.variables import Variables
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.classes import ClassSettings

DEFAULT_STYLE_NOTES = {"drift_weighed", "outlier_months", "pandemic_set_aside", "steep_drift"}


def specify(history: ClassHistory, given: ClassSettings, findings: Findings) -> ClassSettings:
    """The default style reads the history, and each model that it would estimate is put in classic form."""
    noticed = Findings()
    default = auto.specify(history, given, noticed)
    findings.extend(finding for finding in noticed if finding.code not in DEFAULT_STYLE_NOTES)
    return simplified(history, given, default)


def simplified(history: ClassHistory, given: ClassSettings, default: ClassSettings) -> ClassSettings:
    variables, chosen = Variables.of(history.variables), {}
    for quantity in CLASS_QUANTITIES:
        model, series = getattr(default, quantity), getattr(history, quantity)
        if model and not model.fixed and not getattr(given, quantity):
            chosen[quantity] = classic_model(Outline.of(model, series, variables), series, quantity == "customers")
    return default.model_copy(update=chosen)
