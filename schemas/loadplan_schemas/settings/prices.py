"""The `[prices]` section."""

from typing import Annotated, Literal

from pydantic import Field

from loadplan_schemas.settings.drivers import Rate
from loadplan_schemas.settings.section import ByName, Future, Section


class PriceSettings(Section):
    """How real prices are measured and projected."""

    growth: Annotated[Rate | ByName[Rate] | None, Future] = Field(
        None,
        description="Yearly real growth from the first forecast month, in place of the prices file: one rate, or a "
        "rate for each class or company named.",
    )
    extend: Annotated[Literal["flat", "trend"], Future] = Field(
        "flat", description="What follows the last known price: `trend` continues the growth of its last three years."
    )
    smoothing_months: int = Field(12, ge=1, le=120, description="The months in the trailing average of the price.")
    inflation: Rate = Field(0.02, description="The yearly inflation assumed in a study that has no `cpi` driver.")
    nominal: bool = Field(False, description="Whether the prices file is in the dollars of the day.")
