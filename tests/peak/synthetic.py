"""Synthetic peaks and sendout for the small study, whose truth is in `tests.studies`."""

import numpy as np
import pandas as pd
from tests import studies


def monthly_peaks():
    """The `system` file of a utility that keeps only each month's highest hour."""
    load = studies.hourly_load(studies.daily_weather(), first="2015-01-01")
    ends = pd.DatetimeIndex(pd.to_datetime(load["hour_ending_utc"])).tz_convert("America/New_York")
    by_start = load["load_mw"].set_axis((ends - pd.Timedelta(hours=1)).tz_localize(None))
    by_month = by_start.groupby(by_start.index.strftime("%Y-%m"))
    when = by_month.idxmax()
    peaks = {"peak_mw": by_month.max(), "peak_date": when.dt.strftime("%Y-%m-%d"), "peak_hour": when.dt.hour + 1}
    return pd.DataFrame(peaks).rename_axis("month").reset_index()


def true_sendout(tavg):
    """Dekatherms a day."""
    return 20_000 + 2_500 * np.maximum(65 - tavg, 0)


def write_gas_study(folder, settings="", most=np.inf):
    """Sendout above `most` is curtailed."""
    weather = studies.daily_weather()
    tavg = ((weather["tmax"] + weather["tmin"]) / 2).set_axis(weather["date"])["2015":]
    demand = true_sendout(tavg) * np.random.default_rng(4).normal(1, 0.02, len(tavg))
    sales = demand.resample("MS").sum().round()
    files = {
        "sales": pd.DataFrame({"month": sales.index.strftime("%Y-%m"), "class": "firm", "sales_dth": sales}),
        "sendout": pd.DataFrame(
            {"sendout_dth": demand.clip(upper=most).round(), "censored": demand > most}
        ).reset_index(),
    }
    return studies.write_study(folder, f'fuel = "gas"\n{settings}', economics=None, **files)
