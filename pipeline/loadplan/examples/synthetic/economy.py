"""A regional economy with two recessions and a projection, and the prices that customers pay."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.random import Generator

from loadplan.examples.synthetic.series import LAST_YEAR, MONTHS, YEARS, path, persistent_noise, relative, spread

# Growth above its usual rate, in percent. The years between are usual.
BUSINESS_CYCLE = {2001: -1.5, 2002: -1, 2008: -1.5, 2009: -5, 2010: -1, 2014: 0.8, 2015: 1, 2020: -5, 2021: 3, 2022: 2}
INFLATION = {2009: -2.5, 2015: -2, 2020: -1, 2021: 2.4, 2022: 5.7, 2023: 1.8, 2024: 0.7}


def economy(population: float, random: Generator, growth: float = 0.9) -> pd.DataFrame:
    """Yearly drivers for a territory of that population today, which grows by `growth` percent a year and slows."""
    cycle, inflation = (pd.Series(shocks).reindex(YEARS, fill_value=0) for shocks in (BUSINESS_CYCLE, INFLATION))

    def level(today: float, percent: pd.Series, scatter: float) -> pd.Series:
        surprises = persistent_noise(random, len(YEARS), scatter, 0.5) * (YEARS <= LAST_YEAR)
        index = (1 + (percent + surprises) / 100).cumprod()
        return today * index / index[LAST_YEAR]

    people = pd.Series(growth * path({LAST_YEAR: 1, 2050: 0.55}), YEARS)
    residents = level(population, people, 0.2)
    return pd.DataFrame(
        {
            "population": residents.round(),
            "households": (residents / path({2000: 2.58, LAST_YEAR: 2.45, 2050: 2.38})).round(),
            "income": level(58_000, 1.3 + 0.3 * cycle, 0.6).round(),
            "employment": level(0.47 * population, people + cycle, 0.3).round(),
            "gdp": level(0.066 * population, people + 1.1 + 0.8 * cycle, 0.5).round(1),
            "cpi": level(322, 2.3 + inflation, 0.2).round(1),
        }
    )


def by_county(drivers: pd.DataFrame, counties: Mapping[str, tuple[float, float]]) -> pd.DataFrame:
    """The drivers of each county, given its share today and how much faster than the rest it grows each year."""
    weights = pd.DataFrame(
        {name: share * (1.0 + lead) ** (YEARS - LAST_YEAR) for name, (share, lead) in counties.items()}
    )
    shares = weights.div(weights.sum(axis=1), axis=0).set_axis(YEARS)
    totals = drivers.columns.difference(["income", "cpi"])
    parts = {name: drivers.assign(**drivers[totals].mul(share, axis=0).round()) for name, share in shares.items()}
    return pd.concat(parts, names=["area"]).reset_index("area")


def real_price(cents: Mapping[int, float], random: Generator) -> pd.Series:
    """Today's dollars for each MWh, by month. Rates follow a path in cents a kWh, and are reset each January."""
    months = pd.date_range(f"{YEARS[0]}-01-01", MONTHS[-1], freq="MS", name="month")
    rate_cases = np.exp(random.normal(0, 0.015, len(YEARS)))[months.year - YEARS[0]]
    fuel_clause = np.exp(persistent_noise(random, len(months), 0.015, 0.8))
    return pd.Series(10 * path(cents, months.year) * rate_cases * fuel_clause, months)


def felt_price(price: pd.Series, dates: pd.DatetimeIndex) -> pd.Series:
    """The price that customers respond to: the last twelve months', against the base year's."""
    return relative(price.rolling(12).mean().reindex(dates, method="ffill"))


def fading_mean(series: pd.Series, lags: int) -> pd.Series:
    """A mean of this month and `lags` before it, with weights that fall along a parabola to nothing."""
    weights = 1 - (np.arange(lags + 1) / (lags + 1)) ** 2
    return sum(weight * series.shift(lag) for lag, weight in enumerate(weights / weights.sum()))


def revenue(sales_mwh: pd.Series, price: pd.Series, drivers: pd.DataFrame) -> pd.Series:
    """In the dollars of the day."""
    cpi = spread(drivers["cpi"], MONTHS)
    return sales_mwh * price[MONTHS] * cpi / cpi.iloc[-1]
