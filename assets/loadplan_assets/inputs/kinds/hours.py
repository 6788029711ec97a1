"""From stamped readings, at any interval of an hour or less, to a mean for each UTC hour."""

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.clock_times import standard_offset
from loadplan_assets.inputs.kinds.clock_changes import HOUR, keeps_standard_time, to_utc
from loadplan_assets.inputs.kinds.rows import distinct
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.layout.stamps import Stamps
from loadplan_assets.inputs.reading import ORIGIN, Reading, quoted
from loadplan_schemas.zones import day_starts

MINUTE = np.timedelta64(60_000_000_000, "ns")
DIVISORS = np.array([1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 60])


def hourly_means(
    frame: pd.DataFrame, stamps: Stamps, sheet: Sheet, reading: Reading, is_energy: bool = False
) -> pd.DataFrame:
    """`frame` has each row's origin, `part` and `value`. With `is_energy` a value is its interval's total."""
    times, header, ending, _ = stamps
    if ending is None:
        problem = (
            f"a time in column {quoted(header)}, such as {quoted(sheet.cells[header].iloc[0])}, may begin its hour or "
            f'end it. Set {reading.setting("hour")} to "beginning" or "ending".'
        )
        raise sheet.refusal("ambiguous_hour", problem)
    rows = pd.concat([frame[[*ORIGIN, "part", "value"]], times], axis=1).dropna(subset=["value", "day", "minutes"])
    spare = rows["repeat"] | (rows["minutes"] >= 1440 + ending)  # a place for autumn's extra hour, on every day
    rows = rows[~spare | (rows["value"] != 0)]
    rows["additive"] = reading.name != "hourly_weather"
    parts = [_part_means(part, stamps, is_energy, sheet, reading) for part in _parts(rows)]
    return pd.concat(parts, ignore_index=True) if parts else rows.assign(hour_start_utc=pd.to_datetime([], utc=True))


def _parts(rows: pd.DataFrame) -> list[pd.DataFrame]:
    is_one = len(rows) and (rows["part"] == rows["part"].iloc[0]).all()
    return [rows] if is_one else [part for _, part in rows.groupby("part")]


def _part_means(rows: pd.DataFrame, stamps: Stamps, is_energy: bool, sheet: Sheet, reading: Reading) -> pd.DataFrame:
    ending, part = bool(stamps.ending), rows["part"].iloc[0]
    if rows["additive"].iloc[0] and np.ptp(rows["minutes"] % 60) + np.ptp(rows["seconds"]):
        rows = _on_the_grid(rows, is_energy, reading)
    clock = rows["day"] + rows["minutes"].to_numpy("int64") * MINUTE
    step = _steps(clock, ending) * MINUTE
    rows = rows.drop(columns="part").assign(
        start=clock - step * ending, step=step, value=rows["value"] * (HOUR / step if is_energy else 1)
    )
    _refuse_coarse(rows, sheet)
    rows = _in_utc(rows, stamps, sheet, reading).rename(columns={"start": "hour_start_utc"})
    rows = _one_a_moment(rows, sheet, reading)
    # In a zone such as India's, local hours start on the half hour of UTC.
    shift, starts = standard_offset(clock.iloc[0], reading.timezone) % HOUR, rows["hour_start_utc"]
    rows["hour_start_utc"] = (starts + rows["step"] / 2 + shift).dt.floor("h") - shift
    if shift and (moved := (rows["step"] == HOUR) & (rows["hour_start_utc"] != starts)).any():
        message = (
            f"hours in {reading.timezone} do not start when the file's do, so {moved.sum():,} readings are moved to "
            "the nearest local hour. To avoid that, give local hours, or half hours."
        )
        reading.summarise("info", "half_hour_zone", rows[moved], message)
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


