"""The `[sae]` section."""

from typing import Annotated, Literal

from pydantic import Field

from loadplan_schemas.settings.drivers import Rate
from loadplan_schemas.settings.section import ByName, Future, Name, Section

Exponent = Annotated[float, Field(ge=-3, le=3)]
Elasticity = Exponent | dict[Literal["heat", "cool", "other"], Exponent] | None
Multipliers = Annotated[list[Annotated[float, Field(gt=0)]], Field(min_length=12, max_length=12)]


class Elasticities(Section):
    """How use responds to the economy. Each is one number, or a table with any of `heat`, `cool` and `other`."""

    price: Elasticity = Field(None, description="To the real price: -0.15 residential, -0.18 commercial.")
    income: Elasticity = Field(None, description="To household income: residential 0.2, and 0.1 for other uses.")
    household_size: Elasticity = Field(
        None, description="To people for each household: residential 0.2, and 0.25 for other uses."
    )
    output: Elasticity = Field(None, description="To output for each resident: commercial 0.2.")
    market_size: Elasticity = Field(
        None, description="To households, or else population: 1 for total sales, 0 for use per customer."
    )
    long_run_price: Elasticity = Field(None, description="To the ten-year average of the real price: 0.")
    cross_price: Elasticity = Field(None, description="To the other fuel's real price: 0.")
    long_run_cross_price: Elasticity = Field(None, description="To the ten-year average of the other fuel's price: 0.")


class SaeClassSettings(Section):
    """How one class's SAE variables are built."""

    sector: Literal["residential", "commercial", "none"] | None = Field(
        None, description="Whose end uses the class takes. The default goes by its name."
    )
    per_customer: bool | None = Field(
        None, description="Whether the variables are use per customer (the default, given customers) or total sales."
    )
    building_types: list[Name] = Field(
        default_factory=list, description="The building types in the class; default all."
    )
    heating_base: float | None = Field(None, description="The class's own base for heating degree days.")
    cooling_base: float | None = Field(None, description="The class's own base for cooling degree days.")


class SaeSettings(Section):
    """How the SAE indices are built."""

    base_year: int | None = Field(None, description="The year of the weights. The default is the last whole year.")
    heating_base: float | None = Field(None, description="The base of XHeat's degree days. The default is 65 °F.")
    cooling_base: float | None = Field(None, description="The base of XCool's degree days. The default is 65 °F.")
    calibration: Literal["weather", "total", "none"] = Field(
        "weather",
        description="`total` scales all intensities by one factor to the base year's use; `weather` first sizes "
        "heating and cooling to the class's response to the weather; `none` takes them as given.",
    )
    price_basis: Literal["base_year", "prior_years"] = Field(
        "base_year", description="Whether the price is set against the base year's or the three years before."
    )
    output_driver: str | None = Field(
        None, description="The driver of commercial output. The default is `gdp`, or else `employment`."
    )
    cross_price_driver: str | None = Field(
        None, description="The other fuel's real price: by default `gas_price`, or `electric_price` in a gas study."
    )
    groups: ByName[Literal["heat", "cool", "heat_and_cool", "light", "other"]] = Field(
        default_factory=dict, description="The SAE variable of an end use, where its name does not tell."
    )
    monthly_multipliers: ByName[Multipliers] = Field(
        default_factory=dict, description="An end use's relative daily use from January to December."
    )
    elasticities: ByName[Elasticities] = Field(
        default_factory=dict, description="Elasticities for a sector, a company or a class."
    )
    classes: ByName[SaeClassSettings] = Field(default_factory=dict, description="Settings for a class.")
    efficiency_growth: Annotated[Rate | ByName[Rate], Future] = Field(
        0.0,
        description="Yearly gain in efficiency on top of the file's, from the first forecast month: one rate, or a "
        "rate for each end use, group or sector named.",
    )
    saturation_growth: Annotated[Rate | ByName[Rate], Future] = Field(
        0.0, description="Yearly growth in saturation on top of the file's, given in the same way."
    )
    new_customer_share: Annotated[ByName[Annotated[float, Field(ge=0, le=1)]], Future] = Field(
        default_factory=dict,
        description="The share of new customers who have an end use. It replaces the file's future saturation.",
    )
