"""The `[drivers]` section."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from loadplan_schemas.settings.section import ByName, Future, Name, Section

FASTEST_GROWTH = 0.25


def _a_fraction(rate: float) -> float:
    if abs(rate) > FASTEST_GROWTH:
        raise ValueError(f"a yearly rate is a fraction from -{FASTEST_GROWTH} to {FASTEST_GROWTH}: write 2% as 0.02.")
    return rate


Rate = Annotated[float, AfterValidator(_a_fraction)]


class DriverSettings(Section):
    """How one driver is built and extended."""

    growth: Annotated[Rate | None, Future] = Field(
        None, description="Yearly growth from the first forecast month, in place of any later values in the file."
    )
    extend: Annotated[Rate | Literal["trend", "flat"] | None, Future] = Field(
        None, description="What follows the file's last value: `trend` (the default), `flat` or a yearly growth rate."
    )
    source: str | None = Field(None, description="The driver in the file that this one is made from.")
    areas: list[Name] | ByName[Annotated[float, Field(gt=0)]] | None = Field(
        None, min_length=1, description="The counties or industries to combine: a list, or a weight for each."
    )
    combine: Literal["sum", "mean"] | None = Field(
        None, description="How areas are combined. The default is `mean` for `income` and `cpi`, and otherwise `sum`."
    )
    geometric: dict[str, float] | None = Field(
        None, min_length=1, description="Makes this driver the product of others, each raised to its weight."
    )

    @model_validator(mode="after")
    def _one_recipe(self) -> Self:
        if self.geometric and (self.source or self.areas or self.combine or self.extend is not None):
            raise ValueError("a geometric driver follows its parts. Set source, areas, combine or extend on those.")
        return self
