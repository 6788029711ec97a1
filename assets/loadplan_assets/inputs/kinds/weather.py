"""Daily weather, by station."""

import re
from functools import partial

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.names import heading, names_in, slug
from loadplan_assets.inputs.cells.temperatures import temperatures
from loadplan_assets.inputs.kinds.air import AIR, air_of
from loadplan_assets.inputs.kinds.rows import distinct, gathered, renamed, require_rows, within_months
from loadplan_assets.inputs.kinds.temperature import check_unit, in_degrees, possible
from loadplan_assets.inputs.kinds.weather_screen import (
    TEMPERATURES,
    consistent,
    means,
    without_copies,
    without_placeholders,
    without_slips,
)
from loadplan_assets.inputs.layout.across import measures_across
from loadplan_assets.inputs.layout.calendar import dates_of
from loadplan_assets.inputs.layout.columns import Columns
from loadplan_assets.inputs.layout.flags import without_flagged
from loadplan_assets.inputs.layout.parts import parts_of
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.layout.vocabulary import spelling
from loadplan_assets.inputs.reading import Reading

STATION_COLUMN = re.compile(r"(.+)_(tavg|tmax|tmin)|(tavg|tmax|tmin)_(.+)")
EXTREMES = {"tmax": r"t?max(imum)?(_?temp)?|highs?|tx", "tmin": r"t?min(imum)?(_?temp)?|lows?|tn"}
UNNAMED = "station"
SPARSE = 0.75


def read_weather(sheets: list[Sheet], reading: Reading) -> pd.DataFrame:
    sheets = _named_for_extremes([each for sheet in sheets for each in _stations_down(sheet)])
    days = gathered(sheets, reading, partial(_parse, is_alone=len(sheets) == 1)).dropna(subset=["date", "station"])
    days = _joined(days, reading)
    days = renamed(days.assign(part=days["station"]), reading, ["station"])
    days = within_months(days, reading, days["date"])
    days = without_copies(without_placeholders(in_degrees(days, reading, TEMPERATURES), reading), reading)
    for _, station in days.assign(tavg=means(days)).groupby("part"):
        check_unit(station, reading)
    days = without_slips(consistent(possible(days, reading, TEMPERATURES), reading), reading)
    days["tavg"] = means(days)
    require_rows(days.dropna(subset="tavg"), reading)
    listed, days = days, days.assign(whole=days["tavg"].notna()).dropna(subset=TEMPERATURES, how="all")
    days = days.sort_values(["whole", "source", "part"]).drop_duplicates(["station", "date"], keep="last")
    _report_stations(listed, days[days["whole"]], reading)
    return days


def _stations_down(sheet: Sheet) -> list[Sheet]:
    """A table with columns such as `boston_tmax` and `worcester_tmax`, as a table for each station."""
    found = {header: match for header in sheet.headers if (match := STATION_COLUMN.fullmatch(heading(header).name))}
    stations = {header: match[1] or match[4] for header, match in found.items()}
    if (
        len(set(stations.values())) < 2
        or sheet.published
        or any(heading(header).name in TEMPERATURES for header in sheet.headers)
    ):
        return [sheet]
    names = {header: f"{match[2] or match[3]} {heading(header).unit}".strip() for header, match in found.items()}
    tables = []
    for station in dict.fromkeys(stations.values()):
        own = sheet.with_cells(sheet.cells.drop(columns=[header for header in found if stations[header] != station]))
        tables.append(own.with_cells(own.cells_named(names).assign(station=station)))
    return tables


def _named_for_extremes(sheets: list[Sheet]) -> list[Sheet]:
    """Files such as max.csv and min.csv, whose own headers say only "value" or "temperature"."""
    named = [
        [
            name
            for name, words in EXTREMES.items()
            if re.search(rf"(?<![^_])({words})(?![^_])", slug(f"{each.stem} {each.tab}"))
        ]
        for each in sheets
    ]
    if ["tmax"] not in named or ["tmin"] not in named:
        return sheets
    vague = [[header for header in sheet.headers if spelling(header) in ("value", "temp")] for sheet in sheets]
    return [
        sheet.saying(columns={names[0]: tuple(headers)}) if len(names) == 1 and headers else sheet
        for sheet, names, headers in zip(sheets, named, vague, strict=True)
    ]


