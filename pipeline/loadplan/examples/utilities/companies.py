"""Two companies on one system, each with its own counties and weather station, and load research for their classes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.random import Generator

from loadplan.examples.synthetic import billing, buildings, economy, equipment, hours
from loadplan.examples.synthetic.climate import Climate, cooling_degrees, daily_weather
from loadplan.examples.synthetic.series import (
    DAYS,
    MONTHS,
    YEARS,
    Floats,
    on_days,
    path,
    persistent_noise,
    season,
    spread,
)

ZONE, LATITUDE = "America/New_York", 38
CLIMATE = Climate(winter=34, summer=77, winter_deviation=10, summer_deviation=4)
COUNTIES = {"ash": (0.42, 0.002), "elm": (0.2, 0.005), "oak": (0.38, -0.004)}
CENTS = {2005: 10.5, 2016: 12.4, 2025: 12.8}
HABITS = {"residential": "homes", "general_service": "businesses", "large_power": "industry", "time_of_day": "industry"}

# The truth.
INDUSTRY_WEIGHTS = {"metals": 0.5, "chemicals": 0.3, "food": 0.2}
MWH_PER_INDEX_POINT, INDUSTRY_MWH_PER_DEGREE = 22, 14
LOSS_SHARE = 0.055
SMELTER_MW, SMELTER_SWING = 40, 0.2


@dataclass(frozen=True)
class Company:
    """Its share of each county's people, and its station with that station's warmth against the other's."""

    counties: dict[str, float]
    station: str
    warmer_by: float


COMPANIES = {
    "city": Company({"ash": 1, "elm": 0.4}, "airport", 0),
    "valley": Company({"elm": 0.6, "oak": 1}, "farm", -2.5),
}


@dataclass(frozen=True)
class Books:
    """One company's monthly sales and customers, and each class's MW in every hour."""

    sales: dict[str, pd.Series]
    customers: dict[str, pd.Series]
    load: dict[str, Floats]


def inputs() -> dict[str, pd.DataFrame]:
    random = np.random.default_rng(7)
    regional, drivers = daily_weather(CLIMATE, random), economy.economy(1_000_000, random)
    counties, production = economy.by_county(drivers, COUNTIES), _production(drivers, random)
    schedule, price = billing.read_schedule(), economy.real_price(CENTS, random)
    clock = hours.Clock(ZONE, LATITUDE, first_year=2023)
    index = spread(production @ pd.Series(INDUSTRY_WEIGHTS), DAYS)
    stations, books = {}, {}
    for name, company in COMPANIES.items():
        weather = regional.add(company.warmer_by + persistent_noise(random, len(regional), 1.3, 0.3), axis=0).round()
        households = sum(
            share * counties[counties["area"] == area]["households"] for area, share in company.counties.items()
        )
        use = {
            "residential": buildings.home_use(weather, drivers, price),
            "general_service": buildings.business_use(weather, drivers, price),
        }
        industry = 900 + MWH_PER_INDEX_POINT * index + INDUSTRY_MWH_PER_DEGREE * cooling_degrees(weather, 65)[DAYS]
        stations[company.station], books[name] = weather, _books(use, industry, households, schedule, clock, random)
    smelter = billing.with_error(pd.Series(SMELTER_MW * 24.0 * MONTHS.days_in_month, MONTHS), random, 0.03).round()
    books["valley"].sales["large_power"] += smelter
    load = {name: hours.with_error(np.sum([*book.load.values()], axis=0), random) for name, book in books.items()}
    shifts = np.where(clock.days_off, 1, 1 + SMELTER_SWING * np.sin(2 * np.pi * (clock.wall.hour - 10) / 24))
    load["valley"] += clock.level(on_days(smelter / MONTHS.days_in_month / 24)) * shifts
    metered = {name: clock.file(load_mw=mw / (1 - LOSS_SHARE)) for name, mw in load.items()}
    sales = {name: _sales_file(book, price, drivers) for name, book in books.items()}
    industries = production.rename_axis(columns="area").stack().round(1).to_frame("production").reset_index("area")
    return {
        "sales": _stacked(sales, "company"),
        "weather": _stacked(stations, "station"),
        "economics": pd.concat([counties, industries]),
        "end_uses": equipment.end_uses_file(residential=equipment.HOMES, commercial=equipment.BUSINESSES),
        "read_schedule": schedule,
        "class_load": _stacked({name: _research_file(book, clock, random) for name, book in books.items()}, "company"),
        "shapes": hours.shapes_file(dusk_to_dawn=hours.darkness(hours.HOURS, LATITUDE)),
        "large_customers": _smelter_file(smelter),
        "rates": _stacked({name: _rates_file(book) for name, book in books.items()}, "company"),
        "hourly_load": _stacked(metered, "company"),
    }


