"""A small synthetic study, quick to build, for tests to start from and edit."""

from functools import cache

import numpy as np
import pandas as pd

HEADER = 'name = "Synthetic test utility"\ntimezone = "America/New_York"\ntemperature_unit = "F"\n'


def daily_weather(first="2008-01-01", last="2021-12-31", seed=1):
    dates = pd.date_range(first, last)
    noise = np.convolve(np.random.default_rng(seed).normal(0, 6, len(dates) + 2), [0.7, 0.6, 0.4], "valid")
    mean = 52 - 24 * np.cos(2 * np.pi * (dates.day_of_year - 20) / 365.25) + noise
    return pd.DataFrame({"date": dates, "tmax": np.round(mean + 9), "tmin": np.round(mean - 9)})


def economics():
    years = np.arange(2010, 2022)
    growth = years - 2010
    return pd.DataFrame(
        {
            "year": years,
            "population": np.round(250_000 * 1.01**growth),
            "income": np.round(45_000 * 1.012**growth),
            "employment": np.round(120_000 * 1.008**growth),
            "gdp": np.round(14_000 * 1.018**growth),
            "cpi": np.round(218 * 1.02**growth, 2),
        }
    )


def daily_use(weather):
    """True kWh a day for each customer: a base, and slopes on degree days at 60 and 65."""
    mean = ((weather["tmax"] + weather["tmin"]) / 2).set_axis(weather["date"])
    heating, cooling = (60 - mean).clip(lower=0), (mean - 65).clip(lower=0)
    return pd.DataFrame(
        {"residential": 18 + 0.35 * heating + 1.1 * cooling, "commercial": 170 + 1.2 * heating + 5 * cooling}
    )


def customers(dates):
    growth = 1.01 ** ((dates - pd.Timestamp("2015-01-01")).days.to_numpy() / 365.25)
    return pd.DataFrame({"residential": 100_000 * growth, "commercial": 11_000 * growth}, dates)


def monthly_sales(weather, first="2015-01", last="2021-12", seed=2):
    use = daily_use(weather).loc[first:last].resample("MS").sum()
    counts = customers(use.index).round()
    sales = use * counts / 1000 * np.random.default_rng(seed).normal(1, 0.01, use.shape)
    table = pd.DataFrame({"sales_mwh": sales.stack().round(1), "customers": counts.stack().astype(int)})
    table = table.rename_axis(["month", "class"]).reset_index()
    table["revenue_usd"] = (table["sales_mwh"] * 110 * 1.02 ** (table["month"].dt.year - 2015)).round()
    return table.assign(month=table["month"].dt.strftime("%Y-%m"))


def hourly_load(weather, first="2019-01-01", last="2021-12-31", seed=3):
    """Sales plus 6% losses, on a day shape that peaks in the late afternoon."""
    zone = "America/New_York"
    starts = pd.date_range(first, f"{last} 23:00", freq="h", tz=zone)
    use = daily_use(weather)
    daily_mw = (use * customers(use.index)).sum(axis=1) / 1000 / 24 * 1.06
    shape = (1 + 0.22 * np.cos(2 * np.pi * (starts.hour - 17) / 24)) * np.where(starts.day_of_week < 5, 1.02, 0.95)
    load = daily_mw[starts.tz_localize(None).normalize()].to_numpy() * shape
    load *= np.random.default_rng(seed).normal(1, 0.01, len(starts))
    ends = starts.tz_convert("UTC").tz_localize(None) + pd.Timedelta(hours=1)
    stamps = np.char.add(np.datetime_as_string(ends.to_numpy(), "m"), "Z")
    return pd.DataFrame({"hour_ending_utc": stamps, "load_mw": np.round(load, 2)})


@cache
def _usual_text(name):
    makers = {"weather": lambda weather: weather, "sales": monthly_sales, "hourly_load": hourly_load}
    return (makers[name](daily_weather()) if name in makers else economics()).to_csv(index=False)


def write_study(folder, settings="", *, end_year=2024, hourly=False, **inputs):
    """Write the study and return its folder. `settings` is appended to study.toml.

    It has sales (2015 to 2021), weather and economics, and with `hourly` three years of load. A keyword adds or
    replaces an input with a DataFrame or CSV text, or with None removes it.
    """
    files = {name: _usual_text(name) for name in ("weather", "sales", "economics", *["hourly_load"] * hourly)}
    (folder / "inputs").mkdir(parents=True, exist_ok=True)
    for name, table in (files | inputs).items():
        if table is not None:
            text = table if isinstance(table, str) else table.to_csv(index=False)
            (folder / "inputs" / f"{name}.csv").write_text(text, encoding="utf-8", newline="")
    text = f"{HEADER}{settings}\n\n[forecast]\nend_year = {end_year}\n"
    (folder / "study.toml").write_text(text, encoding="utf-8")
    return folder
