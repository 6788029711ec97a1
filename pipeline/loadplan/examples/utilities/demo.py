"""Lakeshore Power: a summer-peaking utility of half a million people, whose homes and businesses follow SAE models."""

import numpy as np
import pandas as pd
from numpy.random import Generator

from loadplan.examples.synthetic import billing, economy, equipment, hours
from loadplan.examples.synthetic.climate import Climate, cooling_degrees, daily_weather, heating_degrees
from loadplan.examples.synthetic.series import DAYS, MONTHS, YEARS, in_years, path, relative, season, spread

ZONE, LATITUDE = "America/Chicago", 41
CLIMATE = Climate(winter=27, summer=75, winter_deviation=10, summer_deviation=4.8)
CENTS = {
    "residential": {2005: 14.2, 2014: 15.6, 2020: 15.1, 2025: 16.2},
    "commercial": {2005: 11.9, 2014: 12.8, 2020: 12.1, 2025: 12.7},
    "industrial": {2005: 8.2, 2014: 8.9, 2020: 8.1, 2025: 8.6},
    "street_lighting": {2005: 17, 2025: 22},
}
SOLAR_MW = {2010: 0.2, 2013: 1, 2016: 5, 2019: 16, 2022: 38, 2026: 82}
SOLAR_SHARES = {"residential": 0.65, "commercial": 0.35}

# The truth. Use differs from what end_uses.csv implies by these factors, as local use does from regional figures.
HOME_FACTORS = {"heat": 1.1, "cool": 0.9, "light": 1.0, "other": 1.0}
BUSINESS_FACTORS = {"heat": 0.9, "cool": 1.1, "light": 1.0, "other": 1.0}
SQUARE_FEET = 6000
ACCOUNTS_PER_HOUSEHOLD, BUSINESSES_PER_ACCOUNT = 1.03, 0.09
LOCKDOWN_KWH = {"residential": 35, "commercial": -480}
INDUSTRIAL_ELASTICITY = 0.6
ERROR_PERSISTENCE = 0.5
LOSS_SHARE = 0.06


def inputs() -> dict[str, pd.DataFrame]:
    random = np.random.default_rng(1)
    weather, drivers = daily_weather(CLIMATE, random), economy.economy(520_000, random)
    prices = {name: economy.real_price(cents, random) for name, cents in CENTS.items()}
    schedule, sunshine = billing.read_schedule(), hours.sunshine(LATITUDE, random)
    customers = _customers(drivers, random)
    use = {
        "residential": home_use(weather, drivers, prices["residential"]) * pd.Series(HOME_FACTORS),
        "commercial": business_use(weather, drivers, prices["commercial"]) * pd.Series(BUSINESS_FACTORS),
    }
    capacity = pd.Series(path(SOLAR_MW, in_years(DAYS)), DAYS)
    solar = capacity * sunshine.resample("D").sum()
    sales = {}
    for name, kwh in use.items():
        lockdown = LOCKDOWN_KWH[name] * ((MONTHS >= "2020-04") & (MONTHS <= "2020-12"))
        average = billing.with_error(billing.billed(kwh.sum(axis=1), schedule), random, 0.01, ERROR_PERSISTENCE)
        generated = SOLAR_SHARES[name] * billing.billed(solar, schedule)
        sales[name] = (average + lockdown) * customers[name] / 1000 - generated
    industry, lamps = _industry(drivers), _street_lighting()
    sales["industrial"] = billing.with_error(billing.calendar_total(industry), random, 0.015, ERROR_PERSISTENCE)
    sales["street_lighting"] = billing.with_error(billing.calendar_total(lamps), random, 0.008)

    clock = hours.Clock(ZONE, LATITUDE, first_year=2022)
    homes, firms = (kwh.mul(customers[name].reindex(DAYS, method="ffill") / 1000, axis=0) for name, kwh in use.items())
    at_meter = hours.system_load(clock, daily_habits(homes, firms) | {"industry": industry}, random)
    at_meter += clock.dusk_to_dawn(lamps) - clock.level(capacity) * sunshine[clock.standard].to_numpy()
    revenue = {name: economy.revenue(mwh, prices[name], drivers) for name, mwh in sales.items()}
    return {
        "sales": billing.sales_file(
            {
                name: {"sales_mwh": sales[name], "customers": customers[name], "revenue_usd": revenue[name]}
                for name in sales
            }
        ),
        "weather": weather,
        "economics": drivers,
        "end_uses": equipment.end_uses_file(residential=equipment.HOMES, commercial=equipment.BUSINESSES),
        "read_schedule": schedule,
        "hourly_load": clock.file(load_mw=at_meter / (1 - LOSS_SHARE)),
        "solar": capacity.resample("MS").mean()[MONTHS].round(2).to_frame("capacity_mw"),
        "shapes": _solar_shape(sunshine),
    }


