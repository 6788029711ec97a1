"""Every layer of a scenario, in the order that they are laid, and their sums by hour, month and peak."""

import numpy as np
import pandas as pd

from loadplan_assets.layers.adjustments import adjustment_layer
from loadplan_assets.layers.baseline import Baseline, Layer
from loadplan_assets.layers.dispatch import dispatch_layer
from loadplan_assets.layers.equipment import EmbeddedUnits
from loadplan_assets.layers.heat_pumps import heat_pump_layer
from loadplan_assets.layers.savings import saving_layers
from loadplan_assets.layers.vehicles import vehicle_layer
from loadplan_assets.libraries.calendar.timeline import by_year
from loadplan_assets.libraries.classes.tables import CLASS_KEY, class_rows
from loadplan_assets.libraries.loads.solar_owners import monthly_shares
from loadplan_schemas.columns import class_label
from loadplan_schemas.findings import Findings, did_you_mean, wrong_setting
from loadplan_schemas.settings.layers import KINDS, LayerSettings
from loadplan_schemas.units import Fuel

ELECTRIC_KINDS = ("vehicles", "heat_pumps")


def refuse_unknown_layers(layers: LayerSettings, queued: list[str]) -> None:
    names = [*queued, *(name for kind in KINDS for name in getattr(layers, kind))]
    for name in layers.without:
        if name not in names:
            raise wrong_setting(
                "unknown_layer", "layers.without", f'"{name}" is no named layer. {did_you_mean(name, names)}'
            )


def in_force(layers: LayerSettings, fuel: Fuel) -> LayerSettings:
    """The settings less the layers named in `without`."""
    for kind in ELECTRIC_KINDS:
        if fuel == "gas" and getattr(layers, kind):
            problem = "this layer adds electric load. For gas that it displaces, use layers.adjustments or efficiency."
            raise wrong_setting("layer_not_for_gas", f"layers.{kind}", problem)
    kept = {kind: {n: layer for n, layer in getattr(layers, kind).items() if n not in layers.without} for kind in KINDS}
    return layers.model_copy(update=kept)


def solar_layer(solar: pd.DataFrame, shape: np.ndarray, shares: pd.DataFrame, base: Baseline) -> Layer:
    output = solar["capacity_mw"].to_numpy()[base.clock.month] * base.clock.read(shape)
    by_class = monthly_shares(solar, shares.set_index(CLASS_KEY).reindex(base.classes).reset_index())
    return Layer("solar", -output, -base.clock.sum(output)[:, None] * by_class)


def named_layers(
    layers: LayerSettings, base: Baseline, embedded_savings: np.ndarray, sae_growth: pd.DataFrame, findings: Findings
) -> tuple[list[Layer], list[pd.DataFrame]]:
    """The named layers other than projects and dispatch, and the rows of `heat_pump_stock`."""
    cars, pumps = (
        EmbeddedUnits(sae_growth, kind, base.classes, base.clock.months) for kind in ("vehicle", "heat_pump")
    )
    heating = [heat_pump_layer(name, pump, base, pumps, findings) for name, pump in layers.heat_pumps.items()]
    stack = [
        *(vehicle_layer(name, fleet, base, cars, findings) for name, fleet in layers.vehicles.items()),
        *(layer for layer, _ in heating),
        *saving_layers(layers, embedded_savings, base, findings),
        *(adjustment_layer(name, change, base, findings) for name, change in layers.adjustments.items()),
    ]
    return stack, [stock for _, stock in heating]


def net_load(stack: list[Layer], base: Baseline) -> np.ndarray:
    return sum((base.at_generator(layer) for layer in stack), base.load)


def with_dispatch(stack: list[Layer], layers: LayerSettings, base: Baseline, findings: Findings) -> list[Layer]:
    """Each programme is called on the load that those before it leave."""
    for name, programme in layers.dispatch.items():
        stack = [*stack, dispatch_layer(name, programme, net_load(stack, base), base, findings)]
    return stack


def refuse_impossible_savings(stack: list[Layer], base: Baseline) -> None:
    """Solar may exceed a class's use, but nothing else can take away more than it buys in a year."""
    changes = {layer.name: by_year(layer.sales, base.clock.months) for layer in stack if layer.name != "solar"}
    gross = by_year(base.sales, base.clock.months)
    short = np.argwhere(sum(changes.values(), gross) < -1e-6 * np.abs(gross) - 1e-6)
    if len(short):
        month, column = short[0]
        name = min(changes, key=lambda name: changes[name][month, column])
        problem = (
            f'in {base.clock.months[month].year} the layers take more from "{class_label(*base.classes[column])}" than '
            f'it buys ({gross[month, column]:,.0f}). "{name}" takes the most, {-changes[name][month, column]:,.0f}: '
            "check its unit and class."
        )
        raise wrong_setting("layers_exceed_class", "layers", problem)


def uncurtailed_rows(stack: list[Layer], base: Baseline) -> pd.DataFrame:
    return pd.DataFrame({"hour_start_utc": base.clock.starts, "load_mw": net_load(stack, base)})


def energy_rows(stack: list[Layer], base: Baseline) -> pd.DataFrame:
    """Rows for the classes that each layer touches."""
    parts = [pd.DataFrame()]
    for layer in stack:
        customers = np.broadcast_to(layer.customers, layer.sales.shape)
        touched = layer.sales.any(axis=0) | customers.any(axis=0)
        sales = layer.sales[:, touched] + 0.0
        columns = {"sales_mwh": sales, "energy_mwh": sales * base.layer_factor[:, None]}
        rows = class_rows(base.classes[touched], base.clock.months, **columns, customers=customers[:, touched])
        parts.append(rows.assign(layer=layer.name))
    return pd.concat(parts)


def hourly_rows(stack: list[Layer], base: Baseline) -> pd.DataFrame:
    components = {f"{layer.name}_mw": base.at_generator(layer) + 0.0 for layer in stack}
    totals = {"load_mw": net_load(stack, base), "gross_mw": base.load}
    return pd.DataFrame({"hour_start_utc": base.clock.starts, **totals, **components}, copy=False)


def peak_rows(stack: list[Layer], base: Baseline, findings: Findings) -> pd.DataFrame:
    """Each layer at the month's net peak, and how far gross load then is below its own peak."""
    if not stack:
        return pd.DataFrame()
    if base.clock.hourly:
        message = (
            "With no hourly load, the layers meet the peak on a stylised day. inputs/hourly_load.csv would time it."
        )
        findings.info("peak_timing_assumed", message)
    top = pd.Series(net_load(stack, base)).groupby(base.clock.month).idxmax().to_numpy()
    parts = {layer.name: base.at_generator(layer)[top] + 0.0 for layer in stack}
    if (shift := base.load[top] - base.clock.max(base.load)).any():
        parts["peak_shift"] = shift
    return pd.DataFrame(parts, base.clock.months).rename_axis(columns="layer").stack().rename("peak_mw").reset_index()