def _joined(days: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """One row for each station and day. Files that hold only highs, or only lows, complete each other."""
    key, lone = ["station", "date"], set(days["only"].unique()) - {""}
    kinds = [rows for _, rows in days.groupby("only")] if lone else [days]
    kinds = [distinct(_stations_by_file(rows, reading), reading, key, TEMPERATURES, forgiving=True) for rows in kinds]
    if not lone:
        return kinds[0]
    if len(lone) == 1:
        absent = "tmin" if "tmax" in lone else "tmax"
        message = f'there is no column "{absent}", and no other file holds it. Add the column, or a file that has it.'
        reading.summarise("error", "missing_column", days[days["only"] != ""], message)
    return pd.concat(kinds).sort_values("source").groupby(key, as_index=False).last()


def _parse(sheet: Sheet, reading: Reading, is_alone: bool) -> pd.DataFrame:
    sheet = measures_across(sheet)
    columns = Columns(sheet, reading, elsewhere=() if is_alone else TEMPERATURES)
    headers = {
        name: columns.find(name) for name in sorted(TEMPERATURES, key=lambda name: name not in sheet.says.columns)
    }
    sheet = columns.sheet = _daily_rows(sheet, list(filter(None, headers.values())))
    dates, station = dates_of(columns, "day"), columns.find("station")
    frame = sheet.origin(reading).assign(station=names_in(sheet.cells[station]) if station else UNNAMED)
    for name, header in headers.items():
        frame[name] = temperatures(without_flagged(sheet, header, reading), header, reading) if header else np.nan
    found = [name for name, header in headers.items() if header]
    only = found[0] if found in (["tmax"], ["tmin"]) and not is_alone else ""
    frame = frame.assign(
        only=only, **dict.fromkeys(AIR, np.nan) | air_of(columns, [header for header in headers.values() if header])
    )
    columns.require({"date": dates} | {name: headers[name] for name in EXTREMES if not (only or headers["tavg"])})
    frame["date"] = dates[0]  # type: ignore[index]
    apart = parts_of(columns, frame[["station", "date"]], "" if station else "station")
    frame["station"] = frame["station"].where(apart == "", apart)
    columns.report_rest()
    if len(frame) > 48 and not reading.failed and frame.duplicated(["station", "date"]).mean() > 0.9:
        problem = (
            "the file has many rows a day, and daily data is needed. Hourly readings are the hourly_weather input."
        )
        raise sheet.refusal("wrong_frequency", problem)
    if len(frame) > 12 and frame["date"].dt.day.nunique() == 1:
        raise sheet.refusal("wrong_frequency", "the file is monthly, and daily data is needed.")
    if station:
        sheet.reject(
            reading, "missing_value", station, (frame["station"] == "").to_numpy(), "names no station. Fill it in."
        )
    if sheet.published:  # a publisher's own mean covers only some years, and degree days use the extremes
        frame["tavg"] = frame["tavg"].mask(frame["tmax"].notna() & frame["tmin"].notna())
    return frame


def _daily_rows(sheet: Sheet, headers: list[str]) -> Sheet:
    """Less the hourly reports among which a day's summary may lie, in which the daily columns are blank."""
    filled = (sheet.cells[headers] != "").any(axis=1)
    return (
        sheet.with_cells(sheet.cells[filled.to_numpy()])
        if 0 < filled.mean() < 1 / 3 and sheet.sample.str.contains(r"\d:\d\d").any()
        else sheet
    )


def _stations_by_file(days: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Files such as boston.csv and worcester.csv, which name no station and differ over the same days."""
    unnamed = days[days["station"] == UNNAMED]
    if unnamed["source"].nunique() < 2:
        return days
    overlap = unnamed[unnamed.duplicated("date", keep=False)]
    names = {at: _name_in(place, unnamed["only"].iloc[0]) for at, (_, place) in enumerate(reading.sources)}
    differ = 1 - overlap.duplicated(["date", *TEMPERATURES], keep=False).mean()
    if len(overlap) < 60 or differ < 0.5 or unnamed["source"].map(names).nunique() < 2:
        return days
    message = "the files name no station and differ on the same days, so each is a station, named after its file."
    reading.summarise("info", "stations_by_file", unnamed.drop_duplicates("source"), message)
    return days.assign(station=days["station"].mask(days["station"] == UNNAMED, days["source"].map(names)))


def _name_in(place: str, extreme: str) -> str:
    """A sheet's name, or a file's, less any year, and any word for the one extreme that it holds."""
    last = place.partition(", sheet ")[2] or place.rpartition("/")[2].partition(".")[0]
    name = slug(re.sub(r"(?<!\d)(19|20)\d\d(?!\d)", " ", last))
    return (slug(re.sub(rf"(?<![^_])({EXTREMES[extreme]})(?![^_])", "", name)) if extreme else name) or UNNAMED


def _report_stations(listed: pd.DataFrame, days: pd.DataFrame, reading: Reading) -> None:
    spans = listed.groupby("station")["date"].agg(["min", "max"])
    for name, (first, last) in spans.iterrows():
        span, count = (last - first).days + 1, (days["station"] == name).sum()
        if count < SPARSE * span:
            message = (
                f'station "{name}" is too sparse to rely on: it has a temperature on {count:,} of the {span:,} days '
                f"from {first:%Y-%m-%d} to {last:%Y-%m-%d}. Add a fuller station nearby, or replace it."
            )
            own = listed[listed["station"] == name]
            reading.summarise("warning", "weather_sparse", own[own["tavg"].isna() | own["tavg"].notna().all()], message)
        successors = spans.index[
            (spans["min"] - last).dt.days.between(-366, 366) & (spans["max"] > last) & (spans["min"] > first)
        ]
        if len(successors) and (spans["max"].max() - last).days > 366:
            message = (
                f'station "{name}" ends about when "{successors[0]}" starts. If they are one station whose id changed, '
                f'set {reading.setting("rename")} = {{ {name} = "{successors[0]}" }}.'
            )
            reading.summarise(
                "warning", "station_succeeded", listed[listed["station"] == name].nlargest(1, "date"), message
            )
