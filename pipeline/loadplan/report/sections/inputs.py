"""The inputs, plotted: what was given, and how it was extended."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from loadplan.report import charts
from loadplan.report.blocks import Block, Chart, Fold, Table, Text
from loadplan.report.outlook import Outlook
from loadplan.report.source import Source
from loadplan.report.tracks import Array, Timeline
from loadplan.report.wording import end_use_name, figures, percents, sentence
from loadplan_schemas.columns import class_label

END_USE_COLUMNS = {
    "intensity": "intensities",
    "saturation": "saturations",
    "efficiency": "efficiencies",
    "uec": "unit consumptions",
}
TYPES_NOTE = "The plain mean of the building types; the models weight them by floor space."
SAE_INDICES = {"heat_index": "Heating", "cool_index": "Cooling", "light_index": "Lighting", "other_index": "Other uses"}
DEGREE_DAYS = {
    "calendar_hdd": "Heating",
    "calendar_cdd": "Cooling",
    "calendar_hdd_wind": "Wind-adjusted heating",
    "calendar_cdd_thi": "Temperature-humidity cooling",
}


class DegreeDays(NamedTuple):
    """`used` are each year's as they were in history, and as the scenario has them after."""

    name: str
    unit: str
    used: Array
    normal: Array


def blocks(outlook: Outlook) -> Iterator[Block]:
    source, timeline = outlook.source, outlook.timeline
    yield from _degree_days(outlook)
    yield from _drivers(source, timeline)
    yield from _prices(outlook)
    yield from _solar(source)
    yield from _shapes(source)
    if not source.has("scenario_economics"):
        yield Text("inputs/economics.csv would tie the forecast to population, income and employment.", "missing")
    yield Fold("Sales by month, as read", list(_sales(outlook)))
    yield Fold("Temperatures and load, as read", list(_days(outlook)))
    if source.has("sae_indices"):
        yield Fold("End uses and SAE indices", [*_end_uses(source), *_sae(source, timeline)])
    files = source.query(
        """select regexp_replace(asset, '^(input|scenario)_', '') as name, max(row_count) as row_count from asset_status
           where regexp_matches(asset, '^(input|scenario)_') and scenario in ('', $lead) and row_count > 0
           group by 1 order by 1"""
    )
    columns = {"Input": files["name"], "Rows after cleaning": figures(files["row_count"], 0)}
    yield Fold("What was read", [Table.of("Inputs", columns, width="half")])


def _yearly(monthly: Array) -> Array:
    return np.asarray(monthly.reshape(*monthly.shape[:-1], -1, 12).mean(axis=-1))


def degree_days(outlook: Outlook) -> Iterator[DegreeDays]:
    """The system's, by year, of each kind that the weather file gives."""
    source, timeline = outlook.source, outlook.timeline
    base = 65 if source.study["temperature_unit"] == "F" else 18
    sql = """select month, sum(columns('^calendar_[hc]dd') * weight) from {} join station_weights using (station)
             where class = '' and company = '' and base = $base group by 1"""
    tables = [
        source.query(sql.format(source.rows(f"{name}_degree_days")), base=base) for name in ("forecast", "normal")
    ]
    for column, kind in DEGREE_DAYS.items():
        if column in tables[0] and tables[0][column].notna().any():
            used, normal = (12 * _yearly(timeline.monthly(table, column)) for table in tables)
            yield DegreeDays(f"{kind} degree days", f"Degree days, base {base} {source.degrees}", used, normal)


def _degree_days(outlook: Outlook) -> Iterator[Chart]:
    years, months = outlook.timeline.years, outlook.timeline.actual_months
    for name, unit, used, normal in degree_days(outlook):
        traces = [
            charts.line(
                "Actual", years, np.where(months == 12, used, np.nan), charts.INK, width=1.5, mode="lines+markers"
            ),
            charts.line("Normal", years, normal, charts.ORANGE),
            charts.line("Forecast", years, np.where(months == 0, used, np.nan), charts.BLUE),
        ]
        yield Chart(f"{name} a year", charts.plot(traces, unit), width="third")


def _drivers(source: Source, timeline: Timeline) -> Iterator[Chart]:
    drivers = source["driver_forecast"]
    given = source["scenario_economics"]
    for name in drivers.columns.drop("month"):
        values, own = _yearly(timeline.monthly(drivers, name)), given[given["driver"] == name]
        if not np.isfinite(values).any():
            continue
        future, supplied = timeline.actual_months == 0, np.isin(timeline.years, own["month"].dt.year)
        traces = [
            charts.line("History", timeline.years, np.where(future, np.nan, values), charts.INK, width=1.5),
            charts.line("Forecast", timeline.years, np.where(np.append(future[1:], True), values, np.nan), charts.BLUE),
            charts.dots("Years in the file", timeline.years, np.where(supplied, values, np.nan), charts.INK, 4),
        ]
        figure = charts.plot(
            traces, "In the file's unit", yaxis={"tickformat": "~s"} if np.nanmax(values) >= 1e6 else {}
        )
        yield Chart(f"Driver: {name}", figure, width="third")


def _prices(outlook: Outlook) -> Iterator[Chart]:
    """As an index, since a class with no revenue has no price in dollars."""
    timeline = outlook.timeline
    if not outlook.source.has("price_forecast"):
        return
    prices = outlook.by_class(outlook.source["price_forecast"], "price")
    index = 100 * _yearly(prices / prices[:, [timeline.past.sum() - 1]])
    moving = [
        (label, row) for label, row in zip(outlook.labels, index, strict=True) if (np.abs(row - 100) > 1e-6).any()
    ]
    if moving:
        figure = charts.plot(charts.lines(timeline.years, moving), f"{timeline.origin:%b %Y} = 100")
        crowded = len(moving) > charts.MOST_COLOURS
        figure["layout"] |= {"showlegend": not crowded, "hovermode": "closest" if crowded else "x unified"}
        yield Chart("Real prices by class", figure, width="third")


