"""A winter-peaking coastal utility, whose customers take up to two years to respond to prices."""

import numpy as np
import pandas as pd
from numpy.random import Generator

from loadplan.examples.synthetic import billing, buildings, economy, hours
from loadplan.examples.synthetic.climate import Climate, cooling_degrees, daily_weather, heating_degrees
from loadplan.examples.synthetic.series import DAYS, MONTHS, relative, spread

ZONE, LATITUDE = "America/Los_Angeles", 47
CLIMATE = Climate(winter=40, summer=67, winter_deviation=5.8, summer_deviation=4, daily_range=14)
COUNTIES = {"alder": (0.55, 0), "birch": (0.3, 0.006), "cedar": (0.15, -0.005)}
CENTS = {
    "residential": {2009: 11, 2013: 13, 2017: 11.5, 2021: 11.8, 2025: 14.5},
    "commercial": {2009: 10, 2013: 12, 2017: 10.5, 2021: 10.8, 2025: 13},
    "industrial": {2009: 8.5, 2013: 10.5, 2017: 9, 2021: 9.3, 2025: 11.5},
}

# The truth. A customer's kWh a day: its base, and what a degree below the heating base and above 75 °F adds.
DAILY_KWH = {"residential": (19, 0.85, 1.2), "commercial": (185, 2.2, 8), "industrial": (1000, 0, 0)}
HEATING_BASES = {"residential": 65, "commercial": 60, "industrial": 60}
HABITS = {"residential": "homes", "commercial": "businesses", "industrial": "industry"}
# The long-run change in the logarithm of use: for each $/MWh in homes, and for the logarithm of price elsewhere.
PRICE_RESPONSE = {"residential": -0.0015, "commercial": -0.16, "industrial": -0.2}
INCOME_RESPONSE, EMPLOYMENT_ELASTICITY = 3e-6, 0.3
LOSS_SHARE = 0.065
# A storm took customers off supply in this month's coldest days, so its peak is only a lower limit on demand.
STORM_MONTH, STORM_CEILING = "2022-01", 0.9


def inputs() -> dict[str, pd.DataFrame]:
    random = np.random.default_rng(5)
    weather, drivers = daily_weather(CLIMATE, random), economy.economy(1_100_000, random, growth=1.1)
    prices = {name: economy.real_price(cents, random) for name, cents in CENTS.items()}
    schedule, clock = billing.read_schedule(), hours.Clock(ZONE, LATITUDE, first_year=2020)
    customers, sales, load = _customers(drivers, random), {}, np.zeros(len(clock.wall))
    for name, price in prices.items():
        kwh, response = _daily_use(name, weather), _response(name, price, drivers)
        use = billing.billed(kwh.sum(axis=1), schedule) * response
        sales[name] = billing.with_error(use, random, 0.008) * customers[name] / 1000
        load += clock.by_use(buildings.class_mwh(kwh, customers[name] * response), HABITS[name])
    metered = pd.Series(hours.with_error(load, random) / (1 - LOSS_SHARE), clock.wall)
    storm = metered.index.to_period("M") == STORM_MONTH
    metered[storm] = metered[storm].clip(upper=STORM_CEILING * metered[storm].max())
    revenue = {name: economy.revenue(mwh, prices[name], drivers) for name, mwh in sales.items()}
    counties = economy.by_county(drivers[["population", "employment", "income", "cpi"]], COUNTIES)
    return {
        "sales": billing.sales_file(sales_mwh=sales, customers=customers, revenue_usd=revenue),
        "weather": weather,
        "economics": counties,
        "counties": _county_customers(customers, counties),
        "read_schedule": schedule,
        "hourly_load": clock.file(load_mw=metered.to_numpy()),
    }


def _daily_use(name: str, weather: pd.DataFrame) -> pd.DataFrame:
    base, heating, cooling = DAILY_KWH[name]
    parts = {
        "heat": heating * heating_degrees(weather, HEATING_BASES[name]),
        "cool": cooling * cooling_degrees(weather, 75),
    }
    return pd.DataFrame(parts | {"other": base}).loc[DAYS]


def _response(name: str, price: pd.Series, drivers: pd.DataFrame) -> pd.Series:
    """What prices and the economy multiply use by, against the last year."""
    if name == "residential":
        income = economy.fading_mean(spread(drivers["income"], price.index), 12)
        logarithm = PRICE_RESPONSE[name] * economy.fading_mean(price, 24) + INCOME_RESPONSE * income
    else:
        employment = np.log(spread(drivers["employment"], price.index)).shift(3)
        logarithm = PRICE_RESPONSE[name] * economy.fading_mean(np.log(price), 12) + EMPLOYMENT_ELASTICITY * employment
    return relative(np.exp(logarithm))[MONTHS]


def _customers(drivers: pd.DataFrame, random: Generator) -> dict[str, pd.Series]:
    people, jobs = spread(drivers["population"], MONTHS), spread(drivers["employment"], MONTHS)
    counts = {"residential": 0.42 * people, "commercial": 0.045 * people + 0.015 * jobs, "industrial": 0 * jobs + 1700}
    return {name: billing.with_error(count, random, 0.001, 0.8).round() for name, count in counts.items()}


def _county_customers(customers: dict[str, pd.Series], counties: pd.DataFrame) -> pd.DataFrame:
    """Each class is spread as the people are."""
    people = counties.pivot(columns="area", values="population").rename_axis(columns="county")
    shares = people.div(people.sum(axis=1), axis=0)
    yearly = {name: count.groupby(MONTHS.year.rename("year")).mean() for name, count in customers.items()}
    rows = {name: shares.loc[count.index].mul(count, axis=0).stack() for name, count in yearly.items()}
    return pd.concat(rows, names=["class"]).round().to_frame("customers")
