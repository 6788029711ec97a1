"""Monthly sales, with the classes down the page or across it."""

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.names import MONEY, QUANTITIES, Heading, heading, names_in
from loadplan_assets.inputs.cells.numbers import numbers
from loadplan_assets.inputs.cells.units import UNIT_HEADERS, amounts, factor
from loadplan_assets.inputs.kinds.rows import distinct, gathered, renamed, require_rows, within_months
from loadplan_assets.inputs.kinds.sums import without_short_sums
from loadplan_assets.inputs.kinds.totals import without_totals
from loadplan_assets.inputs.layout.across import measures_across
from loadplan_assets.inputs.layout.calendar import months_of
from loadplan_assets.inputs.layout.columns import Columns
from loadplan_assets.inputs.layout.labels import filled_down
from loadplan_assets.inputs.layout.parts import parts_of
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.layout.vocabulary import BLOCK, FIRST_COLUMN
from loadplan_assets.inputs.reading import Reading, quoted
from loadplan_assets.inputs.sales.across import classes_across
from loadplan_assets.inputs.sales.bills import screened

AMOUNTS = ["sales_mwh", "customers", "revenue_usd"]


def read_sales(sheets: list[Sheet], reading: Reading) -> pd.DataFrame:
    bills = gathered(sheets, reading, _parse).dropna(subset=["month", "part"])
    for column in ("company", "class", "part"):
        bills = without_totals(bills, reading, column, "month", "sales_mwh")
    unnamed = bills[bills["class"] == ""]
    reading.report("error", "missing_value", unnamed, lambda row: "the class is blank. Fill it in.")
    bills = distinct(bills.drop(unnamed.index), reading, ["month", "company", "class", "part"], AMOUNTS)
    bills = bills.assign(part=(bills["company"] + " " + bills["class"] + " " + bills["part"]).str.strip())
    bills = renamed(within_months(bills, reading, bills["month"]), reading, ["company", "class"])
    require_rows(bills.dropna(subset="sales_mwh"), reading)
    bills = _summed(bills, reading)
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
    classes = {} if named else classes_across(columns)
    named = named or (None if classes else columns.find("class", BLOCK))
    if not classes:
        classes = {"": {name: columns.find(name, *["value"] * (name == "sales_mwh")) for name in [*AMOUNTS, "price"]}}
    labels = sheet.origin(reading).assign(
        month=months,
        company=names_in(sheet.cells[company or state]) if company or state else "",
        part=names_in(sheet.cells[state]) if state else "",
    )
    if months is not None and (named or "" not in classes):
        keys = labels[["month", "company", "part"]].assign(name=names_in(sheet.cells[named]) if named else "")
        labels["part"] += parts_of(columns, keys)
    frames = [
        labels.assign(**{"class": names_in(sheet.cells[named]) if named else name}, **_amounts(sheet, headers, reading))
        for name, headers in classes.items()
    ]
    columns.require(
        {"month": months} | ({"class": named, "sales_mwh": classes[""]["sales_mwh"]} if "" in classes else {})
    )
    columns.report_rest()
    return pd.concat(frames, ignore_index=True)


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
            message = (
                f"{sheet.place}: column {quoted(header)} names no unit, so no price is read. End its header with "
                '"(cents/kWh)", "($/MWh)" or the like.'
            )
            reading.findings.warn("unit_unknown", message, sheet.file)
    return found


def _summed(bills: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Classes that were given one name, and a class's states or parts, added up.

    A blank in one blanks the sum, unless it is before that one's first sales or after its last.
    """
    key = ["company", "class", "month"]
    if not bills.duplicated(key).any():
        return bills
    sold = bills["month"].where(bills["sales_mwh"].notna()).groupby(bills["part"])
    bills = bills[bills["month"].between(sold.transform("min"), sold.transform("max"))]
    grouped = without_short_sums(bills, reading, key, "sales_mwh").sort_values(AMOUNTS).groupby(key)
    return grouped[AMOUNTS].sum(skipna=False).join(grouped[["source", "row"]].first()).reset_index()