def home_use(weather: pd.DataFrame, drivers: pd.DataFrame, price: pd.Series) -> pd.DataFrame:
    """A home's kWh a day in each group of end uses."""
    heating, cooling = heating_degrees(weather, 60), cooling_degrees(weather, 65)
    size = relative(spread(drivers["population"] / drivers["households"], DAYS))
    income = relative(spread(drivers["income"], DAYS)) * size
    behaviour = economy.felt_price(price, DAYS) ** -0.15 * income**0.15 * size**0.25
    return equipment.daily_use(equipment.HOMES, heating, cooling, equipment.DARKNESS).mul(behaviour, axis=0)


def business_use(weather: pd.DataFrame, drivers: pd.DataFrame, price: pd.Series) -> pd.DataFrame:
    """A business's kWh a day in each group of end uses."""
    heating, cooling = heating_degrees(weather, 55), cooling_degrees(weather, 60)
    output = relative(spread(drivers["gdp"] / drivers["population"], DAYS))
    behaviour = economy.felt_price(price, DAYS) ** -0.12 * output**0.25
    return equipment.daily_use(equipment.BUSINESSES, heating, cooling, [1] * 12).mul(SQUARE_FEET * behaviour, axis=0)


def daily_habits(homes: pd.DataFrame, firms: pd.DataFrame) -> dict[str, pd.Series]:
    """Daily energy, regrouped by the hours that it keeps."""
    return {
        "homes": homes["light"] + homes["other"],
        "businesses": firms["light"] + firms["other"],
        "heat": homes["heat"] + firms["heat"],
        "cool": homes["cool"] + firms["cool"],
    }


def _customers(drivers: pd.DataFrame, random: Generator) -> dict[str, pd.Series]:
    homes = billing.with_error(ACCOUNTS_PER_HOUSEHOLD * spread(drivers["households"], MONTHS), random, 0.0008, 0.8)
    return {
        "residential": homes.round(),
        "commercial": billing.with_error(4000 + BUSINESSES_PER_ACCOUNT * homes, random, 0.0012, 0.8).round(),
        "industrial": billing.with_error(pd.Series(310, MONTHS), random, 0.01, 0.95).round(),
        "street_lighting": pd.Series(path({2010: 118, 2024: 131}, MONTHS.year), MONTHS).round(),
    }


def _industry(drivers: pd.DataFrame) -> pd.Series:
    """MWh a day: it follows output, less 0.6% a year of efficiency, and is busiest in late summer."""
    output = relative(spread(drivers["gdp"], DAYS)) ** INDUSTRIAL_ELASTICITY
    return 3500 * output * np.exp(-0.006 * (in_years(DAYS) - 2025) + 0.04 * season(DAYS, 220))


def _street_lighting() -> pd.Series:
    """MWh a day: it follows the length of the night, and fell as the lamps were changed to LEDs."""
    lamps = pd.Series(path({2015: 125, 2022: 78}), YEARS)
    return spread(lamps, DAYS) * (1 + 0.24 * season(DAYS, 355))


def _solar_shape(sunshine: pd.Series) -> pd.DataFrame:
    by_year = [sunshine.loc[str(year)].to_numpy()[:8760] for year in MONTHS.year.unique()]
    return pd.DataFrame({"solar": np.mean(by_year, axis=0).round(3)}, pd.RangeIndex(1, 8761, name="hour_of_year"))
