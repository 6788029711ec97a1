"""The yearly sheets that hold values only: seasonal peaks, the scenarios side by side, and weather."""

import numpy as np

from loadplan.exports.workbook.grid import WHOLE
from loadplan.exports.workbook.pages import Line, Page, Plot
from loadplan.exports.workbook.yearly import Years
from loadplan.report import charts
from loadplan.report.outlook import Outlook
from loadplan.report.sections import inputs, peaks, scenarios


def seasons(name: str, outlook: Outlook) -> Page:
    source, timeline, unit = outlook.source, outlook.timeline, outlook.source.peak_unit
    about = "The 1-in-2 peak of each year and season, rarer peaks, and past peaks, with charts."
    page = Page(name, "Annual and seasonal peaks", about, f"{peaks.MEANING} {peaks.SEASON_NOTE}")
    for season, rows in peaks.by_season(source).items():
        title = f"{peaks.season_name(season)} {source.peak_name.lower()}"
        years = Years(name, timeline, title)
        grid, every = years.grid, np.full(len(timeline.years), True)
        actual, normalized = (
            grid.add("", f"{heading} ({unit})", values)
            for heading, values in zip(("Actual", "Weather-normalized"), outlook.past_peaks(season), strict=True)
        )
        levels = {}
        for n in peaks.RARITIES:
            levels[n] = grid.add("", f"1-in-{n} ({unit})", timeline.yearly(rows, f"peak_1_in_{n}_mw"))
            if n == 2:
                years.growth(levels[n])
        grid.add("", f"In the scenario's weather ({unit})", timeline.yearly(rows, "peak_mw"))
        lines = [
            Line("Actual", actual, every, charts.INK),
            Line("Weather-normalized", normalized, every, charts.ORANGE),
            Line("1-in-2", levels[2], every, peaks.RARITIES[2]),
            Line("1-in-10", levels[10], every, peaks.RARITIES[10], "dash"),
        ]
        page.add(grid, [Plot(title, unit, lines)])
    return page


def scenarios_compared(name: str, outlook: Outlook) -> Page:
    source, timeline = outlook.source, outlook.timeline
    about = "Each scenario's peak, energy and sales by year, with charts."
    page = Page(name, "The scenarios side by side", about, "Whole forecast years, as published.")
    for track, paths in scenarios.paths(outlook):
        unit, scale = (track.unit, 1) if track.unit == source.peak_unit else (source.stored_unit, 1000)
        years, every = Years(name, timeline, f"{track.name} ({unit})", growth=False), np.full(len(timeline.years), True)
        past = np.where(timeline.actual_months == 12, track.years, np.nan) * scale
        lines = [Line("Actual", years.grid.add("", "Actual", past, WHOLE), every, charts.INK)]
        for (scenario, values), colour in zip(
            paths.items(), [charts.BLUE, *charts.PALETTE * len(paths.columns)], strict=False
        ):
            column = years.grid.add("", str(scenario), values.reindex(timeline.years) * scale, WHOLE)
            lines.append(Line(str(scenario), column, every, colour))
        page.add(years.grid, [Plot(track.name, unit, lines[: charts.MOST_COLOURS + 1])])
    return page


def weather(name: str, outlook: Outlook) -> Page:
    about = "The system's degree days by year: actual, normal and forecast, with charts."
    page = Page(name, "Degree days", about, "Calendar years. Each class's own degree days are on its sheet.")
    years, plots = Years(name, outlook.timeline, growth=False), []
    for kind, unit, used, normal in inputs.degree_days(outlook):
        column = years.grid.add("", kind + unit.removeprefix("Degree days"), used, WHOLE)
        usual = Line("Normal", years.grid.add("", "Normal", normal, WHOLE), ~years.grid.forecast, charts.ORANGE)
        plots.append(years.plot(kind, unit, column, more=[usual]))
    page.add(years.grid, plots)
    return page
