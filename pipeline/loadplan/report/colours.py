"""One thing keeps one colour, in every chart of the report."""

import html
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from loadplan.report.charts import ANY, PALE, PALETTE

Figure = dict[str, Any]


def colour_alike(figures: list[Figure], given: dict[str, str]) -> None:
    """Colours every mark that was drawn in `ANY` colour. A name keeps the colour that it is given, here or in a chart.

    The others take a colour that nothing beside them has, if there is one, and the least used of those.
    """
    drawn = [list(_marks(figure)) for figure in figures]
    colours = {_thing(name): colour for name, colour in given.items()}
    for marks in drawn:
        colours = {name: colour for name, colour in marks if colour not in (ANY, PALE)} | colours
    used = Counter(colours.values())
    # Bars that are labelled one by one need no colour to tell them apart, so they choose last.
    keyed = [[name for name, _ in marks] for marks, figure in zip(drawn, figures, strict=True) if _has_key(figure)]
    for name in (*(name for names in keyed for name in names), *(name for marks in drawn for name, _ in marks)):
        if name not in colours:
            beside = Counter(colours.get(other) for names in keyed if name in names for other in names)
            colours[name] = min(PALETTE, key=lambda colour: (beside[colour], used[colour]))
            used[colours[name]] += 1
    for figure in figures:
        for trace in figure["data"]:
            _paint(trace, _names(figure, trace), colours)


def _thing(name: str) -> str:
    return html.unescape(name).lower().replace("_", " ").removesuffix(" (layer)")


def _has_key(figure: Figure) -> bool:
    return "ticktext" not in figure["layout"]["yaxis"]


def _names(figure: Figure, trace: dict[str, Any]) -> list[str]:
    return list(map(_thing, [trace.get("name", "")] if _has_key(figure) else figure["layout"]["yaxis"]["ticktext"]))


def _listed(colour: str | list[str]) -> list[str]:
    return [colour] if isinstance(colour, str) else colour


def _marks(figure: Figure) -> Iterator[tuple[str, str]]:
    for trace in figure["data"]:
        yield from zip(_names(figure, trace), _listed(trace.get("marker", {}).get("color", [])), strict=False)


def _paint(trace: dict[str, Any], names: Iterable[str], colours: dict[str, str]) -> None:
    for part in (trace.get("marker", {}), trace.get("line", {})):
        if ANY in (own := _listed(part.get("color", []))):
            painted = [colours[name] if colour == ANY else colour for name, colour in zip(names, own, strict=True)]
            part["color"] = painted[0] if isinstance(part["color"], str) else painted
