"""The yearly sheets, with history beside the forecast. Sales, customers and energy are sums of the class sheets."""

from collections.abc import Iterable, Sequence

import numpy as np

from loadplan.exports.workbook.class_sheets import Results, monthly_grid
from loadplan.exports.workbook.grid import PERCENT, WHOLE, Cells, Column, Grid, formula
from loadplan.exports.workbook.pages import Line, Page, Plot
from loadplan.report import charts
from loadplan.report.outlook import THOUSAND, Outlook
from loadplan.report.sections import peaks
from loadplan.report.tracks import Timeline, Track, ratio, year_on_year
from loadplan_assets.libraries.class_simulation.actuals import USE_UNITS

GROWTH_NOTE = "Shaded years are forecast. Growth is weather-normalized; the last rows give compound rates a year."


def system_months(
    name: str, outlook: Outlook, classes: dict[str, Results]
) -> tuple[Page, Results, tuple[Column, Column]]:
    """The sum of the classes by month, and system energy from it."""
    source, timeline, unit = outlook.source, outlook.timeline, outlook.source.stored_unit
    grid, ahead = monthly_grid(name, timeline), ~timeline.past

    def total(band: str, parts: dict[str, Column], track: Track, scale: float) -> Column:
        links = [grid.add(band, label, part.values, WHOLE).given_by(part) for label, part in parts.items()]
        values = np.where(ahead, track.forecast, track.actual) * scale
        return grid.add(band, "Total", values, WHOLE).given_by(formula("SUM(@:@)", links[0], links[-1]))

    sales = total(
        f"Billed sales ({unit})", {label: one.sales for label, one in classes.items()}, outlook.sales, THOUSAND
    )
    normal = np.where(ahead, sales.values, outlook.sales.normalized * THOUSAND)
    normalized = grid.add(sales.band, "Weather-normalized", normal, WHOLE).given_by(sales, ahead)
    band, stored = f"From billed sales to {source.energy_name.lower()} ({unit})", source["energy_forecast"]
    sold, made = (timeline.monthly(stored, column) for column in ("sales_mwh", "energy_mwh"))
    unbilled = grid.add(band, "Change in unbilled sales", sold - sales.values, WHOLE, "input")
    calendar = grid.add(band, "Calendar sales", sold, WHOLE).given_by(formula("@+@", sales, unbilled))
    factor = grid.add(band, "Loss factor", made / np.where(sold == 0, np.nan, sold), "0.0000", "input")
    energy = grid.add(band, source.energy_name, np.where(ahead, made, outlook.energy.actual * THOUSAND), WHOLE)
    energy.given_by(formula("@*@", calendar, factor), ahead)
    usual = grid.add(band, "Weather-normalized", np.where(ahead, made, outlook.energy.normalized * THOUSAND), WHOLE)
    counts = {label: one.customers for label, one in classes.items() if one.customers}
    customers = total("Customers", counts, outlook.customers, 1) if counts else None
    note = "Unbilled sales and loss factors are held as published."
    if source.has("energy_model_statistics"):
        note += " This study's total comes from [energy.model], which a change to a class's model would not move."
    about = f"The classes summed by month, and {source.energy_name.lower()} from them."
    page = Page(name, "All classes, by month", about, note)
    page.add(grid)
    return page, Results(sales, normalized, customers), (energy, usual.given_by(energy, ahead))


