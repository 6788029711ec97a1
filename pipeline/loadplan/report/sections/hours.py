"""Peak days, load-duration curves and average days, in the first and last whole forecast years."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from loadplan.report import charts
from loadplan.report.blocks import Block, Chart, Text
from loadplan.report.outlook import Outlook
from loadplan.report.sections import peaks
from loadplan.report.source import Source
from loadplan.report.wording import day, words

HOUR_AXIS = {"tickvals": [1, 4, 8, 12, 16, 20, 24]}
DURATION_POINTS = 240
LEAST_COVERAGE = 0.98


def blocks(outlook: Outlook) -> Iterator[Block]:
    source = outlook.source
    if source.gas:
        return
    if not source.has("hourly_forecast"):
        yield Text("There is no hourly forecast. Hourly load in inputs/hourly_load.csv would add one.", "missing")
        return
    years = end_years(outlook)
    loads = {name: hours["load_mw"] for name, hours in years.items()}
    if outlook.timeline.whole_years:
        loads = _last_metered_year(outlook) | loads
    yield _duration_curves(loads)
    yield Chart(
        "The average day",
        charts.plot(
            _lines({name: _by_hour(load) for name, load in loads.items()}), "MW", "Hour ending", xaxis=HOUR_AXIS
        ),
    )
    days: dict[str, pd.Timestamp] = {}
    for season, rows in source["seasonal_peaks"].sort_values("year").groupby("season"):
        if season != "year":
            dates = rows["date"].iloc[[0, -1]].dropna()
            days |= {f"The {words(str(season))} peak day, {day(date)}": date for date in dates}
    if not days:
        date = list(years.values())[-1]["load_mw"].idxmax().normalize()
        days[f"The peak day, {day(date)}"] = date
    yield from _peak_days(source, days)
    command = f"loadplan export --table weather_year_hours --year {outlook.timeline.last.year}"
    yield Text(f"For resource adequacy, {command} writes that year's hours in each past year's weather.", "missing")


def _hours(source: Source, first: pd.Timestamp, end: pd.Timestamp) -> pd.DataFrame:
    """The lead scenario's hours from one local midnight up to another, by local time."""
    margin = pd.Timedelta(days=1)
    sql = f"from {source.rows('hourly_forecast')} where hour_start_utc between $first and $end order by hour_start_utc"
    hours = source.query(sql, first=first - margin, end=end + margin)
    local = source.local(hours["hour_start_utc"])
    return hours.set_axis(local)[(local >= first) & (local < end)]


def end_years(outlook: Outlook) -> dict[str, pd.DataFrame]:
    """The hours of the first and last whole years, by name; or all hours, in a forecast with no whole year."""
    source, timeline = outlook.source, outlook.timeline
    if not timeline.whole_years:
        return {timeline.span: _hours(source, timeline.start, timeline.last + pd.offsets.MonthBegin())}
    years = (timeline.whole_years[0], timeline.whole_years[-1])
    return {str(year): _hours(source, pd.Timestamp(year, 1, 1), pd.Timestamp(year + 1, 1, 1)) for year in years}


def _last_metered_year(outlook: Outlook) -> dict[str, pd.Series]:
    if not outlook.source.has("gross_load"):
        return {}
    metered = outlook.past_hours["metered_mw"]
    years = metered.index.year
    whole = np.flatnonzero(np.bincount(years) >= LEAST_COVERAGE * 8760)
    return {f"{year} actual": metered[years == year] for year in whole[-1:]}


def colours(names: list[str]) -> dict[str, str]:
    """History is black, the first forecast year blue and the last red."""
    forecasts = iter((charts.BLUE, charts.RED))
    return {name: charts.INK if name.endswith("actual") else next(forecasts) for name in names}


def _lines(curves: dict[str, pd.Series]) -> list[charts.Trace]:
    return [
        charts.line(name, curves[name].index, curves[name], colour) for name, colour in colours(list(curves)).items()
    ]


def _by_hour(load: pd.Series) -> pd.Series:
    return load.groupby(load.index.hour + 1).mean()


def _duration_curves(loads: dict[str, pd.Series]) -> Chart:
    """Drawn closely at both ends, where the curve is steep."""
    shares = (1 - np.cos(np.linspace(0, np.pi, DURATION_POINTS))) / 2
    curves = {name: pd.Series(np.quantile(load, 1 - shares), 100 * shares) for name, load in loads.items()}
    figure = charts.plot(
        _lines(curves), "MW", "Share of hours with at least this load (%)", xaxis={"hoverformat": ".1f"}
    )
    return Chart("Load-duration curves", figure)


def _peak_days(source: Source, days: dict[str, pd.Timestamp]) -> Iterator[Chart]:
    """All on one scale, and each layer in one colour."""
    hours = pd.concat([_hours(source, date, date + pd.Timedelta(days=1)) for date in dict.fromkeys(days.values())])
    parts = peaks.named_parts(hours)
    gross, net = parts.pop(peaks.GROSS), hours["load_mw"]
    layers = charts.largest_first(parts).rename(columns=lambda layer: layer.removesuffix(peaks.LAYER))
    low, high = min(layers.clip(upper=0).sum(axis=1).min(), net.min()), max(gross.max(), net.max())
    axes = {"x_title": "Hour ending", "xaxis": HOUR_AXIS, "yaxis": {"range": [1.1 * low, 1.05 * high]}}
    for title, date in days.items():
        own = hours.index.normalize() == date
        ending = hours.index[own].hour + 1
        traces = [charts.line("Net load", ending, net[own], charts.INK, width=2.5)]
        if len(layers.columns):
            traces.append(charts.line("Before layers", ending, gross[own], charts.GREY, "dash"))
        yield Chart(title, charts.stacked(layers[own].set_axis(ending), "MW", *traces, **axes))
