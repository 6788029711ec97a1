"""From stamped readings, at any interval of an hour or less, to a mean for each UTC hour."""

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.clock_times import standard_offset
from loadplan_assets.inputs.kinds.clock_changes import HOUR, to_utc
from loadplan_assets.inputs.kinds.rows import distinct
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.reading import ORIGIN, Reading, quoted

MINUTE = np.timedelta64(60_000_000_000, "ns")


def hourly_means(
    frame: pd.DataFrame,
    stamps: tuple[pd.DataFrame, str, bool | None],
    sheet: Sheet,
    reading: Reading,
    is_energy: bool = False,
) -> pd.DataFrame:
    """`frame` has each row's origin, `part` and `value`. With `is_energy` a value is its interval's total."""
    times, header, ending = stamps
    if ending is None:
        problem = (
            f"a time in column {quoted(header)}, such as {quoted(sheet.cells[header].iloc[0])}, may begin its hour or "
            f'end it. Set {reading.setting("hour")} to "beginning" or "ending".'
        )
        raise sheet.refusal("ambiguous_hour", problem)
    rows = pd.concat([frame[[*ORIGIN, "part", "value"]], times], axis=1).dropna(subset=["value", "day", "minutes"])
    rows["additive"] = reading.name != "hourly_weather"
    parts = [_part_means(part, ending, is_energy, sheet, reading) for part in _parts(rows)]
    return pd.concat(parts, ignore_index=True) if parts else rows.assign(hour_start_utc=pd.to_datetime([], utc=True))


def _parts(rows: pd.DataFrame) -> list[pd.DataFrame]:
    is_one = len(rows) and (rows["part"] == rows["part"].iloc[0]).all()
    return [rows] if is_one else [part for _, part in rows.groupby("part")]


def _part_means(rows: pd.DataFrame, ending: bool, is_energy: bool, sheet: Sheet, reading: Reading) -> pd.DataFrame:
    clock = rows["day"] + rows["minutes"].to_numpy("int64") * MINUTE
    step = _steps(clock, ending) * MINUTE
    part = rows["part"].iloc[0]
    rows = rows.drop(columns="part").assign(
        start=clock - step * ending, step=step, value=rows["value"] * (HOUR / step if is_energy else 1)
    )
    _refuse_coarse(rows, sheet)
    rows = _in_utc(rows, ending, reading).rename(columns={"start": "hour_start_utc"})
    rows = distinct(rows, reading, ["hour_start_utc"], ["value"], forgiving=True)
    # In a zone such as India's, local hours start on the half hour of UTC.
    shift = standard_offset(clock.iloc[0], reading.timezone) % HOUR
    rows["hour_start_utc"] = (rows["hour_start_utc"] + rows["step"] / 2 + shift).dt.floor("h") - shift
    if (step < HOUR).any():
        spans = {"value": "mean", "step": "sum", "additive": "first", "source": "first", "row": "min"}
        rows = rows.sort_values("value").groupby("hour_start_utc", as_index=False).agg(spans)
        rows = rows[(rows["step"] >= HOUR) | ~rows["additive"]]
    return rows[[*ORIGIN, "value"]].assign(part=part, hour_start_utc=rows["hour_start_utc"].dt.tz_localize("UTC"))


def _steps(clock: pd.Series, ending: bool) -> np.ndarray:
    """Each reading's length in minutes, found day by day since a meter may change from hours to quarter hours."""
    minutes = clock.to_numpy().astype("datetime64[m]").astype("int64")
    if not np.ptp(minutes % 60):
        return np.full(len(minutes), 60)
    order = np.argsort(minutes)
    days = (minutes[order] - ending) // 1440
    firsts = np.flatnonzero(np.diff(days, prepend=days[0] - 1))
    gaps = np.diff(minutes[order], prepend=0)
    gaps[firsts] = 0
    daily = np.gcd.reduceat(gaps, firsts)
    daily = np.gcd(np.where(daily == 0, np.gcd.reduce(gaps), daily), 60)
    return daily[np.searchsorted(days[firsts], (minutes - ending) // 1440)]


def _refuse_coarse(rows: pd.DataFrame, sheet: Sheet) -> None:
    days = rows["day"].nunique()
    if days > 7 and len(rows) < 2 * days:
        raise sheet.refusal("wrong_frequency", "the file has one reading a day, and hourly data is needed.")


def _in_utc(rows: pd.DataFrame, ending: bool, reading: Reading) -> pd.DataFrame:
    stated = rows["offset"].notna()
    fixed = rows[stated]
    fixed = fixed.assign(start=fixed["start"] - fixed["offset"].to_numpy("int64") * MINUTE)
    if stated.all():
        return fixed
    local, repaired = to_utc(rows[~stated], reading.use("timezone") or reading.timezone, ending, reading)
    reading.repaired.append(repaired[[*ORIGIN, "day"]])
    return pd.concat([fixed, local], ignore_index=True) if stated.any() else local


def report_clock_changes(reading: Reading) -> None:
    """One line for all files on the 24-hour days that should have had 23 or 25."""
    repaired = pd.concat(reading.repaired) if reading.repaired else pd.DataFrame()
    if not repaired.empty:
        message = (
            f"{repaired['day'].nunique()} days on which the clocks change have 24 hours, the first on "
            f"{repaired['day'].min():%Y-%m-%d}. The spring filler is dropped. The autumn reading serves for both "
            "passes through its hour, halved where it is their sum."
        )
        reading.summarise("info", "clock_change", repaired, message)
