"""From hourly files to one series for the system, or one for each company: zones chosen, and load areas summed."""

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.names import ENERGY, POWER, heading, names_in
from loadplan_assets.inputs.cells.numbers import looks_numeric, numbers
from loadplan_assets.inputs.cells.temperatures import temperatures
from loadplan_assets.inputs.cells.units import factor, quantity_unit
from loadplan_assets.inputs.kinds.air import AIR, air_of
from loadplan_assets.inputs.kinds.hours import hourly_means, report_clock_changes
from loadplan_assets.inputs.kinds.rows import gathered, latest, renamed, require_rows, within_months
from loadplan_assets.inputs.kinds.totals import without_totals
from loadplan_assets.inputs.layout.columns import Columns
from loadplan_assets.inputs.layout.flags import without_flagged
from loadplan_assets.inputs.layout.parts import dividing, is_part
from loadplan_assets.inputs.layout.selectors import choose, rows_of, zone_key
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.layout.stamps import stamps_of
from loadplan_assets.inputs.layout.vocabulary import TOTAL, ZONE_HEADERS, spelling
from loadplan_assets.inputs.reading import Reading, quoted
from loadplan_schemas.findings import some
from loadplan_schemas.zones import local_clock

HOUR_START = "hour_start_utc"


def hourly_series(sheets: list[Sheet], reading: Reading) -> list[pd.DataFrame]:
    """Each company's `value`, an hour a row in time order. Zones are combined in the hours that all of them have."""
    rows = gathered(sheets, reading, _parse)
    require_rows(rows, reading)
    report_clock_changes(reading)
    several = (rows["part"] != rows["part"].iloc[0]).any()
    rows = renamed(rows, reading, ["part"]) if several else rows
    require_rows(rows, reading)
    apart = several and rows["apart"].all() and rows.duplicated(HOUR_START).any()
    zones = several and (rows.groupby("source")["part"].nunique().max() > 1 or len(reading.options.zone) > 1)
    if apart or zones or len(sheets) > 1:
        rows = latest(rows, reading, ["part", HOUR_START] if apart or zones else [HOUR_START], ["value"])
    if zones and not apart:
        rows = _combined(rows, [HOUR_START], reading).query(f"parts == {rows['part'].nunique()}")
    if reading.use("start") or reading.use("end"):
        rows = within_months(rows, reading, pd.Series(local_clock(rows[HOUR_START], reading.timezone)))
    require_rows(rows, reading)
    rows = rows.rename(columns={"part": "company"}) if apart else rows.drop(columns="part", errors="ignore")
    rows = rows.sort_values(HOUR_START, ignore_index=True, kind="stable")
    if apart and reading.name == "hourly_load":
        rows = without_totals(rows, reading, "company", HOUR_START, "value")
    if not apart or rows["company"].nunique() == 1:
        return [rows.assign(company="")]
    return [own.reset_index(drop=True) for _, own in rows.groupby("company")]


def _combined(rows: pd.DataFrame, key: list[str], reading: Reading) -> pd.DataFrame:
    """Load summed, or weather averaged, with the number of `parts` that went into each hour."""
    ways = {"value": "sum" if reading.name == "hourly_load" else "mean", "source": "first", "row": "first"}
    ways |= {name: "mean" for name in AIR if name in rows}
    grouped = rows.sort_values("part").groupby(key, as_index=False)
    return grouped.agg(parts=("value", "size"), **{name: (name, way) for name, way in ways.items()})


def _parse(sheet: Sheet, reading: Reading) -> pd.DataFrame:
    name = "load_mw" if reading.name == "hourly_load" else "temperature"
    sheet, label, apart = _chosen_series(sheet, reading)
    columns = Columns(sheet, reading)
    columns.take(label, "company" if apart else "zone")
    stamps, header = stamps_of(columns), columns.find(name, "value")
    air = air_of(columns, [header] if header else []) if name == "temperature" else {}
    headers = [header] if header else _across(columns, name)
    columns.require({"hour_ending": stamps, name: headers or None})
    assert stamps is not None
    frame = sheet.origin(reading).assign(part=names_in(sheet.cells[label]) if label else "")
    areas = dividing(columns, stamps.times.assign(part=frame["part"]) if label else stamps.times)
    if areas and not (len(areas) == 1 and label and is_part(areas[0])) and "zone" not in sheet.says.columns:
        return _parse(sheet.saying(columns={**sheet.says.columns, "zone": (areas[-1],)}), reading)
    if areas:
        frame["part"] += " " + pd.Series(names_in(sheet.cells[columns.take(areas[0], "part")]))
    columns.report_rest()
    frames = []
    for each in headers:
        values, is_energy = _values(without_flagged(sheet, each, reading), each, reading)
        own = frame if header or label else frame.assign(part=heading(each).name)
        frames.append(hourly_means(own.assign(value=values), stamps, sheet, reading, is_energy))
    hours = pd.concat(frames, ignore_index=True)
    for column, values in air.items() if header else ():
        means = hourly_means(frame.assign(value=values), stamps, sheet, reading.aside())
        means = means[["part", HOUR_START, "value"]].rename(columns={"value": column})
        hours = hours.merge(means, "left", ["part", HOUR_START]) if len(means) else hours
    return (_areas_joined(hours, reading) if areas else hours).assign(apart=apart)


