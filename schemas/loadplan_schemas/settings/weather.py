"""The `[weather]` section."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from loadplan_schemas.settings.section import ByName, Future, Section


def _usable_weights(weights: dict[str, float]) -> dict[str, float]:
    if min(weights.values(), default=0) < 0 or sum(weights.values()) <= 0:
        raise ValueError("give each station a weight of 0 or more, and at least one a weight above 0.")
    return weights


Weights = Annotated[ByName[float], AfterValidator(_usable_weights)]


class WeatherSettings(Section):
    """Stations, billing weights and normals."""

    stations: Weights | None = Field(
        None,
        description="Each station's weight for the whole system, scaled to sum to 1. The default is the mean of the "
        "classes' weights, which are equal unless `class_stations` is set; companies with their own hourly load count "
        "by that load.",
    )
    class_stations: ByName[Weights] = Field(
        default_factory=dict, description="Station weights for a company, a class, or one company's class."
    )
    bases: list[float] = Field(
        default_factory=list,
        max_length=50,
        description="Degree-day bases besides every 5 °F from 40 to 80 and those that models name.",
    )
    billing_weight: float | Literal["estimated"] = Field(
        "estimated",
        description="Without a read schedule, this month's share of a billing month; the prior month has the rest. "
        "`estimated` fits it to sales.",
    )
    normal_years: Annotated[tuple[int, int] | None, Future] = Field(
        None, description="The first and last year of the normals. The default is the latest 20 whole years."
    )
    normals: Annotated[Literal["by_date", "smoothed", "rank_and_average", "simulated"], Future] = Field(
        "by_date",
        description="How the normal years become a normal for each day. `simulated` averages 100 years "
        "simulated from them.",
    )
    hourly_normals: Annotated[Literal["typical_days", "rank_and_average"], Future] = Field(
        "typical_days",
        description="Where a normal month's ranked hourly temperatures fall: along the forecast's typical days, or by "
        "each hour's average rank in the normal years.",
    )
    warming_per_decade: Annotated[float | Literal["estimated"], Future] = Field(
        0.0, description="Degrees by which normals warm in ten years. `estimated` fits it to the last 50 years."
    )
    replay_year: Annotated[int | None, Future] = Field(
        None, description="A year of the record whose weather every forecast year repeats."
    )
    shift_days: Annotated[int, Future] = Field(
        0, ge=-30, le=30, description="How many days later the replayed weather arrives; negative for earlier."
    )
    simulation_seed: Annotated[int | None, Future] = Field(
        None, ge=0, description="Set it to forecast in simulated weather. The same seed gives the same weather."
    )

    @field_validator("billing_weight", mode="before")
    @classmethod
    def _share_or_estimated(cls, weight: object) -> object:
        if weight != "estimated" and not (isinstance(weight, int | float) and 0 <= weight <= 1):
            raise ValueError('give this month\'s share from 0 to 1, such as 0.75, or "estimated".')
        return weight

    @field_validator("warming_per_decade", mode="before")
    @classmethod
    def _rate_or_estimated(cls, rate: object) -> object:
        if rate != "estimated" and not (isinstance(rate, int | float) and abs(rate) <= 5):
            raise ValueError('give degrees in ten years, from -5 to 5, or "estimated".')
        return rate

    @field_validator("normal_years")
    @classmethod
    def _in_order(cls, years: tuple[int, int] | None) -> tuple[int, int] | None:
        if years and years[0] > years[1]:
            raise ValueError(f"give the first year, then the last: [{years[1]}, {years[0]}].")
        return years

    @model_validator(mode="after")
    def _one_kind_of_weather(self) -> Self:
        if self.replay_year is not None and self.simulation_seed is not None:
            raise ValueError("replay_year and simulation_seed each replace normal weather. Keep one of them.")
        if self.shift_days and self.replay_year is None:
            raise ValueError("shift_days moves a replayed year. Set replay_year too, or remove it.")
        return self
