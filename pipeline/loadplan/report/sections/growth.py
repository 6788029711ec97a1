"""What drives the change from the first whole forecast year to the last. Every set of parts sums to its total."""

from collections.abc import Iterator

import pandas as pd

from loadplan.report import charts
from loadplan.report.blocks import Block, Chart, Fold, Table, Text
from loadplan.report.outlook import THOUSAND, Outlook
from loadplan.report.sections import peaks
from loadplan.report.source import Source
from loadplan.report.wording import decimals_for, figure, figures, sentence, words
from loadplan_schemas.columns import class_label

ALIGNMENT = "calendar and system alignment"
END_USE_NAMES = {"base": "base use", "other": "other end uses", "tv": "televisions"}
ROUNDING = 1e-7


def blocks(outlook: Outlook) -> Iterator[Block]:
    source, years = outlook.source, outlook.timeline.whole_years
    if not outlook.timeline.long:
        yield Text(
            "Growth is measured between two whole forecast years. A later forecast.end_year would add it.", "missing"
        )
        return
    span, unit, parts = f"{years[0]} to {years[-1]}", source.energy_unit, sales_parts(source)
    yield Text(
        "End uses are the class models' forecast, with growth in customers and the economy in them; base use is what a "
        "model without end uses does not put down to weather. Layers are added to it. Sales here are by calendar month."
    )
    by_part, since = (
        _bars(f"Change in sales by end use and layer, {span}", change_of(parts), unit),
        parts - parts.iloc[0],
    )
    net = charts.line("Net change", since.index, since.sum(axis=1), charts.INK)
    height = max(by_part.figure["layout"]["height"] - 20, 250)
    yield by_part
    yield Chart(
        f"Change in sales since {years[0]}", charts.stacked(charts.largest_first(since), unit, net, height=height)
    )
    yield _bars(f"Change in sales by class, {span}", change_of(_class_parts(source)), unit)
    tables = [_table(f"Sales and {source.energy_name.lower()} ({unit})", _with_totals(source, parts))]
    at_peak = peak_parts(source)
    if at_peak.shape[1] > 1:
        yield _bars(f"Change in the {source.peak_name.lower()} by layer, {span}", change_of(at_peak), source.peak_unit)
        rows = at_peak.assign(**{f"Net {source.peak_name.lower()}": at_peak.sum(axis=1)})
        note = "Each part is read at that year's net peak, which may move to another month or hour."
        tables.append(_table(f"{source.peak_name} ({source.peak_unit})", rows, note))
    yield Fold("The parts, and how they sum", tables)
    if not source.has("input_end_uses"):
        yield Text("inputs/end_uses.csv would split base use into lighting, water heating and the rest.", "missing")
    if not source.has("layer_energy"):
        yield Text("There are no layers. [layers] in study.toml adds efficiency, new load and the like.", "missing")


def _totals(source: Source) -> pd.DataFrame:
    years = source["yearly_forecast"]
    return years[years["months"] == 12].set_index("year").sort_index()[["sales_mwh", "energy_mwh"]] / THOUSAND


def _by_year(source: Source, table: str, part: str) -> pd.DataFrame:
    sql = f"select year(month) as year, {part} as part, sum(sales_mwh) as total from {source.rows(table)} group by all"
    wide = source.query(sql).pivot(index="year", columns="part", values="total")
    return wide.reindex(_totals(source).index).fillna(0) / THOUSAND


def sales_parts(source: Source) -> pd.DataFrame:
    """Net calendar sales in each whole forecast year, a column for each end use and layer."""
    uses = _by_year(source, "end_use_sales", "end_use").rename(columns=lambda use: END_USE_NAMES.get(use, words(use)))
    layers = _by_year(source, "layer_energy", "layer").rename(columns=lambda layer: words(layer) + peaks.LAYER)
    parts, net = pd.concat([uses, layers], axis=1), _totals(source)["sales_mwh"]
    parts[ALIGNMENT] = net - parts.sum(axis=1)
    return parts.loc[:, parts.abs().max() > ROUNDING * net.abs().max()]


def _class_parts(source: Source) -> pd.DataFrame:
    sql = f"""select year(month) as year, company, class, sum(calendar_mwh) as total
              from {source.rows("sales_forecast")} group by all"""
    wide = source.query(sql).pivot(index="year", columns=["company", "class"], values="total")
    return wide.set_axis([class_label(*key) for key in wide], axis=1).loc[_totals(source).index] / THOUSAND


def peak_parts(source: Source) -> pd.DataFrame:
    """The net peak of each whole forecast year: load before layers, and each layer."""
    if not source.has("net_peak"):
        return pd.DataFrame()
    yearly = peaks.of_years(source)
    return peaks.components(source).loc[yearly["month"]].set_axis(yearly["year"])


def change_of(parts: pd.DataFrame) -> pd.Series:
    return (parts.iloc[-1] - parts.iloc[0]).sort_values(ascending=False)


def _bars(title: str, change: pd.Series, unit: str) -> Chart:
    return Chart(title, charts.changes(change, "Net change", figures([*change, change.sum()], sign="+"), unit))


def _with_totals(source: Source, parts: pd.DataFrame) -> pd.DataFrame:
    totals = _totals(source)
    losses = totals["energy_mwh"] - totals["sales_mwh"]
    sums = {
        "Calendar sales": totals["sales_mwh"],
        "losses and other load": losses,
        source.energy_name: totals["energy_mwh"],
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
