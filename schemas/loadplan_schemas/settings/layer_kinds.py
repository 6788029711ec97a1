"""The settings of each kind of layer."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import AliasChoices, Field, ValidationInfo, field_validator, model_validator

from loadplan_schemas.settings.section import ByName, Future, Name, Section

Year = Annotated[int, Field(ge=1900, le=2200)]
Amount = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]
Path = dict[Year, Amount]
"""`{ 2030 = 5, 2040 = 9 }`: straight between the years given, and flat after the last."""

MOST_LATITUDE = 70
LOAD_FACTOR = 0.8
STAGE_LIKELIHOODS = {"inquiry": 0.1, "study": 0.3, "signed": 0.7, "building": 0.95}
SHAPES = "`class`, `flat`, `heating`, `cooling`, `lighting` or a column of `shapes`"
GAS_NAMES = {
    "peak_mw": "peak_dth_per_day",
    "sales_mwh": "sales_dth",
    "savings_mwh": "savings_dth",
    "new_savings_mwh": "new_savings_dth",
}
ALIASES = {name: AliasChoices(name, for_gas) for name, for_gas in GAS_NAMES.items()}


def _one_of(section: Section, *names: str, required: bool = True) -> None:
    given = [name for name in names if getattr(section, name) not in (None, {})]
    if len(given) > 1:
        raise ValueError(f"give only one of {' and '.join(given)}.")
    if required and not given:
        raise ValueError(f"give {' or '.join(names)}.")


class SolarSettings(Section):
    """Solar behind the meter."""

    capacity_mw: Annotated[Path, Future] = Field({}, description="Installed capacity at the end of each year.")
    customers: Annotated[Path, Future] = Field({}, description="Customers with solar at the end of each year.")
    size_kw: float = Field(7, gt=0, description="The mean size of a system, which turns `customers` into capacity.")
    growth: Annotated[float | None, Future] = Field(
        None, gt=-1, le=1, description="Yearly growth after the last capacity given. By default recent additions fade."
    )
    classes: ByName[Share] = Field(
        {}, description="Each class's share of the output. By default by sales: homes count twice, industry not at all."
    )
    shape: Name | None = Field(
        None, description="The column of `shapes` that holds output for each MW. The default is `solar`, if it exists."
    )
    smooth: bool = Field(True, description="Average the shape's clouds over 15 days, keeping each month's energy.")
    capacity_factor: float | None = Field(
        None, gt=0, le=0.4, description="Scales the shape to this yearly mean. A computed shape has 0.16 by default."
    )
    latitude: float | None = Field(
        None,
        ge=-MOST_LATITUDE,
        le=MOST_LATITUDE,
        description="For a computed shape; south is negative. The default is that of the time zone's city.",
    )
    longitude: float | None = Field(
        None, ge=-180, le=180, description="Places solar noon in a computed shape; west is negative."
    )

    @model_validator(mode="after")
    def _one_path(self) -> Self:
        _one_of(self, "capacity_mw", "customers", required=False)
        return self


class ClassLayer(Section):
    """A layer whose sales belong to a class."""

    customer_class: Name | None = Field(
        None, alias="class", description="The class. One that several companies have is shared by their sales."
    )


class Equipment(ClassLayer):
    """New equipment, counted in units."""

    units: Path = Field(
        min_length=1,
        description="Units in use at the end of each year. Those in use when sales end are in history, and left out.",
    )
    net_of_sae: bool = Field(True, description="Count only the units beyond those that `end_uses` already adds.")


class VehicleSettings(Equipment):
    """A fleet of electric vehicles."""

    kwh_per_year: float = Field(3500, gt=0, description="What one vehicle draws in a year.")
    shape: Name = Field("home", description="`home`, `workplace`, `overnight`, `flat` or a column of `shapes`.")
    managed_share: Share | dict[Year, Share] = Field(0, description="The share of charging moved to `overnight`.")
    cold_increase: float = Field(
        0.3, ge=0, le=2, description="Extra use on a day at 20 °F against one at 60 °F. A column of `shapes` gets none."
    )


class HeatPumpSettings(Equipment):
    """Air-source heat pumps."""

    heat_kw: float = Field(6, gt=0, description="The heat that one unit must deliver at 5 °F; also its full output.")
    kwh_per_year: float | None = Field(
        None, gt=0, description="Sets `heat_kw` so that one unit draws this for heating in a year of normal weather."
    )
    balance_temperature: float | None = Field(None, description="Heating starts below this. The default is 60 °F.")
    cop_mild: float = Field(3.5, ge=1, le=8, description="The coefficient of performance at 47 °F.")
    cop_cold: float = Field(2.0, ge=1, le=8, description="The coefficient of performance at 5 °F.")
    backup: Literal["resistance", "fuel"] = Field("resistance", description="What meets the need beyond full output.")
    switchover_temperature: float | None = Field(
        None, description="Around this, units leave all heating to the backup."
    )
    replaces_resistance: Share = Field(0, description="The share of units that replace resistance heat.")
    cooling_kw: float = Field(0, ge=0, description="New cooling load of one unit at 95 °F; it starts at 70 °F.")

    @model_validator(mode="after")
    def _physical(self) -> Self:
        if self.cop_cold > self.cop_mild:
            raise ValueError("cop_cold is above cop_mild, but a heat pump does worse in the cold. Swap them.")
        if self.kwh_per_year and "heat_kw" in self.model_fields_set:
            raise ValueError("give only one of heat_kw and kwh_per_year.")
        return self


class SavingSettings(ClassLayer):
    """An efficiency programme or a standard. Savings are those of measures installed after sales end."""

    savings_mwh: Path = Field(
        {},
        validation_alias=ALIASES["savings_mwh"],
        description="Each year's savings from all measures then in place. For gas, `savings_dth`.",
    )
    new_savings_mwh: Path = Field(
        {},
        validation_alias=ALIASES["new_savings_mwh"],
        description="Yearly savings of the measures installed in each year. For gas, `new_savings_dth`.",
    )
    life_years: int = Field(12, ge=1, le=100, description="How long the measures of `new_savings_mwh` last.")
    share: dict[Year, Share] = Field({}, description="Each year's savings as a share of the class's sales.")
    shape: Name = Field("class", description=f"When the savings fall: {SHAPES}.")
    net_of_sae: bool = Field(True, description="Count only what exceeds the savings already in the SAE indices.")

    @model_validator(mode="after")
    def _one_path(self) -> Self:
        _one_of(self, "savings_mwh", "new_savings_mwh", "share")
        if "life_years" in self.model_fields_set and not self.new_savings_mwh:
            raise ValueError("life_years applies only to new_savings_mwh. Remove it.")
        return self


class DatedLayer(ClassLayer):
    """A layer that starts, and may end, in a given month."""

    start: str | None = Field(None, description='The first month, as "2027-04". The default is the forecast\'s first.')
    end: str | None = Field(None, description="The last month. By default it does not end.")

    @field_validator("start", "end", mode="before")
    @classmethod
    def _month(cls, value: Any, info: ValidationInfo) -> str:
        written = str(value)
        if re.fullmatch(r"\d{4}", written):
            written += "-01" if info.field_name == "start" else "-12"
        if not re.fullmatch(r"(19|20|21)\d\d-(0[1-9]|1[0-2])(-\d\d)?", written):
            raise ValueError('write a month, as in "2027-04".')
        return written[:7]

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.start and self.end and self.end < self.start:
            raise ValueError(f"it ends in {self.end}, before it starts in {self.start}.")
        return self


class ProjectSettings(DatedLayer):
    """A large new load."""

    peak_mw: Amount | Path = Field(
        validation_alias=ALIASES["peak_mw"],
        description="Its full demand, or its demand in each year. For gas, `peak_dth_per_day`.",
    )
    ramp_months: int = Field(0, ge=0, le=600, description="Months from `start` to full demand, in equal steps.")
    load_factor: float = Field(LOAD_FACTOR, gt=0, le=1, description="Its mean demand over its peak.")
    likelihood: Share = Field(1, description="The chance that it is built, which scales it.")
    shape: Name | None = Field(
        None, description="A column of `shapes`, in place of `load_factor`. By default it peaks with the system."
    )

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if isinstance(self.peak_mw, dict) and self.ramp_months:
            raise ValueError("peak_mw by year is already a ramp. Remove ramp_months, or give one number.")
        if self.shape and "load_factor" in self.model_fields_set:
            raise ValueError("a shape has its own load factor. Give only one of shape and load_factor.")
        if self.peak_mw == {}:
            raise ValueError("give peak_mw a number, or one for each year.")
        return self


class QueueSettings(Section):
    """What to expect of the projects in `inputs/projects`. A project's own column outranks each setting."""

    likelihood: dict[str, Share] = Field(
        {},
        description="The chance that a project at each stage is built. The placeholders, which draw a warning, are "
        + ", ".join(f"{stage} {chance}" for stage, chance in STAGE_LIKELIHOODS.items())
        + ".",
    )
    realised: Share = Field(1, description="The share of its requested demand that a project uses once it is built.")
    delay_months: int = Field(0, ge=0, le=600, description="How much later than requested a project starts.")
    committed: list[str] = Field(["signed", "building"], description="The stages that count as committed.")


