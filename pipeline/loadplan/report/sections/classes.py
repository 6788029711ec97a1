"""Each class's sales, customers and use per customer."""

from collections.abc import Iterator, Sequence

import numpy as np

from loadplan.report import charts
from loadplan.report.blocks import Block, Chart, Fold, Table, width_for
from loadplan.report.outlook import THOUSAND, Outlook
from loadplan.report.sections.totals import normal_growth, over
from loadplan.report.tracks import Array, Growth, Timeline, Track, compound, ratio, year_on_year
from loadplan.report.wording import decimals_for, figures, percents
from loadplan_assets.libraries.class_simulation.actuals import USE_UNITS

MOST_CHARTS_OPEN = 9
CLASSES_A_TABLE = 5


def blocks(outlook: Outlook) -> Iterator[Block]:
    timeline, sales, unit = outlook.timeline, outlook.class_sales, outlook.source.energy_unit
    companies = _companies(outlook)
    if timeline.whole_years:
        yield _summary(outlook, companies)
    width = width_for(len(sales))
    drawn = [Chart(f"{t.name}: billed sales", t.by_year() if timeline.long else t.by_month(), "", width) for t in sales]
    yield from drawn if len(drawn) <= MOST_CHARTS_OPEN else [Fold("Each class's sales, drawn", drawn)]
    columns = [(track.name, figures(track.years), normal_growth(track)) for track in (*sales, *companies)]
    note = "Growth is that of weather-normalized sales, then the forecast."
    yield Fold("Sales by class and year", list(_by_year(f"Billed sales ({unit})", timeline, columns, note)))
    counted = [(sales[row], outlook.class_customers[row]) for row in outlook.counted_classes]
    if counted:
        yield Fold("Customers and use per customer", list(_per_customer(outlook, counted)))


def _companies(outlook: Outlook) -> list[Track]:
    of_class = outlook.classes.get_level_values(0)
    names = [name for name in of_class.unique() if name]
    return [outlook.sales_of(f"{name}, all classes", np.flatnonzero(of_class == name)) for name in names]


def _use(outlook: Outlook, sales: Array, customers: Array) -> Array:
    return ratio(sales, customers) * (THOUSAND * USE_UNITS[outlook.source.study["fuel"]])


def _summary(outlook: Outlook, companies: list[Track]) -> Table:
    first, last = outlook.timeline.whole_years[0], outlook.timeline.whole_years[-1]
    tracks, unit = [*outlook.class_sales, *companies, outlook.sales], outlook.source.energy_unit
    starts, future = np.array([track.at(first) for track in tracks]), outlook.timeline.actual_months == 0
    pairs, totals = zip(outlook.class_sales, outlook.class_customers, strict=True), len(companies) + 1
    uses = [compound(outlook.timeline.years[future], ratio(sales.years, count.years)[future]) for sales, count in pairs]
    counts = [track.growth() for track in outlook.class_customers]
    decimals = decimals_for([*starts, outlook.sales.at(last)])
    columns = {
        "Class": [*(track.name for track in tracks[:-1]), "Total"],
        f"{first} ({unit})": figures(starts, decimals),
        "Share": percents(ratio(starts, starts[-1:]), ""),
        f"{last} ({unit})": figures([track.at(last) for track in tracks], decimals),
        "Past growth, weather-normalized": [over(track.past_growth()) for track in tracks],
        "Forecast growth": _rates([track.growth() for track in tracks]),
        "in customers": _rates([*counts, *[None] * len(companies), outlook.customers.growth()]),
        "in use per customer": _rates([*uses, *[None] * totals]),
    }
    styles = [""] * len(counts) + ["total"] * totals
    return Table.of("Billed sales by class", columns, styles=styles, note="Growth rates are compound, a year.")


def _rates(growths: Sequence[Growth | None]) -> list[str]:
    return percents(growth.rate if growth else np.nan for growth in growths)


def _by_year(title: str, timeline: Timeline, columns: list[tuple[str, list[str], Array]], note: str) -> Iterator[Table]:
    """Each name's figures and growth, a few names to a table so that it fits the page."""
    for start in range(0, len(columns), CLASSES_A_TABLE):
        group = columns[start : start + CLASSES_A_TABLE]
        headings = [heading for name, _, _ in group for heading in (name, "Growth")]
        cells = [column for _, values, growth in group for column in (values, percents(growth))]
        rows = list(zip(map(str, timeline.years), timeline.basis(), *cells, strict=True))
        yield Table(title, ["Year", "Basis", *headings], rows, 2, note, timeline.styles())


def _per_customer(outlook: Outlook, classes: list[tuple[Track, Track]]) -> Iterator[Block]:
    timeline, unit = outlook.timeline, f"{outlook.source.use_unit} a customer"
    uses = []
    for sales, count in classes:
        normal = _use(outlook, sales.joined(sales.normalized), count.years)
        uses.append((sales.name, figures(_use(outlook, sales.years, count.years), 0), year_on_year(normal)))
        yield Chart(f"{sales.name}: customers", count.by_year())
        past, future = (
            _use(outlook, sales.yearly(values), count.years) for values in (sales.normalized, sales.forecast)
        )
        traces = [
            charts.line("Weather-normalized", timeline.years, past, charts.ORANGE),
            charts.line("Forecast", timeline.years, future, charts.BLUE),
        ]
        yield Chart(f"{sales.name}: yearly use per customer", charts.plot(traces, unit))
    counts = [(count.name, figures(count.years, 0), year_on_year(count.years)) for _, count in classes]
    yield from _by_year("Customers, the mean of each year", timeline, counts, "")
    yield from _by_year(f"Yearly use ({unit})", timeline, uses, "Growth is weather-normalized.")
