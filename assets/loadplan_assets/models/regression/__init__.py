"""Monthly regressions, for any subject: the term language, estimation, prediction and storage."""

from loadplan_assets.models.regression.fitting import fit
from loadplan_assets.models.regression.model import FittedModel
from loadplan_assets.models.regression.storage import restore, store
from loadplan_assets.models.regression.variables import Variables

__all__ = ["FittedModel", "Variables", "fit", "restore", "store"]
