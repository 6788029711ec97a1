"""The whole of `study.toml`, as one scenario sees it."""

from typing import Annotated, Any, Literal

from pydantic import Field, SerializerFunctionWrapHandler, ValidationInfo, field_serializer, field_validator

from loadplan_schemas.findings import did_you_mean
from loadplan_schemas.settings.calendar import CalendarSettings
from loadplan_schemas.settings.classes import ClassSettings
from loadplan_schemas.settings.drivers import DriverSettings
from loadplan_schemas.settings.energy import EnergySettings
from loadplan_schemas.settings.hourly import HourlySettings
from loadplan_schemas.settings.inputs import InputSettings
from loadplan_schemas.settings.layers import LayerSettings, refuse_other_units, with_gas_names
from loadplan_schemas.settings.models import AutomaticSettings
from loadplan_schemas.settings.peak import PeakSettings
from loadplan_schemas.settings.prices import PriceSettings
from loadplan_schemas.settings.sae import SaeSettings
from loadplan_schemas.settings.sales import SalesSettings
from loadplan_schemas.settings.schedule import ScheduleSettings
from loadplan_schemas.settings.section import ByName, Future, Section
from loadplan_schemas.settings.uncertainty import UncertaintySettings
from loadplan_schemas.settings.weather import WeatherSettings
from loadplan_schemas.units import Fuel, TemperatureUnit
from loadplan_schemas.zones import zone_names

STUDY_FORMAT = 1


class ForecastSettings(Section):
    """How far the forecast runs, and in what weather."""

    end_year: int | None = Field(
        None, ge=1900, le=2200, description="The last year forecast. The default is 20 years after sales end."
    )
    weather: Literal["normal", "actual"] = Field(
        "normal", description="`actual` uses observed weather as far as it goes, then normal."
    )


class Settings(Section):
    """These stand above the first `[table]`."""

    format: int = Field(STUDY_FORMAT, ge=1, description="The version of the study format.")
    name: str = Field("Load forecast", description="The name shown in the report.")
    timezone: str = Field(description="The territory's time zone, such as `America/New_York`.")
    temperature_unit: TemperatureUnit = Field("F", description="The unit of every temperature, read or set.")
    fuel: Fuel = Field("electric", description="Gas is forecast in dekatherms, with a peak day and no hours.")
    forecast: Annotated[ForecastSettings, Future] = ForecastSettings()
    inputs: dict[str, InputSettings] = Field(default_factory=dict)
    weather: WeatherSettings = WeatherSettings()
    calendar: CalendarSettings = CalendarSettings()
    drivers: dict[str, DriverSettings] = Field(default_factory=dict)
    prices: PriceSettings = PriceSettings()
    sae: SaeSettings = SaeSettings()
    models: AutomaticSettings = AutomaticSettings()
    classes: ByName[ClassSettings] = Field(default_factory=dict)
    sales: SalesSettings = SalesSettings()
    energy: EnergySettings = EnergySettings()
    layers: LayerSettings = LayerSettings()
    peak: PeakSettings = PeakSettings()
    hourly: HourlySettings = HourlySettings()
    uncertainty: Annotated[UncertaintySettings, Future] = UncertaintySettings()
    schedule: ScheduleSettings = ScheduleSettings()

    @field_validator("format")
    @classmethod
    def _readable_format(cls, version: int) -> int:
        if version > STUDY_FORMAT:
            raise ValueError("this study was written for a later loadplan. Upgrade loadplan.")
        return version

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, zone: str) -> str:
        if zone not in zone_names():
            hint = did_you_mean(zone, [name for name in zone_names() if "/" in name])
            hint = hint if hint.endswith("?") else 'Name a city, as in "America/Chicago".'
            raise ValueError(f"there is no such time zone. {hint}")
        return zone

    @field_validator("layers", mode="before")
    @classmethod
    def _layers_in_own_units(cls, layers: Any, info: ValidationInfo) -> Any:
        if "fuel" in info.data:
            refuse_other_units(layers, info.data["fuel"])
        return layers

    @field_serializer("layers", mode="wrap")
    def _layers_as_written(self, layers: LayerSettings, dump: SerializerFunctionWrapHandler) -> Any:
        return with_gas_names(dump(layers)) if self.fuel == "gas" else dump(layers)
