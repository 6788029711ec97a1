"""Who causes the peak: classes, end uses and layers."""

from collections.abc import Iterator

import pandas as pd

from loadplan.report import charts
from loadplan.report.blocks import Block, Chart, Fold, Table, Text
from loadplan.report.outlook import Outlook
from loadplan.report.sections.peaks import LAYER, by_season, season_name
from loadplan.report.source import Source
from loadplan.report.wording import decimals_for, end_use_name, figures, listed, percents, words
from loadplan_schemas.columns import class_label


def blocks(outlook: Outlook) -> Iterator[Block]:
    source = outlook.source
    if not source.has("peak_by_class"):
        return
    rows = source["peak_by_class"]
    rows = rows.assign(label=[words(class_label(*key)) for key in zip(rows["company"], rows["class"], strict=True)])
    yield Text(f"Each part is its load in the hour of the system's peak, in the scenario's weather. {_basis(rows)}")
    classes, end_uses = rows.pivot(index="month", columns="label", values="peak_mw"), _end_uses(source)
    seasons = by_season(source)
    peaks = {name: own for name, own in seasons.items() if name != "year"} or seasons
    for name, own in peaks.items():
        for kind, parts in (("class", classes), ("end use and layer", end_uses)):
            if len(own) > 1 and parts.shape[1] > 1:
                by_year = charts.largest_first(parts.loc[own["month"]].set_axis(own["year"]))
                title = f"{season_name(name)} {source.peak_name.lower()} by {kind}"
                yield Chart(title, charts.stacked(by_year, source.peak_unit))
    months = sorted({month for own in peaks.values() for month in own["month"].iloc[[0, -1]]}) or classes.index[:1]
    yield _table(source, "Class", classes.loc[months])
    yield Fold("The same peaks by end use and layer", [_table(source, "End use or layer", end_uses.loc[months])])


def _basis(rows: pd.DataFrame) -> str:
    estimated = rows.loc[rows["basis"] == "estimate", "label"].unique().tolist()
    if not estimated:
        return "The classes' shares rest on load research. Those of end uses are an estimate."
    whose = "The shares" if len(estimated) == rows["label"].nunique() else f"Those of {listed(estimated)} and end uses"
    return f"{whose} are an estimate from the class models. Load research in inputs/class_load.csv would measure them."


def _end_uses(source: Source) -> pd.DataFrame:
    rows = source.query(
        f"select month, kind, end_use, sum(peak_mw) as part from {source.rows('peak_by_end_use')} group by all"
    )
    parts = rows.pivot(index="month", columns=["kind", "end_use"], values="part").sort_index(axis=1)
    return parts.set_axis(
        [words(name) + LAYER if kind == "layer" else end_use_name(name) for kind, name in parts], axis=1
    )


def _table(source: Source, heading: str, parts: pd.DataFrame) -> Table:
    parts = charts.largest_first(parts)
    columns, decimals = {heading: [*parts, "System"]}, decimals_for(parts.sum(axis=1))
    for month, own in parts.iterrows():
        sizes = pd.Series([*own, own.sum()])
        columns[f"{month:%b %Y}"] = figures(sizes, decimals)
        columns[f"Share, {month:%b %Y}"] = percents(sizes / own.sum(), "")
    title = f"Each season's first and last {source.peak_name.lower()} ({source.peak_unit})"
    return Table.of(title, columns, styles=[""] * parts.shape[1] + ["total"])
