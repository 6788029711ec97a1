"""How homes and businesses use their equipment, as the weather, prices and the economy change."""

import pandas as pd

from loadplan.examples.synthetic import equipment
from loadplan.examples.synthetic.climate import cooling_degrees, heating_degrees
from loadplan.examples.synthetic.economy import felt_price
from loadplan.examples.synthetic.series import DAYS, on_days, relative, spread

BUSINESS_SQUARE_FEET = 6000
STEADY = [1.0] * 12


def home_behaviour(drivers: pd.DataFrame, price: pd.Series) -> pd.Series:
    """How hard a home runs its equipment, against the base year."""
    size = relative(spread(drivers["population"] / drivers["households"], DAYS))
    income = relative(spread(drivers["income"], DAYS)) * size
    return felt_price(price, DAYS) ** -0.15 * income**0.15 * size**0.25


def business_behaviour(output_per_resident: pd.Series, price: pd.Series) -> pd.Series:
    """How hard a business runs its equipment, against the base year."""
    return felt_price(price, DAYS) ** -0.12 * relative(spread(output_per_resident, DAYS)) ** 0.25


def home_use(weather: pd.DataFrame, drivers: pd.DataFrame, price: pd.Series) -> pd.DataFrame:
    """A home's kWh a day in each group of end uses."""
    heating, cooling = heating_degrees(weather, 60), cooling_degrees(weather, 65)
    use = equipment.daily_use(equipment.HOMES, heating, cooling, equipment.DARKNESS)
    return use.mul(home_behaviour(drivers, price), axis=0)


def business_use(weather: pd.DataFrame, drivers: pd.DataFrame, price: pd.Series) -> pd.DataFrame:
    """A business's kWh a day in each group of end uses."""
    heating, cooling = heating_degrees(weather, 55), cooling_degrees(weather, 60)
    use = BUSINESS_SQUARE_FEET * equipment.daily_use(equipment.BUSINESSES, heating, cooling, STEADY)
    return use.mul(business_behaviour(drivers["gdp"] / drivers["population"], price), axis=0)


def class_mwh(use_kwh: pd.DataFrame, customers: pd.Series) -> pd.DataFrame:
    return use_kwh.mul(on_days(customers) / 1000, axis=0)
