"""The `[sales]` section."""

from typing import Annotated, Literal

from pydantic import Field

from loadplan_schemas.settings.section import ByName, Future, Name, Section


class SalesSettings(Section):
    """From billed to calendar sales, and their allocation."""

    calendar_method: Annotated[Literal["model", "ratios", "cycles"], Future] = Field(
        "model",
        description="`model` runs each class model on calendar weather and days. `ratios` shares each year's billed "
        "sales by history's calendar months. `cycles` spreads each cycle's bill over its days by degree days.",
    )
    calendar_classes: list[Name] = Field([], description="Classes that are billed by calendar month, and pass through.")
    ratio_years: Annotated[int, Future] = Field(
        10, ge=1, le=50, description="How many of the latest whole years `ratios` averages."
    )
    allocation_years: Annotated[int, Future] = Field(
        1, ge=1, le=20, description="How many of the latest years of `rates` give the allocation ratios."
    )
    county_drivers: Annotated[ByName[Name], Future] = Field(
        {},
        description="The county driver of each class's customers. The default is `employment` for commercial and "
        "industrial classes, and otherwise `households` or `population`.",
    )
