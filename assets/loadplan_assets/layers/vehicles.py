"""Electric vehicles: units times yearly use, on a charging shape that rises in the cold."""

import numpy as np

from loadplan_assets.layers.baseline import Baseline, Layer
from loadplan_assets.layers.equipment import EmbeddedUnits, new_units
from loadplan_assets.libraries.classes.sharing import HOMES
from loadplan_assets.libraries.loads import shapes
from loadplan_assets.libraries.paths.dated import phased_in, place_of
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.layer_kinds import VehicleSettings
from loadplan_schemas.units import from_fahrenheit

MILD_F, COLD_F = 60, 20


def charging_weights(fleet: VehicleSettings, base: Baseline, setting: str) -> np.ndarray:
    clock = base.clock
    if fleet.shape in shapes.CHARGING and fleet.shape not in base.shapes:
        mild, cold = (from_fahrenheit(degrees, base.unit) for degrees in (MILD_F, COLD_F))
        chill = np.maximum(mild - clock.daily_mean(base.temperature), 0) / (mild - cold)
        free = shapes.CHARGING[fleet.shape][clock.hour] * (1 + fleet.cold_increase * chill)
    else:
        free = clock.read(shapes.own_shape(base.shapes, fleet.shape, setting, shapes.CHARGING))
    if not fleet.managed_share:
        return free
    managed = phased_in(fleet.managed_share, clock.months)[clock.month]
    overnight = shapes.CHARGING["overnight"][clock.hour]
    return (1 - managed) * free + managed * overnight * clock.daily_mean(free) / clock.daily_mean(overnight)


def vehicle_layer(
    name: str, fleet: VehicleSettings, base: Baseline, embedded: EmbeddedUnits, findings: Findings
) -> Layer:
    setting = place_of("vehicles", name)
    shares = base.shares(fleet.customer_class, f"{setting}.class", HOMES)
    units = new_units(setting, fleet, shares, fleet.kwh_per_year, embedded, findings)
    weights = charging_weights(fleet, base, f"{setting}.shape")
    return base.layer(name, base.over_year(units * fleet.kwh_per_year / 1000, weights, f"{setting}.shape"), shares)
