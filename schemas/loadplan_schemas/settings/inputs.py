"""The `[inputs.NAME]` sections."""

import re
from datetime import date
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator

from loadplan_schemas.settings.section import Section
from loadplan_schemas.units import MJ_PER_M3
from loadplan_schemas.zones import zone_names


def _listed(value: Any) -> Any:
    """One name, or one number such as a utility's, may be written without brackets or quotes."""
    values = value if isinstance(value, list | tuple) else [value]
    return [str(each) if type(each) is int else each for each in values]


Names = Annotated[tuple[str, ...], BeforeValidator(_listed)]


class InputSettings(Section):
    """Where one input is, and how to read it."""

    path: str | list[str] | None = Field(
        None, description="A file, a pattern with `*`, or a list of them, relative to the study's folder."
    )
    sheet: Names = Field((), description="The sheet of a workbook, or a list of sheets.")
    state: Names = Field((), description="The state to take from a file that holds many, by name or code.")
    utility: Names = Field(
        (), description="The utility or load zone to take, by number or name. Several become companies."
    )
    zone: Names = Field((), description="The load zone to take. Several are summed, and their temperatures averaged.")
    area: Names = Field((), description="The counties or industries to take from a file of economic drivers.")
    series: Names = Field((), description="The drivers or shapes to take. The default is all of them.")
    exclude: Names = Field((), description="Classes, companies, stations or other names whose rows are left out.")
    rename: dict[str, str] = Field(
        default_factory=dict,
        description="New names for classes, companies, stations, drivers or shapes. Two given one name are joined.",
    )
    columns: dict[str, str] = Field(
        default_factory=dict,
        description='The header of a column, as `{ class = "Tariff" }`. Rows of a `part` are summed.',
    )
    start: str | None = Field(None, description="The first month to keep, as `2010-01`.")
    end: str | None = Field(None, description="The last month to keep, as `2024-12`.")
    unit: str | None = Field(
        None, description="The unit or scale that the header lacks, as `kWh`, `million m3`, `thousands` or `0.1 C`."
    )
    heat_content: float = Field(1.037, ge=0.3, le=3.5, description="Dekatherms in a thousand cubic feet of gas.")
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark, where the numbers do not show it.")
    date_order: Literal["mdy", "dmy"] | None = Field(
        None, description="Whether 03/04/2020 is March (`mdy`) or April (`dmy`), where the dates do not show it."
    )
    hour: Literal["beginning", "ending"] | None = Field(
        None, description="Which end of its interval a time stamp marks, where the header does not say."
    )
    timezone: str | None = Field(
        None,
        description="The clock of stamps that name none: a zone such as `UTC`, or `standard` for local standard time "
        "all year. The default is the study's clock, with its daylight saving.",
    )
    encoding: str | None = Field(None, description="The code page of a text file that is not Unicode, as `cp1250`.")
    clean: bool = Field(True, description="`false` keeps suspect bills and readings, and only reports them.")

    @field_validator("start", "end", mode="before")
    @classmethod
    def _month(cls, month: Any) -> str:
        text = f"{month:%Y-%m}" if isinstance(month, date) else str(month)
        if not re.fullmatch(r"(18|19|20|21)\d\d-(0[1-9]|1[0-2])", text):
            raise ValueError('write a month, as in "2010-01".')
        return text

    @field_validator("heat_content", mode="before")
    @classmethod
    def _in_dekatherms(cls, heat: Any) -> Any:
        for unit, size in (("MJ for each m³", MJ_PER_M3), ("Btu for each cubic foot", 1000)):
            if isinstance(heat, int | float) and 0.6 < heat / size < 3.5:
                raise ValueError(f"it is in Dth for each Mcf. For {heat:g} {unit}, write {heat / size:.4g}.")
        return heat

    @field_validator("timezone")
    @classmethod
    def _known_clock(cls, zone: str) -> str:
        if zone != "standard" and zone not in zone_names():
            raise ValueError('write "standard", "UTC" or a zone such as "America/Chicago".')
        return zone

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, encoding: str) -> str:
        try:
            "a".encode(encoding)
        except (LookupError, ValueError):
            raise ValueError('there is no such encoding. Write one such as "cp1252" or "mac_roman".') from None
        return encoding


class Replacement(InputSettings):
    """The settings of a scenario's own input, some of which may have been written for the study's file."""

    replaces: bool = True


class LoadAlone(InputSettings):
    """The settings of `sales` in a study that has none. `load` holds those of each input that stands for them."""

    load: dict[str, InputSettings]
