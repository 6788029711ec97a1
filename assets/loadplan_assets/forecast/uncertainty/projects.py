"""The chance that projects come or not."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import MadeBy
from loadplan_assets.libraries.loads.losses import LayerFactors
from loadplan_schemas.settings.uncertainty import UncertaintySettings

OUTCOMES = 1000


@dataclass(frozen=True)
class _Chances:
    """Each method gives departures from the expected load, by outcome and forecast month."""

    project_load: Frame
    gross_energy: Frame
    factors: LayerFactors
    uncertainty: UncertaintySettings

    @cached_property
    def doubtful(self) -> Frame:
        rows = self.project_load[self.project_load["likelihood"].between(0, 1, inclusive="neither")]
        place = pd.Index(self.gross_energy["month"]).get_indexer(rows["month"])
        return rows.assign(project=pd.factorize(rows["project"], sort=True)[0], place=place)

    @cached_property
    def surprises(self) -> np.ndarray:
        """Built (1) or not (0), less the likelihood, by outcome and project. Each is built in just that share."""
        likelihood = self.doubtful.groupby("project")["likelihood"].first().to_numpy()
        evenly = np.tile((np.arange(OUTCOMES)[:, None] + 0.5) / OUTCOMES, len(likelihood))
        return (np.random.default_rng(self.uncertainty.seed).permuted(evenly, axis=0) < likelihood) - likelihood

    def of_class(self, company: str, name: str) -> np.ndarray:
        rows = self.doubtful
        return self._departures(rows[(rows["company"] == company) & (rows["class"] == name)], "sales_mwh")

    def at_generator(self, column: str) -> np.ndarray:
        rows = self.doubtful
        return self._departures(rows.assign(**{column: rows[column] * self.factors(rows)}), column)

    def _departures(self, rows: Frame, column: str) -> np.ndarray:
        if rows.empty:
            return np.zeros((1, len(self.gross_energy)))
        if_built = np.zeros((self.surprises.shape[1], len(self.gross_energy)))
        np.add.at(if_built, (rows["project"], rows["place"]), rows[column])
        return self.surprises @ if_built


Chances = Annotated[_Chances, MadeBy(_Chances)]