def _on_the_grid(rows: pd.DataFrame, is_energy: bool, reading: Reading) -> pd.DataFrame:
    """Readings between the usual times join the nearest of them, as a dispatch system's extra ones do."""
    minutes = rows["day"].to_numpy().astype("datetime64[m]").astype("int64") + rows["minutes"].to_numpy("int64")
    known, at = np.unique(minutes, return_inverse=True)
    gaps = pd.Series(known).diff().rolling(49, center=True, min_periods=1).median().fillna(60)
    usual = gaps.groupby(known // 1440).transform("median").to_numpy()
    step = DIVISORS[np.abs(np.log(usual[:, None] / DIVISORS)).argmin(axis=1)][at]
    phase = pd.Series(minutes % step).groupby(step).transform(lambda each: each.mode()[0]).to_numpy()
    off = (minutes - phase + step // 2) % step - step // 2
    extra = (off != 0) | (rows["seconds"] != rows["seconds"].mode()[0]).to_numpy()
    if not extra.any():
        return rows
    rows = rows.assign(minutes=rows["minutes"] - off, slot=minutes - off, extra=extra).sort_values(
        "extra", kind="stable"
    )
    slot = ["slot", "offset", "repeat"]
    slots = rows.groupby(slot, dropna=False)
    mixed, joined = slots["extra"].transform("any"), slots["value"].transform("sum" if is_energy else "mean")
    message = f"{extra.sum():,} readings fall between the file's usual times, and each joins the nearest of those."
    reading.summarise("info", "off_grid", rows[rows["extra"]], message)
    rows = rows.assign(value=joined.where(mixed, rows["value"]))[~(mixed & rows.duplicated(slot))]
    # A reading just before midnight may now stand at 24:00, which is the next day's first.
    late = rows["extra"] & (rows["minutes"] == 1440)
    return rows.assign(day=rows["day"] + late * 24 * HOUR, minutes=rows["minutes"] - late * 1440)


def _one_a_moment(rows: pd.DataFrame, sheet: Sheet, reading: Reading) -> pd.DataFrame:
    """Two readings for one moment are an error, unless the clock explains them or they are two weather reports."""
    twice = rows.duplicated("hour_start_utc", keep=False)
    if not twice.any():
        return rows
    by_clock = twice & ~rows.duplicated(["day", "minutes"], keep=False)
    rows = rows[~by_clock | (rows["value"] != 0)]
    crowded = rows[by_clock[rows.index] & rows.duplicated("hour_start_utc", keep=False)]
    zone, days = reading.options.timezone or reading.timezone, crowded["day"].drop_duplicates()
    short = days[day_starts(days + 24 * HOUR, zone) - day_starts(days, zone) < 24 * HOUR] if zone != "standard" else []
    if len(short):
        problem = (
            f"{min(short):%Y-%m-%d} has readings for 24 hours, but the clocks go forward that day in {zone}. If the "
            f'file keeps standard time all year, set {reading.setting("timezone")} = "standard".'
        )
        raise sheet.refusal("maybe_standard_time", problem)
    if not rows["additive"].iloc[0] and twice.mean() < 0.5:
        means = rows.groupby("hour_start_utc")["value"].transform("mean")
        if (differ := rows[(means - rows["value"]).abs() > 1e-9]).size:
            message = (
                f"{len(differ):,} reports share their minute with another, and differ from it. Their mean is used."
            )
            reading.summarise("warning", "repeated_row", differ, message)
        return rows.assign(value=means).drop_duplicates("hour_start_utc")
    return distinct(rows, reading, ["hour_start_utc"], ["value"], forgiving=True)


def _in_utc(rows: pd.DataFrame, stamps: Stamps, sheet: Sheet, reading: Reading) -> pd.DataFrame:
    stated = rows["offset"].notna()
    fixed = rows[stated]
    fixed = fixed.assign(start=fixed["start"] - fixed["offset"].to_numpy("int64") * MINUTE)
    if stated.all():
        return fixed
    if not (stamps.zone or stated.any()) and keeps_standard_time(rows, reading.timezone):
        message = (
            "there are readings all through the hour that the clocks skip, so the file is read in standard time all "
            f'year. To confirm, set {reading.setting("timezone")} = "standard"; otherwise name its zone there.'
        )
        reading.summarise("warning", "maybe_standard_time", rows.iloc[:1], message)
        sheet.taken(reading, stamps.header, clock="local standard time all year, since it skips no hour")
        return rows.assign(start=rows["start"] - standard_offset(rows["start"].iloc[0], reading.timezone))
    local, repaired = to_utc(rows[~stated], stamps.zone or reading.timezone, bool(stamps.ending), reading)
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