def _production(drivers: pd.DataFrame, random: Generator) -> pd.DataFrame:
    """Each industry's production index, which is 100 in 2025."""
    indices = pd.DataFrame(
        {
            name: drivers["gdp"] ** elasticity
            * np.exp(persistent_noise(random, len(YEARS), 0.03, 0.6) * (YEARS < 2026))
            for name, elasticity in zip(INDUSTRY_WEIGHTS, (0.3, 0.8, 0.5), strict=True)
        }
    )
    return 100 * indices / indices.loc[2025]


def _books(
    use: dict[str, pd.DataFrame],
    industry: pd.Series,
    households: pd.Series,
    schedule: pd.DataFrame,
    clock: hours.Clock,
    random: Generator,
) -> Books:
    homes = spread(households, MONTHS)
    counts = {"residential": homes, "general_service": 0.11 * homes}
    customers = {name: billing.with_error(count, random, 0.001, 0.8).round() for name, count in counts.items()}
    sales, load = {}, {}
    for name, kwh in use.items():
        sales[name] = (
            billing.with_error(billing.billed(kwh.sum(axis=1), schedule), random, 0.012) * customers[name] / 1000
        )
        load[name] = clock.by_use(buildings.class_mwh(kwh, customers[name]), HABITS[name])
    # Plants moved from one rate to the other, so that neither rate's own history can be fitted.
    moved = pd.Series(path({2014: 0.25, 2018: 0.6}, MONTHS.year), MONTHS)
    plants = billing.with_error(billing.calendar_total(industry), random, 0.012)
    for name, share in {"large_power": 1 - moved, "time_of_day": moved}.items():
        sales[name], load[name] = share * plants, clock.load(on_days(share) * industry, HABITS[name])
    lamps = pd.Series(90 * (1 + 0.2 * season(DAYS, 355)), DAYS)
    sales["lighting"], load["lighting"] = billing.calendar_total(lamps), clock.dusk_to_dawn(lamps)
    return Books(sales, customers, load)


def _sales_file(books: Books, price: pd.Series, drivers: pd.DataFrame) -> pd.DataFrame:
    revenue = {name: economy.revenue(books.sales[name], price, drivers) for name in books.customers}
    return billing.sales_file(sales_mwh=books.sales, customers=books.customers, revenue_usd=revenue)


def _research_file(books: Books, clock: hours.Clock, random: Generator) -> pd.DataFrame:
    """The last year of each class's load, with the error of a sample."""
    samples = {name: clock.file(load_mw=hours.with_error(books.load[name], random)).tail(8760) for name in HABITS}
    return _stacked(samples, "class")


def _smelter_file(history: pd.Series) -> pd.DataFrame:
    """Its bills with their demand, and then its own plan: the same until 2027, and a quarter more from 2028."""
    months = pd.date_range("2026-01-01", "2028-12-01", freq="MS", name="month")
    plan = pd.Series(SMELTER_MW * 24 * months.days_in_month * np.where(months.year < 2028, 1, 1.25), months)
    who = {"customer": "smelter", "company": "valley", "class": "large_power"}
    sales = pd.concat([history, plan])
    peaks = (1 + SMELTER_SWING) * sales / (24 * sales.index.days_in_month)
    return pd.DataFrame(who | {"sales_mwh": sales, "peak_mw": peaks.round(1)})


def _rates_file(books: Books) -> pd.DataFrame:
    """The last three years of general service, on its two rates. Only the larger is billed for demand."""
    sales = books.sales["general_service"].tail(36)
    demand = 0.65 * sales / (0.45 * 24 * sales.index.days_in_month)
    rates = {
        "single_phase": pd.DataFrame({"sales_mwh": (0.35 * sales).round()}),
        "three_phase": pd.DataFrame({"sales_mwh": (0.65 * sales).round(), "billing_demand_mw": demand.round(1)}),
    }
    return _stacked(rates, "rate").assign(**{"class": "general_service"})


def _stacked(frames: dict[str, pd.DataFrame], column: str) -> pd.DataFrame:
    return pd.concat(frames, names=[column]).reset_index(column)