def _solar(source: Source) -> Iterator[Chart]:
    tables = (("History", "solar_history", charts.INK), ("Forecast", "solar_forecast", charts.BLUE))
    traces = [
        charts.line(label, source[name]["month"], source[name]["capacity_mw"], colour)
        for label, name, colour in tables
        if source.has(name)
    ]
    if traces:
        yield Chart("Solar behind the meter", charts.plot(traces, "MW installed"), width="third")


def _shapes(source: Source) -> Iterator[Chart]:
    if not source.has("scenario_shapes"):
        return
    means = "(hour_of_year - 1) % 24 + 1 as hour_ending, avg(columns(* exclude (hour_of_year)))"
    days = source.query(f"select {means} from {source.rows('scenario_shapes')} group by 1 order by 1")
    days = days.set_index("hour_ending").dropna(axis=1, how="all")
    traces = charts.lines(days.index, (100 * days / days.abs().max()).items())
    figure = charts.plot(traces, "Highest hour = 100", "Hour ending, standard time", showlegend=True)
    yield Chart("Each shape's average day", figure, width="third" if len(traces) <= 3 else "full")


def _sales(outlook: Outlook) -> Iterator[Chart]:
    for track in outlook.class_sales:
        trace = charts.line("Billed", outlook.timeline.months, track.actual, charts.INK, width=1.2)
        yield Chart(track.name, charts.plot([trace], track.unit, xaxis={"hoverformat": "%b %Y"}), width="third")


def _days(outlook: Outlook) -> Iterator[Block]:
    source, first = outlook.source, pd.Timestamp(outlook.timeline.months[0])
    series = {
        "The system's daily mean temperature": (source.daily_temperature("daily_weather")[first:], source.degrees)
    }
    if source.has("gross_load"):
        series["Each day's highest metered load"] = (outlook.past_hours["metered_mw"].resample("D").max(), "MW")
    if source.has("input_sendout"):
        series["Daily sendout"] = (
            source["input_sendout"].set_index("date")["sendout_mwh"].sort_index(),
            source.peak_unit,
        )
    for title, (values, unit) in series.items():
        days = values.asfreq("D").round(1)
        yield Chart(
            title, charts.plot([charts.line("Actual", days.index, days, charts.INK, width=0.6)], unit), width="full"
        )
    stations = source.query(
        """select station, min(date) as first, max(date) as last, count_if(filled_from != '') as filled,
                  any_value(weight) as weight
           from daily_weather left join (from station_weights where class = '' and company = '') using (station)
           group by station order by station"""
    )
    columns = {
        "Station": stations["station"],
        "From": stations["first"].dt.strftime("%Y-%m-%d"),
        "To": stations["last"].dt.strftime("%Y-%m-%d"),
        "Days filled": figures(stations["filled"], 0),
        "Weight in the system": percents(stations["weight"], ""),
    }
    yield Table.of("Weather stations", columns)


def _end_uses(source: Source) -> Iterator[Chart]:
    """Each column of `end_uses` that has a path through the years."""
    if not source.has("scenario_end_uses"):
        return
    means = ", ".join(f"avg({name}) as {name}" for name in END_USE_COLUMNS)
    rows = source.query(
        f"""select sector, end_use, year, {means}, bool_or(building_type != '') as typed
            from {source.rows("scenario_end_uses")} group by all"""
    )
    for sector, own in rows.groupby("sector"):
        for column, label in END_USE_COLUMNS.items():
            if own.loc[own[column].notna(), "year"].nunique() < 2:
                continue
            paths = own.pivot(index="year", columns="end_use", values=column).dropna(axis=1, how="all")
            paths = paths.interpolate("index", limit_area="inside").rename(columns=end_use_name)
            if column == "intensity":
                unit = f"{source.use_unit} a {'household' if sector == 'residential' else 'square foot'}"
                figure = charts.stacked(charts.largest_first(paths), unit)
            elif column == "saturation":
                figure = charts.plot(charts.lines(paths.index, (100 * paths).items()), "Percent", showlegend=True)
            else:
                index = 100 * paths / paths.bfill().iloc[0]
                figure = charts.plot(charts.lines(paths.index, index.items()), "First year = 100", showlegend=True)
            yield Chart(f"{sentence(str(sector))} {label}, as given", figure, TYPES_NOTE if own["typed"].any() else "")


def _sae(source: Source, timeline: Timeline) -> Iterator[Chart]:
    means = ", ".join(f"avg({name}) as {name}" for name in SAE_INDICES)
    rows = source.query(
        f"""select company, class, year(month) as year, any_value(per_customer) as per_customer, {means}
            from {source.rows("sae_indices")} where year(month) >= $first group by 1, 2, 3 order by 1, 2, 3""",
        first=int(timeline.years[0]),
    )
    for (company, name), own in rows.groupby(["company", "class"]):
        unit = f"{source.use_unit} a customer" if own["per_customer"].iloc[0] else source.stored_unit
        traces = charts.lines(own["year"], ((label, own[column]) for column, label in SAE_INDICES.items()))
        yield Chart(f"{class_label(company, name)}: SAE indices", charts.plot(traces, f"{unit}, a year"))
