"""A small subarctic utility in °C, whose homes are turning to electric heat while their shells improve."""

import numpy as np
import pandas as pd
from numpy.random import Generator

from loadplan.examples.synthetic import billing, buildings, economy, equipment
from loadplan.examples.synthetic.climate import Climate, cooling_degrees, daily_weather, heating_degrees
from loadplan.examples.synthetic.equipment import EndUse
from loadplan.examples.synthetic.series import DAYS, MONTHS, YEARS, between, on_days, path, relative, spread

CLIMATE = Climate(winter=3, summer=58, winter_deviation=15, summer_deviation=4.5)
BASE_C = 15
HOMES = (
    EndUse("baseboard_heating", "heat", 13_000, {2010: 0.12, 2025: 0.26, 2050: 0.3}, {2025: 1}),
    EndUse("heat_pump_heating", "heat", 7500, {2010: 0.005, 2025: 0.05, 2050: 0.25}, {2010: 6, 2025: 7, 2050: 8.5}),
    *(use for use in equipment.HOMES if use.group in ("light", "other")),
)
BUSINESSES = (
    EndUse("heating", "heat", 9, {2010: 0.22, 2025: 0.3, 2050: 0.4}, {2010: 1, 2025: 1.1, 2050: 1.4}),
    *(use for use in equipment.BUSINESSES if use.group in ("light", "other")),
)
DARKNESS = [1.5, 1.3, 1.05, 0.8, 0.6, 0.5, 0.55, 0.7, 0.95, 1.2, 1.35, 1.5]
SQUARE_FEET, SHELL = {2010: 1520, 2025: 1610, 2050: 1700}, {2010: 1, 2025: 0.9, 2050: 0.76}

# The truth. Homes heat more, and light less, than end_uses.csv implies.
HOME_FACTORS = {"heat": 1.15, "cool": 0, "light": 0.9, "other": 1.0}
SUMMER_BUSINESSES = 80
LOSS_SHARE = 0.08
# Load in the peak hour: heating's against its mean that day, and the others' against their means in the year.
HEATING_AT_PEAK, OTHER_AT_PEAK, BUSINESS_LIGHTING_AT_PEAK = 1.1, 1.2, 1.3
HOME_LIGHTING_AT_PEAK = [3.2, 2.8, 1.8, 1.0, 0.6, 0.5, 0.5, 0.6, 1.2, 2.2, 3.0, 3.4]
COOLING_MW_PER_DEGREE = 0.35


def inputs() -> dict[str, pd.DataFrame]:
    random = np.random.default_rng(3)
    weather = ((daily_weather(CLIMATE, random) - 32) / 1.8).round(1)
    drivers, schedule = economy.economy(42_000, random, growth=1.4), billing.read_schedule()
    price = economy.real_price({2005: 15, 2016: 15.5, 2025: 18}, random)
    homes = pd.DataFrame({"square_feet": path(SQUARE_FEET).round(), "heating_shell": path(SHELL).round(3)}, YEARS)
    customers, use = _customers(drivers, random), _use(weather, drivers, price, homes)
    sales = {
        name: billing.with_error(billing.billed(kwh.sum(axis=1), schedule), random, 0.015) * customers[name] / 1000
        for name, kwh in use.items()
    }
    sales["street_lighting"] = billing.with_error(250 + 0.004 * customers["residential"], random, 0.004)
    sales["street_lighting"] -= 60 * between("2019-01", "2025-12")
    sales["area_lighting"] = billing.with_error(
        pd.Series(np.tile(DARKNESS, len(MONTHS) // 12) * 90, MONTHS), random, 0.02
    )
    revenue = {name: economy.revenue(mwh, price, drivers) for name, mwh in sales.items()}
    mwh = {name: buildings.class_mwh(kwh, customers[name]) for name, kwh in use.items()}
    lamps = (sales["street_lighting"] + sales["area_lighting"]) / MONTHS.days_in_month
    return {
        "sales": billing.sales_file(sales_mwh=sales, customers=customers, revenue_usd=revenue),
        "weather": weather,
        "economics": drivers,
        "end_uses": equipment.end_uses_file(residential=HOMES, commercial=BUSINESSES),
        "homes": homes.loc[DAYS[0].year :],
        "read_schedule": schedule,
        "system": _system(mwh["residential"], mwh["commercial"], on_days(lamps), weather, random),
    }


def _customers(drivers: pd.DataFrame, random: Generator) -> dict[str, pd.Series]:
    homes = billing.with_error(0.96 * spread(drivers["households"], MONTHS), random, 0.002, 0.85)
    businesses = 160 + 0.19 * homes + SUMMER_BUSINESSES * MONTHS.month.isin(range(5, 10))
    shocks = random.normal(0, 6, len(MONTHS) + 1)
    return {"residential": homes.round(), "commercial": (businesses + shocks[1:] + 0.4 * shocks[:-1]).round()}


def _use(
    weather: pd.DataFrame, drivers: pd.DataFrame, price: pd.Series, homes: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """Each customer's kWh a day. Cooling is too little to show in bills."""
    heating, cooling = heating_degrees(weather, BASE_C), cooling_degrees(weather, BASE_C)
    home = equipment.daily_use(HOMES, heating, cooling, DARKNESS) * pd.Series(HOME_FACTORS)
    home["heat"] *= relative(spread(homes["heating_shell"] * (892 + 1.44 * homes["square_feet"]), DAYS))
    business = 4500 * equipment.daily_use(BUSINESSES, heating, cooling, buildings.STEADY)
    activity = drivers["employment"] ** 0.25 * drivers["gdp"] ** 0.75 / drivers["population"]
    return {
        "residential": home.mul(buildings.home_behaviour(drivers, price), axis=0),
        "commercial": business.mul(buildings.business_behaviour(activity, price), axis=0),
    }


def _system(
    homes: pd.DataFrame, firms: pd.DataFrame, lamps: pd.Series, weather: pd.DataFrame, random: Generator
) -> pd.DataFrame:
    """Energy and peaks at the generator, from each class's MWh a day."""
    lighting = np.array(HOME_LIGHTING_AT_PEAK) / DARKNESS
    peak_mwh = (
        HEATING_AT_PEAK * (homes["heat"] + firms["heat"])
        + OTHER_AT_PEAK * (homes["other"] + firms["other"])
        + lighting[DAYS.month - 1] * homes["light"]
        + BUSINESS_LIGHTING_AT_PEAK * firms["light"]
        + lamps
    )
    peak_mw = peak_mwh / 24 + COOLING_MW_PER_DEGREE * cooling_degrees(weather, BASE_C)[DAYS]
    energy = homes.sum(axis=1) + firms.sum(axis=1) + lamps
    system = billing.system_file(energy / (1 - LOSS_SHARE), peak_mw / (1 - LOSS_SHARE))
    return system.assign(peak_mw=billing.with_error(system["peak_mw"], random, 0.015).round(1))
