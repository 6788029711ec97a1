"""Scenarios side by side. Only fresh ones have figures."""

import tomllib
from collections.abc import Iterator

import numpy as np
import pandas as pd

from loadplan.report import charts
from loadplan.report.blocks import Block, Chart, Fold, Table, Text
from loadplan.report.formulas import setting_lines
from loadplan.report.outlook import THOUSAND, Outlook
from loadplan.report.source import Source
from loadplan.report.tracks import Track, compound, ratio
from loadplan.report.wording import counted, decimals_for, figures, listed, percent, percents

SCENARIOS_A_TABLE = 8
STATES = {"failed": "failed in the last run", "stale": "out of date", "not built": "not built"}


def blocks(outlook: Outlook) -> Iterator[Block]:
    source = outlook.source
    if len(source.scenarios) == 1:
        yield Text("There is one scenario. Add [scenarios.NAME] to study.toml to compare others with it.", "missing")
        return
    if len(source.fresh) < len(source.scenarios):
        yield _left_out(source)
    if len(source.fresh) > 1:
        yield from _results(outlook)
    yield Fold("What each scenario assumes", [_assumed(source)])


def paths(outlook: Outlook) -> list[tuple[Track, pd.DataFrame]]:
    """Each measure in whole years, a column a scenario, if there is more than one."""
    measures = (
        (outlook.annual_peak, "peak_1_in_2_mw", 1),
        (outlook.energy, "energy_mwh", THOUSAND),
        (outlook.sales, "billed_mwh", THOUSAND),
    )
    source, several = outlook.source, len(outlook.source.fresh) > 1
    return [(track, _whole_years(source, name) / scale) for track, name, scale in measures if track.exists and several]


def _results(outlook: Outlook) -> Iterator[Block]:
    measures = paths(outlook)
    if outlook.timeline.long:
        yield from (_chart(track, years, outlook.source.lead) for track, years in measures[:2])
    yield _comparison(outlook.source)
    if tables := [table for track, years in measures for table in _side_by_side(f"{track.name} ({track.unit})", years)]:
        yield Fold("Every scenario, year by year", tables)


def _assumed(source: Source) -> Table:
    changed = source.scenarios[source.scenarios["scenario"] != "base"]
    inputs = source.query(
        """select own.scenario, string_agg(regexp_replace(asset, '^[a-z]+_', ''), ', ' order by asset) as names
           from asset_status as own join asset_status as base using (asset)
           where base.scenario = 'base' and regexp_matches(asset, '^(input|scenario)_') and own.version != base.version
           and own.status = 'fresh' and base.status = 'fresh' group by 1"""
    )
    replaced = dict(inputs.to_numpy().tolist())
    columns = {
        "Scenario": changed["scenario"],
        "Settings": ["\n".join(setting_lines(tomllib.loads(text))) for text in changed["overrides"]],
        "Input files": [replaced.get(name, "") for name in changed["scenario"]],
    }
    return Table.of("Differences from the base", columns, labels=3)


def _states(source: Source) -> pd.DataFrame:
    behind = source.scenarios[source.scenarios["status"] != "fresh"]
    return behind.assign(state=behind["status"].where(behind["problem"] == "", "failed"))


def not_current(source: Source) -> list[str]:
    """A sentence that names the scenarios left out of the report, if any are."""
    kinds = _states(source).groupby("state")["scenario"]
    named = [f"{listed(names.tolist(), 4)} ({STATES[str(state)]})" for state, names in kinds]
    return [f"Left out of this report: {'; '.join(named)}."] if named else []


def _left_out(source: Source) -> Table:
    behind = _states(source)
    columns = {"Scenario": behind["scenario"], "State": behind["state"].map(STATES), "Cause": behind["problem"]}
    title = f"Not current, and so left out: {counted(len(behind), 'scenario')}"
    note = "loadplan run builds them. Any rows that they have in the database come from earlier inputs or settings."
    return Table.of(title, columns, labels=3, note=note, styles=["flagged"] * len(behind))


