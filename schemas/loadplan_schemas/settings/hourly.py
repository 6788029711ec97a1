"""The `[hourly]` section."""

from typing import Annotated, Literal

from pydantic import Field

from loadplan_schemas.settings.section import ByName, Future, Name, Section

HourlyMethod = Literal["splines", "lagged", "class_shapes"]


class HourlySettings(Section):
    """The hourly model."""

    method: HourlyMethod | None = Field(
        None,
        description="`splines` and `lagged` are regressions on the system's hourly load; `class_shapes` sums a shape "
        "for each class. The default is `splines`, or `class_shapes` where `shapes` is set or only classes have load.",
    )
    years: int = Field(4, ge=1, le=30, description="How many of the latest years of hourly load are fitted.")
    holidays: str | None = Field(
        None,
        description="Whose public holidays apply: a country such as `US`, a region such as `CA-YT`, `NERC` or `none`. "
        "The default is the time zone's region or country; in the US, `NERC` for the `lagged` method.",
    )
    shapes: ByName[Name] = Field(
        default_factory=dict, description="For `class_shapes`: the column of `shapes` that each class follows."
    )
    mix_weather: bool = Field(
        True,
        description="Whether a company with its own hourly load may blend its neighbours' weather with its own, where "
        "that fits its load better.",
    )
    calibrate_to: Annotated[Literal["normal", "1_in_2", "1_in_5", "1_in_10", "1_in_20", "1_in_40"], Future] = Field(
        "normal",
        description="The peak that the hours reach in each season: that of `normal` weather, or the 1-in-N peak of "
        "`seasonal_peaks`. Energy is unchanged.",
    )
