"""Sales, energy, peak and customers, by year and by month."""

from collections.abc import Iterator

import numpy as np

from loadplan.report.blocks import Block, Chart, Fold, Table, Text, width_for
from loadplan.report.outlook import THOUSAND, Outlook
from loadplan.report.sections import peaks
from loadplan.report.source import LOAD_ALONE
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
    if source.load_alone:
        yield Text(LOAD_ALONE)
    yield Text(text + (f" The forecast uses observed weather to {day(observed)}." if day(observed) else ""))
    tracks = [
        track for track in (outlook.sales, outlook.energy, outlook.annual_peak, outlook.customers) if track.exists
    ]
    first, monthly = leading(outlook), [outlook.peak if track is outlook.annual_peak else track for track in tracks]
    yield from (chart(outlook, track) for track in tracks if not any(track is shown for shown in first))
    if timeline.long:
        seasonal = [track for track in monthly if track is not outlook.customers]
        for track in seasonal:
            yield Chart(f"{track.name} by month", track.by_month(), width=width_for(len(seasonal)))
    if not (outlook.customers.exists or source.load_alone):
        yield Text("A customers column in the sales file would add customers and use per customer.", "missing")
    yield _yearly_table(outlook)
    if growing := [track for track in tracks if track.past_growth() or track.growth()]:
        yield _growth_table(growing)
    yield Fold("The first forecast months", [_monthly_table(monthly)]) if timeline.long else _monthly_table(monthly)
    if timeline.whole_years:
        yield Fold("The 95% range, by year", [_range_table(monthly)])


def leading(outlook: Outlook) -> list[Track]:
    """The two measures that the first screen draws. Where energy has no history, sales show it instead."""
    if outlook.peak.exists:
        return [outlook.annual_peak, outlook.energy if outlook.energy.has_history else outlook.sales]
    return [outlook.sales, outlook.energy]


def chart(outlook: Outlook, track: Track) -> Chart:
    is_peak = track is outlook.annual_peak
    if not outlook.timeline.long:
        monthly = outlook.peak if is_peak else track
        return Chart(f"{monthly.name} by month", monthly.by_month())
    if is_peak:
        rarer = peaks.rarer_lines(peaks.of_years(outlook.source), [10])
        return Chart(f"{outlook.peak.name} by year", track.by_year(*rarer, forecast="1-in-2"))
    return Chart(f"{track.name} by year", track.by_year())


def normal_growth(track: Track) -> Array:
    return year_on_year(track.joined(track.normalized))


def _yearly_table(outlook: Outlook) -> Table:
    source, timeline, sales, energy = outlook.source, outlook.timeline, outlook.sales, outlook.energy
    peak, customers, unit = outlook.peak, outlook.customers, source.energy_unit
    calendar = sales.yearly(timeline.monthly(source["energy_forecast"], "sales_mwh")) / THOUSAND
    days = np.diff(np.append(timeline.months[::12], timeline.months[-1] + 1).astype("datetime64[D]")).astype(int)
    load_factor = ratio(energy.years * THOUSAND, peak.years * days * (1 if source.gas else 24))
    likely = np.where(timeline.actual_months, outlook.past_peaks("year")[1], outlook.rare_peaks(2))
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
        f"{'Sendout' if source.gas else 'Energy'} growth": percents(normal_growth(energy)),
        f"1-in-2 {peak.name.lower()} ({peak.unit})": figures(likely),
        "Peak growth": percents(year_on_year(likely)),
        f"{peak.name} in its weather ({peak.unit})": figures(peak.years),
        "Load factor": percents(load_factor, ""),
        "Customers": figures(customers.years, 0),
        "Customer growth": percents(year_on_year(customers.years)),
    }
    note = (
        "Growth in sales, energy and peak is weather-normalized, and so is a past 1-in-2 peak. Past energy is as "
        "metered. The peak in its weather is as metered, then in the scenario's weather, and gives the load factor. "
        "A year that lacks a month is blank."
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
    note = "Compound rates between whole years. History is weather-normalized wherever its chart shows it so."
    return Table.of("Growth a year", columns, note=note)