def _years(source: Source) -> pd.DataFrame:
    return source.query(
        """select scenario, year, months, billed_mwh, energy_mwh, customers, peaks.peak_1_in_2_mw from yearly_forecast
           left join (from seasonal_peaks where season = 'year') as peaks using (scenario, year)
           where scenario in $fresh order by year"""
    )


def _whole_years(source: Source, column: str) -> pd.DataFrame:
    """A row a year and a column a scenario, the lead first."""
    rows = _years(source)
    table = rows[rows["months"] == 12].pivot(index="year", columns="scenario", values=column)
    return table.reindex(columns=list(dict.fromkeys([source.lead, *source.fresh])))


def compared(source: Source) -> pd.DataFrame:
    """Each scenario's row for the last year that all of them reach."""
    rows = _years(source)
    last = rows[rows["year"] == rows.groupby("scenario")["year"].max().min()].set_index("scenario")
    return last.loc[list(dict.fromkeys([source.lead, *source.fresh]))].reset_index()


def period(source: Source) -> str:
    year, months = compared(source)[["year", "months"]].iloc[0]
    return str(year) if months == 12 else f"the last {counted(months, 'month')} of {year}"


def _chart(track: Track, years: pd.DataFrame, lead: str) -> Chart:
    past = charts.line("Actual", track.timeline.years, track.yearly(track.actual), charts.INK, width=1.5)
    title = f"{track.name} by scenario"
    if years.shape[1] <= charts.MOST_COLOURS:
        return Chart(title, charts.plot([past, *charts.lines(years.index, years.items())], track.unit))
    last = years.drop(columns=lead).ffill().iloc[-1]
    marked = dict.fromkeys([lead, last.idxmax(), last.idxmin()])
    others = [name for name in years if name not in marked]
    pale = [charts.line(name, years.index, years[name], charts.PALE, width=1, showlegend=False) for name in others]
    bold = [charts.line(name, years.index, years[name], charts.ANY, width=2.5) for name in marked]
    note = f"In colour are {lead} and the highest and lowest of the rest; the other {len(others)} are grey."
    return Chart(title, charts.plot([past, *pale, *bold], track.unit, hovermode="closest"), note)


def _comparison(source: Source) -> Table:
    last, lead = compared(source), source.lead
    columns = {"Scenario": last["scenario"].tolist()}
    measures = (
        ("peak_1_in_2_mw", f"1-in-2 {source.peak_name.lower()}", source.peak_unit, 1),
        ("energy_mwh", "Sendout" if source.gas else "Energy", source.energy_unit, THOUSAND),
    )
    for column, name, unit, scale in measures:
        values, years = last[column].to_numpy(float) / scale, _whole_years(source, column).loc[: last["year"].iloc[0]]
        trends = [compound(years.index.to_numpy(), path) for path in years.to_numpy(float).T]
        columns[f"{name} ({unit})"] = figures(values)
        columns[f"{name} against {lead}"] = ["", *percents(ratio(values[1:], values[:1]) - 1)]
        columns[f"{name} growth a year"] = [percent(trend.rate if trend else np.nan) for trend in trends]
    columns[f"Billed sales ({source.energy_unit})"] = figures(last["billed_mwh"] / THOUSAND)
    columns["Customers"] = figures(last["customers"], 0)
    return Table.of(f"Scenarios in {period(source)}", columns, styles=["total", *[""] * (len(last) - 1)])


def _side_by_side(title: str, years: pd.DataFrame) -> Iterator[Table]:
    values = years.to_numpy(float)
    decimals = decimals_for(values.ravel())
    for start in range(0, years.shape[1] if len(years) else 0, SCENARIOS_A_TABLE):
        group = slice(start, start + SCENARIOS_A_TABLE)
        rows = [[str(year), *figures(row[group], decimals)] for year, row in zip(years.index, values, strict=True)]
        yield Table(title, ["Year", *years.columns[group]], rows, width="third" if years.shape[1] <= 3 else "full")