class AdjustmentSettings(DatedLayer):
    """A known addition or loss, or customers that switch class."""

    sales_mwh: float | None = Field(
        None,
        validation_alias=ALIASES["sales_mwh"],
        description="Sales a year; a loss is negative. For gas, `sales_dth`.",
    )
    share: float | None = Field(None, ge=-1, le=10, description="The same, as a share of the class's sales.")
    customers: float = Field(0, description="Customers gained; a loss is negative.")
    to_class: Name | None = Field(None, description="Move these sales and customers out of `class` and into this one.")
    shape: Name = Field("class", description=f"When the sales fall: {SHAPES}.")

    @model_validator(mode="after")
    def _one_amount(self) -> Self:
        _one_of(self, "sales_mwh", "share", required=not self.customers)
        if self.to_class and min(self.sales_mwh or 0, self.share or 0, self.customers) < 0:
            raise ValueError("with to_class, give what moves as a positive amount.")
        return self


class DispatchSettings(ClassLayer):
    """A programme that is called on the highest days."""

    peak_mw: Amount | Path = Field(
        validation_alias=ALIASES["peak_mw"],
        description="The cut at the meter, or each year's. For gas, `peak_dth_per_day`.",
    )
    events_per_year: int = Field(15, ge=1, le=366, description="The most days on which it is called.")
    event_hours: int = Field(4, ge=1, le=12, description="The hours running that an event lasts. For gas it is a day.")
    flexible: bool = Field(
        False, description="Spread an event's energy over the day's highest hours, as a battery can, not in one block."
    )
    months: list[Annotated[int, Field(ge=1, le=12)]] = Field(
        [*range(1, 13)], min_length=1, description="The months in which it may be called."
    )
    payback: float = Field(
        0, ge=0, le=1.5, description="The share of the energy cut that is used in the day's other hours."
    )
