"""A gas utility in a mild, wet climate, whose use is linear in wind-adjusted degree days and in past prices."""

import numpy as np
import pandas as pd

from loadplan.examples.synthetic import billing, economy
from loadplan.examples.synthetic.climate import Climate, daily_weather, heating_degrees, mean_temperature
from loadplan.examples.synthetic.series import DAYS, MONTHS, on_days, persistent_noise, spread

CLIMATE = Climate(winter=39, summer=67, winter_deviation=6.5, summer_deviation=4, daily_range=15)
# Real prices in tens of dollars a dekatherm.
PRICES = {2009: 1.6, 2012: 1.45, 2016: 1.1, 2020: 1.05, 2023: 1.5, 2025: 1.35}

# The truth. A customer's therms a day, what each degree below the base adds, and that base.
DAILY_THERMS = {"residential": (0.6, 0.115, 65), "commercial": (6.5, 0.62, 65), "industrial": (55, 1.6, 60)}
# The long-run change in a month's therms for each dollar a dekatherm, and each class's price against the homes'.
PRICE_RESPONSE = {"residential": -0.45, "commercial": -3.0, "industrial": -20.0}
PRICE_LEVELS = {"residential": 1, "commercial": 0.87, "industrial": 0.75}
CUSTOMERS_PER_RESIDENT = {"residential": 0.3, "commercial": 0.022, "industrial": 0.0008}
USUAL_PRICE = 13
LOSS_SHARE = 0.01
# Pressure failed on the coldest day of this year, and some firm customers lost supply.
OUTAGE_YEAR, OUTAGE_SHARE = "2019", 0.12


def inputs() -> dict[str, pd.DataFrame]:
    random = np.random.default_rng(6)
    weather, drivers = daily_weather(CLIMATE, random), economy.economy(900_000, random)
    schedule, home_price = billing.read_schedule(), economy.real_price(PRICES, random)
    weather["wind_mph"] = (8 * np.exp(persistent_noise(np.random.default_rng(60), len(weather), 0.35, 0.5))).round()
    sales, customers, revenue, used = {}, {}, {}, pd.Series(0.0, DAYS)
    for name, (base, slope, heating_base) in DAILY_THERMS.items():
        count = CUSTOMERS_PER_RESIDENT[name] * spread(drivers["population"], MONTHS)
        customers[name] = billing.with_error(count, random, 0.001, 0.8).round()
        price = PRICE_LEVELS[name] * home_price
        response = PRICE_RESPONSE[name] * (economy.fading_mean(price, 12)[MONTHS] - PRICE_LEVELS[name] * USUAL_PRICE)
        therms = base + slope * wind_degrees(weather, heating_base)[DAYS]
        sales[name] = billing.with_error(billing.billed(therms, schedule) + response, random, 0.012) * customers[name]
        revenue[name] = economy.revenue(sales[name] / 10, price, drivers)
        used += (therms + on_days(response / MONTHS.days_in_month)) * on_days(customers[name]) / 10
    sendout = used * (1 + persistent_noise(random, len(DAYS), 0.02, 0.5)) / (1 - LOSS_SHARE)
    outage = DAYS.isin([sendout.loc[OUTAGE_YEAR].idxmax()])
    days = pd.DataFrame(
        {"sendout_dth": (sendout * (1 - OUTAGE_SHARE * outage)).round(), "censored": outage.astype(int)}
    )
    return {
        "sales": billing.sales_file(sales_therms=sales, customers=customers, revenue_usd=revenue),
        "weather": weather,
        "economics": drivers[["population", "cpi"]],
        "read_schedule": schedule,
        "sendout": days.loc[MONTHS[0] :],
    }


def wind_degrees(weather: pd.DataFrame, base: float) -> pd.Series:
    """Heating degrees that are more on a day with over 8 mph of wind, and fewer on a calmer one."""
    wind = weather["wind_mph"]
    chill = (wind - 8) / np.where(wind > 8, 80, 160) * heating_degrees(weather, 65)
    return (base - mean_temperature(weather) + chill).clip(lower=0)
