"""Actual sales against each frozen budget."""

from collections.abc import Iterator

import pandas as pd

from loadplan.report import charts
from loadplan.report.blocks import Block, Chart, Fold, Table, Text
from loadplan.report.outlook import THOUSAND, Outlook
from loadplan.report.source import Source
from loadplan.report.tracks import ratio
from loadplan.report.wording import decimals_for, figure, figures, percent, percents
from loadplan_schemas.columns import class_label

PARTS = {
    "weather_mwh": "Weather",
    "billing_days_mwh": "Billing days",
    "customers_mwh": "Customers",
    "use_per_customer_mwh": "Use per customer",
}
AMOUNTS = ["budget_mwh", "actual_mwh", "variance_mwh", *PARTS]


def blocks(outlook: Outlook) -> Iterator[Block]:
    """The latest vintage is open, and the others folded."""
    source = outlook.source
    if not source.has("budget_variance"):
        return
    variance = source["budget_variance"]
    order = "select vintage from vintage_sales where vintage in (select vintage from budget_variance) group by 1"
    latest, *earlier = source.query(f"{order} order by max(frozen_utc) desc, vintage desc")["vintage"]
    yield from _against(source, latest, variance[variance["vintage"] == latest])
    for name in earlier:
        yield Fold(f"Against {name}", list(_against(source, name, variance[variance["vintage"] == name])))


def _against(source: Source, name: str, rows: pd.DataFrame) -> Iterator[Block]:
    unit, total = source.energy_unit, rows[AMOUNTS].sum() / THOUSAND
    months = rows.groupby("month")[AMOUNTS].sum() / THOUSAND
    classes = rows.groupby(["company", "class"])[AMOUNTS].sum() / THOUSAND
    gap, span = total["variance_mwh"], f"{months.index[0]:%B %Y} to {months.index[-1]:%B %Y}"
    share = f" ({percent(gap / total['budget_mwh'])})" if total["budget_mwh"] > 0 else ""
    size = f"{figure(abs(gap))} {unit} {'above' if gap > 0 else 'below'}"
    yield Text(f'From {span}, billed sales were {size} the budget "{name}"{share}.')
    causes = {column: label for column, label in PARTS.items() if rows[column].any()} or PARTS
    parts = total[list(causes)].rename(causes)
    labels = figures([*parts, parts.sum()], sign="+")
    yield Chart("Actual less budget, by cause", charts.changes(parts, "Variance", labels, unit))
    net = charts.dots("Variance", months.index, months["variance_mwh"], charts.INK)
    axis = {"hoverformat": "%b %Y", "tickformat": "%b %Y", "dtick": f"M{len(months) // 7 + 1}"}
    yield Chart("By month", charts.stacked(months[list(causes)].rename(columns=causes), unit, net, xaxis=axis))
    yield _table(f"By class ({unit})", "Class", [class_label(*key) for key in classes.index], classes)
    yield Fold(
        "Variance by month", [_table(f"By month ({unit})", "Month", list(months.index.strftime("%b %Y")), months)]
    )


def _table(title: str, heading: str, names: list[str], rows: pd.DataFrame) -> Table:
    rows = pd.concat([rows.reset_index(drop=True), rows.sum().to_frame().T])
    decimals = decimals_for(rows["budget_mwh"]) + 1
    columns = {
        heading: [*names, "Total"],
        "Budget": figures(rows["budget_mwh"], decimals),
        "Actual": figures(rows["actual_mwh"], decimals),
        "Variance": figures(rows["variance_mwh"], decimals, "+"),
        "Of budget": percents(ratio(rows["variance_mwh"].to_numpy(), rows["budget_mwh"].to_numpy())),
        **{label: figures(rows[column], decimals, "+") for column, label in PARTS.items() if rows[column].any()},
    }
    return Table.of(title, columns, styles=[*[""] * len(names), "total"])
