"""Monthly sales, with the classes down the page or across it."""

import re

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.names import MONEY, QUANTITIES, Heading, heading, names_in
from loadplan_assets.inputs.cells.numbers import looks_numeric, numbers
from loadplan_assets.inputs.cells.units import UNIT_HEADERS, amounts, factor
from loadplan_assets.inputs.kinds.rows import distinct, gathered, renamed, require_rows, within_months
from loadplan_assets.inputs.kinds.totals import without_totals
from loadplan_assets.inputs.layout.across import measures_across
from loadplan_assets.inputs.layout.calendar import FIRST_COLUMN, months_of
from loadplan_assets.inputs.layout.columns import Columns
from loadplan_assets.inputs.layout.labels import filled_down
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.layout.vocabulary import TOTAL
from loadplan_assets.inputs.reading import Reading, quoted
from loadplan_assets.inputs.sales.bills import screened

AMOUNTS = ["sales_mwh", "customers", "revenue_usd"]
MEASURES = {
    "price": r"(avg_|average_)?price",
    "customers": r"(number_of_|no_of_)?(customers?|custs?|cons|consumers|accounts|meters)(_count)?|count",
    "revenue_usd": r"revenues?|rev",
    "sales_mwh": r"(billed_)?(sales|usage|consumption|deliveries|energy)",
}
NOT_A_CLASS = re.compile(r"(.*_)?(days|[hc]dd\d*|degree_days|temp(erature)?|peak|losses|fiscal_year|fy)(_\d+)?")
ABBREVIATIONS = {
    "res": "residential",
    "com": "commercial",
    "ind": "industrial",
    "tra": "transportation",
    "oth": "other",
}


def read_sales(sheets: list[Sheet], reading: Reading) -> pd.DataFrame:
    bills = gathered(sheets, reading, _parse).dropna(subset=["month", "part"])
    for column in ("company", "class"):
        bills = without_totals(bills, reading, column, "month", "sales_mwh")
    unnamed = bills[bills["class"] == ""]
    reading.report("error", "missing_value", unnamed, lambda row: "the class is blank. Fill it in.")
    bills = distinct(bills.drop(unnamed.index), reading, ["month", "company", "class", "part"], AMOUNTS)
    bills = renamed(within_months(bills, reading, bills["month"]), reading, ["company", "class"])
    require_rows(bills.dropna(subset="sales_mwh"), reading)
    bills = _summed(bills)
    if bills["company"].nunique() == 1:
        bills["company"] = ""
    nameless = bills[(bills["company"] == "") & (bills["company"].nunique() > 1)]
    reading.report("error", "missing_value", nameless, lambda row: "the company is blank. Fill it in.")
    return screened(bills.dropna(subset="sales_mwh"), reading)


def _parse(sheet: Sheet, reading: Reading) -> pd.DataFrame:
    sheet = measures_across(filled_down(sheet, reading, ("year", "month", "company", "class")))
    columns = Columns(sheet, reading)
    months, company, state = months_of(columns), columns.find("company"), columns.find("state")
    named = columns.find("class", FIRST_COLUMN)
    if not named and len(reading.options.sheet) > 1 and columns.peek("sales_mwh"):  # a sheet a class
        named, sheet = "class", sheet.with_cells(sheet.cells.assign(**{"class": sheet.tab}))
    columns.rest = [header for header in columns.rest if heading(header).name not in UNIT_HEADERS]
    classes = {} if named else _classes_across(columns)
    if not classes:
        classes = {"": {name: columns.find(name, *["value"] * (name == "sales_mwh")) for name in [*AMOUNTS, "price"]}}
    labels = sheet.origin(reading).assign(
        month=months,
        company=names_in(sheet.cells[company or state]) if company or state else "",
        part=names_in(sheet.cells[state]) if state else "",
    )
    frames = [
        labels.assign(**{"class": names_in(sheet.cells[named]) if named else name}, **_amounts(sheet, headers, reading))
        for name, headers in classes.items()
    ]
    columns.require(
        {"month": months} | ({"class": named, "sales_mwh": classes[""]["sales_mwh"]} if "" in classes else {})
    )
    columns.report_rest()
    return pd.concat(frames, ignore_index=True)


def _classes_across(columns: Columns) -> dict[str, dict[str, str | None]]:
    """The header of each class's sales, customers, revenue and price, as in `Residential MWh` or `RES_REV`."""
    sheet = columns.sheet
    classes: dict[str, dict[str, str | None]] = {}
    for header in columns.rest:
        if looks_numeric(sheet.cells[header]) and not NOT_A_CLASS.fullmatch(heading(header).name):
            name, measure = _class_and_measure(heading(header))
            name = ABBREVIATIONS.get(name, name) if sheet.published else name
            if classes.setdefault(name, {}).setdefault(measure, header) != header:
                problem = f"{quoted(header)} and {quoted(str(classes[name][measure]))} seem to hold the same. Keep one."
                raise sheet.refusal("two_columns", problem)
    classes = {name: headers for name, headers in classes.items() if "sales_mwh" in headers}
    if classes.keys() & {"", "value"} or (columns.peek("sales_mwh") and not any(map(TOTAL.fullmatch, classes))):
        return {}
    if (
        any(heading(str(headers["sales_mwh"])).unit for headers in classes.values())
        and not columns.reading.options.unit
    ):
        # Beside columns that have a unit, one without is something else, such as billing days.
        classes = {name: headers for name, headers in classes.items() if heading(str(headers["sales_mwh"])).unit}
    taken = {header for headers in classes.values() for header in headers.values()}
    columns.rest = [header for header in columns.rest if header not in taken]
    return classes


def _class_and_measure(header: Heading) -> tuple[str, str]:
    implied = "price" if header.per else "revenue_usd" if header.unit in MONEY else ""
    for measure, words in MEASURES.items():
        pattern = rf"^({words})(_|$)|_({words})$"
        if re.search(pattern, header.name) and (header.unit not in QUANTITIES or measure == "sales_mwh"):
            return re.sub(pattern, "", header.name, count=1), implied or measure
    return header.name, implied or "sales_mwh"


def _amounts(sheet: Sheet, headers: dict[str, str | None], reading: Reading) -> dict[str, np.ndarray]:
    found = {name: np.full(len(sheet.cells), np.nan) for name in AMOUNTS}
    for name in AMOUNTS:
        if header := headers.get(name):
            found[name] = amounts(sheet, header, reading, name)
    if header := headers.get("price"):
        price = heading(header)
        if price.per in QUANTITIES and price.unit in MONEY:
            dollars = numbers(sheet, header, reading) * MONEY[price.unit]
            revenue = found["sales_mwh"] * dollars / factor(sheet, header, reading, Heading("", price.per), "mwh")
            found["revenue_usd"] = np.where(np.isnan(found["revenue_usd"]), revenue, found["revenue_usd"])
        elif not headers.get("revenue_usd"):
            problem = (
                f'column {quoted(header)} names no unit. Call it "price_usd_per_mwh", "price (cents/kWh)" or the like.'
            )
            raise sheet.refusal("unit_unknown", problem)
    return found


def _summed(bills: pd.DataFrame) -> pd.DataFrame:
    """Classes that were given one name, and a company's states, added up. A blank in one is a blank in the sum."""
    key = ["company", "class", "month"]
    if not bills.duplicated(key).any():
        return bills
    grouped = bills.sort_values(AMOUNTS).groupby(key)
    return grouped[AMOUNTS].sum(skipna=False).join(grouped[["source", "row"]].first()).reset_index()
