"""Load against temperature."""

from collections.abc import Iterator

import pandas as pd

from loadplan.report import charts
from loadplan.report.blocks import Block, Chart, Fold, width_for
from loadplan.report.outlook import Outlook
from loadplan.report.sections import hours
from loadplan.report.sections.classes import MOST_CHARTS_OPEN
from loadplan.report.tracks import Array

RECENT_DAYS = 730
RECENT_MONTHS = 60


def blocks(outlook: Outlook) -> Iterator[Block]:
    source = outlook.source
    past, future = (source.daily_temperature(name) for name in ("daily_weather", "forecast_daily_weather"))
    if source.has("hourly_forecast"):
        loads = {name: year["load_mw"] for name, year in hours.end_years(outlook).items()}
        if source.has("gross_load"):
            loads = _recent(outlook.past_hours["metered_mw"].iloc[-24 * RECENT_DAYS :]) | loads
        days = {
            name: load.groupby(load.index.normalize()).agg(["mean", "max", "count"]) for name, load in loads.items()
        }
        days = {name: rows[rows["count"] >= 23] for name, rows in days.items()}
        for title, column in (("Each day's mean load", "mean"), ("Each day's peak", "max")):
            yield _daily(outlook, title, "MW", {name: rows[column] for name, rows in days.items()}, past, future)
    if source.has("input_sendout"):
        sendout = source["input_sendout"].set_index("date")["sendout_mwh"].sort_index().iloc[-RECENT_DAYS:]
        yield _daily(outlook, "Each day's sendout", source.peak_unit, _recent(sendout), past, future)
    means = pd.concat([past[past.index < outlook.timeline.start], future]).resample("MS").mean()
    drawn = list(_monthly(outlook, outlook.timeline.spread(means.index, means)[0]))
    yield from drawn if len(drawn) <= MOST_CHARTS_OPEN else [Fold("Each class against temperature", drawn)]


def _recent(load: pd.Series) -> dict[str, pd.Series]:
    return {f"{load.index[0]:%b %Y} to {load.index[-1]:%b %Y}, actual": load}


def _daily(
    outlook: Outlook, title: str, unit: str, loads: dict[str, pd.Series], past: pd.Series, future: pd.Series
) -> Chart:
    traces = []
    for name, colour in hours.colours(list(loads)).items():
        load, actual = loads[name], colour == charts.INK
        temperature = (past if actual else future).reindex(load.index).round(1)
        traces.append(charts.dots(name, temperature, load, colour, 4, opacity=0.35 if actual else 0.55))
    axis = f"The day's mean temperature ({outlook.source.degrees})"
    return Chart(f"{title} against temperature", charts.plot(traces, unit, axis, hovermode="closest"))


def _monthly(outlook: Outlook, temperature: Array) -> Iterator[Chart]:
    """Calendar sales before layers, in history as in the forecast: what the class models explain."""
    source, timeline = outlook.source, outlook.timeline
    days = ((timeline.months + 1).astype("datetime64[D]") - timeline.months.astype("datetime64[D]")).astype(int)
    past, future = (
        outlook.by_class(source[name], "calendar_mwh") / days for name in ("class_history", "class_forecast")
    )
    start = int(timeline.past.sum())
    recent, first = slice(max(start - RECENT_MONTHS, 0), start), slice(start, start + 12)
    axis = f"The month's mean temperature ({source.degrees})"
    for label, history, forecast in zip(outlook.labels, past, future, strict=True):
        traces = [
            charts.dots("Recent months", temperature[recent], history[recent], charts.INK, opacity=0.45),
            charts.dots("First forecast months", temperature[first], forecast[first], charts.BLUE, 7, symbol="diamond"),
        ]
        figure = charts.plot(traces, f"{source.stored_unit} a day", axis, hovermode="closest")
        yield Chart(f"{label}: calendar sales before layers", figure, width=width_for(len(past)))
