"""Small synthetic studies in which every two methods meet, with a scenario for each invariant."""

from functools import cache
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
import pandas as pd
from tests import studies

ZONE = "America/New_York"
LAYERS_START, PRICE_RISES = "2023-07", "2023-01"


class Methods(NamedTuple):
    fuel: str
    classes: str
    calendar: str
    energy: str
    peak: str
    hourly: str

    def __str__(self):
        return "-".join(self)

    @property
    def can_be_built(self):
        needs_hours = self.peak == "hourly" or self.energy == "hourly_pattern"
        if self.hourly == "no_hours":
            return not needs_hours
        return self.fuel == "electric" and (self.hourly, self.energy) != ("class_shapes", "hourly_pattern")


CLASSES = {
    "automatic": "",
    "classic": '[models]\nstyle = "classic"',
    "sae": '[classes.residential.use]\nconstant = false\nterms = ["xheat", "xcool", "xother"]',
    "econometric": """[classes.residential.use]
terms = ["days", "hdd(60) * heaters", "cdd(65) * coolers", "price"]
fixed = { price = -0.5 }""",
}
ENERGY = {
    "hourly_pattern": 'losses = "hourly_pattern"',
    "monthly_ratios": 'losses = "monthly_ratios"',
    "fixed": "loss_share = 0.055",
    "rising_with_load": 'losses = "rising_with_load"',
    "direct": 'loss_share = 0.055\nmodel.terms = ["days", "population", "hdd(60)", "cdd(65)"]',
}
CHOICES = Methods(
    ("electric", "gas"),
    CLASSES,
    ("model", "ratios", "cycles"),
    ENERGY,
    ("hourly", "monthly", "end_use", "economic", "class_load", "peak_day"),
    ("splines", "lagged", "class_shapes", "no_hours"),
)


def pairwise():
    """Greedily, the study that holds the most pairs of methods that have yet to meet, until all have."""
    possible = (methods for methods in map(Methods._make, product(*CHOICES)) if methods.can_be_built)
    pairs = {methods: set(combinations(enumerate(methods), 2)) for methods in possible}
    unmet = set().union(*pairs.values())
    while unmet:
        best = max(pairs, key=lambda methods: len(pairs[methods] & unmet))
        unmet -= pairs[best]
        yield best


def settings(methods):
    peak, sales = ("peak_dth_per_day", "sales_dth") if methods.fuel == "gas" else ("peak_mw", "sales_mwh")
    growth = "drivers.{}ers.growth = 0.1" if methods.classes == "econometric" else None
    growth = growth or 'sae.saturation_growth = {{ "residential.{}ing" = 0.1 }}'
    mill = f'layers.projects.mill = {{ {peak} = 20, start = "{LAYERS_START}" }}'
    closure = f'layers.adjustments.closure = {{ class = "commercial", {sales} = -50000, start = "{LAYERS_START}" }}'
    cooled = methods.fuel == "electric"
    return f"""fuel = "{methods.fuel}"
[weather]
billing_weight = 0.6
normal_years = [2012, 2021]
{CLASSES[methods.classes]}
[sales]
calendar_method = "{methods.calendar}"
[energy]
{ENERGY[methods.energy]}
[peak]
method = "{methods.peak}"
design_temperatures = {{ cold = 10{", hot = 95" * cooled} }}
[hourly]
{"" if methods.hourly == "no_hours" else f'method = "{methods.hourly}"'}
[scenarios.same]
drivers.heaters.growth = 0
weather.warming_per_decade = 0
layers.without = []
[scenarios.heating]
{growth.format("heat")}
[scenarios.cooling]
{growth.format("cool")}
[scenarios.warming]
weather.warming_per_decade = 3
[scenarios.mill]
{mill}
[scenarios.closure]
{closure}
[scenarios.both]
{mill}
{closure}
"""


@cache
def inputs(fuel):
    """Each file's text. Bills lag use, as the settings say."""
    weather = studies.daily_weather().query("date >= '2012'")
    # Gas cools nothing, so its use is that of weather with no hot days.
    felt = weather.assign(tmax=weather["tmax"].clip(upper=74), tmin=weather["tmin"].clip(upper=56))
    felt = felt if fuel == "gas" else weather
    use = studies.daily_use(felt)
    daily = use * studies.customers(use.index) / 1000
    sales = studies.monthly_sales(felt, first="2016-12")
    sales["sales_mwh"] = (0.6 * sales["sales_mwh"] + 0.4 * sales["sales_mwh"].shift(2)).round()
    sales = sales.dropna().assign(revenue_usd=lambda rows: 110 * rows["sales_mwh"])
    years = np.arange(2012, 2024)
    uses = {"heating": (0.3, 4000), "cooling": (0.6, 1700), "other": (1, 6500)}
    files = {
        "weather": weather,
        "sales": sales.rename(columns={"sales_mwh": "sales_dth"} if fuel == "gas" else {}),
        "economics": studies.economics().assign(heaters=1.0, coolers=1.0, cpi=100.0),
        "end_uses": pd.DataFrame(
            [(year, "residential", name, *values) for year in years for name, values in uses.items()],
            columns=["year", "sector", "end_use", "saturation", "uec"],
        ),
    }
    if fuel == "gas":
        sendout = daily["2017":].sum(axis=1) * 1.055 * np.random.default_rng(4).normal(1, 0.01, len(daily["2017":]))
        files["sendout"] = sendout.round().rename("sendout_dth").reset_index()
    else:
        files |= _electric_files(weather, daily)
    return {name: table.to_csv(index=False) for name, table in files.items()}


def _electric_files(weather, daily):
    load = studies.hourly_load(weather, first="2017-01-01")
    starts = pd.date_range("2017-01-01", periods=len(load), freq="h", tz=ZONE).tz_localize(None)
    by_month = load["load_mw"].groupby(starts.strftime("%Y-%m").rename("month"))
    shares = daily.div(daily.sum(axis=1), axis=0).loc[starts.normalize()].reset_index(drop=True)
    research = [load.assign(load_mw=load["load_mw"] * shares[name], **{"class": name}).tail(8760) for name in daily]
    return {
        "system": by_month.agg(energy_mwh="sum", peak_mw="max").reset_index(),
        "hourly_load": load.tail(2 * 8760 + 24),
        "class_load": pd.concat(research).round(2),
    }


def write(folder, methods):
    unused = {"no_hours": ["hourly_load", "class_load"], "class_shapes": ["hourly_load"]}
    files = inputs(methods.fuel) | dict.fromkeys(unused.get(methods.hourly, ["class_load"]))
    studies.write_study(folder, settings(methods), end_year=2023, **files)
    (folder / "scenarios/price").mkdir(parents=True)
    prices = "class,year,price\nresidential,2021,110\nresidential,2022,110\nresidential,2023,165\n"
    (folder / "scenarios/price/prices.csv").write_text(prices)
    return folder
