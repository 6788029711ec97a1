"""The `[peak]` section."""

from itertools import pairwise
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from loadplan_schemas.settings.model import ModelSettings
from loadplan_schemas.settings.section import ByName, Future

PeakMethod = Literal["auto", "hourly", "monthly", "end_use", "economic", "class_load", "peak_day"]
MonthOfYear = Annotated[int, Field(ge=1, le=12)]
Fraction = Annotated[float, Field(ge=0, le=24)]


def _in_order(seasons: dict[str, list[int]]) -> dict[str, list[int]]:
    for name, months in seasons.items():
        if name == "year":
            raise ValueError('"year" is always the calendar year. Give the season another name')
        if not months or any(a >= b for a, b in pairwise((month - months[0]) % 12 for month in months)):
            raise ValueError(f"list the months of {name} once each, in order of time, as in [11, 12, 1, 2]")
    return seasons


class PeakSettings(ModelSettings):
    """The monthly peak model. Each regression has its own terms, which `terms` replaces."""

    method: PeakMethod = Field(
        "auto",
        description="`hourly` reads the peak from the hourly model; the others are monthly regressions. `auto` is "
        "`hourly` where there is an hourly model and no regression setting is given, and otherwise `monthly`.",
    )
    constant: bool | None = Field(  # type: ignore[assignment]
        None, description="Whether the model has an intercept. The default is the method's own; true with `terms`."
    )
    variance_harmonics: int | None = Field(  # type: ignore[assignment]
        None,
        ge=0,
        le=3,
        description="Fourier pairs in the logarithm of the residual variance. The default is 2 for `economic`, else 0.",
    )
    heating_base: float | None = Field(
        None, description="The base of heating degrees. The default is 55 °F, or 65 °F for gas."
    )
    cooling_base: float | None = Field(None, description="The base of cooling degrees. The default is 65 °F.")
    cooling_months: list[MonthOfYear] | None = Field(
        None, description="The months that peak on a hot day; the rest peak on a cold one. The default is from history."
    )
    peak_day: Literal["observed", "extreme"] | None = Field(
        None,
        description="Whether a past peak takes the weather of its own date, or of the month's hottest or coldest day. "
        "The default is `extreme` for `monthly` and `economic`, else `observed`.",
    )
    normals: Literal["average", "rank"] | None = Field(
        None,
        description="Normal peak-day weather: each month's `average`, or monthly extremes by `rank` and average. "
        "The default is `rank` for `end_use`, else `average`.",
    )
    coincidence: ByName[Fraction | Annotated[list[Fraction], Field(min_length=12, max_length=12)]] = Field(
        default_factory=dict,
        description="Load in the peak hour over mean load in the year, for an end use, a class or `CLASS.END_USE`: "
        "one number, or twelve from January. The default is 1.",
    )
    sensitive_commercial_share: float = Field(
        0.5, ge=0, le=1, description="The share of commercial load that `sensitive_load` adds to residential."
    )
    design_temperatures: Annotated[dict[str, float], Future] = Field(
        default_factory=dict,
        description="Named temperatures at which to state each year's peak, such as `{ normal = 23, extreme = 13 }`: "
        "the temperature in the peak hour or, for gas, the peak day's mean.",
    )
    seasons: Annotated[dict[str, list[MonthOfYear]], AfterValidator(_in_order), Future] = Field(
        default_factory=dict,
        description="Each season's months, in order of time. The default is summer, June to September, and winter, "
        "November to March; six months later where January is warmer than July.",
    )
