"""Plotly figures as plain dicts, since importing Plotly's classes would cost more than the whole report."""

import html
import math
from collections.abc import Container, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

Trace = dict[str, Any]

INK, GREY, PALE = "#1f2933", "#7b8794", "#c5ccd3"
BLUE, ORANGE, GREEN, RED, SKY, PURPLE = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#56b4e9", "#cc79a7"
SAND = "#ddcc77"
PALETTE = (
    GREEN,
    RED,
    SKY,
    PURPLE,
    "#332288",
    "#999933",
    "#882255",
    "#8c613c",
    SAND,
    "#117733",
    "#aa4499",
    "#88ccbb",
)
"""Okabe and Ito's and then Tol's, for colour-blind readers. Black is kept for actuals, blue for the forecast, and
orange for normal weather."""
ANY = "any"
"""In place of a colour: the page then gives each name its own, the same in every chart."""
MOST_COLOURS = 7
DASHES = ("solid", "dash", "dot", "dashdot")
BAND = "rgba(0, 114, 178, 0.14)"


def plain(text: str) -> str:
    """Plotly reads tags in any label, so users' text is escaped for it too."""
    return html.escape(text, quote=False)


def numbers(values: Any) -> list[float | None]:
    """To six or seven figures, which keeps the page small."""
    array = np.asarray(values, dtype=float)
    known = np.isfinite(array)
    largest = np.abs(array[known]).max(initial=0)
    rounded = array.round(max(6 - math.floor(math.log10(largest)), 0) if largest else 0)
    return list(np.ma.masked_array(rounded, ~known).tolist())


def _places(x: Any) -> list[Any]:
    array = np.asarray(x)
    if array.dtype.kind == "M":
        return list(np.datetime_as_string(array, "D").tolist())
    return numbers(array) if array.dtype.kind == "f" else list(array.tolist())


def _points(x: Any, y: Any) -> Trace:
    """Without the blanks at either end. Those between stay, so that a gap in the data is a gap in the line."""
    values = np.asarray(y, dtype=float)
    known = np.flatnonzero(np.isfinite(values))
    span = slice(known[0], known[-1] + 1) if len(known) else slice(0)
    return {"x": _places(np.asarray(x)[span]), "y": numbers(values[span])}


def line(name: str, x: Any, y: Any, colour: str, dash: str = "solid", width: float = 2, **more: Any) -> Trace:
    points, known = _points(x, y), np.concatenate([[False], np.isfinite(np.asarray(y, dtype=float)), [False]])
    # A line through a single point shows nothing.
    lone = (known[1:-1] & ~known[:-2] & ~known[2:]).any()
    look = {"mode": "lines+markers" if lone else "lines", "marker": {"color": colour, "size": min(3 * width, 5)}}
    return {"name": plain(name), **points, **look, "line": {"color": colour, "dash": dash, "width": width}, **more}


