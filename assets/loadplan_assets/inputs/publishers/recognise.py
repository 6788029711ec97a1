"""Recognises a publisher's file by what its first rows hold."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from loadplan_assets.inputs.files.grid import Grid
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.publishers import economics, eia, hourly, weather
from loadplan_assets.inputs.reading import Reading
from loadplan_schemas.findings import refusal


class Publisher(NamedTuple):
    """`pattern` is looked for in the first rows, in lower case, with `|` after each cell. `says` is `Conventions`.

    Each of a workbook's sheets is read by `table`, unless they must be read `together`.
    """

    name: str
    inputs: tuple[str, ...]
    pattern: str
    table: Callable[[Grid, Reading], Sheet] = weather.as_shipped
    says: Mapping[str, Any] = {}
    together: Callable[[list[Grid], Reading], list[Sheet]] | None = None


WEATHER, HOURS, LOAD = ("weather",), ("hourly_weather",), ("hourly_load",)
ANY_WEATHER = ("weather", "hourly_weather")
NOAA = {"columns": weather.NOAA_AIR, "wind_unit": "m/s"}
PUBLISHERS = (
    Publisher(
        "NOAA GHCN-Daily", WEATHER, r"\A[a-z]{2}[\w-]{9}\d{6}[a-z][\w*]{3}[ -][^|]*\|$", weather.ghcn_fixed_width, NOAA
    ),
    Publisher("NOAA GHCN-Daily", WEATHER, r"^[a-z]{2}[\w-]{9}\|\d{8}\|[a-z][\w*]{3}\|-?\d+\|", weather.ghcn_long, NOAA),
    Publisher(
        "NOAA",
        WEATHER,
        r"\A(?=station\|)(?=.*\|date\|)(?=.*\|t(max|min|avg)\|).*\n[a-z:]{2,8}[\w-]{2}\d{6,7}\|",
        weather.noaa_table,
        NOAA,
    ),
    Publisher("Environment Canada", WEATHER, r"\|(max temp flag|temp max\. indicateur)\|"),
    Publisher(
        "Environment Canada",
        HOURS,
        r"\|temp \(.{0,2}c\)\|(temp flag|temp\.? indicateur)\|",
        says={"clock": "standard", "hour": "beginning"},
    ),
    Publisher(
        "NOAA LCD",
        ANY_WEATHER,
        r"\Astation\|date\|(.*\|)?(hourly|dailymaximum)drybulbtemperature\|",
        weather.noaa_local,
        {"clock": "standard", "hour": "ending", "wind_unit": "m/s"},
    ),
    Publisher("KNMI", WEATHER, r"^(# ?)?stn\|yyyymmdd\|(.*\|)?t[gxn]\|", weather.knmi),
    Publisher("CIMIS", ANY_WEATHER, r"\|cimis region\|.*air temp", weather.cimis),
    Publisher(
        "ISO New England",
        (*LOAD, "hourly_weather"),
        r"^date\|(hour|hr_end)\|da_dem(d|and)\|",
        says={"clock": "America/New_York", "hour": "ending"},
        together=hourly.iso_new_england,
    ),
    Publisher("PJM", LOAD, r"^datetime_beginning_utc\|.*\|zone\|load_area\|mw\|", hourly.pjm),
    Publisher("ERCOT", LOAD, r"^hour.?end(ing)?\|coast\|east\|", hourly.ercot, {"clock": "America/Chicago"}),
    Publisher(
        "EIA's API",
        LOAD,
        r"\Aperiod\|(respondent|subba)\|.*value\|",
        hourly.eia_api,
        {"clock": "UTC", "hour": "ending", "unit": "MW"},
    ),
    Publisher(
        "AEMO",
        LOAD,
        r"\Aregion\|settlementdate\|totaldemand\|",
        hourly.aemo,
        {"clock": "Australia/Brisbane", "hour": "ending", "unit": "MW"},
    ),
    Publisher(
        "IESO",
        LOAD,
        r"^date\|hour\|(market demand\|)?ontario demand\|",
        hourly.ieso,
        {"clock": "Etc/GMT+5", "hour": "ending", "unit": "MW"},
    ),
    Publisher("EIA Grid Monitor", LOAD, r"^(region|ba) code\|timestamp \(hour ending\)\|.", hourly.grid_monitor),
    Publisher("PVWatts", ("shapes",), r"\Apvwatts[\s\S]*^month\|day\|hour\|", hourly.pvwatts),
    Publisher(
        "EIA-861M",
        ("sales",),
        r"^year\|month\|.*\|data status\|thousands? dollars\||^utility_id\|utilname\|state_code\|year\|month\|",
        together=eia.electric_sales,
    ),
    Publisher(
        "EIA's data browser", ("sales",), r"^description\|units\|source key\|[\s\S]*\|elec\.sales\.", eia.data_browser
    ),
    Publisher(
        "EIA natural gas", ("sales",), r"^sourcekey\|(.*\|)?n30(10|20|25|35|45)[a-z]{2}2\|", together=eia.gas_deliveries
    ),
    Publisher("BEA", ("economics",), r"^geofips\|geoname\|.*\d{4}", economics.bea),
    Publisher("BLS", ("economics",), r"^series id:[\s\S]*^year\|(jan|qtr1|period)\|", economics.bls),
)


def published_sheets(grids: Sequence[Grid], reading: Reading) -> list[Sheet] | None:
    """The plain tables in a publisher's file, or None if it is nobody's."""
    tops = ["\n".join("|".join(row[:300]) + "|" for row in grid.top[:45]).lower() for grid in grids]
    for publisher in PUBLISHERS:
        found = [grid for grid, top in zip(grids, tops, strict=True) if re.search(publisher.pattern, top, re.MULTILINE)]
        if not found:
            continue
        file = found[0].file
        if reading.name not in publisher.inputs:
            message = (
                f"{file} is in the format of {publisher.name}, which holds {' and '.join(publisher.inputs)}, not "
                f"{reading.name}. Name it for that input, or list it in inputs.{publisher.inputs[0]}.path."
            )
            raise refusal("wrong_input", message, file)
        if publisher.name not in reading.used:
            reading.used.add(publisher.name)
            reading.findings.info("format", f"{file} is read in the format of {publisher.name}.", file)
        try:
            together = publisher.together
            sheets = together(found, reading) if together else [publisher.table(grid, reading) for grid in found]
            return [sheet.saying(**publisher.says) for sheet in sheets]
        except (LookupError, StopIteration):
            message = f"{file} looks like a file from {publisher.name}, but lacks a part of one. Download it again."
            raise refusal("file_unreadable", message, file) from None
    return None
