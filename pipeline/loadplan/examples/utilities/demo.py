"""A summer-peaking utility for half a million people, whose homes and businesses follow SAE models."""

import numpy as np
import pandas as pd
from numpy.random import Generator

from loadplan.examples.synthetic import billing, buildings, economy, equipment, hours
from loadplan.examples.synthetic.climate import Climate, daily_weather
from loadplan.examples.synthetic.series import DAYS, MONTHS, YEARS, between, in_years, path, relative, season, spread

ZONE, LATITUDE = "America/Chicago", 41
CLIMATE = Climate(winter=27, summer=75, winter_deviation=10, summer_deviation=4.3)
CENTS: dict[str, dict[int, float]] = {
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
        "residential": buildings.home_use(weather, drivers, prices["residential"]) * pd.Series(HOME_FACTORS),
        "commercial": buildings.business_use(weather, drivers, prices["commercial"]) * pd.Series(BUSINESS_FACTORS),
    }
    industry, lamps = _industry(drivers), _street_lighting()
    capacity = pd.Series(path(SOLAR_MW, in_years(DAYS)), DAYS)
    billed_solar = billing.billed(capacity * sunshine.resample("D").sum(), schedule)

    sales = {
        name: _average_use(name, kwh, schedule, random) * customers[name] / 1000 - SOLAR_SHARES[name] * billed_solar
        for name, kwh in use.items()
    }
    sales["industrial"] = billing.with_error(billing.calendar_total(industry), random, 0.015, ERROR_PERSISTENCE)
    sales["street_lighting"] = billing.with_error(billing.calendar_total(lamps), random, 0.008)
    revenue = {name: economy.revenue(mwh, prices[name], drivers) for name, mwh in sales.items()}

    clock = hours.Clock(ZONE, LATITUDE, first_year=2022)
    homes, firms = (buildings.class_mwh(kwh, customers[name]) for name, kwh in use.items())
    load = clock.by_use(homes, "homes") + clock.by_use(firms, "businesses") + clock.load(industry, "industry")
    solar = clock.level(capacity) * sunshine[clock.standard].to_numpy()
    at_meter = hours.with_error(load, random) + clock.dusk_to_dawn(lamps) - solar
    return {
        "sales": billing.sales_file(sales_mwh=sales, customers=customers, revenue_usd=revenue),
        "weather": weather,
        "economics": drivers,
        "end_uses": equipment.end_uses_file(residential=equipment.HOMES, commercial=equipment.BUSINESSES),
        "read_schedule": schedule,
        "hourly_load": clock.file(load_mw=at_meter / (1 - LOSS_SHARE)),
        "solar": capacity.resample("MS").mean()[MONTHS].round(2).to_frame("capacity_mw"),
        "shapes": hours.shapes_file(solar=sunshine),
    }


def _average_use(name: str, kwh: pd.DataFrame, schedule: pd.DataFrame, random: Generator) -> pd.Series:
    use = billing.with_error(billing.billed(kwh.sum(axis=1), schedule), random, 0.01, ERROR_PERSISTENCE)
    return use + LOCKDOWN_KWH[name] * between("2020-04", "2020-12")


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
    lamps = pd.Series(path({2013: 115, 2018: 78}), YEARS)
    return spread(lamps, DAYS) * (1 + 0.24 * season(DAYS, 355))
