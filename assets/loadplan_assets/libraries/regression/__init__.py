"""Monthly regressions, for any subject: the term language, estimation, prediction and storage."""

from loadplan_assets.libraries.regression.fitting import fit
from loadplan_assets.libraries.regression.model import FittedModel
from loadplan_assets.libraries.regression.storage import restore, store
from loadplan_assets.libraries.regression.variables import Variables

__all__ = ["FittedModel", "Variables", "fit", "restore", "store"]
