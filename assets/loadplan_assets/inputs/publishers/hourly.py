"""Hourly files: grid operators, EIA's Grid Monitor and PVWatts."""

import re

import pandas as pd

from loadplan_assets.inputs.cells.names import slug, squashed
from loadplan_assets.inputs.cells.numbers import numbers
from loadplan_assets.inputs.files.grid import Grid
from loadplan_assets.inputs.layout.across import stacked
from loadplan_assets.inputs.layout.selectors import choose, rows_of, zone_key
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.layout.states import state_names
from loadplan_assets.inputs.layout.table import table_in
from loadplan_assets.inputs.reading import Reading

ISO_NE_COLUMNS = {"load_mw": ("DEMAND", "RT_Demand"), "temperature": ("DryBulb",), "dew_point": ("DewPnt",)}


def iso_new_england(grids: list[Grid], reading: Reading) -> list[Sheet]:
    """SMD hourly data: a sheet a zone, with real-time demand beside day-ahead demand, prices and weather."""
    if len(grids) > 1:
        zones = choose(reading, zone_key(reading), {grid.tab: state_names(grid.tab) for grid in grids}, grids[0].file)
        grids = [grid for grid in grids if grid.tab in zones]
    unit = "MW" if reading.name == "hourly_load" else "F"
    sheets = [table_in(grid, reading, published=True).saying(columns=ISO_NE_COLUMNS, unit=unit) for grid in grids]
    return [sheet.with_column("zone", sheet.tab) for sheet in sheets]


def pjm(grid: Grid, reading: Reading) -> Sheet:
    """Metered load: a row for each load area, of which a zone may have several, and more in one year than another."""
    sheet, key = table_in(grid, reading, published=True), zone_key(reading)
    cells = sheet.cells_named(slug)
    zones = cells.groupby("load_area")["zone"].unique().to_dict()
    cells = cells[cells["load_area"].isin(choose(reading, key, zones, sheet.file))]
    named = [name for name in cells["zone"].unique() if squashed(name) in map(squashed, reading.use(key))]
    cells = cells.assign(zone=cells["zone"].where(cells["zone"].isin(named), cells["load_area"]))
    return sheet.with_cells(cells[["datetime_beginning_utc", "zone", "load_area", "mw"]])


def ercot(grid: Grid, reading: Reading) -> Sheet:
    """Native load: a column for each weather zone, and one for their total."""
    sheet = table_in(grid, reading, published=True)
    stamp, *zones = sheet.headers
    chosen = choose(reading, zone_key(reading), dict.fromkeys(zones, ()), sheet.file)
    cells = stacked(sheet.cells, [stamp], {zone: zone for zone in chosen}, "zone", "load_mw")
    return sheet.with_cells(cells.rename(columns={stamp: "hour_ending"}))


def grid_monitor(grid: Grid, reading: Reading) -> Sheet:
    """A chart's export, which may hold forecast demand, generation and subregions beside demand."""
    sheet = table_in(grid, reading, published=True)
    sheet = sheet.with_cells(sheet.cells[sheet.cells[sheet.headers[1]] != ""])
    sheet = rows_of(sheet, reading, zone_key(reading), sheet.headers[0])
    demands = [header for header in sheet.headers if re.search(r"demand_mwh$", slug(header))]
    totals = [header for header in demands if re.match(r"total_|demand_", slug(header))]
    if reading.options.columns or len(totals or demands) != 1:
        return sheet
    cells = sheet.cells[[*sheet.headers[:2], *(totals or demands)]]
    return sheet.with_cells(cells.set_axis(["zone", "hour_ending", "load_mwh"], axis=1))


def eia_api(grid: Grid, reading: Reading) -> Sheet:
    """Form 930 from EIA's API, where demand is type D among its forecast, generation and interchange."""
    sheet = table_in(grid, reading, published=True)
    cells = sheet.cells_named(slug)
    cells = cells[cells["type"] == "D"] if "type" in cells else cells
    zone = "subba" if "subba" in cells else "respondent"
    sheet = sheet.with_cells(cells[["period", zone, "value"]]).saying(columns={"zone": (zone,)})
    return rows_of(sheet, reading, zone_key(reading), zone)


def aemo(grid: Grid, reading: Reading) -> Sheet:
    """Price and demand, on the market's clock, which is Brisbane's."""
    sheet = table_in(grid, reading, published=True).saying(columns={"load_mw": ("TOTALDEMAND",)})
    return rows_of(sheet, reading, zone_key(reading), "REGION")


def ieso(grid: Grid, reading: Reading) -> Sheet:
    """Ontario's demand beside the market's, which includes exports; or each zone's."""
    sheet = table_in(grid, reading, published=True)
    is_chosen = reading.options.zone or reading.options.utility
    return sheet if is_chosen else sheet.saying(columns={"load_mw": ("Ontario Demand",)})


def pvwatts(grid: Grid, reading: Reading) -> Sheet:
    """An hourly simulation, which becomes the shape `solar`: AC output for each unit of DC capacity."""
    at = next(at for at, row in enumerate(grid.top) if row[:3] == ["Month", "Day", "Hour"])
    sheet = table_in(grid, reading, at, published=True)
    sizes = [row[1] for row in grid.top[:at] if slug(row[0]).startswith("dc_system_size")]
    output = next((header for header in sheet.headers if slug(header) == "ac_system_output_w"), None)
    if not (output and sizes and re.fullmatch(r"\d*\.?\d+", sizes[0]) and float(sizes[0]) > 0):
        raise sheet.refusal("missing_column", "the DC system size or the AC output is missing. Download it again.")
    cells = sheet.cells[sheet.cells["Month"] != "Totals"]
    watts = numbers(sheet.with_cells(cells), output, reading)
    share = pd.array([f"{each:.17e}" for each in watts / (1000 * float(sizes[0]))], dtype="str")
    return sheet.with_cells(cells[["Month", "Day"]].assign(hour_beginning=cells["Hour"], solar=share))
