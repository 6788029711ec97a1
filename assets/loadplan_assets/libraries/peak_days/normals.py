"""Peak-day weather in history, in each normal year, and in the scenario."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.timeline import month_of
from loadplan_assets.libraries.peak_days.weather import DAYS_OF_WEEK, TEMPERATURES, Thresholds, extreme_weather
from loadplan_schemas.settings.weather import WeatherSettings

MONTHS_OF_YEAR = pd.RangeIndex(1, 13, name="month_of_year")
EXTREMES = [name.replace("peak", "extreme") for name in TEMPERATURES]


def by_month_of_year(monthly: pd.DataFrame) -> pd.DataFrame:
    return monthly.groupby(monthly.index.month).mean().reindex(MONTHS_OF_YEAR)


def whole_years(monthly: pd.DataFrame, years: pd.Series) -> pd.DataFrame:
    """The months of those years that have all twelve; if none has, the last twelve months, from January."""
    counts = monthly.index.year.value_counts()
    whole = monthly[monthly.index.year.isin(counts.index[(counts == 12) & counts.index.isin(years)])]
    return whole if len(whole) else monthly.tail(12).sort_index(key=lambda months: months.month)


def ranked(years: pd.DataFrame, cooling_months: list[int]) -> pd.DataFrame:
    """Whole years of extremes, each year's coldest moved to the month that is coldest on average, and so on down.

    Cooling months are ranked among themselves. The mean over years is then the rank-and-average normal.
    """
    values = years[TEMPERATURES].to_numpy().reshape(-1, 12, len(TEMPERATURES)).copy()
    cooling = MONTHS_OF_YEAR.isin(cooling_months)
    for group in (np.flatnonzero(cooling), np.flatnonzero(~cooling)):
        by_normal = group[values[:, group, 0].mean(axis=0).round(8).argsort(kind="stable")]
        values[:, by_normal] = np.sort(values[:, group], axis=1)
    return years.assign(**dict(zip(TEMPERATURES, values.reshape(len(years), -1).T, strict=True)))


def on_usual_peak_days(
    years: pd.DataFrame, history: pd.DataFrame, extremes: pd.DataFrame, cooling_months: list[int]
) -> pd.DataFrame:
    """Extremes made as mild as real peak days have been, since the extreme day is often at a weekend.

    The gap is averaged over the heating months, and over the cooling months. The peak hour's place in its day is each
    month's own: January may peak at dawn, and May in a cool afternoon.
    """
    gap = (history[TEMPERATURES] - extremes[TEMPERATURES]).dropna()
    usual = gap.groupby(gap.index.month.isin(cooling_months)).mean()
    shift = usual.reindex(years.index.month.isin(cooling_months)).fillna(0.0).set_axis(years.index)
    within_day = (gap["peak_temperature"] - gap["peak_tavg"]).groupby(gap.index.month).mean()
    own = shift["peak_tavg"] + within_day.reindex(years.index.month).to_numpy()
    shift["peak_temperature"] = own.fillna(shift["peak_temperature"])
    return years.assign(**(years[TEMPERATURES] + shift))


def normals_of(
    years: pd.DataFrame, extremes: pd.DataFrame, history: pd.DataFrame, days: pd.DataFrame, cooling_months: list[int]
) -> pd.DataFrame:
    """By month of the year. `years` is as the model sees it, and `extremes` as it was."""
    means = days[["tavg"]].groupby(month_of(days.index)).mean().loc[years.index]
    return by_month_of_year(years).assign(
        cooling=MONTHS_OF_YEAR.isin(cooling_months),
        mean_temperature=by_month_of_year(means)["tavg"],
        **by_month_of_year(extremes.loc[years.index, TEMPERATURES]).set_axis(EXTREMES, axis=1),
        **history[DAYS_OF_WEEK].mean().fillna(0.0),
    )


def in_months(normals: pd.DataFrame, months: pd.DatetimeIndex) -> pd.DataFrame:
    """The table `peak_weather_normals`, with a row for each of these months."""
    return normals.set_index("month_of_year").loc[months.month].set_axis(months)


def scenario_weather(
    days: pd.DataFrame, given: np.ndarray, normals: pd.DataFrame, thresholds: Thresholds, ranks: bool
) -> pd.DataFrame:
    """Peak-day weather in each forecast month: the scenario's extreme day, moved as the normals move it.

    Ranking moves weather between months, so it is not applied to those whose weather is `given`.
    """
    weather = extreme_weather(days, normals.loc[normals["cooling"], "month_of_year"].tolist(), thresholds)
    normal = in_months(normals, weather.index)
    shift = normal[TEMPERATURES].to_numpy() - normal[EXTREMES].to_numpy()
    return weather.assign(
        **(weather[TEMPERATURES] + shift * ~(given & ranks)[:, None]),
        **normal[DAYS_OF_WEEK],
        cold_snap=weather["cold_snap"].where(given, normal["cold_snap"]),
    )


def given_months(forecast_daily_weather: pd.DataFrame, weather: WeatherSettings) -> np.ndarray:
    """Marks the forecast months whose weather is given, and not normal: observed, replayed or simulated."""
    observed = forecast_daily_weather["observed"].groupby(month_of(forecast_daily_weather["date"])).all().to_numpy()
    return observed | (weather.replay_year is not None or weather.simulation_seed is not None)
