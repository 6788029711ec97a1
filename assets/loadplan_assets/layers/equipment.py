"""How many vehicles or heat pumps are new: beyond those in history, and those that the SAE indices add."""

import numpy as np
import pandas as pd

from loadplan_assets.layers.baseline import NETTED_OUT
from loadplan_assets.libraries.classes.tables import class_totals
from loadplan_assets.libraries.paths.dated import added_stock
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.layer_kinds import Equipment


class EmbeddedUnits:
    """One technology's growth in the SAE indices. Layers draw it down in turn, so that it is taken off only once."""

    def __init__(self, growth: pd.DataFrame, technology: str, classes: pd.MultiIndex, months: pd.DatetimeIndex) -> None:
        rows = growth[growth["technology"] == technology]
        self.months = months
        self._mwh, self._units = class_totals(rows, ["added_mwh", "added_units"], classes, months)
        self._left = np.ones(self._mwh.shape)

    def take(self, wanted: np.ndarray, shares: np.ndarray, kwh_per_unit: float) -> np.ndarray:
        """As many of the `wanted` units as the indices of these classes hold."""
        units = np.where(np.isnan(self._units), self._mwh * 1000 / kwh_per_unit, self._units)
        held = (units.clip(0) * self._left) @ (shares > 0)
        taken = np.clip(wanted, 0, held)
        self._left *= 1 - np.outer(np.divide(taken, held, out=np.zeros(len(held)), where=held > 0), shares > 0)
        return taken


def new_units(
    setting: str,
    equipment: Equipment,
    shares: np.ndarray,
    kwh_per_unit: float,
    embedded: EmbeddedUnits,
    findings: Findings,
) -> np.ndarray:
    """The units to add in each forecast month."""
    months = embedded.months
    added, existing = added_stock(equipment.units, months)
    held = embedded.take(added, shares, kwh_per_unit) if equipment.net_of_sae else np.zeros(len(months))
    history = f"the {existing:,.0f} in use when sales end are already in history"
    if not existing:
        history = "its path has none in use when sales end, so all count as new"
    in_sae = f", and {held[-1]:,.0f} more are in the SAE indices" if held.any() else ""
    findings.info(
        "layer_units",
        f"{setting} adds {added[-1] - held[-1]:,.0f} units by {months[-1].year}, at about {kwh_per_unit:,.0f} kWh a "
        f"year each; {history}{in_sae}.",
    )
    if (added - held).sum() < NETTED_OUT * added.sum() and held.any():
        message = (
            f"{setting} is netted to nothing: the saturations in inputs/end_uses.csv already add as many units, so it "
            "does not raise the forecast. If its units come on top of those, set net_of_sae = false."
        )
        findings.warn("layer_netted_out", message, "study.toml")
    elif not added.any():
        message = f"{setting} adds nothing: its units never rise above those in use when sales end. Check their years."
        findings.warn("layer_outside_forecast", message, "study.toml")
    if min(equipment.units) == months[0].year and months[0].month > 1 and added[-1]:
        message = (
            f"{setting}.units starts in {months[0].year}, which is partly history, so all of that year's units count "
            f"as new. Give those in use at the end of {months[0].year - 1}, even if 0."
        )
        findings.warn("layer_units_unanchored", message, "study.toml")
    if (np.diff(added, prepend=0) < 0).any():
        message = f"{setting}.units falls in some years. It is the total in use, not each year's additions."
        findings.warn("layer_units_fall", message, "study.toml")
    return added - held
