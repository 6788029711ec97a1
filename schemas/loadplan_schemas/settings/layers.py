"""The `[layers]` section: which layers there are, their names, and their units for gas."""

import re
from typing import Annotated, Any, Self, get_args

from pydantic import Field, ValidationInfo, field_validator, model_validator

from loadplan_schemas.findings import did_you_mean
from loadplan_schemas.names import slug
from loadplan_schemas.settings.layer_kinds import (
    GAS_NAMES,
    AdjustmentSettings,
    DispatchSettings,
    HeatPumpSettings,
    ProjectSettings,
    QueueSettings,
    SavingSettings,
    SolarSettings,
    VehicleSettings,
)
from loadplan_schemas.settings.section import Future, Section
from loadplan_schemas.units import Fuel

NAME = re.compile(r"[a-z][a-z0-9_]{0,39}")
RESERVED_NAMES = ("load", "gross", "peak", "peak_shift", "solar", "large_customers")
KINDS = ("vehicles", "heat_pumps", "standards", "efficiency", "projects", "adjustments", "dispatch")


class LayerSettings(Section):
    """Solar, vehicles, heat pumps, programmes and large loads. Each but solar is a table with a name of your own."""

    solar: SolarSettings = SolarSettings()
    vehicles: Annotated[dict[str, VehicleSettings], Future] = Field({}, description="Fleets of electric vehicles.")
    heat_pumps: Annotated[dict[str, HeatPumpSettings], Future] = Field({}, description="Kinds of heat pump.")
    standards: Annotated[dict[str, SavingSettings], Future] = Field({}, description="Codes and standards.")
    efficiency: Annotated[dict[str, SavingSettings], Future] = Field({}, description="Efficiency programmes.")
    projects: Annotated[dict[str, ProjectSettings], Future] = Field({}, description="Large new loads.")
    queue: Annotated[QueueSettings, Future] = QueueSettings()
    adjustments: Annotated[dict[str, AdjustmentSettings], Future] = Field(
        {}, description="Dated additions, losses and rate switching."
    )
    dispatch: Annotated[dict[str, DispatchSettings], Future] = Field({}, description="Dispatchable programmes.")
    without: Annotated[list[str], Future] = Field(
        [],
        description="Layers or queued projects to leave out. `projects` is all of the queue not yet begun.",
    )

    @field_validator("without")
    @classmethod
    def _as_read(cls, names: list[str]) -> list[str]:
        """A project may be named as the queue's file writes it."""
        return [name if NAME.fullmatch(name) else slug(name) for name in names]

    @field_validator(*KINDS, mode="before")
    @classmethod
    def _unnamed(cls, tables: Any, info: ValidationInfo) -> Any:
        """Settings written straight under `[layers.vehicles]` make one layer, named `vehicles`."""
        if not isinstance(tables, dict):
            return tables
        named = {name: table for name, table in tables.items() if _is_layer(table)}
        loose = {key: value for key, value in tables.items() if key not in named}
        fields = get_args(cls.model_fields[str(info.field_name)].annotation)[1].model_fields
        known = [field.alias or name for name, field in fields.items()]
        known += [GAS_NAMES[name] for name in fields if name in GAS_NAMES]
        if unknown := [key for key in loose if key not in known]:
            raise ValueError(f"there is no setting {unknown[0]}. {did_you_mean(unknown[0], known)}")
        return {info.field_name: loose, **named} if loose else named

    @model_validator(mode="after")
    def _names(self) -> Self:
        names = [name for kind in KINDS for name in getattr(self, kind)]
        for name in names:
            if not NAME.fullmatch(name):
                raise ValueError(f'"{name}" cannot name a layer. Use up to 40 small letters, digits and _.')
            if name in RESERVED_NAMES or names.count(name) > 1:
                raise ValueError(f'the name "{name}" is taken. Each layer is a column of the forecast: rename it.')
        return self


def refuse_other_units(layers: Any, fuel: Fuel) -> None:
    """Either fuel's name fills the same field, so only the table as written shows which unit was meant."""
    right_names = GAS_NAMES if fuel == "gas" else {for_gas: name for name, for_gas in GAS_NAMES.items()}
    for key, value in layers.items() if isinstance(layers, dict) else ():
        if key in right_names:
            raise ValueError(f'{key} is not in the unit of fuel = "{fuel}". Write {right_names[key]}.')
        refuse_other_units(value, fuel)


def with_gas_names(layers: Any) -> Any:
    if not isinstance(layers, dict):
        return layers
    return {GAS_NAMES.get(key, key): with_gas_names(value) for key, value in layers.items()}


def _is_layer(value: Any) -> bool:
    return isinstance(value, Section) or (isinstance(value, dict) and not any(str(key).isdigit() for key in value))
