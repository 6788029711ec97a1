"""Tables and line plots as the Markdown that Dagster's UI shows."""

import base64
import html
import math
import re
from collections.abc import Sequence
from typing import Any

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 800, 270, 84, 610, 32, 246
MOST_ROWS = 60
COLOURS = ("#1f5fa8", "#d9731a", "#2e8b57", "#8d4fb3", "#b22222", "#6b6b6b", "#1798a5", "#8c6d1f", "#c44d9c", "#000")


def as_text(value: str) -> str:
    """Users' text, with whatever Markdown would act on escaped."""
    return re.sub(r"([\\`*_\[\]<>|!&~#:@])", r"\\\1", " ".join(value.split()))


def table(headings: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    def line(values: Sequence[Any]) -> str:
        return "| " + " | ".join(as_text(_cell(value)) for value in values) + " |"

    rest = [f"\nThe first {MOST_ROWS} rows of {len(rows):,}."] if len(rows) > MOST_ROWS else []
    return "\n".join([line(headings), "|---" * len(headings) + "|", *map(line, rows[:MOST_ROWS]), *rest])


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return "" if value is None else str(value)[:200]


def line_plot(title: str, points: Sequence[tuple[str, float, float]]) -> str:
    """A line for each of the first few names among the points, which are (name, x, y) in the order of x."""
    if not (points := [point for point in points if point[2] is not None and math.isfinite(point[2])]):
        return ""
    names = list(dict.fromkeys(name for name, _, _ in points))
    points = [point for point in points if point[0] in names[: len(COLOURS)]]
    xs, ys = [x for _, x, _ in points], _ticks([y for _, _, y in points])
    first, last = min(xs), max(xs)

    def across(x: float) -> float:
        return LEFT + (x - first) / (last - first or 1) * (RIGHT - LEFT)

    def up(y: float) -> float:
        return BOTTOM - (y - ys[0]) / (ys[-1] - ys[0]) * (BOTTOM - TOP)

    more = f" (the first {len(COLOURS)} of {len(names)})" if len(names) > len(COLOURS) else ""
    parts = ['<rect width="100%" height="100%" fill="white"/>', _label(8, 16, title + more, 'font-weight="bold"')]
    for y in ys:
        parts.append(f'<path stroke="#ddd" d="M{LEFT} {up(y):.0f}H{RIGHT}"/>')
        parts.append(_label(LEFT - 6, up(y) + 4, _cell(float(y)), 'text-anchor="end"'))
    for x in _ticks(xs):
        if first <= x <= last and x == int(x):
            parts.append(_label(across(x), BOTTOM + 17, f"{x:.0f}", 'text-anchor="middle"'))
    for place, (name, colour) in enumerate(zip(names, COLOURS, strict=False)):
        path = " ".join(f"{across(x):.0f},{up(y):.0f}" for other, x, y in points if other == name)
        parts.append(f'<path fill="none" stroke="{colour}" stroke-width="1.5" d="M{path}h1"/>')
        parts.append(_label(RIGHT + 12, TOP + 10 + 18 * place, name[:30], f'fill="{colour}"'))
    size = f'width="{WIDTH}" height="{HEIGHT}" font-size="12" font-family="sans-serif"'
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{"".join(parts)}</svg>'
    return f"![{as_text(title)}](data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()})"


def _ticks(values: Sequence[float]) -> list[float]:
    """A few round numbers that span the values."""
    low, high = min(values), max(values)
    rough = (high - low if high - low > abs(high) * 1e-6 else abs(high) or 1) / 6
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    return [step * count for count in range(math.floor(low / step), math.floor(high / step) + 2)]


def _label(x: float, y: float, text: str, style: str) -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {style}>{html.escape(text)}</text>'
