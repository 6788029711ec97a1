"""Weather services: NOAA, Environment Canada and CIMIS."""

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.names import slug
from loadplan_assets.inputs.files.grid import Grid
from loadplan_assets.inputs.layout.flags import flagged, without_flagged
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.layout.table import table_in
from loadplan_assets.inputs.reading import Reading, row_finding

TEMPERATURES = ["TMAX", "TMIN", "TAVG"]
ELEMENTS = {
    **{name: f"{name} (C)" for name in TEMPERATURES},
    **{"ADPT": "ADPT (C)", "AWND": "AWND (m/s)", "RHAV": "RHAV"},
}
"""GHCN's elements and their headers. All but humidity are in tenths."""

LCD_COLUMNS = {
    "weather": {
        "tmax": ("DailyMaximumDryBulbTemperature",),
        "tmin": ("DailyMinimumDryBulbTemperature",),
        "tavg": ("DailyAverageDryBulbTemperature",),
        "dew_point": ("DailyAverageDewPointTemperature",),
        "humidity": ("DailyAverageRelativeHumidity",),
        "wind_mph": ("DailyAverageWindSpeed",),
    },
    "hourly_weather": {
        "temperature": ("HourlyDryBulbTemperature",),
        "dew_point": ("HourlyDewPointTemperature",),
        "humidity": ("HourlyRelativeHumidity",),
        "wind_mph": ("HourlyWindSpeed",),
    },
}
NOAA_AIR = {"dew_point": ("ADPT (C)",), "humidity": ("RHAV",), "wind_mph": ("AWND (m/s)", "AWND")}


def ghcn_fixed_width(grid: Grid, reading: Reading) -> Sheet:
    """A `.dly` file: a line for each month and element, with eight characters a day."""
    lines = grid.cells[0]
    lines = lines[lines.str.slice(17, 21).isin([*ELEMENTS])]
    days = [
        pd.DataFrame(
            {
                "station": lines.str.slice(0, 11),
                "date": lines.str.slice(11, 17) + f"{day + 1:02d}",
                "element": lines.str.slice(17, 21),
                "tenths": lines.str.slice(21 + 8 * day, 26 + 8 * day).str.strip(),
                "flag": lines.str.slice(27 + 8 * day, 28 + 8 * day).str.strip(),
            }
        )
        for day in range(31)
    ]
    return _ghcn_days(pd.concat(days), grid, reading)


def ghcn_long(grid: Grid, reading: Reading) -> Sheet:
    """A by-station CSV: a row for each day and element, with or without a header."""
    cells = grid.cells.reindex(columns=[0, 1, 2, 3, 5], fill_value="")
    readings = cells.set_axis(["station", "date", "element", "tenths", "flag"], axis=1)
    return _ghcn_days(readings[readings["element"].isin([*ELEMENTS])], grid, reading)


def _ghcn_days(readings: pd.DataFrame, grid: Grid, reading: Reading) -> Sheet:
    readings = readings[~readings["tenths"].isin(["", "-9999"])]
    failed = readings["flag"] != ""
    _report_flagged(readings.index[failed], grid, reading)
    sound = readings[~failed].drop_duplicates(["station", "date", "element"]).reset_index(names="row")
    days = sound.pivot(index=["station", "date"], columns="element", values="tenths")
    days = days.reindex(columns=list(dict.fromkeys([*TEMPERATURES, *days]))).astype("str").fillna("")
    days = days.apply(_whole_units).rename(columns=ELEMENTS).reset_index()
    rows = sound.groupby(["station", "date"])["row"].min()
    return Sheet(grid.file, grid.place, days.set_axis(rows.to_numpy()), published=True)


def _whole_units(tenths: pd.Series) -> pd.Series:
    return (tenths + ("" if tenths.name == "RHAV" else "e-1")).where(~tenths.isin(["", "-9999"]), "")


def _report_flagged(rows: pd.Index, grid: Grid, reading: Reading) -> None:
    if len(rows):
        message = f"NOAA's quality checks flag {len(rows):,} of the readings, which are treated as missing."
        reading.findings.append(row_finding("info", "quality_flag", grid.file, grid.place, rows, message))


