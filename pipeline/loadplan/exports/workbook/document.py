"""The sheets of the standard workbook, in order."""

from collections.abc import Sequence

from loadplan.exports.book import Book, Listing, free_name
from loadplan.exports.workbook import cover, listings, outlooks, yearly
from loadplan.exports.workbook.class_sheets import ClassSheets
from loadplan.exports.workbook.pages import Page
from loadplan.report.outlook import Outlook
from loadplan.report.source import LOAD_ALONE, Source
from loadplan.report.wording import listed, sentence, words
from loadplan.store.sql_tables import Connection
from loadplan_assets.libraries.class_simulation.roster import ClassKey

SUMMARY, BY_CLASS, SYSTEM = "Summary", "By class", "All classes"
OF_VALUES = {"Peaks": outlooks.seasons, "Scenarios compared": outlooks.scenarios_compared, "Weather": outlooks.weather}
EXPLANATIONS = {"Models in words": "model_descriptions", "Growth bridge": "growth_bridge"}
CLASS_NOTE = "Shaded months are forecast. Blue numbers can be changed. Drivers and weather are at the far right."
AS_VALUES = (
    "The forecast of {} is given as values, since the stored models and variables do not repeat it. "
    "The scenario may be out of date, or from another version of loadplan."
)
TAB_COLOURS = ("#0072b2", "#e69f00", "#7b8794", "#7b8794", "#7b8794")


def write_standard(book: Book, db: Connection, scenarios: list[str]) -> None:
    """Formulas are for one scenario: the base, or else the first of these."""
    outlook = Outlook(Source(db, scenarios))
    explanations = listings.those_with_rows(db, EXPLANATIONS, scenarios)
    stored = {
        "Stored values: results": listings.results(db, scenarios),
        "Stored values: the models as estimated": listings.models(db, scenarios),
        "Stored values: the record of the run": listings.records(db, scenarios),
    }
    taken = {cover.NAME, SUMMARY, BY_CLASS, SYSTEM, *OF_VALUES}
    taken |= {sheet.name for sheets in (explanations, *stored.values()) for sheet in sheets}
    titles = {key: sentence(words(str(key))) for key in (ClassKey(*pair) for pair in outlook.classes)}
    classes = ClassSheets(outlook, {key: free_name(title, taken) for key, title in titles.items()})
    results = {titles[key]: result for key, result in classes.results.items()}
    system, total, energy = yearly.system_months(SYSTEM, outlook, results)
    summary = yearly.summary(SUMMARY, outlook, total, energy)
    further = [make(name, outlook) for name, make in OF_VALUES.items()]
    yearly_pages = [summary, yearly.by_class(BY_CLASS, outlook, results), *(page for page in further if page.parts)]
    class_pages = [_class_page(classes, key, title) for key, title in titles.items()]
    parts: dict[str, Sequence[Page | Listing]] = {
        "The forecast": [*yearly_pages, *explanations],
        "The calculation, with live formulas": [*class_pages, system],
        **stored,
    }
    remarks = [AS_VALUES.format(listed(classes.as_values))] if classes.as_values else []
    remarks += [LOAD_ALONE] if outlook.source.load_alone else []
    cover.Cover(outlook, summary.parts[0][0], parts, remarks).write(book)
    for sheets, colour in zip(parts.values(), TAB_COLOURS, strict=True):
        for sheet in sheets:
            sheet.write(book)
            book.file.worksheets()[-1].set_tab_color(colour)
    book.file.set_properties({"title": f"{outlook.source.study['name']}: load forecast"})


def _class_page(classes: ClassSheets, key: ClassKey, title: str) -> Page:
    grid, group = classes.grids[key], classes.roster.group_of[key]
    about = "Drivers, weather and coefficients to the class's forecast, by month."
    if key != group.lead:
        about = f"Its share of the forecast on the sheet {classes.grids[group.lead].sheet}, by month."
    return Page(
        grid.sheet, f"{title}: the forecast by month, scenario {classes.source.lead}", about, CLASS_NOTE, [(grid, [])]
    )
