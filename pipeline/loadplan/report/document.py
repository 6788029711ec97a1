"""The page: the first screen, then each section, with its styles, scripts and figures inside it."""

from collections.abc import Callable, Iterable, Iterator
from importlib import resources, util
from pathlib import Path

import jinja2
from markupsafe import Markup

from loadplan.report import charts, first_screen
from loadplan.report.blocks import Block, Chart, Fold, Text
from loadplan.report.colours import Figure, colour_alike
from loadplan.report.outlook import Outlook
from loadplan.report.sections import (
    assumptions,
    classes,
    growth,
    hours,
    inputs,
    models,
    peak_causes,
    peaks,
    projects,
    review,
    scenarios,
    totals,
    variance,
    weather,
)
from loadplan.report.source import Source
from loadplan.store.sql_tables import Connection
from loadplan_schemas.findings import Findings

Section = Callable[[Outlook], Iterable[Block]]

PLOTLY_PLACE = b"/* plotly */"
COLOURS = {"heating": charts.RED, "cooling": charts.SKY, "solar": charts.SAND, peaks.GROSS: charts.GREY}
SECTIONS: dict[str, tuple[str, Section]] = {
    "totals": ("Totals", totals.blocks),
    "classes": ("Classes", classes.blocks),
    "scenarios": ("Scenarios", scenarios.blocks),
    "growth": ("Growth", growth.blocks),
    "projects": ("Large projects", projects.blocks),
    "peaks": ("Peaks", peaks.blocks),
    "causes": ("Who causes the peak", peak_causes.blocks),
    "hours": ("Hourly load", hours.blocks),
    "weather": ("Load and weather", weather.blocks),
    "variance": ("Budget variance", variance.blocks),
    "review": ("Review", review.blocks),
    "models": ("Models", models.blocks),
    "inputs": ("Inputs", inputs.blocks),
    "assumptions": ("Assumptions", assumptions.blocks),
}


def report_page(db: Connection, notes: Findings) -> bytes:
    """The report on a database that has a fresh scenario, in UTF-8."""
    outlook = Outlook(Source(db))
    opening = _made("Summary", first_screen.blocks, outlook, notes)
    sections = {name: _made(title, section, outlook, notes) for name, (title, section) in SECTIONS.items()}
    blocks = [*opening, *(block for section in sections.values() for block in section)]
    colour_alike(list(_figures(blocks)), COLOURS | {outlook.source.lead: charts.BLUE})
    pages = jinja2.Environment(
        loader=jinja2.PackageLoader("loadplan.report", "page"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        optimized=False,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.filters["legend"] = charts.legend
    pages.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    page = pages.get_template("report.html").render(
        source=outlook.source,
        timeline=outlook.timeline,
        opening=opening,
        sections=[{"id": name, "title": SECTIONS[name][0], "blocks": made} for name, made in sections.items() if made],
        style=_packaged("report.css"),
        script=_packaged("report.js"),
    )
    # Plotly is nine tenths of the page, so it is put in as it is, and never decoded.
    before, _, after = page.encode().rpartition(PLOTLY_PLACE)
    return b"".join([before, _plotly_script(), after])


def _made(title: str, section: Section, outlook: Outlook, notes: Findings) -> list[Block]:
    """A fault in one section must not cost the analyst a forecast that is already built and checked."""
    try:
        return list(section(outlook))
    except Exception as error:
        message = f'The report lacks "{title}", which could not be made ({error!r}). The forecast is unaffected.'
        notes.warn("report_incomplete", message)
        return [Text(message, "alert")]


def _figures(blocks: Iterable[Block]) -> Iterator[Figure]:
    for block in blocks:
        if isinstance(block, Chart):
            yield block.figure
        elif isinstance(block, Fold):
            yield from _figures(block.blocks)


def _packaged(name: str) -> Markup:
    return Markup(resources.files("loadplan.report").joinpath("page", name).read_text(encoding="utf-8"))


def _plotly_script() -> bytes:
    """Found without importing Plotly."""
    spec = util.find_spec("plotly")
    assert spec and spec.origin
    return (Path(spec.origin).parent / "package_data" / "plotly.min.js").read_bytes()
