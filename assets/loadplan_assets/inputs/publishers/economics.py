"""BEA's regional tables and BLS's series reports. A FRED download is a plain table already."""

import re

from loadplan_assets.inputs.cells.names import slug
from loadplan_assets.inputs.files.grid import Grid
from loadplan_assets.inputs.layout.across import turned_down
from loadplan_assets.inputs.layout.selectors import choose
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.layout.states import state_names
from loadplan_assets.inputs.layout.table import table_in
from loadplan_assets.inputs.reading import Reading

BEA_LINES = {
    "per_capita_personal_income": "nominal_income",
    "personal_income": "nominal_total_income",
    "real_per_capita_personal_income": "income",
    "real_gdp": "gdp",
    "total_employment": "employment",
}


def bea(grid: Grid, reading: Reading) -> Sheet:
    """A row for each place and line of the table, with the years or quarters across."""
    sheet = table_in(grid, reading, next(at for at, row in enumerate(grid.top) if slug(row[0]) == "geofips"), True)
    cells = sheet.cells_named({sheet.headers[0]: "fips", sheet.headers[1]: "area"})
    cells = cells[cells["area"] != ""].assign(area=cells["area"].str.rstrip(" *"))
    places = {
        name: (fips, name.partition(",")[0], *state_names(name))
        for fips, name in cells[["fips", "area"]].drop_duplicates().to_numpy().tolist()
    }
    chosen = choose(reading, "area" if reading.options.area else "state", places, grid.file)
    cells = cells[cells["area"].isin(chosen)]
    periods = [header for header in cells if re.match(r"\d{4}", header)]
    lines = cells["Description"].map(_line) if "Description" in cells else sheet.stem
    table = cells[periods].assign(driver=lines, area=cells["area"] if len(chosen) > 1 else "")
    return turned_down(sheet.with_cells(table))


def _line(description: str) -> str:
    """`Population (persons) 1/` is population. Money stays in the table's own thousands or millions."""
    name = slug(re.sub(r"\(.*|\d+/", "", description))
    return BEA_LINES.get(name, name)


def bls(grid: Grid, reading: Reading) -> Sheet:
    """One series a sheet, named above a table of years by months."""
    series = next(row[1] or row[0].partition(":")[2] for row in grid.top if slug(row[0]).startswith("series_id"))
    sheet = turned_down(table_in(grid, reading, published=True))
    return sheet.with_cells(sheet.cells.assign(driver=series.strip()))