class Years:
    """A grid with a row a year, and below them a row for each span of compound growth."""

    def __init__(self, sheet: str, timeline: Timeline, title: str = "", *, growth: bool = True) -> None:
        self.timeline, whole = timeline, timeline.whole_years if growth else []
        ends = [whole[place] for place in dict.fromkeys((10, len(whole) - 1)) if 0 < place < len(whole)]
        self.spans = [(timeline.place(whole[0]), timeline.place(last)) for last in ends]
        years = [*timeline.years.tolist(), *(f"{whole[0]}–{last}" for last in ends)]
        self.grid = Grid(sheet, {"Year": years, "Basis": timeline.basis()}, timeline.actual_months < 12, title)

    def of(self, heading: str, monthly: Column, *, mean: bool = False) -> Column:
        values = monthly.values.reshape(-1, 12).sum(axis=1) / (12 if mean else 1)
        made = formula("AVERAGE(@)" if mean else "SUM(@)", Cells(monthly, span=12, stride=12))
        return self.grid.add("", heading, values, WHOLE).given_by(made)

    def growth(self, column: Column) -> Column:
        values, rates = column.values, year_on_year(column.values)
        with np.errstate(invalid="ignore"):
            spans = [ratio(values[last], values[first]) ** (1 / (last - first)) - 1 for first, last in self.spans]
        growth = self.grid.add("", "Growth", np.append(rates, spans), PERCENT)
        growth.given_by(formula("@/@-1", column, column.lagged(1)))
        for row, (first, last) in enumerate(self.spans, len(values)):
            growth.formulas[row] = formula("(@/@)^(1/@)-1", column.at(last), column.at(first), last - first)
        return growth

    def plot(
        self, title: str, unit: str, actual: Column, normalized: Column | None = None, more: Iterable[Line] = ()
    ) -> Plot:
        ahead = self.grid.forecast
        lines = [Line("Actual", actual, ~ahead, charts.INK), Line("Forecast", actual, ahead, charts.BLUE)]
        lines += [Line("Weather-normalized", normalized, ~ahead, charts.ORANGE)] if normalized else []
        return Plot(title, unit, [*lines, *more])

    def sales_and_customers(self, outlook: Outlook, name: str, results: Results, *, use: bool) -> Sequence[Plot]:
        """Sales, customers and average use, each with its growth."""
        source, unit = outlook.source, outlook.source.stored_unit
        sales = self.of(f"Billed sales ({unit})", results.sales)
        normal = self.of(f"Weather-normalized sales ({unit})", results.normalized)
        self.growth(normal)
        plots = [self.plot(f"{name}: billed sales", unit, sales, normal)]
        if results.customers:
            customers = self.of("Customers", results.customers, mean=True)
            self.growth(customers)
        if results.customers and use:
            factor = USE_UNITS[source.study["fuel"]]
            actual, usual = (
                self.grid.add(
                    "", f"{heading} ({source.use_unit})", ratio(sold.values, customers.values) * factor, WHOLE
                ).given_by(formula("@/@*@", sold, customers, factor))
                for heading, sold in (("Average use", sales), ("Weather-normalized use", normal))
            )
            self.growth(usual)
            plots.append(self.plot(f"{name}: average use", f"{source.use_unit} a customer", actual, usual))
            plots.append(self.plot(f"{name}: customers", "Customers", customers))
        return plots


def _peaks(years: Years, outlook: Outlook) -> list[Plot]:
    if not outlook.peak.exists:
        return []
    source, peak, grid = outlook.source, outlook.annual_peak, years.grid
    name, unit = source.peak_name.lower(), peak.unit
    likely = grid.add(
        "",
        f"{source.peak_name}: actual, then {'1-in-2' if years.timeline.whole_years else 'forecast'} ({unit})",
        peak.years,
    )
    normal = grid.add("", f"Weather-normalized {name} ({unit})", peak.joined(peak.normalized))
    years.growth(normal)
    for season, rows in peaks.by_season(source).items():
        if season != "year":
            past, future = outlook.past_peaks(season)[0], years.timeline.yearly(rows, "peak_1_in_2_mw")
            grid.add(
                "",
                f"{peaks.season_name(season)}: actual, then 1-in-2 ({unit})",
                np.where(np.isnan(future), past, future),
            )
    rare = Line(
        "1-in-10", grid.add("", f"1-in-10 {name} ({unit})", outlook.rare_peaks(10)), grid.forecast, charts.RED, "dash"
    )
    return [years.plot(f"{source.peak_name}: actual, then 1-in-2", unit, likely, normal, [rare])]


def summary(name: str, outlook: Outlook, total: Results, energy: tuple[Column, Column]) -> Page:
    source, years = outlook.source, Years(name, outlook.timeline, "By year")
    plots = _peaks(years, outlook)
    made = years.of(f"{source.energy_name} ({source.stored_unit})", energy[0])
    normal = years.of(f"Weather-normalized {'sendout' if source.gas else 'energy'} ({source.stored_unit})", energy[1])
    years.growth(normal)
    plots.append(years.plot(source.energy_name, source.stored_unit, made, normal))
    plots += years.sales_and_customers(outlook, "All classes", total, use=False)
    sales = next(column for column in years.grid.columns if column.heading.startswith("Billed"))
    published = np.where(years.grid.forecast, sales.values, np.nan)
    kept = years.grid.add("", f"As published ({source.stored_unit})", published, WHOLE)
    change = years.grid.add("", f"Your change to sales ({source.stored_unit})", published * 0, "+#,##0;-#,##0;0")
    change.given_by(formula("ROUND(@-@,3)", sales, kept))
    about = "Peak, energy, sales and customers by year: history beside the forecast, with charts."
    page = Page(name, f"{source.study['name']}: the forecast by year, scenario {source.lead}", about, GROWTH_NOTE)
    page.add(years.grid, plots)
    return page


def by_class(name: str, outlook: Outlook, classes: dict[str, Results]) -> Page:
    about = "Each class's sales, customers and average use by year, with growth and charts."
    page = Page(name, "Sales, customers and average use by class", about, GROWTH_NOTE)
    for title, results in classes.items():
        years = Years(name, outlook.timeline, title)
        page.add(years.grid, years.sales_and_customers(outlook, title, results, use=True))
    return page
