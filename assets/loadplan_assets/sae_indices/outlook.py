"""The settings that bend end-use paths after the origin."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from loadplan_assets.libraries.classes.keys import check_keys, most_particular
from loadplan_assets.libraries.paths.monthly import Floats, compounded
from loadplan_assets.sae_indices.equipment import Equipment
from loadplan_schemas.findings import wrong_setting
from loadplan_schemas.settings.sae import SaeSettings


def end_use_keys(item: Equipment) -> list[str]:
    """The keys that apply to an end use, the most particular last. `other` names an end use, never the group."""
    groups = ["heat", "cool"] if item.group == "heat_and_cool" else [] if item.group == "other" else [item.group]
    return [item.sector, *(key for name in (*groups, item.end_use) for key in (name, f"{item.sector}.{name}"))]


def check_end_use_settings(equipment: list[Equipment], sae: SaeSettings) -> None:
    known = {key for item in equipment for key in end_use_keys(item)}
    for name in ("efficiency_growth", "saturation_growth"):
        if isinstance(rates := getattr(sae, name), dict):
            check_keys(f"sae.{name}", rates, known, "end use")
    check_keys("sae.new_customer_share", sae.new_customer_share, (k for i in equipment for k in own_keys(i)), "end use")


def own_keys(item: Equipment) -> list[str]:
    return [item.end_use, f"{item.sector}.{item.end_use}"]


def with_outlook(item: Equipment, past_months: int, market: Floats | None, sae: SaeSettings) -> Equipment:
    """The end use under the scenario's settings. `market` is households, or else population."""

    def growth(rates: float | Mapping[str, float]) -> Floats:
        rate = most_particular(rates, end_use_keys(item)) if isinstance(rates, Mapping) else rates
        return np.r_[np.ones(past_months), compounded(rate or 0.0, len(item.saturation) - past_months)]

    saturation = item.saturation
    if (share := most_particular(sae.new_customer_share, own_keys(item))) is not None:
        if market is None or not item.counted:
            wanted = "a saturation in end_uses" if not item.counted else "households or population in economics"
            fix = 'Add it, or name one sector, as in "residential.heating".'
            problem = f'{item.sector} "{item.end_use}" needs {wanted}. {fix}'
            raise wrong_setting("new_customer_share", "sae.new_customer_share", problem)
        later = saturation_from_new_customers(saturation[past_months - 1], share, market[past_months - 1 :])
        saturation = np.r_[saturation[:past_months], later]
    ceiling = np.maximum(saturation, 1.0) if item.counted and saturation[past_months - 1] <= 1 else np.inf
    saturation = np.minimum(saturation * growth(sae.saturation_growth), ceiling)
    return replace(item, saturation=saturation, unit_use=item.unit_use / growth(sae.efficiency_growth))


def saturation_from_new_customers(saturation: float, share: float, customers: Floats) -> Floats:
    """Saturation after the first month, when `share` of arrivals own the equipment and leavers are average."""
    existing = np.cumprod(np.minimum(customers[:-1] / customers[1:], 1))
    return np.asarray(share + (saturation - share) * existing)


def frozen(values: Floats, past_months: int) -> Floats:
    """A path held at its level at the origin."""
    return np.r_[values[:past_months], np.full(len(values) - past_months, values[past_months - 1])]
