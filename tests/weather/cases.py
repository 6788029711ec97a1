"""Small synthetic weather records, and what the weather calculations make of them."""

import numpy as np
import pandas as pd
from tests.studies import daily_weather

from loadplan_assets.libraries.station_weather.days import Days, days_between
from loadplan_assets.weather.climate import climate_of
from loadplan_assets.weather.gaps import filled_weather
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.weather import WeatherSettings


def dates(first, last):
    return days_between(pd.Timestamp(first), pd.Timestamp(last))


def readings(first="2002-01-01", last="2021-12-31", seed=1, station="a"):
    weather = daily_weather(first, last, seed)
    return weather.assign(station=station, tavg=(weather["tmax"] + weather["tmin"]) / 2)


def from_means(tavg, station="a"):
    means = tavg.to_numpy(dtype=float)
    return pd.DataFrame({"station": station, "date": tavg.index, "tavg": means, "tmax": means + 9, "tmin": means - 9})


def filled(weather, first="2019-01-01", origin="2021-12-01"):
    findings = Findings()
    return filled_weather(weather, pd.Timestamp(first), pd.Timestamp(origin), findings), findings


def climate(weather, findings=None, **settings):
    origin = weather["date"].max().replace(day=1)
    days = Days.from_table(filled(weather, origin, origin)[0])
    weights = np.full(len(days.stations), 1 / len(days.stations))
    return climate_of(days, weights, WeatherSettings(**settings), Findings() if findings is None else findings)


def without_leap_days(weather):
    return weather[(weather["date"].dt.month != 2) | (weather["date"].dt.day != 29)]


def read_schedule(first, last, cycles=3, read_day=5, step=8):
    """Cycle c is read on day `read_day + c * step` of each month."""
    rows = [
        (
            month,
            str(cycle),
            month - pd.DateOffset(months=1) + pd.Timedelta(days=day),
            month + pd.Timedelta(days=day - 1),
        )
        for month in pd.date_range(first, last, freq="MS", unit="ns")
        for cycle, day in enumerate(range(read_day, read_day + cycles * step, step))
    ]
    return pd.DataFrame(rows, columns=["month", "cycle", "start", "end"])


def codes(builder):
    return {finding.code for outcome in builder.outcomes.values() for finding in outcome.record.findings}
