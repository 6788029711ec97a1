"""Past seasonal peaks in 1-in-2 weather, against which the forecast's first year is read."""

from typing import Annotated, NamedTuple

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import MadeBy, step
from loadplan_assets.forecast.peaks.replay import NormalYears
from loadplan_assets.forecast.peaks.response import ByRegression
from loadplan_assets.forecast.peaks.sales_replay import load_departures
from loadplan_assets.forecast.peaks.seasons import CALENDAR_YEAR, Seasons, in_sequence, report_seasons, whole_periods
from loadplan_assets.libraries.peak_days.fitted import PeakRegression
from loadplan_assets.libraries.peak_days.normals import in_months
from loadplan_assets.libraries.peak_days.scenario import PeakLimits
from loadplan_assets.libraries.peak_days.variables import class_loads, continuous
from loadplan_assets.libraries.regression import Variables
from loadplan_assets.libraries.weather_years import by_weather_year
from loadplan_schemas.columns import empty
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.peak import PeakSettings
from loadplan_schemas.tables.net_peaks import NORMALIZED_PEAKS
from loadplan_schemas.units import Fuel

LEVEL_MONTHS = 5
"""One month's peak misses the model by a few percent, and a season's highest month would carry that in full."""


class _Modelled(NamedTuple):
    """Each past month's gross peak as the model gives it."""

    own_weather: pd.Series
    normal_years: Frame  # a column a year


def _by_regression(
    model: PeakRegression,
    normal: NormalYears,
    limits: PeakLimits,
    peak_variable_history: Frame,
    normalized_sales: Frame,
    weather_year_sales: Frame,
    peak: PeakSettings,
    fuel: Fuel,
) -> _Modelled | None:
    if model is None:
        return None
    known, share = peak_variable_history.set_index("month"), peak.sensitive_commercial_share
    normals = in_months(normal.peak_weather_normals, known.index).drop(columns="cooling")
    usual = known.assign(**normals, **class_loads(continuous(normalized_sales, "calendar_mwh"), share, fuel))
    loads = load_departures(normalized_sales, weather_year_sales, normal.years, share, fuel)
    peaks = ByRegression(model, usual, loads, normal, limits).peaks()
    return _Modelled(pd.Series(model.simulate(Variables.of(known)), known.index), Frame(peaks.T, known.index))


def _by_hours(normal: NormalYears, weather_year_peaks: Frame) -> _Modelled:
    own = weather_year_peaks.set_index("month")["peak_mw"]
    return _Modelled(own, Frame(by_weather_year(own, normal.years).T[own.index.month - 1], own.index))


def _modelled(
    regression: Annotated[_Modelled | None, MadeBy(_by_regression)], hours: Annotated[_Modelled, MadeBy(_by_hours)]
) -> _Modelled:
    return hours if regression is None else regression


def level(gross: pd.Series, modelled: pd.Series, censored: pd.Series) -> pd.Series:
    """Peaks over the model's in the months around each. A censored peak counts only where all of them are."""
    peaks = Frame({"gross": gross, "modelled": modelled.where(modelled > 0)}, gross.index)
    around = peaks[~censored].dropna().reindex(gross.index).rolling(LEVEL_MONTHS, 1, center=True).sum()
    return (around["gross"] / around["modelled"]).fillna(peaks["gross"] / peaks["modelled"])


@step(NORMALIZED_PEAKS, serves="normalized_peaks")
def normalized_peaks(
    model: Annotated[_Modelled, MadeBy(_modelled)],
    seasons: Seasons,
    peak_history: Frame,
    peak: PeakSettings,
    findings: Findings,
) -> Frame:
    if peak_history.empty or model.normal_years.empty:
        return empty(NORMALIZED_PEAKS)
    report_seasons(seasons, peak, findings)
    past = peak_history.set_index("month").asfreq("MS")
    months, (actual, gross) = pd.DatetimeIndex(past.index), past[["metered_mw", "peak_mw"]].to_numpy().T
    levels = level(past["peak_mw"], model.own_weather, past["censored"].isin([True]))
    replayed = actual - gross + levels.to_numpy() * model.normal_years.reindex(months).to_numpy().T
    tables = []
    for name, season in {**seasons, "year": CALENDAR_YEAR}.items():
        periods = whole_periods(months, season)
        highest = in_sequence(replayed, months, season)[:, periods].max(axis=-1)
        peaks = {"actual_mw": actual[periods].max(axis=-1), "normalized_mw": np.median(highest, axis=0)}
        tables.append(Frame({"season": name, "year": months.year[periods[:, 0]], **peaks}))
    return pd.concat(tables).dropna()
