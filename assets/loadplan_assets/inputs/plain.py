"""Reads CSV files that are laid out as the manual shows them."""

import numpy as np
import pandas as pd

from loadplan_assets.inputs.locate import InputFile
from loadplan_schemas.columns import Table, empty, facts_of, key_of
from loadplan_schemas.findings import refusal


def read_plain(schema: Table, files: tuple[InputFile, ...], timezone: str) -> pd.DataFrame:
    name = facts_of(schema)["input"]
    if not files:
        if facts_of(schema)["required"]:
            raise refusal("missing_file", f"The study has no {name} input. Add inputs/{name}.csv.")
        return empty(schema)
    frame = pd.concat([pd.read_csv(file.path) for file in files], ignore_index=True)
    if "sales_mmcf" in frame:
        frame["sales_mwh"] = frame["sales_mmcf"] * 1037
        frame["revenue_usd"] = frame["sales_mmcf"] * 1000 * frame.get("price_usd_per_mcf", np.nan)
    if name == "weather" and "tavg" not in frame:
        frame["tavg"] = (frame["tmax"] + frame["tmin"]) / 2
    if name == "economics":
        yearly = "year" in frame
        frame = frame.assign(month=frame.pop("year").astype(str) + "-01") if yearly else frame
        frame = frame.melt("month", var_name="driver").assign(months=12 if yearly else 1)
    if name.startswith("hourly_"):
        frame = _hourly(frame, timezone)
    for column, spec in schema.columns.items():
        facts = facts_of(spec)
        if column not in frame:
            frame[column] = np.nan if facts["default"] is None else facts["default"]
        elif facts["kind"] in ("month", "day"):
            frame[column] = pd.to_datetime(frame[column])
    frame = frame.dropna(subset=[column for column, spec in schema.columns.items() if not spec.nullable])
    frame = frame if facts_of(schema)["extra"] else frame[list(schema.columns)]
    return frame.sort_values(key_of(schema))


def _hourly(frame: pd.DataFrame, timezone: str) -> pd.DataFrame:
    if "hour_ending_utc" in frame:
        start = pd.to_datetime(frame["hour_ending_utc"], utc=True) - pd.Timedelta(hours=1)
    else:
        clock = pd.to_datetime(frame["date"]) + pd.to_timedelta(frame["hour_ending"] - 1, unit="h")
        start = clock.dt.tz_localize(timezone, ambiguous="NaT", nonexistent="NaT").dt.tz_convert("UTC")
    frame = frame.assign(hour_start_utc=start)
    if "load_mw" in frame:
        ratio = frame["load_mw"] / frame["load_mw"].median()
        frame = frame[ratio.between(0.3, 3)]
    return frame
