"""EIA's monthly sales: Form 861M by state or by utility, and gas deliveries by state."""

import re

import pandas as pd

from loadplan_assets.inputs.cells.names import slug, squashed
from loadplan_assets.inputs.files.grid import Grid
from loadplan_assets.inputs.layout.across import turned_down
from loadplan_assets.inputs.layout.selectors import choose
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.layout.states import state_names
from loadplan_assets.inputs.layout.table import table_in
from loadplan_assets.inputs.layout.vocabulary import ABBREVIATIONS
from loadplan_assets.inputs.reading import Reading

LABELS = {
    "year": "year",
    "month": "month",
    "state": "state",
    "statecode": "state",
    "utilityid": "number",
    "utilitynumber": "number",
    "utilname": "name",
    "utilityname": "name",
}
GAS_SERIES = re.compile(r"N30(10|20|25|35|45)([A-Z]{2})2")
GAS_CLASSES = {
    "10": "residential",
    "20": "commercial",
    "25": "vehicle_fuel",
    "35": "industrial",
    "45": "electric_power",
}


def electric_sales(grids: list[Grid], reading: Reading) -> list[Sheet]:
    sheets = [_labelled(grid, reading) for grid in grids]
    if "number" in sheets[0].headers:
        return _utilities(sheets, reading)
    return _states(sheets, reading)


def _labelled(grid: Grid, reading: Reading) -> Sheet:
    at = next(at for at, row in enumerate(grid.top) if {"year", "month"} <= set(map(slug, row)))
    sheet = table_in(grid, reading, at, published=True)
    names = {header: label for header in sheet.headers for key, label in LABELS.items() if _is(header, key)}
    amounts = [header for header in sheet.headers if re.search(r"rev|sales|cons|customers", slug(header))]
    cells = sheet.cells[[*names, *(header for header in amounts if header not in names)]].rename(columns=names)
    if "state" not in cells or cells.columns.has_duplicates:
        raise sheet.refusal("missing_column", "the State column is missing or repeated. Download the file again.")
    return sheet.with_cells(cells[cells["state"] != ""])


def _is(header: str, key: str) -> bool:
    """Newer files put "Utility Characteristics" over these headers."""
    return squashed(header).removeprefix("utilitycharacteristics") == key


def _states(sheets: list[Sheet], reading: Reading) -> list[Sheet]:
    codes = sorted({code for sheet in sheets for code in sheet.cells["state"].unique()})
    chosen = choose(reading, "state", {code: state_names(code) for code in codes}, sheets[0].file)
    return _keeping(sheets, "state", chosen)


def _utilities(sheets: list[Sheet], reading: Reading) -> list[Sheet]:
    """A utility that serves several states is their sum, unless a state is chosen too."""
    if reading.options.state or not reading.options.utility:
        sheets = _states(sheets, reading)
    names = pd.concat([sheet.cells[["number", "name"]] for sheet in sheets]).drop_duplicates().to_numpy().tolist()
    choices = {f"{number} {name}": (number, name) for number, name in sorted(names, key=lambda pair: pair[1])}
    numbers = [choices[choice][0] for choice in choose(reading, "utility", choices, sheets[0].file)]
    return [
        sheet.with_cells(
            sheet.cells.assign(company="utility_" + sheet.cells["number"]).drop(columns=["number", "name"])
        )
        for sheet in _keeping(sheets, "number", numbers)
    ]


def _keeping(sheets: list[Sheet], header: str, chosen: list[str]) -> list[Sheet]:
    kept = [sheet.with_cells(sheet.cells[sheet.cells[header].isin(chosen)]) for sheet in sheets]
    return [sheet for sheet in kept if not sheet.cells.empty] or kept[:1]


def gas_deliveries(grids: list[Grid], reading: Reading) -> list[Sheet]:
    """A column a series, whose source key holds its class and state."""
    sheets = []
    for grid in grids:
        at = next(at for at, row in enumerate(grid.top) if row[0] == "Sourcekey")
        series = {column: found for column, key in enumerate(grid.top[at]) if (found := GAS_SERIES.fullmatch(key))}
        states = choose(reading, "state", {key[2]: state_names(key[2]) for key in series.values()}, grid.file)
        body = grid.cells.iloc[at + 2 :]
        body = body[body[0] != ""]
        for column, key in series.items():
            if key[2] in states:
                cells = {"month": body[0], "state": key[2], "class": GAS_CLASSES[key[1]], "sales_mmcf": body[column]}
                sheets.append(Sheet(grid.file, grid.place, pd.DataFrame(cells), published=True))
    return sheets


def data_browser(grid: Grid, reading: Reading) -> Sheet:
    """A row a series, with the months across. Its source key holds the measure, the state and the sector."""
    at = next(at for at, row in enumerate(grid.top) if slug(row[0]) == "description")
    sheet = table_in(grid, reading, at, published=True)
    cells = sheet.cells_named(dict(zip(sheet.headers, ("description", "unit", "key"), strict=False)))
    keys = cells["key"].str.extract(r"^ELEC\.(SALES|REV|CUSTOMERS|PRICE)\.(\w+)-(RES|COM|IND|TRA|OTH)\.")
    labels = {"measure": keys[0], "state": keys[1], "class": keys[2].str.lower().map(ABBREVIATIONS)}
    cells = cells.drop(columns=["description", "key"]).assign(**labels).dropna(subset="state")
    cells["unit"] = cells["unit"].mask(cells["measure"] == "CUSTOMERS", "")
    return turned_down(_states([sheet.with_cells(cells)], reading)[0])
