"""A small utility that has nothing but monthly sales and daily weather."""

import numpy as np
import pandas as pd

from loadplan.examples.synthetic import billing
from loadplan.examples.synthetic.climate import Climate, cooling_degrees, daily_weather, heating_degrees
from loadplan.examples.synthetic.series import LAST_YEAR, MONTHS, in_years
from loadplan_schemas.tables.inputs import EXAMPLE_STATION

CLIMATE = Climate(winter=33, summer=76, winter_deviation=9, summer_deviation=4.3)

# The truth: a customer's kWh a day, and what each degree below 60 °F and above 65 °F adds.
DAILY_KWH = {"residential": (19, 0.45, 1.3), "commercial": (160, 1.1, 5), "industrial": (7000, 0, 45)}
CUSTOMERS = {"residential": 42_000, "commercial": 5200, "industrial": 48}
GROWTH = {"residential": 0.01, "commercial": 0.007, "industrial": 0}


def inputs() -> dict[str, pd.DataFrame]:
    random = np.random.default_rng(2)
    weather, schedule = daily_weather(CLIMATE, random), billing.read_schedule()
    sales, customers = {}, {}
    for name, (base, heating, cooling) in DAILY_KWH.items():
        count = pd.Series(CUSTOMERS[name] * (1 + GROWTH[name]) ** (in_years(MONTHS) - LAST_YEAR), MONTHS)
        customers[name] = billing.with_error(count, random, 0.001, 0.8)
        kwh = base + heating * heating_degrees(weather, 60) + cooling * cooling_degrees(weather, 65)
        sales[name] = billing.with_error(billing.billed(kwh, schedule), random, 0.012, 0.4) * customers[name] / 1000
    return {
        "sales": billing.sales_file(sales_mwh=sales, customers=customers),
        "weather": weather.assign(station=EXAMPLE_STATION),
    }
