"""A hot, dry city whose monthly energy, peak and sales follow regressions with Fourier terms exactly."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from loadplan.examples.synthetic import billing, economy
from loadplan.examples.synthetic.climate import Climate, cooling_degrees, daily_weather, heating_degrees
from loadplan.examples.synthetic.series import MONTHS, spread

CLIMATE = Climate(winter=54, summer=77, winter_deviation=5.5, summer_deviation=4.8, daily_range=26)

# The truth: each equation's coefficients, by the name of their term in study.toml. Energy is in MWh and the peak in MW.
# fmt: off
ENERGY = {
    "constant": -137_000, "income": 1.2, "employment": 0.45, "weekdays": 5300, "weekend_days": 4900,
    "cdd(65)": 170, "hdd(55)": 48, "sin(1)": -4500, "cos(1)": -7000, "sin(2)": 2000, "cos(2)": 2500,
}
PEAK = {
    "constant": 90, "income": 0.002, "employment": 0.0006, "sum_cd": 0.15, "max_cd3": 2.8, "max_hd": 1.5,
    "sin(1)": -20, "cos(1)": -32, "sin(2)": 6, "cos(2)": -3, "sin(3)": 4, "cos(3)": 8,
}
RESIDENTIAL = {
    "constant": 6500, "lag(employment)": 0.25, "cdd(65, 0.5)": 100, "hdd(55, 0.5)": 50,
    "pattern(dec=1, jan=1.5)": 9500, "sin(1)": -3800, "cos(1)": -4500, "sin(2)": 4000, "cos(2)": -2500,
}
BUSINESS = {
    "constant": 8500, "lag(employment)": 0.18, "lag(income)": 1.14, "cdd(65, 0.5)": 60, "hdd(55, 0.5)": 30,
    "sin(1)": -5500, "cos(1)": -4700,
}
OTHER = {"constant": 2500, "cdd(65, 0.5)": 0.8, "sin(1)": -120, "cos(1)": -90}
# Each error's usual deviation, and the logarithm of the factor by which its variance changes through the year.
ENERGY_DEVIATION, PEAK_DEVIATION = 3000, 12
ENERGY_VARIANCE = {"sin(1)": -0.2, "cos(1)": -0.6}
PEAK_VARIANCE = {"sin(1)": -0.7, "cos(1)": -0.4, "sin(2)": -1.0, "cos(2)": -0.2}
# fmt: on
COMMERCIAL_SHARE = 0.31


def inputs() -> dict[str, pd.DataFrame]:
    random = np.random.default_rng(4)
    weather, drivers = daily_weather(CLIMATE, random), economy.economy(320_000, random)
    terms = variables(weather, drivers).loc[MONTHS]

    def observed(equation: Mapping[str, float], deviation: float | pd.Series) -> pd.Series:
        return value(equation, terms) + random.normal(0, deviation, len(MONTHS))

    business = observed(BUSINESS, 3000)
    commercial = business * random.normal(COMMERCIAL_SHARE, 0.008, len(MONTHS))
    sales = {
        "residential": observed(RESIDENTIAL, 2200),
        "commercial": commercial,
        "industrial": business - commercial,
        "other": observed(OTHER, 90),
    }
    system = {
        "energy_mwh": observed(ENERGY, ENERGY_DEVIATION * np.exp(value(ENERGY_VARIANCE, terms) / 2)).round(),
        "peak_mw": observed(PEAK, PEAK_DEVIATION * np.exp(value(PEAK_VARIANCE, terms) / 2)).round(1),
    }
    return {
        "sales": billing.sales_file(sales_mwh=sales),
        "weather": weather,
        "economics": drivers[["income", "employment"]],
        "system": pd.DataFrame(system, MONTHS),
    }


def value(equation: Mapping[str, float], terms: pd.DataFrame) -> pd.Series:
    return terms[list(equation)] @ pd.Series(equation)


def variables(weather: pd.DataFrame, drivers: pd.DataFrame) -> pd.DataFrame:
    """Every term, in each month that has weather."""
    cooling, heating = cooling_degrees(weather, 65), heating_degrees(weather, 55)
    cdd, hdd = cooling.resample("MS").sum(), heating.resample("MS").sum()
    months = cdd.index
    income, employment = spread(drivers["income"], months), spread(drivers["employment"], months)
    weekdays = pd.Series(weather.index.day_of_week < 5, weather.index).resample("MS").sum()
    angle = 2 * np.pi * (months.month - 0.5) / 12
    return pd.DataFrame(
        {
            "constant": 1,
            "income": income,
            "employment": employment,
            "lag(income)": income.shift(),
            "lag(employment)": employment.shift(),
            "weekdays": weekdays,
            "weekend_days": months.days_in_month - weekdays,
            "cdd(65)": cdd,
            "sum_cd": cdd,
            "hdd(55)": hdd,
            "cdd(65, 0.5)": cdd.rolling(2).mean(),
            "hdd(55, 0.5)": hdd.rolling(2).mean(),
            "max_cd3": cooling.rolling(3).sum().where(weather.index.day >= 3).resample("MS").max(),
            "max_hd": heating.resample("MS").max(),
            "pattern(dec=1, jan=1.5)": 1.0 * (months.month == 12) + 1.5 * (months.month == 1),
            **{f"{wave.__name__}({n})": wave(n * angle) for wave in (np.sin, np.cos) for n in (1, 2, 3)},
        }
    )
