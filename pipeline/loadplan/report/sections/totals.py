"""Sales, energy, peak and customers, by year and by month."""

from collections.abc import Iterator

import numpy as np

from loadplan.report import charts
from loadplan.report.blocks import Block, Chart, Fold, Table, Text, width_for
from loadplan.report.outlook import THOUSAND, Outlook
from loadplan.report.sections import peaks
from loadplan.report.tracks import Array, Growth, Track, ratio, year_on_year
from loadplan.report.wording import day, decimals_for, figures, percent, percents

MONTHS_LISTED = 24


def blocks(outlook: Outlook) -> Iterator[Block]:
    source, timeline = outlook.source, outlook.timeline
    text = (
        f"Sales are actual to {timeline.origin:%B %Y} and forecast after. History and forecast are both net of all "
        "layers. The 95% range covers weather and the models' error, given the scenario's assumptions."
    )
    observed = source.query(f"select date from {source.rows('forecast_daily_weather')} where observed")["date"].max()
    yield Text(text + (f" The forecast uses observed weather to {day(observed)}." if day(observed) else ""))
    tracks = [track for track in (outlook.sales, outlook.energy, outlook.peak, outlook.customers) if track.exists]
    first = leading(outlook)
    yield from (chart(outlook, track) for track in tracks if not any(track is shown for shown in first))
    if timeline.long:
        seasonal = [track for track in tracks if track is not outlook.customers]
        for track in seasonal:
            yield Chart(f"{track.name} by month", track.by_month(), width=width_for(len(seasonal)))
    if not outlook.customers.exists:
        yield Text("A customers column in the sales file would add customers and use per customer.", "missing")
    yield _yearly_table(outlook)
    if growing := [track for track in tracks if track.past_growth() or track.growth()]:
        yield _growth_table(growing)
    yield Fold("The first forecast months", [_monthly_table(tracks)]) if timeline.long else _monthly_table(tracks)
    if timeline.whole_years:
        yield Fold("The 95% range, by year", [_range_table(tracks)])


def leading(outlook: Outlook) -> list[Track]:
    """The two measures that the first screen draws. Where energy has no history, sales show it instead."""
    if outlook.peak.exists:
        return [outlook.energy if outlook.energy.has_history else outlook.sales, outlook.peak]
    return [outlook.sales, outlook.energy]


def chart(outlook: Outlook, track: Track) -> Chart:
    if not outlook.timeline.long:
        return Chart(f"{track.name} by month", track.by_month())
    if track is outlook.peak:
        yearly = peaks.of_years(outlook.source)
        rare = charts.line("1 year in 10", yearly["year"], yearly["peak_1_in_10_mw"], charts.RED, "dot")
        return Chart(f"{track.name} by year", track.by_year(rare))
    return Chart(f"{track.name} by year", track.by_year())


def normal_growth(track: Track) -> Array:
    return year_on_year(track.joined(track.normalized))


def _growth(track: Track) -> list[str]:
    """Blank where it would set a forecast in normal weather against a year's actual weather."""
    actual = track.timeline.actual_months
    comparable = np.append(False, (actual[1:] == actual[:-1]))
    return percents(np.where(comparable, year_on_year(track.years), np.nan))


def _yearly_table(outlook: Outlook) -> Table:
    source, timeline, sales, energy = outlook.source, outlook.timeline, outlook.sales, outlook.energy
    peak, customers, unit = outlook.peak, outlook.customers, source.energy_unit
    calendar = sales.yearly(timeline.monthly(source["energy_forecast"], "sales_mwh")) / THOUSAND
    days = np.diff(np.append(timeline.months[::12], timeline.months[-1] + 1).astype("datetime64[D]")).astype(int)
    load_factor = ratio(energy.years * THOUSAND, peak.years * days * (1 if source.gas else 24))
    columns = {
        "Year": map(str, timeline.years),
        "Basis": timeline.basis(),
        f"Billed sales ({unit})": figures(sales.years),
        f"Weather-normalized ({unit})": figures(
            np.where(timeline.actual_months, sales.joined(sales.normalized), np.nan)
        ),
        "Sales growth": percents(normal_growth(sales)),
        f"Calendar sales ({unit})": figures(calendar),
        f"{energy.name} ({unit})": figures(energy.years),
        f"{'Sendout' if source.gas else 'Energy'} growth": _growth(energy),
        f"{peak.name} ({peak.unit})": figures(peak.years),
        "Peak growth": _growth(peak),
        "Load factor": percents(load_factor, ""),
        "Customers": figures(customers.years, 0),
        "Customer growth": percents(year_on_year(customers.years)),
    }
    note = (
        "Sales growth is that of weather-normalized sales, then the forecast. Past energy and peaks are as metered, in "
        "the weather that occurred, so they have no growth rate into the forecast. A year that lacks a month is blank."
    )
    return Table.of("By year", columns, labels=2, note=note, styles=timeline.styles())


def _heading(track: Track) -> str:
    return track.name if track.unit == track.name else f"{track.name} ({track.unit})"


def _monthly_table(tracks: list[Track]) -> Table:
    timeline = tracks[0].timeline
    first = np.flatnonzero(~timeline.past)[:MONTHS_LISTED]
    columns = {"Month": [f"{month:%b %Y}" for month in timeline.months[first].tolist()]}
    for track in tracks:
        columns[_heading(track)] = figures(track.forecast[first], 0 if track.unit == track.name else None)
    return Table.of("By month", columns)


def _range_table(tracks: list[Track]) -> Table:
    timeline = tracks[0].timeline
    columns = {"Year": list(map(str, timeline.whole_years))}
    for track in tracks:
        if track.yearly_limits is not None:
            low, high = track.yearly_limits[:, timeline.actual_months == 0]
            ends = zip(*(figures(end, decimals_for(high)) for end in (low, high)), strict=True)
            columns[_heading(track)] = [f"{lower} to {upper}" if upper else "" for lower, upper in ends]
    return Table.of("Lower and upper limits", columns)


def over(growth: Growth | None) -> str:
    return f"{percent(growth.rate)} ({growth.first}–{growth.last})" if growth else ""


def _growth_table(tracks: list[Track]) -> Table:
    columns = {
        "Measure": [track.name for track in tracks],
        "History": [over(track.past_growth()) for track in tracks],
        "Next 5 years": [over(track.growth(5)) for track in tracks],
        "Next 10 years": [over(track.growth(10)) for track in tracks],
        "Whole forecast": [over(track.growth()) for track in tracks],
    }
    note = "Compound rates between whole years. Past sales are weather-normalized; past energy and peaks are not."
    return Table.of("Growth a year", columns, note=note)
