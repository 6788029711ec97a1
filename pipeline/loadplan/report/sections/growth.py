"""What drives the change from the first whole forecast year to the last. Every set of parts sums to its total."""

from calendar import isleap
from collections.abc import Container, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from loadplan.report import charts
from loadplan.report.blocks import Block, Chart, Fold, Table, Text
from loadplan.report.outlook import THOUSAND, Outlook
from loadplan.report.sections import bridge, peaks
from loadplan.report.source import Source, once
from loadplan.report.wording import decimals_for, end_use_name, figure, figures, sentence, words

ALIGNMENT = "calendar and system alignment"
ROUNDING = 1e-7


def blocks(outlook: Outlook) -> Iterator[Block]:
    source, years = outlook.source, outlook.timeline.whole_years
    yield from bridge.blocks(outlook)
    if not outlook.timeline.long:
        yield Text(
            "Growth is measured between two whole forecast years. A later forecast.end_year would add it.", "missing"
        )
        return
    span, unit, parts = f"{years[0]} to {years[-1]}", source.energy_unit, sales_parts(source)
    yield Text("By end use and layer", "heading")
    yield Text(
        "End uses are the class models' forecast, with growth in customers and the economy in them; base use is what a "
        "model without end uses does not put down to weather. Layers are added to it. Sales here are by calendar month."
        + (" Only one of the two years compared has a leap day." if isleap(years[0]) != isleap(years[-1]) else "")
    )
    since = charts.largest_first(parts - parts.iloc[0])
    minor = since.columns[charts.MOST_COLOURS - 1 :] if since.shape[1] > charts.MOST_COLOURS else ()
    by_part = _bars(f"Change in sales by end use and layer, {span}", change_of(parts), unit, minor)
    net = charts.line("Net change", since.index, since.sum(axis=1), charts.INK)
    height = max(by_part.figure["layout"]["height"] - 20, 250)
    yield by_part
    yield Chart(f"Change in sales since {years[0]}", charts.stacked(since, unit, net, height=height))
    classes = _by_year(source, "sales_forecast", "concat_ws('.', nullif(company, ''), class)", "calendar_mwh")
    yield _bars(f"Change in sales by class, {span}", change_of(classes), unit)
    tables = [_table(f"Sales and {source.energy_name.lower()} ({unit})", _with_totals(source, parts))]
    at_peak = peak_parts(source)
    if at_peak.shape[1] > 1:
        title = f"Change in the {source.peak_name.lower()} in the scenario's weather, by layer, {span}"
        yield replace(_bars(title, change_of(at_peak), source.peak_unit), note=_peak_moves(source))
        rows = at_peak.assign(**{f"Net {source.peak_name.lower()}": at_peak.sum(axis=1)})
        note = "Each part is read at that year's net peak, which may move to another month or hour."
        tables.append(_table(f"{source.peak_name} ({source.peak_unit})", rows, note))
    yield Fold("The parts, and how they sum", tables)
    if not source.has("input_end_uses"):
        yield Text("inputs/end_uses.csv would split base use into lighting, water heating and the rest.", "missing")
    if not source.has("layer_energy"):
        yield Text("There are no layers. [layers] in study.toml adds efficiency, new load and the like.", "missing")


@once
def _totals(source: Source) -> pd.DataFrame:
    sql = f"""select year, sales_mwh / {THOUSAND} as sales, energy_mwh / {THOUSAND} as energy
              from {source.rows("yearly_forecast")} where months = 12 order by year"""
    return source.query(sql).set_index("year")


def _by_year(source: Source, table: str, part: str, column: str = "sales_mwh") -> pd.DataFrame:
    """A row for each whole forecast year, and a column for each value of the SQL expression `part`."""
    years = _totals(source).index
    rows = source.query(
        f"""select year(month) as year, {part} as part, sum({column}) / {THOUSAND} as total
            from {source.rows(table)} where year(month) >= {years[0]} group by all"""
    )
    places, names = pd.factorize(rows["part"], sort=True)
    sums = np.zeros((len(years), len(names)))
    sums[years.get_indexer(rows["year"]), places] = rows["total"]
    return pd.DataFrame(sums, years, names)


@once
def sales_parts(source: Source) -> pd.DataFrame:
    """Net calendar sales in each whole forecast year, a column for each end use and layer."""
    uses = _by_year(source, "end_use_sales", "end_use").rename(columns=end_use_name)
    layers = _by_year(source, "layer_energy", "layer").rename(columns=lambda layer: words(layer) + peaks.LAYER)
    parts, net = pd.concat([uses, layers], axis=1), _totals(source)["sales"]
    parts[ALIGNMENT] = net - parts.sum(axis=1)
    return parts.loc[:, parts.abs().max() > ROUNDING * net.abs().max()]


def peak_parts(source: Source) -> pd.DataFrame:
    """The net peak of each whole forecast year: load before layers, and each layer."""
    if not source.has("net_peak"):
        return pd.DataFrame()
    yearly = peaks.of_years(source)
    return peaks.components(source).loc[yearly["month"]].set_axis(yearly["year"])


def _peak_moves(source: Source) -> str:
    first, last = (peaks.timing(peaks.of_years(source).iloc[row]) for row in (0, -1))
    moved = f"Each part is its load at the peak, which moves from {first} to {last}."
    return f"{moved} So solar that gives less then shows as a rise." if first != last else ""


def change_of(parts: pd.DataFrame) -> pd.Series:
    return (parts.iloc[-1] - parts.iloc[0]).sort_values(ascending=False)


def _bars(title: str, change: pd.Series, unit: str, minor: Container[str] = ()) -> Chart:
    return Chart(title, charts.changes(change, "Net change", figures([*change, change.sum()], sign="+"), unit, minor))


def _with_totals(source: Source, parts: pd.DataFrame) -> pd.DataFrame:
    totals = _totals(source)
    losses = totals["energy"] - totals["sales"]
    sums = {
        "Calendar sales": totals["sales"],
        "losses and other load": losses,
        source.energy_name: totals["energy"],
    }
    return pd.concat([parts[change_of(parts).index], pd.DataFrame(sums)], axis=1)


def _table(title: str, parts: pd.DataFrame, note: str = "") -> Table:
    """The first year, every fifth and the last. A total's name begins with a capital."""
    shown = parts.loc[[year for year in parts.index if year % 5 == 0 or year in parts.index[[0, -1]]]]
    decimals = max(decimals_for(shown.to_numpy().ravel()), 1)
    rows = [
        [sentence(str(name)), *figures(values, decimals), figure(values.iloc[-1] - values.iloc[0], decimals, "+")]
        for name, values in shown.items()
    ]
    styles = ["total" if name[0].isupper() else "" for name in shown]
    return Table(title, ["Part", *map(str, shown.index), "Change"], rows, note=note, styles=styles)
