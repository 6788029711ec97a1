"""The `[uncertainty]` section."""

from typing import Literal

from pydantic import Field

from loadplan_schemas.settings.section import Section


class UncertaintySettings(Section):
    """Bands and 1-in-N peaks."""

    method: Literal["normal", "monte_carlo"] = Field(
        "normal", description="`normal` adds multiples of the standard deviation; `monte_carlo` ranks simulated years."
    )
    draws: int = Field(2000, ge=200, le=20_000, description="How many years are simulated.")
    seed: int = Field(1, ge=0, description="The seed of the simulation.")
    one_in_n: Literal["weather", "short_run", "total"] = Field(
        "short_run",
        description="The risk in a 1-in-N peak: `weather` alone, `short_run` with the model's monthly error too, "
        "or `total` with long-run drift as well.",
    )
    drift: float | None = Field(
        None,
        ge=0,
        le=0.2,
        description="The standard deviation of a year's unforeseen change in level, such as 0.015. "
        "The default is measured on history, for each class and for energy and peak.",
    )