def _chosen_series(sheet: Sheet, reading: Reading) -> tuple[Sheet, str | None, bool]:
    """The rows of the chosen zones, the header that names each row's series, and whether the series stay apart."""
    columns, key = Columns(sheet, reading), zone_key(reading)
    company, zone = columns.find("company"), columns.peek("zone")
    if company and not reading.options.zone and not (zone and sheet.cells[company].nunique() < 2):
        return sheet, company, True
    zone = zone or (company if company and sheet.cells[company].nunique() > 1 else None)
    key = "zone" if company else key
    if zone is None or (sheet.published and spelling(zone) != "station"):
        return sheet, zone, key == "utility"
    if not getattr(reading.options, key) and spelling(zone) in ZONE_HEADERS:
        return sheet, zone, True
    return rows_of(sheet, reading, key, zone), zone, key == "utility"


def _across(columns: Columns, name: str) -> list[str]:
    """The chosen zones of a table that has a column for each. A forecast beside the actual load is no zone."""
    sheet, reading = columns.sheet, columns.reading
    across = [each for each in columns.rest if looks_numeric(sheet.cells[each])]
    key = "zone" if columns.peek("company") else zone_key(reading)
    if not getattr(reading.options, key):
        across = [each for each in across if "forecast" not in spelling(each)]
        if len(across) == 1 and heading(across[0]).unit not in (*POWER, *ENERGY, "f", "c"):
            return []
    chosen = choose(reading, key, {each: [heading(each).name] for each in across}, sheet.file) if across else []
    for header in chosen:
        columns.take(header, name)
    columns.rest = [each for each in columns.rest if each not in across]
    return chosen


def _values(sheet: Sheet, header: str, reading: Reading) -> tuple[np.ndarray, bool]:
    """Degrees or MW; or else, with True, the MWh in each interval."""
    if reading.name != "hourly_load":
        return temperatures(sheet, header, reading), False
    if reading.fuel == "gas":
        raise sheet.refusal("wrong_input", "a gas study has no hourly load. Give daily totals as the sendout input.")
    unit = quantity_unit(sheet, header, reading)
    is_energy = unit.unit in ENERGY
    size = factor(sheet, header, reading, unit, "mwh" if is_energy else "mw")
    return numbers(sheet, header, reading) * size, is_energy


def _areas_joined(hours: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A zone's load areas as one series. Each must be there in every hour from its own first to its last."""
    names = hours["part"].str.partition(" ")
    hours = hours.assign(zone=names[0], area=names[2])
    hours = hours[~hours["area"].isin([name for name in hours["area"].unique() if TOTAL.fullmatch(name)])]
    joined = _combined(hours, ["zone", HOUR_START], reading)
    due, changed = np.zeros(len(joined), int), []
    for (zone, area), own in hours.groupby(["zone", "area"])[HOUR_START]:
        inside = (joined["zone"] == zone) & joined[HOUR_START].between(own.min(), own.max())
        due += inside.to_numpy()
        if inside.sum() < (joined["zone"] == zone).sum() - 24:
            changed.append(f"{quoted(area)} runs from {own.min():%Y-%m-%d} to {own.max():%Y-%m-%d}")
        else:
            due += ((joined["zone"] == zone) & ~inside).to_numpy()
    if changed:
        message = (
            f"the zone's load areas change within the file: {some(changed)}. Each hour sums those that it has. "
            "If the territory itself changed, and not only its division, start the load after the change."
        )
        reading.summarise("warning", "areas_change", hours.iloc[:1], message)
    return joined[joined["parts"] == due].drop(columns="parts").rename(columns={"zone": "part"})