def noaa_table(grid: Grid, reading: Reading) -> Sheet:
    """Climate Data Online, in the unit that was ordered, or a GHCN station file, in tenths of °C."""
    sheet = table_in(grid, reading, published=True)
    cells = sheet.cells_named(str.upper)
    present = [element for element in ELEMENTS if element in cells]
    has_flags = any(f"{element}_ATTRIBUTES" in cells for element in present)
    in_tenths = has_flags and _is_in_tenths(cells[[element for element in TEMPERATURES if element in cells]])
    days, doubted = cells[["STATION", "DATE"]], np.zeros(len(cells), bool)
    for element in present:
        failed = cells.get(f"{element}_ATTRIBUTES", cells[element].str.slice(0, 0)).str.match(r"[^,]*,[A-Z]")
        failed &= cells["DATE"].str.len() > 7  # a monthly summary's flags mean something else
        values, doubted = cells[element].mask(failed, ""), doubted | failed.to_numpy()
        days = days.assign(**{ELEMENTS[element]: _whole_units(values)} if in_tenths else {element: values})
    _report_flagged(cells.index[doubted], grid, reading)
    return sheet.with_cells(days)


def _is_in_tenths(cells: pd.DataFrame) -> bool:
    """Whole numbers that no thermometer shows in °F, or days that span more than any does."""
    values = cells.apply(pd.to_numeric, errors="coerce").where(lambda values: values != -9999)
    span = (values.max(axis=1) - values.min(axis=1)).median()
    return not (values % 1 > 0).any(axis=None) and (values.abs().max(axis=1).quantile(0.98) > 135 or span > 45)


def cimis(grid: Grid, reading: Reading) -> Sheet:
    """A day's high, low and mean come from one sensor, so all three are void if any has a severe flag."""
    sheet = table_in(grid, reading, published=True).saying(bad_flags=("S", "I"))
    sensor = [header for header in sheet.headers if "air_temp" in slug(header)]
    broken = np.any([flagged(sheet, header) for header in sensor], axis=0)
    for header in sensor:
        sheet = without_flagged(sheet, header, reading, broken)
    return sheet


def noaa_local(grid: Grid, reading: Reading) -> Sheet:
    """Local Climatological Data: each day's summary among its hourly reports. Version 2 is metric, with decimals."""
    sheet = table_in(grid, reading, published=True)
    columns = LCD_COLUMNS[reading.name]
    headers = [header for names in columns.values() for header in names if header in sheet.headers]
    for header in headers:
        sheet = without_flagged(sheet, header, reading, sheet.cells[header].str.endswith("s").to_numpy())
    degrees = sheet.cells[[header for header in headers if "DryBulb" in header]]
    has_decimals = degrees.apply(lambda cells: cells.str.contains(r"\.[1-9]")).any(axis=None)
    is_metric = has_decimals and sheet.cells["STATION"].str.match("[A-Z]{2}").all()
    return sheet.saying(columns=columns, unit="C" if is_metric else "F")


def knmi(grid: Grid, reading: Reading) -> Sheet:
    """Daily values in tenths, under a header that is written as a comment."""
    at = next(at for at, row in enumerate(grid.top) if "YYYYMMDD" in row)
    sheet = table_in(grid, reading, at, published=True)
    if "FG" in sheet.headers:
        sheet = sheet.with_column("FG (m/s)", _whole_units(sheet.cells["FG"]))
    names = {
        "station": sheet.headers[0],
        "tavg": "TG",
        "tmax": "TX",
        "tmin": "TN",
        "humidity": "UG",
        "wind_mph": "FG (m/s)",
    }
    return sheet.saying(columns={column: (header,) for column, header in names.items()}, unit="0.1 C")


def as_shipped(grid: Grid, reading: Reading) -> Sheet:
    """A table whose headers the ordinary reader knows, among many others that are of no interest."""
    return table_in(grid, reading, published=True)
