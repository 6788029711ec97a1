"""Each class's growth by cause, in history and in each decade ahead."""

from collections.abc import Iterator

import pandas as pd

from loadplan.report import charts
from loadplan.report.blocks import Block, Chart, Fold, Table, Text
from loadplan.report.outlook import THOUSAND, Outlook
from loadplan.report.wording import decimals_for, figure, figures, percents, words
from loadplan_schemas.columns import class_label
from loadplan_schemas.tables.bridge import CAUSES

ROUNDING = 1e-5
PERIOD = ["from_year", "to_year", "period"]


def blocks(outlook: Outlook) -> Iterator[Block]:
    source = outlook.source
    if not source.has("growth_bridge"):
        return
    rows, unit = source["growth_bridge"], source.energy_unit
    total, classes = _by_period(rows), rows.groupby(["company", "class"])
    yield Text("The bridge of growth", "heading")
    yield Text(
        "Each year's billed sales are compared with the year before, changing one cause at a time in the class models, "
        "and the years are summed. Unexplained drift is growth that no driver accounts for: where it is large, be "
        "ready to say what it stands for."
    )
    causes = _causes(total)
    net = charts.dots("Net change", causes.index, causes.sum(axis=1), charts.INK, size=9)
    stacked = charts.stacked(charts.largest_first(causes), unit, net, xaxis={"type": "category"})
    yield Chart("Change in billed sales, by cause", stacked)
    yield _table(f"All classes ({unit})", total)
    tables = [_table(f"{words(class_label(*key))} ({unit})", _by_period(part)) for key, part in classes]
    meanings = Table("The causes", ["Cause", "Holds"], list(CAUSES.values()), labels=2)
    yield Fold("The bridge of each class", [*tables, meanings])


def _by_period(rows: pd.DataFrame) -> pd.DataFrame:
    sums = rows.drop(columns=["company", "class"]).groupby(PERIOD).sum() / THOUSAND
    names = [f"{first} to {last}{', history' * (period == 'history')}" for first, last, period in sums.index]
    return sums.set_axis(names).assign(years=[last - first for first, last, _ in sums.index])


def _causes(periods: pd.DataFrame) -> pd.DataFrame:
    causes = pd.DataFrame({heading: periods[f"{cause}_mwh"] for cause, (heading, _) in CAUSES.items()})
    return causes.loc[:, causes.abs().max() > ROUNDING * periods["end_mwh"].abs().max()]


def _table(title: str, periods: pd.DataFrame) -> Table:
    start, end, decimals = periods["start_mwh"], periods["end_mwh"], max(decimals_for(periods["end_mwh"]), 1)
    growth = (end / start).where((start > 0) & (end > 0)) ** (1 / periods["years"]) - 1
    causes = [[name, *(figure(value, decimals, "+") for value in values)] for name, values in _causes(periods).items()]
    rows = [["First year", *figures(start, decimals)], *causes, ["Last year", *figures(end, decimals)]]
    styles = ["total", *[""] * len(causes), "total", ""]
    return Table(
        title, ["", *periods.index], [*rows, ["Growth a year", *percents(growth)]], styles=styles, width="half"
    )
