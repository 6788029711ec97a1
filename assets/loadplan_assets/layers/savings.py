"""Standards and efficiency programmes, counting only the savings that the SAE indices do not already hold."""

import numpy as np
import pandas as pd

from loadplan_assets.layers.baseline import NETTED_OUT, Baseline, Layer
from loadplan_assets.libraries.calendar.timeline import by_year
from loadplan_assets.libraries.paths.dated import in_history, phased_in, place_of, yearly
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.layer_kinds import SavingSettings
from loadplan_schemas.settings.layers import LayerSettings


def surviving(new_savings: dict[int, float], life_years: int, months: pd.DatetimeIndex) -> np.ndarray:
    """The yearly rate of saving in mid-month, from measures installed evenly through each forecast year."""
    installed = yearly(new_savings, months.year) / 12
    ever = np.cumsum(installed) - installed / 2
    return ever - np.concatenate([np.zeros(12 * life_years), ever])[: len(months)]


def claimed(name: str, setting: str, saving: SavingSettings, base: Baseline) -> Layer:
    """The savings as given, as a positive load."""
    months = base.clock.months
    shares = base.shares(saving.customer_class, f"{setting}.class")
    weights = base.weights(saving.shape, shares, f"{setting}.shape")
    if saving.new_savings_mwh:
        rate = surviving(saving.new_savings_mwh, saving.life_years, months)
    else:
        path = saving.savings_mwh or saving.share
        rate = np.maximum(phased_in(path, months) - in_history(path, months), 0)
        rate = rate * base.yearly_sales(shares) if saving.share else rate
    return base.layer(name, base.over_year(rate, weights, f"{setting}.shape"), shares)


def saving_layers(layers: LayerSettings, embedded: np.ndarray, base: Baseline, findings: Findings) -> list[Layer]:
    """In each class and year, the embedded savings offset standards first, and what is left offsets programmes."""
    months, result = base.clock.months, []
    left = np.maximum(by_year(embedded, months), 0)
    for kind in ("standards", "efficiency"):
        group: dict[str, SavingSettings] = getattr(layers, kind)
        claims = [claimed(name, place_of(kind, name), saving, base) for name, saving in group.items()]
        overlapping = [claim.sales for claim in claims if group[claim.name].net_of_sae]
        total = by_year(sum(overlapping, np.zeros(left.shape)), months)
        held = np.minimum(total, left)
        left = left - held
        beyond = 1 - np.divide(held, total, out=np.zeros(total.shape), where=total > 0)
        for claim in claims:
            counted = claim.sales * (beyond if group[claim.name].net_of_sae else 1)
            result.append(Layer(claim.name, -base.clock.spread(counted.sum(axis=1), claim.load), -counted))
            _report_netting(place_of(kind, claim.name), claim.sales.sum(), counted.sum(), findings)
    return result


def _report_netting(place: str, claimed: float, counted: float, findings: Findings) -> None:
    if not claimed:
        message = f"{place} saves nothing in the forecast's years beyond what history holds. Check its years."
        findings.warn("layer_outside_forecast", message, "study.toml")
    elif counted < claimed * NETTED_OUT:
        message = (
            f"{place} is netted to nothing: the efficiency gains in the SAE indices already exceed its savings, so it "
            "does not lower the forecast. If its savings come on top of those gains, set net_of_sae = false."
        )
        findings.warn("layer_netted_out", message, "study.toml")
    elif counted < claimed * (1 - 1e-9):
        findings.info(
            "savings_in_sae",
            f"{place}: {1 - counted / claimed:.0%} of its savings are already in the SAE indices, and are not taken "
            "off again. net_of_sae = false counts them all.",
        )