def lines(x: Any, columns: Iterable[tuple[str, Any]]) -> list[Trace]:
    """A line for each name and its values. Dashes tell them apart once the colours run out."""
    return [
        line(name, x, y, ANY, DASHES[place // len(PALETTE) % len(DASHES)]) for place, (name, y) in enumerate(columns)
    ]


def dots(name: str, x: Any, y: Any, colour: str, size: float = 6, **marker: Any) -> Trace:
    return {"name": plain(name), **_points(x, y), "mode": "markers", "marker": {"color": colour, "size": size} | marker}


def bars(name: str, x: Any, y: Any, colour: str) -> Trace:
    return {"type": "bar", "name": plain(name), **_points(x, y), "marker": {"color": colour}}


def band(name: str, x: Any, low: Any, high: Any) -> list[Trace]:
    if np.isfinite(low).sum() == 1:
        ends = np.isfinite(low)
        limits = np.concatenate([low[ends], high[ends]])
        return [line(name, np.repeat(np.asarray(x)[ends], 2), limits, BAND, width=14, legendrank=2000)]
    edge: Trace = {"width": 0, "mode": "lines", "legendgroup": "band"}
    return [
        line("Lower limit", x, low, BLUE, showlegend=False, **edge),
        line(name, x, high, BLUE, fill="tonexty", fillcolor=BAND, legendrank=2000, **edge),
    ]


def plot(traces: Iterable[Trace], y_title: str, x_title: str = "", **layout: Any) -> dict[str, Any]:
    """Traces with no points are left out. Whole numbers along the bottom, such as years, get whole ticks."""
    data = [trace for trace in traces if trace["x"]]
    xaxis: dict[str, Any] = {"title": {"text": plain(x_title)}}
    ends = [trace["x"][end] for trace in data for end in (0, -1)]
    if ends and all(isinstance(end, int) for end in ends) and not x_title:
        xaxis |= {"tickformat": "d", "hoverformat": "d"} | ({"dtick": 1} if max(ends) - min(ends) < 7 else {})
    axes = {"xaxis": xaxis | layout.pop("xaxis", {}), "yaxis": {"title": {"text": plain(y_title)}}}
    axes["yaxis"] |= layout.pop("yaxis", {})
    return {"data": data, "layout": axes | {"showlegend": len(data) > 1} | layout}


def largest_first(parts: pd.DataFrame) -> pd.DataFrame:
    return parts.iloc[:, np.argsort(-np.nansum(np.abs(parts.to_numpy(float)), axis=0), kind="stable")]


def stacked(parts: pd.DataFrame, y_title: str, *over: Trace, **layout: Any) -> dict[str, Any]:
    """A colour a column: gains stack upward and savings downward. Once colours run out, the rest are drawn as one."""
    colours, names, values = [ANY] * MOST_COLOURS, list(parts), list(parts.to_numpy(float).T)
    if len(names) > len(colours):
        kept, colours[-1] = len(colours) - 1, PALE
        names[kept:], values[kept:] = [f"{len(names) - kept} others"], [np.nansum(values[kept:], axis=0)]
    traces = [bars(name, parts.index, y, colour) for name, y, colour in zip(names, values, colours, strict=False)]
    return plot([*traces, *over], y_title, barmode="relative", showlegend=True, **layout)


def legend(figure: dict[str, Any]) -> list[tuple[str, str, str]]:
    """Each entry's name, colour and kind of mark. The page sets them itself, since Plotly's wrap badly."""
    traces = [trace for trace in figure["data"] if figure["layout"]["showlegend"] and trace.get("showlegend", True)]
    entries = []
    for trace in sorted(traces, key=lambda trace: trace.get("legendrank", 0)):
        colour = trace.get("fillcolor", trace["marker"]["color"])
        if trace.get("type") == "bar" or colour == BAND:
            mark = "area"
        else:
            mark = trace["marker"].get("symbol", "point") if trace["mode"] == "markers" else trace["line"]["dash"]
        entries.append((html.unescape(trace["name"]), colour, mark))
    return entries


def changes(
    parts: pd.Series, total_name: str, labels: Sequence[str], x_title: str, minor: Container[str] = ()
) -> dict[str, Any]:
    """A bar for each part of a change, and one for their sum. The `minor` parts are pale."""
    trace = {
        "type": "bar",
        "orientation": "h",
        "x": numbers([*parts, parts.sum()]),
        "y": list(range(len(parts) + 1)),
        "text": list(labels),
        "textposition": "outside",
        "cliponaxis": False,
        "hoverinfo": "skip",
        "marker": {"color": [*(PALE if name in minor else ANY for name in parts.index), INK]},
    }
    names = [plain(name) for name in (*parts.index, total_name)]
    low, high = min(0, parts.sum(), *parts), max(0, parts.sum(), *parts)
    room = 0.2 * (high - low) or 1
    return {
        "data": [trace],
        "layout": {
            "xaxis": {"title": {"text": plain(x_title)}, "range": [low - room, high + room], "zeroline": True},
            "yaxis": {
                "tickvals": trace["y"],
                "ticktext": names,
                "autorange": "reversed",
                "showgrid": False,
                "zeroline": False,
            },
            "showlegend": False,
            "height": max(220, 60 + 21 * len(names)),
            "bargap": 0.3,
        },
    }
