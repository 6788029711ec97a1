"""What the UI shows of a table: its columns, size, first rows, key figures, findings and a plot."""

import base64
import re
from typing import Any

import dagster as dg
import numpy as np
import pandas as pd

from loadplan.engine.cache import Record
from loadplan.store.sql_tables import TYPES
from loadplan_schemas.columns import Table, facts_of
from loadplan_schemas.units import Fuel, published_name

PREVIEW_ROWS = 8
PLOT_WIDTH, PLOT_HEIGHT, PLOT_MARGIN = 720, 220, 70
PLOTTED = {
    # table: the column, and how a month's rows combine
    "input_sales": ("sales_mwh", "sum"),
    "input_hourly_load": ("load_mw", "max"),
    "daily_weather": ("tavg", "mean"),
    "gross_sales": ("sales_mwh", "sum"),
    "normalized_sales": ("normalized_mwh", "sum"),
    "class_forecast": ("calendar_mwh", "sum"),
    "sales_forecast": ("calendar_mwh", "sum"),
    "energy_forecast": ("energy_mwh", "sum"),
    "peak_forecast": ("peak_mw", "max"),
    "hourly_forecast": ("load_mw", "mean"),
}


def column_schema(schema: Table, fuel: Fuel) -> dg.TableSchema:
    return dg.TableSchema(
        [
            dg.TableColumn(
                published_name(name, fuel),
                TYPES[facts_of(column)["kind"]][0],
                column.description,
                dg.TableColumnConstraints(nullable=column.nullable),
            )
            for name, column in schema.columns.items()
        ]
    )


def table_metadata(name: str, frame: pd.DataFrame, fuel: Fuel, record: Record | None) -> dict[str, Any]:
    metadata: dict[str, Any] = {"dagster/row_count": len(frame)}
    if record and record.findings:
        lines = (f"- **{finding.severity}**: {_as_text(finding.message)}" for finding in record.findings)
        metadata["findings"] = dg.MetadataValue.md("\n".join(lines))
    if frame.empty:
        return metadata
    shown = frame.rename(columns=lambda column: published_name(column, fuel))
    metadata["preview"] = _markdown_table(shown.head(PREVIEW_ROWS))
    if not (numbers := shown.select_dtypes("float64")).empty:
        metadata["statistics"] = _markdown_table(numbers.agg(["min", "mean", "max"]).T.reset_index(names="column"))
    if name in PLOTTED:
        column, how = PLOTTED[name]
        moments = frame.select_dtypes(["datetime", "datetimetz"]).iloc[:, 0].dt.tz_localize(None)
        monthly = frame[column].groupby(moments.dt.to_period("M")).agg(how)
        metadata[f"highest monthly {how} of {published_name(column, fuel)}"] = round(float(monthly.max()), 1)
        metadata["plot"] = _line_plot(monthly, f"Monthly {how} of {published_name(column, fuel)}")
    return metadata


def _as_text(value: str) -> str:
    """Users' text, with whatever Markdown would act on escaped."""
    return re.sub(r"([\\`*_\[\]<>|!&~#:@])", r"\\\1", " ".join(value.split()))


def _markdown_table(frame: pd.DataFrame) -> dg.MarkdownMetadataValue:
    def line(values: Any) -> str:
        return "| " + " | ".join(_as_text(_cell(value)) for value in values) + " |"

    rows = [line(frame.columns), "|---" * frame.shape[1] + "|", *map(line, frame.itertuples(index=False))]
    return dg.MetadataValue.md("\n".join(rows))


def _cell(value: Any) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 10_000 else f"{value:.5g}"
    return str(value).removesuffix(" 00:00:00")[:120]


def _line_plot(monthly: pd.Series, title: str) -> dg.MarkdownMetadataValue:
    low, high = float(monthly.min()), float(monthly.max())
    top, bottom, right = 30, PLOT_HEIGHT - 25, PLOT_WIDTH - 10
    xs = np.linspace(PLOT_MARGIN, right, len(monthly))
    ys = np.interp(monthly.to_numpy(), [low, high], [bottom, top])
    labels = [
        (PLOT_MARGIN, 16, "start", title),
        (PLOT_MARGIN - 6, top + 4, "end", _cell(high)),
        (PLOT_MARGIN - 6, bottom + 4, "end", _cell(low)),
        (PLOT_MARGIN, bottom + 18, "start", monthly.index[0]),
        (right, bottom + 18, "end", monthly.index[-1]),
    ]
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{PLOT_WIDTH}" height="{PLOT_HEIGHT}" font-size="12" '
        'font-family="sans-serif"><rect width="100%" height="100%" fill="white"/><polyline fill="none" '
        f'stroke="#1f5fa8" points="{" ".join(f"{x:.1f},{y:.1f}" for x, y in zip(xs, ys, strict=True))}"/>'
        + "".join(f'<text x="{x}" y="{y}" text-anchor="{side}">{text}</text>' for x, y, side, text in labels)
        + "</svg>"
    )
    return dg.MetadataValue.md(f"![plot](data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()})")
